"""On random dikes: less information, or a flattering number, never turns a fail into a pass.

Each dike gets the norm that it misses by a factor of two, so that it is a close call.
`REACH_ASSESS_DIKES=100` tries more of them than the suite has time for.
"""

import os
from dataclasses import dataclass
from itertools import count

import numpy as np
import pytest

from reach_assess.mechanisms.registry import MECHANISMS
from tests.evidence.invented_dike import UNDRAINED, WAVES, assessed, dug, hidden, line

COUNT = int(os.environ.get("REACH_ASSESS_DIKES", 2))
SLOW = {"slope_stability": 2}
DIKES = [(name, seed) for name in MECHANISMS for seed in range(COUNT // SLOW.get(name, 1))]
LENGTH = 40


def random_ground(random):
    """The ground, and the offsets of its toes."""
    height, outer, inner = random.uniform(4.5, 7), random.uniform(2.5, 4), random.uniform(2, 3.2)
    half, foreland = random.uniform(2, 4), random.uniform(-0.5, 1)
    toes = [-half - outer * (height - foreland), half + inner * height]
    points = [(toes[0], foreland), (-half, height), (half, height), (toes[1], 0)]
    if random.random() < 0.3:
        berm = random.uniform(5, 12)
        points[3:] = [
            (toes[1] - inner * 2, 2),
            (toes[1] - inner * 2 + berm, 2),
            (toes[1] + berm, 0),
        ]
        toes[1] += berm
    if random.random() < 0.6:
        edge, depth = toes[0] - random.uniform(0, 25), random.uniform(3, 12)
        points[:0] = [(edge - depth * random.uniform(1.5, 4), foreland - depth), (edge, foreland)]
    ground = line(points)
    if random.random() < 0.6:
        depth, slope = random.uniform(1, 3.5), random.uniform(1.1, 2)
        offset = toes[1] + depth * slope + random.uniform(2, 25)
        ground = dug(ground, offset, depth, bottom=random.uniform(0, 3), slope=slope)
    if random.random() < 0.4:
        start = random.uniform(5, 25)
        pond = (toes[1] + random.uniform(15, 50), random.uniform(2, 4.5), (start, start + 5))
        ground = dug(ground, *pond, bottom=6)
    if random.random() < 0.3:
        whole, at, sill = ground, random.uniform(5, 35), height - random.uniform(0.4, 1.5)

        def ground(chainage, offset):
            return np.minimum(whole(chainage, offset), np.where(abs(chainage - at) < 2, sill, 99))

    return ground, toes, height


@dataclass
class Dike:
    folder: object
    mechanisms: dict
    ground: object
    toes: list
    given: dict
    location: float
    norm: float = 1e-3

    def row(self, ground=None, given=None, rise=0.0, stricter=1.0, **tables):
        norm = self.norm / stricter
        tables["standard"] = {"signal": norm, "lower_limit": norm, **tables.get("standard", {})}
        result = assessed(
            self.folder,
            self.mechanisms,
            ground or self.ground,
            length=LENGTH,
            given=self.given | (given or {}),
            water_level={"location": self.location + rise},
            **tables,
        )
        rows = result[next(iter(self.mechanisms))]
        return rows.iloc[rows.verdict.map(["fail", "no_data", "pass"].index).argmin()]


@pytest.fixture(scope="module", params=DIKES, ids=str)
def dike(request, tmp_path_factory):
    name, seed = request.param
    mechanisms = {name: {"covers": ["grass"]} if name == "revetment" else {}}
    for attempt in count():
        random = np.random.default_rng([seed, attempt, len(name)])
        ground, toes, height = random_ground(random)
        location = height - random.uniform(2, 4)
        given = WAVES | {"wave_height": random.uniform(0.8, 2.2), "wave_period": 5.5}
        given |= {"daily_water_level": location - 0.5, "ebb_level": -1.5, "entry_distance": 0}
        given |= UNDRAINED if name == "slope_stability" else {}
        dike = Dike(tmp_path_factory.mktemp(name), mechanisms, ground, toes, given, location)
        dike.norm *= dike.row().budget_use / 2
        if 1e-7 < dike.norm < 0.03:
            assert dike.row().verdict == "fail"
            break
    return dike


def without_information(dike):
    ground, (outer, inner) = dike.ground, dike.toes
    for end in (3, 15):
        clipped = hidden(ground, lambda _, at, z, end=end: (at > inner + end) | (at < outer - end))
        yield f"clipped {end} m from the toes", {"ground": clipped}
    yield "no returns from water", {"ground": hidden(ground, lambda _, at, z: z < -0.6)}
    yield "filled water", {"raster": {"water": -0.6}}
    patch = hidden(
        ground, lambda along, at, z: (abs(along - 20) < 16) & (abs(at - inner - 25) < 24)
    )
    yield "a hole behind the toe", {"ground": patch}
    for cell in (2, 5):
        yield f"cells of {cell} m", {"raster": {"cell": cell}}
    for name in ("daily_water_level", "ebb_level"):
        yield f"no {name}", {"given": {name: None}}
    if "slope_stability" in dike.mechanisms:
        yield "no sand", {"given": {"aquifer_top": None, "polder_level": None}}
    yield "no trajectory_length", {"standard": {"trajectory_length": None}}


def test_taking_information_away_never_gives_a_pass(dike):
    passed = [
        name for name, less in without_information(dike) if dike.row(**less).verdict == "pass"
    ]
    assert not passed


FLATTERING = {
    "piping": {"exit_level": 0.5, "exit_distance": 60, "crest_width": 30, "inner_berm_width": 40},
    "micro_instability": {
        "inner_slope": 4.5,
        "crest_width": 20,
        "inner_toe_level": 2,
        "foreland_level": 4,
    },
    "overflow": {"crest_level": 7.5},
    "overtopping": {
        "crest_level": 7.5,
        "outer_slope": 6,
        "outer_height": 2,
        "outer_berm_width": 15,
    },
    "slope_stability": {"inner_slope": 4.5, "outer_slope": 6, "dike_height": 3},
    "revetment": {"crest_width": 30, "outer_slope": 6, "outer_height": 2},
}


def test_a_flattering_number_never_gives_a_pass(dike):
    numbers = FLATTERING[next(iter(dike.mechanisms))]
    tries = [{name: value} for name, value in numbers.items()]
    assert not [given for given in (*tries, numbers) if dike.row(given=given).verdict == "pass"]


@pytest.mark.parametrize(("stricter", "verdict"), [(3, "fail"), (1 / 12, "pass")])
def test_the_cut_the_spacing_and_the_datum_do_not_change_a_clear_verdict(dike, stricter, verdict):
    rise = 35.0
    levels = {"polder_level": rise - 0.6, "ebb_level": rise - 1.5}
    levels["daily_water_level"] = dike.given["daily_water_level"] + rise
    levels["aquifer_top"] = {"distribution": "normal", "mean": rise - 7, "sd": 0.3}
    higher = {"ground": lambda *at: dike.ground(*at) + rise, "given": levels, "rise": rise}
    for change in ({"dike": {"section_length": 20, "profile_spacing": 7}}, higher):
        assert dike.row(stricter=stricter, **change).verdict == verdict

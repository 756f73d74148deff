import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from reach_assess.mechanisms.damage import damage_parameters, damaged
from reach_assess.mechanisms.piping.mechanism import Piping
from tests.mechanisms.soil_cases import (
    DEFAULTS,
    DIKE,
    TWO_PEAKS,
    draw_for,
    elbe_samples,
    levels,
)

MODELS = {
    "default": Piping(),
    "1993": Piping(erosion_model="sellmeijer_1993", uplift_weight="total"),
    "1989": Piping(erosion_model="sellmeijer_1989"),
    "bligh": Piping(erosion_model="bligh", soil_class="fine_sand"),
    "lane": Piping(erosion_model="lane", soil_class="medium_sand"),
    "ojha": Piping(erosion_model="ojha"),
    "leaky": Piping(groundwater="leaky_cover"),
    "chain": Piping(time_model="vorogushyn"),
    "chain, recorded": Piping(time_model="vorogushyn").under(TWO_PEAKS),
    "pol": Piping(time_model="pol"),
    "pol, recorded": Piping(time_model="pol", groundwater="leaky_cover").under(TWO_PEAKS),
}
every_model = pytest.mark.parametrize("piping", MODELS.values(), ids=MODELS)
ROOT_TOLERANCE = 0.03


def varied_sites(seed=5, count=300):
    generator = np.random.default_rng(seed)

    def between(low, high):
        return np.exp(generator.uniform(np.log(low), np.log(high), count))

    return {
        "crest_width": between(1, 30),
        "outer_height": between(1, 8),
        "dike_height": between(1, 8),
        "entry_distance": between(0.1, 150),
        "exit_distance": between(0.1, 50),
        "foreland_width": between(1, 300),
        "cover_thickness": between(0.05, 8),
        "aquifer_thickness": between(1, 80),
        "aquifer_permeability": between(1e-5, 2e-3),
        "d70": between(1e-4, 5e-4),
        "flood_duration": between(0.5, 40),
        "pipe_growth_rate": between(2, 200),
    }


@every_model
@pytest.mark.parametrize(
    "name",
    ["dike_height", "crest_width", "entry_distance", "exit_distance", "foreland_width",
     "cover_thickness"],
)  # fmt: skip
def test_more_dike_path_or_cover_never_lowers_the_critical_level(piping, name):
    sites = varied_sites()
    if name == "cover_thickness":
        # In dry sand a thicker cover speeds the front up: see the test below.
        sites["aquifer_air_porosity"] = 0.0
    before = piping.critical_level(draw_for(piping, **sites))
    after = piping.critical_level(draw_for(piping, **{**sites, name: 1.3 * sites[name]}))
    assert np.isfinite(before).mean() > 0.3
    assert (after >= before - ROOT_TOLERANCE).all()


def test_the_head_on_the_papers_front_counts_the_depth_of_the_sand():
    thin, thick = (
        levels(MODELS["chain"], cover_thickness=d, aquifer_permeability=2e-5)["seepage"]
        for d in (1.0, 2.0)
    )
    assert thin - thick == pytest.approx(1 / (2 / 3), abs=0.01)


@every_model
def test_a_slide_never_raises_the_critical_level(piping):
    sites = varied_sites()
    draw = draw_for(piping, **sites)
    known = {**DEFAULTS, **DIKE, **sites}
    bank = {name: known[name] for name in damage_parameters(draw.values, has_channel=False)}
    after = damaged(draw.replace(**bank, retrogression_length=np.linspace(0, 200, 300)))
    intact, weakened = piping.critical_level(draw), piping.critical_level(after)
    assert (weakened <= intact + ROOT_TOLERANCE).all()
    assert (weakened < intact - 0.1).mean() > 0.1


@every_model
def test_it_reads_all_that_it_asks_for(piping):
    class Spy(dict):
        def __getitem__(self, name):
            read.add(name)
            return super().__getitem__(name)

    read, draw = set(), draw_for(piping)
    draw.values = Spy(draw.values)
    draw.replace = lambda **more: type(draw)(Spy({**draw.values, **more}))
    piping.mode_levels(draw)
    assert read - {"creep_coefficient"} == set(piping.parameters(()))


def test_steady_levels_by_hand():
    found = levels(Piping(), cover_thickness=2.0, cover_unit_weight=2 * 9.81, damping=0.5)
    assert found["uplift"] == pytest.approx(0.5 + (2.0 + 0.5) / 0.5)
    assert found["heave"] == pytest.approx(0.5 + (0.5 * 2.0 + 0.5) / 0.5)


def test_a_ditch_thins_a_cover_that_is_given_by_its_base():
    by_level = levels(Piping(), aquifer_top=-2.0, exit_level=-0.5)
    assert by_level == levels(Piping(), cover_thickness=1.5, exit_level=-0.5)
    assert levels(Piping(), aquifer_top=0.0, exit_level=-0.5)["uplift"] == 0.5


@pytest.mark.parametrize(
    ("mode", "weight", "expected"),
    [
        ("uplift", "total", {1: 0.019, 2: 0.601, 3: 0.948, 3.5: 0.984}),
        ("uplift", "submerged", {1: 0.64}),
        ("erosion", "total", {1: 0.011, 2: 0.176, 3: 0.449, 3.5: 0.580}),
    ],
)
def test_the_elbe_dike(mode, weight, expected):
    piping = Piping(erosion_model="sellmeijer_1993", uplift_weight=weight)
    critical = piping.mode_levels(draw_for(piping, **elbe_samples()))[mode]
    assert {h: (critical <= h).mean() for h in expected} == pytest.approx(expected, abs=0.005)


@given(st.floats(0.5, 30), st.floats(1e-5, 1e-3), st.sampled_from(["pol", "vorogushyn"]))
def test_a_longer_or_fuller_flood_is_never_safer(days, permeability, model):
    def level(duration, **wave):
        piping = Piping(time_model=model, **wave)
        site = {"flood_duration": duration, "aquifer_permeability": permeability}
        return max(levels(piping, **site).values())

    steady = levels(Piping(), aquifer_permeability=permeability)["erosion"]
    triangle = level(days, flood_wave="trapezoidal", plateau_share=0)
    order = [steady, level(2 * days, flood_wave="constant"), level(2 * days), level(days), triangle]
    assert all(np.array(order[:-1]) <= np.array(order[1:]) + ROOT_TOLERANCE)


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"soil_class": "fine_sand"}, "is for erosion_model"),
        ({"erosion_model": "bligh", "soil_class": "soft_clay"}, "no coefficient for soft_clay"),
        ({"erosion_model": "lane", "time_model": "pol"}, "needs one of Sellmeijer's"),
        ({"flood_wave": "constant"}, "needs time_model"),
        ({"time_model": "pol", "flood_wave": "trapezoidal"}, "go together"),
        ({"time_model": "pol", "flood_wave": "constant", "hydrograph": "a.csv"}, "not both"),
    ],
)
def test_choices_that_would_be_ignored_are_refused(choices, words):
    with pytest.raises(ValidationError, match=words):
        Piping(**choices)


def test_unsafe_or_overruled_choices_are_told():
    assert not Piping().unconfirmed() and not Piping().cautions({"damping"})
    assert all(MODELS[name].unconfirmed() for name in ("1993", "ojha", "chain", "pol"))
    assert "damping" in MODELS["leaky"].cautions({"damping", "d70"})[0]
    assert "flood_duration" in MODELS["pol, recorded"].cautions({"flood_duration"})[0]

"""Small results with known contents, made without the engine."""

from itertools import pairwise

import pytest
from shapely import LineString, MultiLineString

from reach_assess.layers import assessment as layers
from reach_assess.layers.table import Table
from reach_assess.layers.trajectory import REACH_MECHANISMS, REACHES
from reach_assess.mechanisms.overflow import Overflow
from reach_assess.output.geopackage.writing import write_result
from reach_assess.output.result_file import open_result

CRS = "EPSG:28992"
TARGET = 1e-5


def _tables(
    cuts=(0, 100, 200, 300),
    pf=lambda x: 1e-3 if 100 < x < 120 else None if x > 200 else 1e-6,
    reach="R",
    north=450_000.0,
    reverse=False,
    info=(),
    note="",
    mechanisms=(Overflow,),
):
    """A dike that runs east from x = 0. `pf` gives the probability of the profile at x."""

    def chainage(x):
        return float(cuts[-1] - x if reverse else x - cuts[0])

    def line(start, end):
        return MultiLineString([[(150_000 + x, north) for x in sorted((start, end), key=chainage)]])

    sections, outcomes, profiles = [], [], []
    for number, (start, end) in enumerate(pairwise(cuts), start=1):
        key = {"reach_id": reach, "section_id": f"{reach}-{number}"}
        found = {x: pf(x) for x in range(5, cuts[-1], 10) if start < x < end}
        worst = None if None in found.values() else max(found.values())
        verdict = "no_data" if worst is None else "pass" if worst <= TARGET else "fail"
        first, last = sorted(map(chainage, (start, end)))
        row = {**key, "start_m": first, "end_m": last, "geometry": line(start, end)}
        row.update(verdict=verdict, status=verdict.replace("no_data", "not_assessed"), note=note)
        use = worst and worst / TARGET
        sections.append({**row, "pf": worst, "budget_use": use, "norm_level": 4.0})
        governing = f"{reach}-x{max(found, key=found.get)}" if worst else None
        outcomes.append(
            {**row, "pf_profile": worst, "target_profile": TARGET, "profile_id": governing}
        )
        profiles += [
            {
                **key,
                **{f"pf_{mechanism.name}": value for mechanism in mechanisms},
                "profile_id": f"{reach}-x{x}",
                "chainage_m": chainage(x),
                "quality": "good",
                "ground": "[[-30,0],[-20,null],[-15,0],[-2,5],[2,5],[15,0],[30,0]]",
                "geometry": LineString([(150_000 + x, north - 30), (150_000 + x, north + 30)]),
            }
            for x, value in found.items()
        ]
    total = sum(section["pf"] or 0 for section in sections)
    whole = {"reach_id": reach, "pf": total}
    judged = {**whole, "target": 1e-4, "verdict": "fail" if total > 1e-4 else "pass"}
    facts = {"program": "reach-assess", "result_format": "1", "version": "0.1.0", **dict(info)}
    return [
        Table.from_rows(layers.SECTIONS, sections, CRS),
        *(Table.from_rows(layers.mechanism_layer(m), outcomes, CRS) for m in mechanisms),
        Table.from_rows(layers.profiles_layer(mechanisms), profiles, CRS),
        Table.from_rows(layers.PROFILE_POINTS, []),
        Table.from_rows(
            REACHES,
            [{**whole, "lower_limit": 1e-3, "grade": "B", "geometry": line(cuts[0], cuts[-1])}],
            CRS,
        ),
        Table.from_rows(REACH_MECHANISMS, [{**judged, "mechanism": m.name} for m in mechanisms]),
        Table.from_rows(layers.RUN_INFO, [{"key": k, "value": v} for k, v in facts.items()]),
    ]


@pytest.fixture(scope="session")
def result_tables():
    """By default three sections: one passes, one fails on two profiles, and one lacks data."""
    return _tables


@pytest.fixture
def make_result(tmp_path):
    def make(name="result", extra=(), **settings):
        path = tmp_path / f"{name}.gpkg"
        write_result([*_tables(**settings), *extra], path, overwrite=False, inputs=())
        return open_result(path)

    return make

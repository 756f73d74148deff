"""The dike passes on its general values, and fails where the zone's values hold everywhere."""

import pytest

from tests.evidence.checks.test_wave_input import STONE, STORM
from tests.evidence.invented_dike import FIELD, assessed, outcome, write_areas
from tests.projects import X0, Y0

SOUND = {"given": STORM | {"stone_on_clay_top": 6.0}, "water_level": {"location": 2.8}}
THIN = {"stone_thickness": 0.15}
OUTER, INNER = (-20, -9), (6, 20)


def zone(folder, chainages, offsets, values):
    return {"zones": write_areas(folder / "zones.geojson", (chainages, offsets, values))}


@pytest.mark.parametrize(
    ("offsets", "status"), [(OUTER, "fail"), (INNER, "pass"), ((-60, -30), "pass")]
)
def test_thin_stone_between_the_profiles(tmp_path, offsets, status):
    soil = zone(tmp_path, (16, 24), offsets, THIN)
    assert outcome(assessed(tmp_path, STONE, soil=soil, **SOUND))[0] == status


@pytest.mark.parametrize(("offsets", "status"), [(INNER, "fail"), (OUTER, "pass")])
def test_a_bare_patch_in_the_sod(tmp_path, offsets, status):
    soil = zone(tmp_path, (16, 24), offsets, {"critical_discharge": 1e-4})
    given, level = {"critical_discharge": 0.2}, {"location": 5.6, "scale": 0.1}
    result = assessed(tmp_path, "overflow", soil=soil, given=given, water_level=level)
    assert outcome(result)[0] == status


def test_a_zone_that_just_overlaps_the_section_before(tmp_path):
    soil, dike = zone(tmp_path, (47, 105), (-23, 23), THIN), {"section_length": 50}
    result = assessed(tmp_path, STONE, soil=soil, length=100, dike=dike, **SOUND)
    assert list(result.sections.status) == ["pass", "fail"]


def on_surface_lines(folder, mechanisms, **tables):
    points = [(-120, 0), *FIELD[1:-1], (140, 0)]
    rows = (f"p{s};" + ";".join(f"{X0 + s};{Y0 - o};{z}" for o, z in points) for s in (25, 75))
    (folder / "lines.csv").write_text("\n".join(["LOCATIONID;X1;Y1;Z1;.....;Xn;Yn;Zn", *rows]))
    terrain = {"surface_lines": "lines.csv"}
    return outcome(assessed(folder, mechanisms, None, length=100, terrain=terrain, **tables))


def test_a_row_of_thin_stone_between_surface_lines(tmp_path):
    (tmp_path / "rows.csv").write_text("start_m,end_m,stone_thickness\n45,55,0.15\n")
    assert on_surface_lines(tmp_path, STONE, soil={"table": "rows.csv"}, **SOUND)[0] == "fail"


@pytest.mark.parametrize(
    ("chainages", "sand", "expected"),
    [
        ((20, 60), -0.5, ("fail", "")),
        ((40, 60), -0.5, ("undecided", "other_soil")),
        ((40, 60), -9, ("pass", "")),
    ],
    ids=["on a line", "between them", "deeper"],
)
@pytest.mark.parametrize("is_zone", [False, True])
def test_sand_between_surface_lines(tmp_path, is_zone, chainages, sand, expected):
    start, end = chainages
    (tmp_path / "rows.csv").write_text(f"start_m,end_m,aquifer_top\n{start},{end},{sand}\n")
    soil = {"table": "rows.csv"}
    if is_zone:
        soil = zone(tmp_path, chainages, (-200, 200), {"aquifer_top": sand})
    level = {"location": 2.8}
    assert on_surface_lines(tmp_path, "piping", soil=soil, water_level=level) == expected

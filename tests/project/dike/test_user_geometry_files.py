import numpy as np
import pytest
from pydantic import ValidationError
from shapely import Point

from reach_assess.project.settings.profiles import ProfileSettings
from tests.project.gis_files import X0, Y0, line, write_layer
from tests.terrain.detection.made_profiles import (
    by_name,
    offsets_of,
    survey_of,
    surveyor_of,
    write_dike,
)

DIKE = {"section_length": 100, "profile_spacing": 25}


def at(along, offset):
    return Point(X0 + along, Y0 - offset)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    def pit(along, offset, levels):
        return np.where((abs(along - 20) < 2) & (abs(offset - 50) < 2), -2.5, levels)

    folder = tmp_path_factory.mktemp("guides")
    write_dike(folder, pit)
    return folder


@pytest.fixture(scope="module")
def detected(folder):
    return profiles(folder)


def profiles(folder, **settings):
    """Without the extra profile through the pit."""
    found = by_name(survey_of(folder, DIKE, **settings))
    return {name: profile for name, profile in found.items() if "_at" not in name}


def refusal(folder, **settings):
    surveyor, problems = surveyor_of(folder, DIKE, **settings)
    assert surveyor is None
    return "\n".join(map(str, problems.errors))


def test_in_a_copy_of_the_result_only_the_moved_point_counts(folder, detected):
    moved, rows = next(iter(detected)), []
    for name, profile in detected.items():
        for kind, offset in {**offsets_of(profile), "exit": profile.exits[-1].offset}.items():
            offset = 18 if (name, kind) == (moved, "inner_toe") else offset
            rows.append((Point(profile.ground.transect.position(offset)), name, kind, "detected"))
    points, names, kinds, origins = zip(*rows, strict=True)
    columns = {"profile_id": names, "kind": kinds, "origin": origins}
    write_layer(folder / "copy.gpkg", points, to_crs="EPSG:4326", **columns)
    corrected = profiles(folder, corrections="copy.gpkg")
    profile = corrected.pop(moved)
    assert [point.kind for point in profile.points if point.origin == "user"] == ["inner_toe"]
    assert profile.geometry["dike_height"] == pytest.approx(5, abs=0.01)
    assert len(profile.exits) > 1
    for name, profile in corrected.items():
        assert (profile.points, profile.exits) == (detected[name].points, detected[name].exits)


def test_a_point_without_a_profile_takes_the_nearest(folder):
    write_layer(folder / "loose.gpkg", [at(40, -12)], KIND=["Outer toe"])
    toes = [offsets_of(p)["outer_toe"] for p in profiles(folder, corrections="loose.gpkg").values()]
    assert toes == [-18, -12, *[-18] * 6]


def test_in_a_table_the_last_row_wins(folder, detected):
    name = next(iter(detected))
    rows = f"Profile_ID;kind;offset_m\n{name};inner_toe;24\n{name};inner_toe;18,5\n"
    (folder / "table.csv").write_text(rows, encoding="utf-8-sig")
    assert offsets_of(profiles(folder, corrections="table.csv")[name])["inner_toe"] == 18.5


def test_a_point_that_crosses_a_detected_one_gives_no_geometry(folder, detected):
    name = next(iter(detected))
    (folder / "cross.csv").write_text(f"profile_id,kind,offset_m\n{name},inner_toe,-30\n")
    result = survey_of(folder, DIKE, corrections="cross.csv")
    assert (by_name(result)[name].quality, by_name(result)[name].geometry) == (
        "points_conflict",
        {},
    )
    assert [warning.place for warning in result.warnings] == [f"profile {name}"]


def test_toe_lines_count_where_they_run(folder):
    write_layer(folder / "toes.gpkg", [line((0, 15), (200, 15)), line((0, -24), (100, -24))])
    found = [offsets_of(each) for each in profiles(folder, toe_lines="toes.gpkg").values()]
    toes = [(each["outer_toe"], each["inner_toe"]) for each in found]
    assert toes == [(-15, 24)] * 4 + [(-15, 21)] * 4


def test_the_entry_is_the_nearest_place_on_its_line(folder):
    write_layer(folder / "entry.gpkg", [line((0, 118), (100, 118), (100, 18))])
    sizes = [each.geometry for each in profiles(folder, entry_lines="entry.gpkg").values()]
    assert [each.get("entry_distance") for each in sizes] == [87.5, 62.5, 37.5, 12.5, *[None] * 4]


def test_a_pit_gets_no_profile_beside_exits_that_are_given(folder):
    write_layer(folder / "own.gpkg", [at(12, 33)])
    assert len(by_name(survey_of(folder, DIKE))) == 9
    assert len(by_name(survey_of(folder, DIKE, exit_points="own.gpkg"))) == 8


def test_an_exit_point_has_its_own_level(folder):
    write_layer(folder / "exits.gpkg", [at(20, 50), at(60, 45)], exit_level=[None, -0.7])
    found = [each.geometry for each in profiles(folder, exit_points="exits.gpkg").values()]
    exits = [(each["exit_distance"], each["exit_level"]) for each in found[:3]]
    assert exits == [(29, -2.5), (0, 0), (24, -0.7)]


@pytest.mark.parametrize(
    ("points", "columns", "message"),
    [
        ([at(12, 20)], {"kind": ["inner_tow"]}, "Did you mean 'inner_toe'"),
        ([at(12, 20)], {"soort": ["inner_toe"]}, "no field 'kind'"),
        ([line((0, 0), (9, 9))], {"kind": ["inner_toe"]}, "It is a LineString"),
        ([at(12, 20)] * 2, {"kind": ["inner_toe"] * 2}, "more than one inner_toe"),
        ([at(12, 20), at(12, 9)], {"kind": ["inner_crest", "inner_toe"]}, "lies landward of"),
        (
            [at(12, 20)],
            {"kind": ["inner_toe"], "profile_id": ["old"], "origin": ["detected"]},
            "change their names",
        ),
        ([at(9000, 20)], {"kind": ["inner_toe"]}, "no assessed profile"),
        ([at(12, 40)], {"kind": ["exit"], "exit_level": ["deep"]}, "not a level"),
    ],
)
def test_bad_corrections_are_refused(folder, tmp_path, points, columns, message):
    path = write_layer(tmp_path / "bad.gpkg", points, **columns)
    assert message in refusal(folder, corrections=str(path))


def test_every_bad_file_is_named_at_once(folder):
    write_layer(folder / "points.gpkg", [at(0, 0)])
    write_layer(folder / "far.gpkg", [line((0, 9000), (200, 9000))])
    (folder / "old.csv").write_text("profile_id,kind,offset_m\nold,inner_toe,20\n")
    files = {"toe_lines": "points.gpkg", "entry_lines": "far.gpkg", "exit_points": "absent.gpkg"}
    messages = refusal(folder, corrections="old.csv", **files)
    for cause in ("must hold lines", "within 3000 m", "no profile 'old'", "does not exist"):
        assert cause in messages


@pytest.mark.parametrize("settings", [{"inner_search": 1e6}, {"crest_search": 100}])
def test_search_widths_have_limits(settings):
    with pytest.raises(ValidationError):
        ProfileSettings(**settings)

"""A correction stays where it is on the map when the profiles change: as a point, row or line."""

import numpy as np
import pytest
import shapely

from reach_assess import InputError, assess
from tests.project.gis_files import X0, Y0, line, write_layer
from tests.projects import run_command, write_project
from tests.terrain.detection.made_profiles import DIKE, write_dike

FIRST = {"section_length": 100, "profile_spacing": 20}
LATER = {"section_length": 40, "profile_spacing": 8}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("places")
    write_dike(
        folder,
        lambda along, offset, levels: (
            levels - 0.3 * (offset > 21) * np.sin(along / 20) ** 2 * (offset - 21).clip(0, 1)
        ),
    )
    return folder


def project(folder, dike, **profiles):
    terrain = {"rasters": ["dtm.tif"]}
    return write_project(folder, 200, ["overflow"], dike=dike, terrain=terrain, profiles=profiles)


@pytest.fixture(scope="module")
def first(folder):
    return assess(project(folder, FIRST))


def own_points(result):
    """Kind, chainage and offset of the points that count as the user's."""
    own = result.profile_points.query("origin == 'user'")
    return [
        (kind, round(point.x - X0, 1), round(Y0 - point.y, 1))
        for kind, point in zip(own.kind, own.geometry, strict=True)
    ]


def messages(result):
    return " ".join(result.messages.message)


@pytest.mark.parametrize(
    ("dike", "aside", "chainage"), [(FIRST, 0, 130), (FIRST, 13, 130), (LATER, 0, 132)]
)
def test_in_a_copy_of_the_points_the_moved_one_keeps_its_place(
    folder, first, dike, aside, chainage
):
    copy = first.profile_points.copy()
    moved = (copy.kind == "inner_toe") & np.isclose(copy.geometry.x, X0 + 130)
    copy.loc[moved, "geometry"] = shapely.Point(X0 + 130 + aside, Y0 - 17)
    copy.to_crs(4326).to_file(folder / "copy.gpkg")
    result = assess(project(folder, dike, corrections="copy.gpkg"))
    assert own_points(result) == [("inner_toe", chainage, 17)]


def test_unmoved_points_do_not_pin_an_earlier_detection(folder, first):
    copy = first.profile_points.copy()
    toes = copy.kind == "outer_toe"
    copy.loc[toes, "offset_m"] += 6
    copy.loc[toes, "geometry"] = copy[toes].translate(0, -6)
    copy.loc[copy.index[copy.kind == "inner_crest"][0], "origin"] = "user"
    copy.to_file(folder / "old.gpkg")
    result = assess(project(folder, FIRST, corrections="old.gpkg"))
    assert own_points(result) == [("inner_crest", 10, 3)]


@pytest.fixture(scope="module")
def pitted(tmp_path_factory):
    """A shallow pit and a hole, both beside the profiles, and a run with piping."""
    folder = tmp_path_factory.mktemp("pit")

    def ground(along, offset, levels):
        levels = levels - 0.35 * ((abs(along - 34) < 2) & (abs(offset - 26) < 2))
        return np.where((abs(along - 76) < 2) & (abs(offset - 60) < 2), np.nan, levels)

    def run(**profiles):
        tables = {"dike": FIRST, "terrain": {"rasters": ["dtm.tif"]}, "profiles": profiles}
        soil = {"cover_thickness": None, "aquifer_top": -5, "polder_level": -1}
        return assess(write_project(folder, 100, ["piping"], parameters=soil, **tables))

    write_dike(folder, ground, DIKE)
    return folder, run, run()


@pytest.mark.parametrize("form", ["layer", "exits only", "no offsets", "table"])
def test_an_unmoved_exit_beside_its_profile_displaces_nothing(pitted, form):
    folder, run, plain = pitted
    copy, name = plain.profile_points, "copy.csv" if form == "table" else "copy.gpkg"
    exits = copy[copy.kind == "exit"]
    assert any(32 < point.x - X0 < 36 for point in exits.geometry)
    if form == "table":
        copy.drop(columns="geometry").join(copy.get_coordinates()).to_csv(folder / name)
    else:
        forms = {"layer": copy, "exits only": exits, "no offsets": copy.drop(columns="offset_m")}
        forms[form].to_file(folder / name)
    result = run(corrections=name)
    assert own_points(result) == []
    assert result.profiles.pf_piping[1] == pytest.approx(plain.profiles.pf_piping[1], rel=0.1)


@pytest.mark.parametrize("key", ["corrections", "exit_points"])
def test_an_exit_beside_its_profile_keeps_its_place_and_its_level(pitted, key):
    folder, run, plain = pitted
    places = [shapely.Point(X0 + 34, Y0 - 26), shapely.Point(X0 + 76, Y0 - 60)]
    write_layer(folder / "exits.gpkg", places, kind=["exit"] * 2)
    result = run(**{key: "exits.gpkg"})
    assert own_points(result) == [("exit", 34, 26), ("exit", 76, 60)]
    land = plain.profile_points.query("kind == 'inner_toe'").level.min()
    levels = result.profile_points.query("origin == 'user'").level
    assert levels.tolist() == pytest.approx([land - 0.35, land - 1], abs=0.1)


def test_of_points_that_come_to_one_profile_the_nearest_counts(folder):
    points = [shapely.Point(X0 + along, Y0 - toe) for along, toe in ((36, 16), (28, 17), (22, 18))]
    write_layer(folder / "many.gpkg", points, kind=["inner_toe"] * 3, profile_id=[*"abc"])
    result = assess(project(folder, FIRST, corrections="many.gpkg"))
    assert own_points(result) == [("inner_toe", 30, 17)]


def test_rows_with_a_place_keep_it_whatever_they_name(folder, first):
    name = first.profiles.profile_id[6]
    rows = [
        f"{name},inner_toe,{toe},{X0 + x},{Y0 - toe}" for x, toe in ((130, 19), (130, 17), (44, 16))
    ]
    (folder / "rows.csv").write_text("\n".join(["profile_id,kind,offset_m,x,y", *rows]))
    result = assess(project(folder, LATER, corrections="rows.csv"))
    assert own_points(result) == [("inner_toe", 44, 16), ("inner_toe", 132, 17)]
    assert "x and y" not in messages(result)


def test_an_offset_that_was_edited_beside_its_place_counts(folder, first):
    row = f"{first.profiles.profile_id[0]},inner_toe,15,{X0 + 10},{Y0 - 21}"
    (folder / "edited.csv").write_text(f"profile_id,kind,offset_m,x,y\n{row}\n")
    result = assess(project(folder, FIRST, corrections="edited.csv"))
    assert own_points(result) == [("inner_toe", 10, 15)]
    assert "Its offset_m is used" in messages(result)


def test_a_row_without_a_place_is_refused_when_its_profile_has_moved(folder, first):
    name = first.profiles.profile_id[6]
    (folder / "named.csv").write_text(f"profile_id,kind,offset_m\n{name},inner_toe,17\n")

    def run(dike):
        file = project(folder, dike, corrections="named.csv")
        return run_command("profiles", file, "--overwrite", "--workers", "1")

    assert "Rows without x and y" in run(FIRST).stdout
    refused = run(LATER)
    assert refused.returncode != 0
    assert f"{X0 + 130:.2f} and {Y0 - 17:.2f}" in " ".join(refused.stderr.split())


def test_the_lines_run_through_the_points_from_end_to_end(first):
    assert len(first.dike_lines) == 8
    for kind, own in first.dike_lines.groupby("kind"):
        points = first.profile_points[first.profile_points.kind == kind]
        assert points.distance(own.union_all()).max() < 1e-6
        assert own.total_bounds[::2] - X0 == pytest.approx([0, 200])


def edited(first):
    """The vertex of the inner toe at 130 m is moved up the slope."""
    copy = first.dike_lines.copy()
    number = copy.index[copy.kind == "inner_toe"][1]
    vertices = shapely.get_coordinates(copy.geometry[number])
    vertices[np.isclose(vertices[:, 0], X0 + 130), 1] = Y0 - 15
    copy.loc[number, "geometry"] = shapely.LineString(vertices)
    return copy


def test_in_a_copy_of_the_lines_only_the_moved_part_counts(folder, first):
    edited(first).to_crs(4326).to_file(folder / "lines.gpkg")
    second = assess(project(folder, FIRST, dike_lines="lines.gpkg"))
    assert own_points(second) == [("inner_toe", 130, 15)]
    later = own_points(assess(project(folder, LATER, dike_lines="lines.gpkg")))
    assert [chainage for _, chainage, _ in later] == [116, 124, 132, 140, 148]
    assert later[2][2] == pytest.approx(15.6, abs=0.2)

    second.dike_lines.to_file(folder / "again.gpkg")
    assert own_points(assess(project(folder, FIRST, dike_lines="again.gpkg"))) == own_points(second)


def test_an_unedited_copy_of_the_lines_changes_nothing(folder, first):
    first.dike_lines.to_file(folder / "same.gpkg")
    result = assess(project(folder, LATER, dike_lines="same.gpkg"))
    assert own_points(result) == []
    assert "changes nothing" in messages(result)


def test_own_lines_count_where_they_run_and_yield_to_points(folder):
    lines = [line((0, 2), (40, 2)), line((20, -30), (60, -30))]
    write_layer(folder / "own.gpkg", lines, Kind=["Outer crest", "inner_toe"])
    (folder / "one.csv").write_text(f"kind,x,y\ninner_toe,{X0 + 50},{Y0 - 25}\n")
    result = assess(project(folder, FIRST, dike_lines="own.gpkg", corrections="one.csv"))
    assert own_points(result) == [
        ("outer_crest", 10, -2),
        ("outer_crest", 30, -2),
        ("inner_toe", 30, 30),
        ("inner_toe", 50, 25),
    ]


def test_a_line_along_the_far_side_of_a_loop_is_not_this_profiles(folder):
    write_layer(folder / "loop.gpkg", [line((0, 0), (200, 0), (200, -110), (0, -110))])
    write_layer(folder / "far.gpkg", [line((0, -90), (100, -90))], kind=["inner_toe"])
    dike = {**FIRST, "centreline": "loop.gpkg"}
    points = assess(project(folder, dike, dike_lines="far.gpkg")).profile_points
    assert points.query("kind == 'inner_toe'").offset_m.max() < 25


@pytest.mark.parametrize(
    ("shape", "columns", "message"),
    [
        (line((0, 9), (50, 9)), {"kind": ["outer_tow"]}, "Did you mean 'outer_toe'"),
        (line((0, 9), (50, 9)), {"kind": [None]}, "It has no kind"),
        (line((0, 9), (50, 9)), {"name": ["outer_toe"]}, "no field 'kind'"),
        (shapely.Point(X0, Y0), {"kind": ["outer_toe"]}, "It is a Point"),
        (line((0, 900), (50, 900)), {"kind": ["outer_toe"]}, "comes within 130 m"),
        (
            line((0, 9), (50, 9)),
            {"kind": ["outer_toe"], "origin": ["detected"], "as_written": ["LINESTRING (1500"]},
            "not a shapefile",
        ),
    ],
)
def test_bad_lines_are_refused(folder, tmp_path, shape, columns, message):
    path = write_layer(tmp_path / "bad.gpkg", [shape], **columns)
    with pytest.raises(InputError, match=message):
        assess(project(folder, FIRST, dike_lines=str(path)))

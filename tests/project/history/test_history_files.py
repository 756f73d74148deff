"""Survived levels along the dike and observed boils, from their files to the result."""

import json

import pytest
from scipy.stats import gumbel_r, norm

from reach_assess import InputError, assess
from tests.projects import X0, Y0, write_project

CREST = {"crest_level": {"distribution": "normal", "mean": 6, "sd": 0.5}, "dike_height": 5}


def survived(folder, text, **keys):
    (folder / "survived.csv").write_text(text, encoding="utf-8")
    tables = {"survived": {"table": "survived.csv", **keys}, "dike": {"profile_spacing": 100}}
    return assess(write_project(folder, 300, ["overflow"], parameters=CREST, **tables)).overflow


ONCE_IN_50 = gumbel_r(3.5, 0.3).isf(1 / 50)
NONE = float("nan")


@pytest.mark.parametrize(
    ("text", "keys", "levels"),
    [
        ("section_id,level\ndike_001,4.5\ndike_003,\n", {"level": 4}, [4.5, 4, NONE]),
        (
            "Vak;Waterstand (cm);Terugkeertijd\ndike_001;450;\ndike_002;;50\n",
            {},
            [4.5, ONCE_IN_50, NONE],
        ),
        ("chainage (km);level\n0,2;4,4\n0;5\n", {}, [4.85, 4.55, NONE]),
        (
            "chainage_m,level\n100,4.4\n200,4.6\n",
            {"return_period": 50},
            [ONCE_IN_50, 4.5, ONCE_IN_50],
        ),
    ],
)
def test_levels_by_section_or_chainage(tmp_path, text, keys, levels):
    found = survived(tmp_path, text, **keys).survived_level.astype(float)
    assert list(found) == pytest.approx(levels, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("section_id,level\ndike_009,4.5\n", "no section 'dike_009'"),
        ("section_id,level\ndike_001,4.5\ndike_001,4\n", "two rows"),
        ("section_id,level,return_period\ndike_001,4.5,50\n", "Keep one"),
        ("section_id,level\ndike_001,-99\n", "no value"),
        ("section_id,peil\ndike_001,4\n", "no column 'level'"),
        ("year,level\n1995,4.5\n", "where a row holds"),
        ("chainage_m,level\n880,4.5\n881,4.4\n", "span no dike"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        survived(tmp_path, text)


def test_one_level_does_not_hold_along_a_river(tmp_path):
    rows = [
        f"dike_00{n},{years},{level + n / 2}"
        for n in (1, 2)
        for years, level in ((10, 3), (1e4, 5))
    ]
    (tmp_path / "levels.csv").write_text("\n".join(["section_id,return_period,level", *rows]))
    levels = dict.fromkeys(("distribution", "location", "scale")) | {"table": "levels.csv"}
    with pytest.raises(InputError, match=r"differ by 0\.5 m"):
        assess(write_project(tmp_path, 200, water_level=levels, survived={"level": 4}))


THICK = {
    **dict.fromkeys(("damping", "uplift_model_factor"), 1),
    "cover_thickness": {"distribution": "normal", "mean": 8, "sd": 0.6},
    "cover_unit_weight": 19.62,
    "exit_level": 0,
    "polder_level": 0,
}
"""It lifts at a level that is its thickness."""


def with_boils(folder, name, text, **tables):
    (folder / name).write_text(text, encoding="utf-8")
    observations = {"boils": name}
    return assess(
        write_project(
            folder, 300, ["piping"], parameters=THICK, observations=observations, **tables
        )
    )


def test_a_boil_that_the_cover_cannot_explain_withholds_the_pass(tmp_path):
    rows = [
        (50, 30, "zandmeevoerende wel", 1995, ""),
        (150, 25, "Kwel", "", ""),
        (250, 900, "boil", "", ""),
    ]
    lines = [f"{X0 + x};{Y0 - y};{kind};{year};{level}" for x, y, kind, year, level in rows]
    result = with_boils(tmp_path, "boils.csv", "\n".join(["X;Y;Soort;Jaar;Waterstand", *lines]))
    boils = result.boils
    assert list(boils.agreement) == ["unexplained", "seepage_only"]
    assert list(boils.chainage_m) == pytest.approx([50, 150])
    assert boils.level[0] == pytest.approx(gumbel_r(3.5, 0.3).isf(0.01))
    assert list(result.piping.status) == ["undecided", "pass", "pass"]
    [doubt] = result.doubts.itertuples()
    assert (doubt.kind, doubt.geometry.geoms[0].coords[0]) == ("observed_boil", (X0 + 50, Y0 - 30))
    assert "in 1995" in doubt.finding


def test_a_flood_explains_a_boil_only_if_it_can_have_happened(tmp_path):
    """7.4 m comes once in 500 years by the second law, and next to never by the first."""
    text = f"x,y,level\n{X0 + 250},{Y0 - 40},7.4"
    assert with_boils(tmp_path, "boils.csv", text).boils.agreement[0] == "unexplained"
    boils = with_boils(tmp_path, "boils.csv", text, water_level={"location": 5.54}).boils
    assert boils.agreement[0] == "explained"
    assert boils.p_uplift[0] == pytest.approx(norm(8, 0.6).cdf(7.4), abs=0.005)


def test_a_layer_of_boils_takes_the_survived_flood_and_can_be_confirmed(tmp_path):
    point = {"type": "Point", "coordinates": [X0 + 50, Y0 - 30]}
    layer = {
        "type": "FeatureCollection",
        "crs": {"type": "name", "properties": {"name": "EPSG:28992"}},
        "features": [
            {"type": "Feature", "properties": {"year": 1995, "level": None}, "geometry": point}
        ],
    }
    evidence = {"confirmed": [{"what": "observed_boil", "reason": "A leaking main."}]}
    result = with_boils(
        tmp_path, "boils.geojson", json.dumps(layer), survived={"level": 4.4}, evidence=evidence
    )
    assert (result.boils.level[0], result.boils.year[0]) == (4.4, 1995)
    assert set(result.piping.status) == {"pass"} and list(result.doubts.effect) == ["confirmed"]


def test_boils_in_other_coordinates_get_a_warning(tmp_path):
    result = with_boils(tmp_path, "boils.csv", "x,y\n5.31,51.85\n")
    assert result.boils.empty and result.messages.message.str.contains("within 200 m").any()

"""The detection on real terrain: the accuracy targets, and what each site is known for."""

from collections import Counter

import numpy as np
import pytest

from benchmarks.geometry_accuracy import jumps, score_of, scores, survey_site, unlabelled_site
from benchmarks.held_out_geometry import waal_site
from reach_assess.project.settings.dike import DikeSettings
from reach_assess.project.settings.terrain import TerrainSettings
from reach_assess.terrain.model import PointKind

DRAWN = "centreline_MODEL_DRAWN.gpkg"
SITES = {
    "rhine_48-1": ("centreline.gpkg", "right", {"rasters": "dtm_INTERPOLATED.tif"}),
    "hoeksche_waard_05m": (DRAWN, "right", {"rasters": "dem_05m.tif"}),
    "elbe_dessau_1m": (DRAWN, "left", {"rasters": "dem_1m.tif"}),
    "waternet_P016": ("centreline.gpkg", "left", {"rasters": "dtm_INTERPOLATED.tif"}),
    "zeeuws_vlaanderen_5m": (DRAWN, "left", {"rasters": "ahn4_5m.tif"}),
    "wieringermeer_12-2": ("12-2", "left", {"surface_lines": "surfacelines.csv"}),
    "sea_dike_13-5": ("13-5", "right", {"surface_lines": "surfacelines.csv"}),
    "rozenburg_19-1": ("19-1", "right", {"surface_lines": "profiles.csv", "nodata": 0.0}),
    "oosterschelde_colijnsplaat": ("28-1", "right", {"bathymetry": "bed_level_10m.tif"}),
}


def profiles_of(shared, site, flipped=False, wants_channel=False):
    line, side, terrain = SITES[site]
    dike = {"centreline": line}
    if not line.endswith(".gpkg"):
        national = "../national/dijktrajecten.shp"
        dike = {"centreline": national, "id_field": "TRAJECT_ID", "reaches": [line]}
    side = {"left": "right", "right": "left"}[side] if flipped else side
    settings = DikeSettings(**dike, water_side=side), TerrainSettings(**terrain)
    return list(survey_site(shared / "data" / site, *settings, wants_channel).values())


def test_the_accuracy_targets_are_met(shared):
    results = scores(shared / "data")
    assert len(results) == 11
    assert [score for score in results if score.percent_within < score.target] == []


def test_the_crests_of_the_held_out_site_are_found(shared):
    site, _ = waal_site(shared / "data")
    for kind in (PointKind.OUTER_CREST, PointKind.INNER_CREST):
        score = score_of("Waal", kind, site[kind], 95)
        assert score.count == 49 and score.percent_within >= score.target


def test_the_outer_toe_of_the_sea_dike_forms_a_line_below_its_berm(shared):
    profiles = list(unlabelled_site(shared / "data", "Sea dike 13-5").values())
    count, unflagged = jumps(profiles, PointKind.OUTER_TOE)
    assert count <= 6 and unflagged <= 3
    # The berm lies above +1.3 m everywhere.
    good = [each for each in profiles if each.quality == "good"]
    assert len(good) > 60 and max(each.point(PointKind.OUTER_TOE).level for each in good) < 1.3


def test_high_ground_behind_the_meuse_dike_is_not_its_crest(shared):
    profiles = unlabelled_site(shared / "data", "Meuse 36-2")
    for name in ("AD173M100", "AD175M0", "AD175M75", "AD175M100", "AD195M75", "AD196M25"):
        sizes = profiles[name].geometry
        assert 13.2 < sizes["crest_level"] < 13.8 and sizes["crest_width"] < 8, name


@pytest.mark.parametrize(
    ("site", "crest_levels", "least_complete"),
    [
        ("rhine_48-1", (16.9, 18.1), 1),
        ("hoeksche_waard_05m", (1.8, 2.5), 0.95),
        ("elbe_dessau_1m", (61.5, 63), 1),
        ("waternet_P016", (-0.5, 3.5), 0.8),
        ("wieringermeer_12-2", (2.5, 6), 1),
    ],
)
def test_the_dike_is_found(shared, site, crest_levels, least_complete):
    profiles = profiles_of(shared, site)
    assert not {"unreadable", "water_side_doubtful"} & {profile.quality for profile in profiles}
    complete = [p.geometry for p in profiles if {"outer_slope", "inner_slope"} <= {*p.geometry}]
    assert len(complete) >= least_complete * len(profiles)
    assert all(crest_levels[0] < each["crest_level"] < crest_levels[1] for each in complete)


@pytest.mark.parametrize(
    "site", [site for site in SITES if not site.startswith(("hoek", "zeeuws"))]
)
def test_a_wrong_water_side_is_noticed(shared, site):
    qualities = {profile.quality for profile in profiles_of(shared, site, flipped=True)}
    assert qualities - {"no_terrain"} == {"water_side_doubtful"}


def test_the_swerving_toes_of_a_canal_dike_are_no_culverts(shared):
    assert sum(len(each.openings) for each in profiles_of(shared, "waternet_P016")) <= 1


def test_cells_of_5_m_give_no_slopes(shared):
    profiles = profiles_of(shared, "zeeuws_vlaanderen_5m")
    assert {profile.quality for profile in profiles} == {"too_coarse"}
    assert {name for profile in profiles for name in profile.geometry} == {"crest_level"}


def test_no_deep_channel_at_rozenburg_is_taken_for_none(shared):
    profiles = profiles_of(shared, "rozenburg_19-1", wants_channel=True)
    deep = [profile for profile in profiles if np.nanmin(profile.ground.levels) < -10]
    outcomes = Counter(("channel_depth" in each.geometry, each.channel_surveyed) for each in deep)
    assert len(deep) == 44
    assert outcomes[True, True] >= 42
    assert outcomes[False, True] == 0


def test_the_oosterschelde_channel_is_found_without_a_dike(shared):
    profiles = profiles_of(shared, "oosterschelde_colijnsplaat", wants_channel=True)
    deep = [each.geometry for each in profiles if each.geometry.get("channel_depth", 0) > 10]
    assert len(deep) >= 30
    assert all(50 < each["foreland_width"] < 400 and "crest_level" not in each for each in deep)

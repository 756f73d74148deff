"""Real terrain through the whole product. The soil and the water levels are illustrative."""

import tomllib

import numpy as np
import pytest

from reach_assess import assess
from tests.projects import SHAPE, STRENGTH, write_project


def national_project(folder, shared, trajectory, **changes):
    line = shared / "data/national/dijktrajecten.shp"
    dike = {"centreline": str(line), "id_field": "TRAJECT_ID", "reaches": [trajectory]}
    dike.update(water_side="right", section_length=250)
    standard = {
        "signal": {"field": "NORM_SW"},
        "lower_limit": {"field": "NORM_OG"},
        "trajectory_length": None,
    }
    slides = {"flow_slide": {"repair_days": 90}, "preset": "zeeland_bank"}
    return write_project(folder, dike=dike, standard=standard, **slides, **changes)


def rozenburg(folder, shared):
    terrain = {"surface_lines": str(shared / "data/rozenburg_19-1/profiles.csv"), "nodata": 0}
    water_level = {"location": 2.6, "scale": 0.12}
    return national_project(folder, shared, "19-1", terrain=terrain, water_level=water_level)


def colijnsplaat(folder, shared):
    terrain = {"bathymetry": [str(shared / "data/oosterschelde_colijnsplaat/bed_level_10m.tif")]}
    water_level = {"location": 2.7, "scale": 0.15}
    return national_project(
        folder, shared, "28-1", terrain=terrain, parameters=SHAPE, water_level=water_level
    )


def test_rozenburg_has_slides_where_it_has_a_channel(tmp_path, shared):
    result = assess(rozenburg(tmp_path, shared))
    slides = result.flow_slide.dropna(subset="channel_depth")
    assert (slides.channel_depth > 10).sum() >= 10
    assert (slides.retrogression_50 < slides.retrogression_99).all()
    assert "fail" in set(slides.verdict_level1)
    unsurveyed = ~result.sections.section_id.isin(result.profiles.section_id)
    assert set(result.sections.verdict[unsurveyed]) <= {"no_data"}


def test_colijnsplaat_has_its_channel_under_a_dike_given_as_numbers(tmp_path, shared):
    result = assess(colijnsplaat(tmp_path, shared))
    assert 15 < result.flow_slide.channel_depth.max() < 24
    assert "no_data" in set(result.flow_slide.verdict_level1)
    assert result.flow_slide.foreland_width.dropna().between(50, 500).all()


@pytest.mark.parametrize(
    ("name", "lowest", "highest"), [("rhine", 17, 18.2), ("hoeksche_waard", 1, 4)]
)
def test_the_projects_on_real_terrain_run_unchanged(shared, name, lowest, highest):
    result = assess(shared / f"projects/{name}.toml")
    assert result.sections.crest_level.between(lowest, highest).all()
    assert (result.overflow.pf_profile_intact < result.overflow.target_profile).all()
    assert result.piping.pf_profile.notna().mean() > 0.7


def test_slope_stability_on_the_rhine(tmp_path, shared):
    tables = tomllib.loads((shared / "projects/rhine.toml").read_text())
    site = shared / "data/rhine_48-1"
    tables["dike"].update(centreline=str(site / "centreline.gpkg"), section_length=500)
    tables["terrain"]["rasters"] = [str(site / "dtm_INTERPOLATED.tif")]
    tables["parameters"].update(STRENGTH, cover_thickness=None)
    tables["mechanisms"] = {"slope_stability": {}}
    del tables["format"]
    layer = assess(write_project(tmp_path, **tables)).slope_stability
    assert layer.safety_factor.between(1, 3).all()
    assert np.isfinite(layer[["pf_profile", "slip_radius"]]).all(axis=None)

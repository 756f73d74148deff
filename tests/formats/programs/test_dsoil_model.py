import pandas as pd
import pytest
import shapely

from reach_assess.formats.programs.dsoil_model import read_soil_model
from reach_assess.problems import InputError
from reach_assess.project.soil.exit_column import values_at_exit
from reach_assess.reliability.distributions import Lognormal
from tests.soil_models import THICK, segment, write_soil_model


@pytest.fixture(scope="module")
def meuse(shared):
    return read_soil_model(shared / "data/maas_36/maas_36-1.soil")


@pytest.fixture(scope="module")
def columns(meuse):
    return {p.name: p.layers for each in meuse.segments for p, _ in each.profiles}


def test_the_segments_and_scenarios_of_the_meuse(meuse, shared):
    expected = pd.read_csv(shared / "reference/soil_segments.csv")
    found = [
        (
            s.name,
            s.mechanism,
            len(s.points),
            round(shapely.LineString(s.points).length, 2),
            len(s.profiles),
        )
        for s in meuse.segments
    ]
    assert found == list(expected.itertuples(index=False, name=None))
    expected = pd.read_csv(shared / "reference/soil_scenarios.csv")
    found = {(s.name, p.name): weight for s in meuse.segments for p, weight in s.profiles}
    assert found == pytest.approx(expected.set_index(["model", "profile"]).probability.to_dict())


def test_the_layers_of_the_meuse(columns, shared):
    expected = pd.read_csv(shared / "reference/soil_layers.csv")
    assert set(columns) == set(expected.profile)
    for name, rows in expected.groupby("profile"):
        for layer, row in zip(columns[name], rows.itertuples(), strict=True):
            own = layer.soil.properties
            assert (layer.soil.name, layer.is_aquifer) == (row.material, row.aquifer)
            assert (layer.top, layer.bottom) == pytest.approx((row.top, row.bottom))
            weight = (row.weight_mean, row.weight_sd, row.weight_shift)
            assert (*own["unit_weight"].moments(), own["unit_weight"].shift) == pytest.approx(
                weight
            )
            for key, mean, cv in (
                ("permeability", row.k_mean, row.k_cv),
                ("d70", row.d70_mean, row.d70_cv),
            ):
                assert (key in own) == (mean > 0)
                assert key not in own or own[key].moments() == pytest.approx((mean, cv * mean))


def test_the_meuse_cut_at_four_levels(columns, shared):
    for row in pd.read_csv(shared / "reference/soil_at_exit_DERIVED.csv").itertuples():
        values = values_at_exit(columns[row.profile], row.exit_level)
        expected = {
            "aquifer_thickness": (row.aquifer_thickness, 0.5),
            "aquifer_permeability": (row.k_mean, row.k_mean * row.k_cv),
            "d70": (row.d70_mean, row.d70_mean * row.d70_cv),
        }
        if row.note == "no cover":
            assert values["cover_thickness"] == 0
        else:
            expected["cover_thickness"] = (row.cover_thickness, 0.5)
            expected["cover_unit_weight"] = (row.weight_mean, row.weight_sd)
            assert values["cover_unit_weight"].shift == row.weight_shift
        assert values["aquifer_top"] == pytest.approx(row.aquifer_top)
        for name, moments in expected.items():
            assert values[name].moments() == pytest.approx(moments, rel=1e-5), (row, name)


def test_strengths_are_kept_with_their_soil(tmp_path):
    write_soil_model(file := tmp_path / "a b#%.soil", segment(0, 100, (1, THICK)))
    [(profile, _)] = read_soil_model(file).segments[0].profiles
    clay, sand = (layer.soil for layer in profile.layers)
    assert (clay.strength_model, sand.strength_model) == ("undrained_below_water", "drained")
    assert clay.properties["pop"] == Lognormal(20, 6) and clay.colour == "#00ff00"
    assert sand.properties["friction_angle"].moments() == pytest.approx((34, 1.7))


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        ("UPDATE _Metadata SET Value = '15.0.6.0'", "version 15.0.6.0"),
        ("DROP TABLE _Metadata", "no D-Soil Model file"),
        ("DROP TABLE SoilLayer1D", "no such table: SoilLayer1D"),
        ("UPDATE SegmentPoints SET Xworld = NULL", "should hold a number"),
    ],
)
def test_a_file_that_is_not_supported_is_refused(tmp_path, sql, message):
    write_soil_model(file := tmp_path / "a.soil", segment(0, 100, (1, THICK)), sql=sql)
    with pytest.raises(InputError, match=message):
        read_soil_model(file)


def test_a_file_of_another_kind_is_refused(tmp_path):
    (file := tmp_path / "a.soil").write_text("soil;top\n" * 100)
    with pytest.raises(InputError, match="cannot be read as a D-Soil Model file"):
        read_soil_model(file)

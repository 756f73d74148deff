"""A given number that flatters what was measured withholds the pass, unless it is confirmed."""

from functools import partial

import numpy as np
import pytest

from reach_assess import InputError
from tests.evidence.invented_dike import FIELD, assessed, dug, field, hidden, line, outcome
from tests.projects import X0, Y0, lognormal

INNER = {"slope_stability": {"slopes": "inner"}}
STEEP = line([*FIELD[:4], (11, 0), (999, 0)])
BANK = line([(-999, -12), (-70, -12), (-34, 0), *FIELD[1:]])
SLIDES = {"slide_frequency": 0.05, "retrogression_length": lognormal(30, 0.4)}


def cut(chainage, offset):
    return np.minimum(field(chainage, offset), np.where(abs(chainage - 17) < 2.5, 2.2, 99))


@pytest.mark.parametrize(
    ("mechanisms", "ground", "others", "name", "value"),
    [
        ("overflow", cut, {}, "crest_level", 6.5),
        (INNER, STEEP, {}, "inner_slope", 4),
        (INNER, STEEP, {}, "dike_height", 2),
        ("piping", dug(field, 30, 3.5), {}, "exit_level", 0),
        ("piping", dug(field, 30, 3.5), {}, "exit_distance", 200),
        ("piping", dug(field, 30, 3.5), {}, "inner_berm_width", 200),
        ("piping", dug(field, 30, 3.5), {}, "crest_width", 200),
        ("overflow", BANK, SLIDES, "foreland_width", 400),
        ("overflow", BANK, SLIDES, "channel_depth", 0),
    ],
)
def test_a_failing_dike_with_a_flattering_number(tmp_path, mechanisms, ground, others, name, value):
    # These floods hardly load a slope that is known to stand.
    run = partial(assessed, tmp_path, mechanisms, ground, survived={"daily": False})
    assert outcome(run(given=others)) == ("fail", "")
    result = run(given={**others, name: value})
    assert result.sections.verdict[0] == "no_data"
    assert outcome(result) == ("undecided", f"contradicts_terrain ({name})")


def test_an_undecided_section_keeps_its_plain_probability_and_shows_the_worst(tmp_path):
    measured = assessed(tmp_path, "overflow", cut).overflow.iloc[0]
    result = assessed(tmp_path, "overflow", cut, given={"crest_level": 6.5})
    row, [doubt] = result.overflow.iloc[0], result.doubts.itertuples()
    assert row.pf_profile < row.target_profile and row.category is None
    assert row.pf_worst_case == pytest.approx(measured.pf_profile, rel=0.05)
    [place] = doubt.geometry.geoms
    assert (place.x - X0, Y0 - place.y) == pytest.approx((17, 0), abs=3)
    assert (doubt.rank, doubt.length_km, doubt.mechanisms) == (1, 0.04, "overflow")
    assert "6.50" in doubt.finding and "confirm" in doubt.remedy


def test_a_flattering_number_that_decides_nothing_is_no_doubt(tmp_path):
    result = assessed(tmp_path, "overflow", given={"crest_level": 7.5})
    assert outcome(result) == ("pass", "") and result.doubts.empty
    assert result.overflow.pf_worst_case[0] > 10 * result.overflow.pf_profile[0]


@pytest.mark.parametrize(
    ("place", "status"),
    [
        ({}, "pass"),
        ({"sections": "dike_001"}, "pass"),
        ({"from_m": 14, "to_m": 20}, "pass"),
        ({"from_m": 25}, "undecided"),
        ({"what": "inner_slope"}, "undecided"),
    ],
)
def test_a_confirmation_holds_for_its_parameter_and_place(tmp_path, place, status):
    confirmed = [{"what": "crest_level", "reason": "Stop logs close the cut", **place}]
    result = assessed(
        tmp_path, "overflow", cut, given={"crest_level": 6.5}, evidence={"confirmed": confirmed}
    )
    assert outcome(result)[0] == status
    if status == "pass":
        assert result.doubts.effect.tolist() == ["confirmed"]
        assert "Stop logs" in result.doubts.finding[0] and "Stop logs" in result.overflow.note[0]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"what": "crest_levl"}, "crest_level"),
        ({"sections": ["dike_009"]}, "no section 'dike_009'"),
        ({"trajectory": "48-1"}, "no trajectory"),
        ({"from_m": 30, "to_m": 10}, "to_m"),
        ({"reason": None}, "reason"),
    ],
)
def test_a_confirmation_that_fits_nothing_is_refused(tmp_path, keys, message):
    confirmed = [{"what": "crest_level", "reason": "Seen", **keys}]
    with pytest.raises(InputError, match=message):
        assessed(tmp_path, "overflow", evidence={"confirmed": confirmed})


def test_a_shape_with_a_spread_does_not_hide_the_bank(tmp_path):
    outer = {"slope_stability": {"slopes": "outer"}}
    bank = line([(-999, -11), (-39, -11), (-23, 0), *FIELD[1:]])
    assert outcome(assessed(tmp_path, outer, bank))[0] == "fail"
    crest = {"distribution": "normal", "mean": 6.45, "sd": 0.05}
    result = assessed(tmp_path, outer, bank, given={"crest_level": crest})
    assert outcome(result) == ("undecided", "averaged_geometry")


def test_section_statistics_do_not_average_a_sag_away(tmp_path):
    def sag(chainage, offset):
        return np.minimum(field(chainage, offset), np.where(abs(chainage - 20) < 3, 3.5, 99))

    tables = {"length": 100, "dike": {"profile_spacing": 5}}
    assert outcome(assessed(tmp_path, "overflow", sag, **tables))[0] == "fail"
    pooled = assessed(
        tmp_path, "overflow", sag, computation={"geometry": "section_statistics"}, **tables
    )
    assert outcome(pooled) == ("undecided", "averaged_geometry")


@pytest.mark.parametrize(
    ("ground", "location", "status"),
    [
        (field, 0.2, "undecided"),
        (hidden(field, lambda _, at, z: at > 40), 4, "fails_on_assumption"),
    ],
)
def test_a_first_look_neither_passes_nor_condemns(tmp_path, ground, location, status):
    floods = {"location": location, "scale": 0.02}
    tables = {"preset": "first_look", "water_level": floods}
    result = assessed(tmp_path, "piping", ground, given={"d70": None}, **tables)
    assert outcome(result) == (status, "first_look")
    assert result.doubts.finding[0].endswith(": d70.")
    assert "first_look" not in outcome(assessed(tmp_path, "piping", ground, **tables))[1]

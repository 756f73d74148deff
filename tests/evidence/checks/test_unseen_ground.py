"""Banks, beds and stretches of dike that the terrain does not show."""

import pytest

from tests.evidence.invented_dike import (
    FIELD,
    WAVES,
    assessed,
    dug,
    field,
    hidden,
    line,
    outcome,
)
from tests.projects import X0, Y0

OUTER, INNER = ({"slope_stability": {"slopes": side}} for side in ("outer", "inner"))
BANK = line([(-999, -11), (-39, -11), (-23, 0), *FIELD[1:]])
LAKE = line([(-999, -5), (-25, -5), (-2.5, 2.5), (2.5, 2.5), (16, -2), (999, -2)])
IN_THE_LAKE = {
    "given": WAVES | {"wave_height": 1.8, "polder_level": -2.5},
    "water_level": {"location": 0.2, "scale": 0.08},
}


def under_water(ground, level):
    return hidden(ground, lambda along, across, own: (across < 0) & (own < level))


def test_a_bank_under_water_that_was_not_surveyed(tmp_path):
    assert outcome(assessed(tmp_path, OUTER, BANK)) == ("fail", "")
    result = assessed(tmp_path, OUTER, under_water(BANK, -0.5))
    assert outcome(result) == ("undecided", "unseen_foreland")
    assert "Survey the bed" in result.doubts.remedy[0]
    assert outcome(assessed(tmp_path, INNER, under_water(BANK, -0.5))) == ("pass", "")


def test_a_lake_that_was_filled_in_flat_breaks_no_waves(tmp_path):
    assert outcome(assessed(tmp_path, "overtopping", LAKE, **IN_THE_LAKE)) == ("fail", "")
    shore = lambda along, across: LAKE(along, across) + 1.9 * (across > 11)  # noqa: E731
    result = assessed(tmp_path, "overtopping", shore, raster={"water": -0.3}, **IN_THE_LAKE)
    assert outcome(result) == ("undecided", "unseen_foreland")


def test_waves_meet_the_same_slope_whichever_knee_is_called_the_toe(tmp_path):
    ground = line([(-999, 0), (-40, 0), (-27, 3.8), (-10, 4.2), *FIELD[2:]])
    found = []
    for toe in (-40, -10):
        rows = "".join(f"dike_001_p0{n},outer_toe,{toe}\n" for n in (1, 2))
        (tmp_path / "toes.csv").write_text(f"profile_id,kind,offset_m\n{rows}")
        waves = WAVES | {"wave_height": 2.2, "wave_period": 7}
        result = assessed(
            tmp_path, "overtopping", ground, given=waves, profiles={"corrections": "toes.csv"}
        )
        found.append(result.overtopping.pf_profile[0])
    assert found[0] > 1e-7 and found[1] == pytest.approx(found[0], rel=0.1)


def test_coarse_cells_make_a_ditch_look_shallow(tmp_path):
    ditch = dug(field, 30, 2.9, bottom=0, slope=1)
    assert outcome(assessed(tmp_path, "piping", ditch))[0] == "fail"
    result = assessed(tmp_path, "piping", ditch, raster={"cell": 2.5})
    assert outcome(result) == ("undecided", "coarse_terrain")


def test_a_doubtful_water_side_decides_only_what_has_a_side(tmp_path):
    tables = {"dike": {"water_side": "right"}}
    result = assessed(tmp_path, {"piping": {}, "overflow": {}}, dug(field, 30, 3.5), **tables)
    assert "water_side" in result.piping.doubt[0] and result.piping.status[0] == "undecided"
    assert result.overflow.status[0] == "pass"


@pytest.mark.parametrize(("reach", "status"), [(None, "undecided"), (600, "pass")])
def test_one_surface_line_stands_for_a_stated_length(tmp_path, reach, status):
    points = ";".join(f"{X0 + 50};{Y0 - max(min(o, 150), -150)};{z}" for o, z in FIELD)
    (tmp_path / "lines.csv").write_text(f"LOCATIONID;X1;Y1;Z1\nonly;{points}\n")
    result = assessed(
        tmp_path,
        "piping",
        None,
        length=600,
        terrain={"surface_lines": "lines.csv"},
        dike={"section_length": 600},
        evidence={"profile_reach": reach},
    )
    assert outcome(result)[0] == status
    assert result.reach_mechanisms.assessed_fraction[0] == pytest.approx(1 if reach else 200 / 600)

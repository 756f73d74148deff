import numpy as np
import pytest

from tests.terrain.detection.made_profiles import DIKE, by_name, survey_of, write_dike


@pytest.mark.parametrize(("bed", "level"), [(-1.5, -1.5), (np.nan, -1)])
def test_a_ditch_that_ends_at_the_toe_between_profiles_is_an_exit(tmp_path, bed, level):
    def ditch(along, offset, levels):
        return np.where((abs(along - 70) < 2) & (offset > 23), bed, levels)

    write_dike(tmp_path, ditch, corners=DIKE)
    (extra,) = (p for name, p in by_name(survey_of(tmp_path)).items() if "_at" in name)
    assert extra.quality == "low_ground_behind"
    assert extra.ground.transect.chainage_m == pytest.approx(70, abs=1)
    assert (extra.exits[-1].offset, extra.exits[-1].level) == pytest.approx((23.5, level), abs=0.3)


def test_a_ditch_along_the_dike_needs_no_extra_profile(tmp_path):
    def ditch(along, offset, levels):
        return levels - 1.5 * (abs(offset - 26 - along / 10) < 2)

    write_dike(tmp_path, ditch, corners=DIKE)
    assert len(by_name(survey_of(tmp_path))) == 20

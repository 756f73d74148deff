import numpy as np
import pytest

from reach_assess.terrain.survey.low_crest import sill_level
from tests.terrain.detection.made_profiles import by_name, survey_of, write_dike


def extras(folder):
    return [p for name, p in by_name(survey_of(folder)).items() if "_at" in name]


@pytest.mark.parametrize("skew", [-1.5, 0.5, 1])
def test_a_cut_at_an_angle_gives_the_crest_level(tmp_path, skew):
    def cut(along, offset, levels):
        return np.where(abs(along - 70 - skew * offset) < 1.5, np.minimum(levels, 5), levels)

    write_dike(tmp_path, cut)
    lowest = min((each.geometry["crest_level"], each.quality) for each in extras(tmp_path))
    assert lowest == (5, "low_crest")


def test_a_pit_in_the_crest_lets_no_water_through(tmp_path):
    write_dike(
        tmp_path, lambda along, offset, levels: levels - (np.hypot(along - 70, offset) < 2.5)
    )
    assert extras(tmp_path) == []


LEVELS = np.array([[1, 9, 9, 9], [9, 4, 9, 0], [9, 9, 2, 9], [9, 9, np.nan, 3]])


def test_the_sill_is_the_highest_cell_on_the_lowest_way_across():
    assert sill_level(LEVELS, (2, 2), below=8) == 4
    assert sill_level(LEVELS, (2, 2), below=4) is None
    assert sill_level(LEVELS, (2, 0), below=8) is None

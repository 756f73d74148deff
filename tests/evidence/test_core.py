"""What micro-instability takes from the ground and from the core."""

import pytest
from scipy.stats import gumbel_r

from tests.evidence.invented_dike import FIELD, assessed, line, outcome

LOOSE = {"core_permeability": 4e-3, "core_friction_angle": 20}
"""Such a core is wet at once, and no slope of 1:2.7 stands in it."""
STEEP = line([(-22, 0), (-2.5, 6.5), (2.5, 6.5), (15.5, 0)])


def micro(folder, ground, **given):
    return assessed(folder, "micro_instability", ground, given=given)


def test_the_steep_foot_of_a_gentle_slope_counts(tmp_path):
    """Both slopes are 1:3 from crest to toe."""
    knee = line([*FIELD[1:4], (19, 2.2), (22, 0)])
    given = {"core_permeability": 1e-3}
    assert outcome(micro(tmp_path, line(FIELD), **given))[0] == "pass"
    assert micro(tmp_path, knee, **given).micro_instability.verdict[0] == "fail"


def test_water_loads_the_dike_only_over_the_foreland(tmp_path):
    high = line([(-11, 3.2), (-2.5, 6.5), (2.5, 6.5), (15.5, 0)])
    over_the_foreland = gumbel_r(2.0, 0.2).sf(3.2)
    pf = micro(tmp_path, high, **LOOSE).micro_instability.pf_profile[0]
    assert pf == pytest.approx(over_the_foreland, rel=0.3)


def test_a_drain_leaves_the_chance_that_it_does_not_work_and_clay_leaves_none(tmp_path):
    assert micro(tmp_path, STEEP, **LOOSE).micro_instability.pf_profile[0] > 0.99
    drained = micro(tmp_path, STEEP, **LOOSE, toe_drain=0.999).micro_instability
    assert drained.pf_profile[0] == pytest.approx(0.001, rel=0.02)
    assert outcome(micro(tmp_path, STEEP, clay_core=1, core_permeability=None)) == ("pass", "")


def test_a_sound_dike_passes_without_a_daily_level(tmp_path):
    assert outcome(micro(tmp_path, line(FIELD), daily_water_level=None)) == ("pass", "")

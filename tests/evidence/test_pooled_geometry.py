from dataclasses import replace

import pytest

from reach_assess.evidence.pooled_geometry import ORIGIN, pool_geometry
from reach_assess.reliability.distributions import Normal, Truncated
from tests.assessment.studied import first_inputs
from tests.projects import write_project, write_terrain


@pytest.fixture
def pooled(tmp_path):
    terrain = {"rasters": [write_terrain(tmp_path / "ground.tif", -10, 110)]}
    (first, *_) = first_inputs(write_project(tmp_path, terrain=terrain)).profiles

    def with_shapes(shapes, **given):
        profiles = []
        for shape in shapes:
            scenario = replace(first.scenarios[0], values=shape, given={}, measured=shape)
            scenarios = (scenario.with_values("user", **given),)
            profile = replace(first.profile, geometry=shape)
            profiles.append(replace(first, profile=profile, scenarios=scenarios))
        return [inputs.scenarios[0] for inputs in pool_geometry(profiles)]

    return with_shapes


SHAPES = [{"crest_level": 1 + h, "dike_height": h, "inner_slope": 2.5} for h in (4.0, 5.0, 6.0)]


def test_mean_spread_and_range_with_a_toe_that_stays_put(pooled):
    for scenario in pooled(SHAPES):
        assert scenario.values == {
            "crest_level": Truncated(Normal(6.0, 1.0), 5.0, 7.0),
            "dike_height": Truncated(Normal(5.0, 1.0), 4.0, 6.0),
            "inner_slope": 2.5,
            "inner_toe_level": 1.0,
        }
        assert scenario.origin("crest_level") == ORIGIN


def test_gaps_stay_gaps_and_the_users_values_stay_theirs(pooled):
    whole, *_, gap = pooled([*SHAPES, {}], crest_level=9.0)
    assert gap.values == {"crest_level": 9.0}
    assert whole.values["crest_level"] == 9.0 and "inner_toe_level" not in whole.values

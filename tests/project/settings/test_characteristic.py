import math

import pytest
from scipy import stats

from reach_assess import InputError, assess
from reach_assess.catalogue import CATALOGUE
from reach_assess.problems import Problems
from reach_assess.project.settings.distributions import parse_distribution
from tests.projects import write_project


def parsed(name, problems=None, **keys):
    return parse_distribution(keys, CATALOGUE[name], "file", "place", problems)


def lognormal_quantile(mean, sd, chance, shift=0.0):
    sigma = math.sqrt(math.log(1 + (sd / (mean - shift)) ** 2))
    return stats.lognorm(sigma, shift, (mean - shift) / math.exp(sigma**2 / 2)).ppf(chance)


@pytest.mark.parametrize(
    ("name", "keys", "value", "chance"),
    [
        ("d70", {"characteristic": 210, "cv": "12%", "unit": "um"}, 2.1e-4, 0.05),
        ("aquifer_permeability", {"characteristic": 1e-3, "cv": 0.5}, 1e-3, 0.95),
        ("cover_thickness", {"characteristic": 10, "unit": "cm"}, 0.1, 0.05),
        ("cover_unit_weight", {"characteristic": 14.5, "sd": 1, "shift": 10}, 14.5, 0.05),
        ("aquifer_thickness", {"characteristic": 30, "sd": 2, "quantile": 0.05}, 30, 0.05),
        ("core_friction_angle", {"characteristic": 29, "cv": 0.1}, 29, 0.05),
    ],
)
def test_the_distribution_has_the_value_as_its_quantile(name, keys, value, chance):
    law = parsed(name, **keys)
    assert lognormal_quantile(law.mean, law.sd, chance, law.shift) == pytest.approx(value)


def test_a_level_is_normal_and_a_missing_spread_is_told():
    law = parsed("aquifer_top", problems := Problems(), characteristic=-3)
    assert law.moments() == pytest.approx((-3 - 1.644854 * 0.5, 0.5))
    assert "sd = 0.5 m is taken" in problems.warnings[0].cause


def test_no_cover_stays_no_cover():
    assert parsed("cover_thickness", characteristic=0).moments() == (0, 0)


@pytest.mark.parametrize(
    ("name", "keys", "message"),
    [
        ("d70", {"characteristic": 2e-4, "mean": 3e-4}, "cannot have a mean"),
        ("d70", {"characteristic": True, "value": 3e-4}, "Give the value itself"),
        ("d70", {"characteristic": 210}, "in um"),
        ("d70", {"characteristic": 2e-4, "cv": -0.1}, "negative"),
        ("d70", {"characteristic": -2e-4}, "No such distribution"),
        ("d70", {"characteristic": 2e-4, "distribution": "gumbel"}, "normal or a lognormal"),
        ("crest_level", {"characteristic": 5, "sd": 0.1}, "which quantile"),
        ("entry_distance", {"characteristic": 50}, "needs its spread"),
    ],
)
def test_what_is_ambiguous_is_refused(name, keys, message):
    with pytest.raises(InputError, match=message):
        parsed(name, **keys)


@pytest.mark.parametrize(
    ("heading", "soil"),
    [
        ("d70_characteristic (um)", {}),
        ("d70 kar (um)", {}),
        ("d70 (um)", {"characteristic": ["d70"]}),
    ],
)
def test_a_column_can_be_marked(tmp_path, heading, soil):
    (tmp_path / "t.csv").write_text(f"start_m,end_m,{heading},d70_cv\n0,100,210,0.2\n")
    rows = assess(write_project(tmp_path, soil={"table": "t.csv", **soil})).parameters
    [row] = rows[rows.parameter == "d70"].itertuples()
    assert lognormal_quantile(row.mean, row.sd, 0.05) == pytest.approx(2.1e-4)
    assert row.sd == pytest.approx(0.2 * row.mean) and "characteristic" in row.origin

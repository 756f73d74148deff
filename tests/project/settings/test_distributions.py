import math

import numpy as np
import pytest
from scipy import stats

from reach_assess.catalogue import CATALOGUE
from reach_assess.problems import InputError, Problems
from reach_assess.project.settings.distributions import describe, parse_distribution

PROBABILITIES = [1e-4, 0.3, 0.9, 0.9999]


def parse(spec, name="seepage_length", problems=None):
    return parse_distribution(spec, CATALOGUE[name], "project.toml", name, problems)


def of(family, **keys):
    return {"distribution": family, **keys}


@pytest.mark.parametrize(
    ("spec", "reference"),
    [
        (of("Normal", mean=50, cv="10%"), stats.norm(50, 5)),
        (of("normal", mean=5000, sd=500, min=4500, unit="cm"), stats.truncnorm(-1, 99, 50, 5)),
        (of("gumbel", location=50, scale=3), stats.gumbel_r(50, 3)),
        (of("exponential", mean=50), stats.expon(0, 50)),
        (of("exponential", mean=50, shift=20), stats.expon(20, 30)),
        (of("exponential", location=20, scale=30), stats.expon(20, 30)),
        (
            of("weibull", shape=2, scale=0.03, location=0.01, unit="km"),
            stats.weibull_min(2, 10, 30),
        ),
        (of("uniform", min=20, max=60), stats.uniform(20, 40)),
        (
            of("log-normal", mean=50, sd=30, shift=20),
            stats.lognorm(math.sqrt(math.log(2)), 20, 30 / math.sqrt(2)),
        ),
    ],
)
def test_quantiles_agree_with_scipy(spec, reference):
    np.testing.assert_allclose(parse(spec).quantile(PROBABILITIES), reference.ppf(PROBABILITIES))


@pytest.mark.parametrize("family", ["lognormal", "gumbel", "exponential", "weibull", "uniform"])
def test_mean_and_sd_are_the_variables_own(family):
    values = parse(of(family, mean=50, sd=8)).quantile(np.arange(0.5, 100_000) / 100_000)
    assert (values.mean(), values.std()) == pytest.approx((50, 8), rel=1e-3)


@pytest.mark.parametrize(
    ("name", "spec", "expected"),
    [
        ("d70", {"value": 280, "unit": "µm"}, 2.8e-4),
        ("d70", {"mean": 280, "unit": "μm"}, 2.8e-4),
        ("d70", "0,28 mm", 2.8e-4),
        ("d70", "2.8e-4", 2.8e-4),
        ("aquifer_permeability", "8.64 m per dag", 1e-4),
        ("cover_unit_weight", "17 kN/m3", 17),
        ("critical_discharge", "10 L/s/m", 0.01),
        ("polder_level", "-1.5 m+NAP", -1.5),
        ("polder_level", of("normal", mean=-1.5, sd=0), -1.5),
    ],
)
def test_certain_values_and_units(name, spec, expected):
    assert parse(spec, name).moments() == pytest.approx((expected, 0))


@pytest.mark.parametrize(
    ("name", "spec", "cause"),
    [
        ("d70", 280, 'unit = "um"'),
        ("d70", 0.28, 'unit = "mm"'),
        ("d70", {"value": 2.8e-4, "unit": "um"}, 'unit = "m"'),
        ("aquifer_permeability", of("lognormal", mean=25, cv=0.5), 'unit = "m/day"'),
        ("d70", of("lognormal", mean=2.8e-4, sd=30), "same unit"),
        ("d70", of("lognormal", mean=2.8e-4, cv=12), "fraction"),
        ("d70", "280 m/s", "not a unit"),
        ("polder_level", math.nan, "finite"),
        ("polder_level", True, "not a number"),
        ("polder_level", of("normal", mean=1, sd=-1), "negative"),
        ("polder_level", of("normal", mean=-1, cv=0.1), "above 0"),
        ("polder_level", of("normal", mean=1, sd=1, cv=1), "Both"),
        ("polder_level", of("normal", mean=1), "spread is missing"),
        ("polder_level", of("normal", mean=1, sdev=1), "Did you mean 'sd'"),
        ("polder_level", of("normal", mean=1, sd=0.1, min=5), "next to nothing"),
        ("polder_level", of("lognormal", mean=-1, sd=1), "lower bound"),
        ("polder_level", of("gumble", location=1, scale=1), "Did you mean 'gumbel'"),
        ("polder_level", of("gumbel", location=1, sd=1), "Both"),
        ("polder_level", of("uniform", min=2, max=1), "not below"),
        ("polder_level", {"mean": 1, "sd": 1}, "not named"),
        ("polder_level", of("scenarios", values=[1, 2], probabilities=[0.5, 0.4]), "sum to 0.9"),
        ("polder_level", of("scenarios", values=[1, 2], probabilities=[1]), "same length"),
    ],
)
def test_refusals_name_the_cause(name, spec, cause):
    with pytest.raises(InputError, match=cause):
        parse(spec, name)


def test_a_doubtful_value_is_used_with_a_warning():
    problems = Problems()
    parse(5e-4, "d70", problems)
    assert not problems.warnings
    parse(8e-4, "d70", problems)
    assert "Sellmeijer" in problems.warnings[0].cause


def test_descriptions():
    spec = of("lognormal", mean=50, sd=5, max=70)
    assert describe(parse(spec)) == "lognormal(mean 50, sd 5), max 70"
    spec = of("scenarios", values=[20, 50], probabilities=["3/4", 0.25])
    assert describe(parse(spec)) == "scenarios(20: 0.75, 50: 0.25)"

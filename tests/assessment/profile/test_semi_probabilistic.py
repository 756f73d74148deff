import math
from dataclasses import replace

import pytest
from scipy.stats import gumbel_r, lognorm, norm

from reach_assess.assessment.profile.semi_probabilistic import semi_probabilistic_columns
from reach_assess.assessment.section.assessment import assess_section
from tests.assessment.studied import assessed, first_inputs, weighted
from tests.projects import write_project


def quantile(mean, cv, chance):
    return lognorm(math.sqrt(math.log1p(cv**2)), scale=mean / math.hypot(1, cv)).ppf(chance)


def columns(assessment, mechanism="piping"):
    standard = replace(assessment.inputs.norm, lower_limit=1e-3)
    return semi_probabilistic_columns(assessment.outcomes[mechanism].governing, standard)


def test_by_hand_with_characteristic_values(tmp_path):
    level = gumbel_r(3.5, 0.3).isf(1e-3)
    cover, weight = quantile(4.5, 0.12, 0.05), quantile(17, 0.05, 0.05)
    head = 0.5 + quantile(0.7, 1 / 7, 0.95) * (level - 0.5) - 1.0
    length, kappa = 40 + 18 + 6 + 15, 1.33e-6 / 9.81 * quantile(2e-4, 0.5, 0.95)
    critical = length * 0.25 * (26 / 9.81 - 1) * math.tan(math.radians(37))
    critical *= 2.08e-4**0.6 * quantile(2.6e-4, 0.12, 0.05) ** 0.4 / (kappa * length) ** (1 / 3)
    critical *= 0.91 * (25 / length) ** (0.04 + 0.28 / ((25 / length) ** 2.8 - 1))
    erosion = critical / (level - 1.0 - 0.3 * cover)
    beta = (math.log(erosion / 1.04) + 0.43 * 3.090232) / 0.37
    found = columns(assessed(tmp_path, "piping"))
    assert found.pop("semi_probabilistic_norm") == "lower_limit"
    assert found == pytest.approx(
        {
            "semi_probabilistic_level": level,
            "fos_uplift": cover * (weight / 9.81 - 1) / head,
            "fos_heave": 0.3 * cover / head,
            "fos_erosion": erosion,
            "pf_semi_probabilistic": norm.sf(beta),
            "beta_semi_probabilistic": beta,
        },
        rel=1e-5,
    )


def test_weighted_values_are_checked_one_by_one(tmp_path):
    thin, thick, mixed = (
        columns(assessed(tmp_path, "piping", parameters={"cover_thickness": cover}))
        for cover in (1.0, 5.0, weighted([1.0, 5.0], [0.02, 0.98]))
    )
    key = "pf_semi_probabilistic"
    assert mixed[key] == pytest.approx(0.02 * thin[key] + 0.98 * thick[key])


def test_only_the_calibrated_models_get_a_probability(tmp_path):
    mechanisms = {"piping": {"erosion_model": "sellmeijer_1993"}, "overflow": {}}
    assessment = assess_section(first_inputs(write_project(tmp_path, mechanisms=mechanisms)))
    used = {"semi_probabilistic_norm", "semi_probabilistic_level"}
    assert set(columns(assessment)) == {"fos_uplift", "fos_heave", "fos_erosion", *used}
    assert columns(assessment, "overflow") == {}

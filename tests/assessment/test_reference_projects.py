"""The reference projects: their published answers, the honesty of `cov`, and plain Monte Carlo."""

import csv
from dataclasses import replace

import numpy as np
import pytest

from reach_assess import assess
from reach_assess.assessment.chunk import make_job, section_inputs
from reach_assess.assessment.profile.case import CaseBatch
from reach_assess.assessment.section.assessment import assess_section
from reach_assess.mechanisms.damage import damaged
from reach_assess.project.loading import load_project
from reach_assess.project.settings.document import ComputationSettings
from reach_assess.terrain.survey.plan import survey

PROJECTS = [
    "piping_erosion_governs",
    "piping_balanced",
    "piping_uplift_governs",
    "piping_flat_tail",
    "piping_strong",
    "micro_instability",
    "slide_distribution",
    "slide_scenarios",
]


def expected(shared, name):
    with (shared / "projects/reference/expected.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert {row["project"] for row in rows} == set(PROJECTS)
    return [row for row in rows if row["project"] == name]


def one_profile(shared, name):
    project = load_project(shared / f"projects/reference/{name}.toml")
    reach = project.layout.reaches[0]
    job = make_job(project, reach, reach.sections[:1])
    inputs = next(section_inputs(job, survey(job.plan)))
    return replace(inputs, profiles=inputs.profiles[:1])


@pytest.mark.parametrize("name", PROJECTS)
def test_gives_the_expected_probabilities(shared, name):
    result = assess(shared / f"projects/reference/{name}.toml")
    for row in expected(shared, name):
        layer = result[row["mechanism"]]
        for column in ("pf_profile", "pf_profile_intact"):
            assert list(layer[column]) == pytest.approx([float(row[column])] * 2, rel=0.03)
        assert layer.converged.all()


@pytest.mark.parametrize("name", PROJECTS)
def test_reported_error_is_honest_over_20_seeds(shared, name):
    inputs = one_profile(shared, name)
    runs = [
        assess_section(replace(inputs, settings=replace(inputs.settings, computation=computation)))
        for computation in (ComputationSettings(seed=seed) for seed in range(20))
    ]
    for row in expected(shared, name):
        profiles = [run.outcomes[row["mechanism"]].governing for run in runs]
        values, errors = np.array([(p.pf, p.error) for p in profiles]).T
        assert values == pytest.approx(float(row["pf_profile"]), rel=0.03)
        assert 0.5 < values.std(ddof=1) / np.sqrt(np.mean(errors**2)) < 1.6


@pytest.mark.parametrize(
    ("name", "mechanism"),
    [
        ("piping_erosion_governs", "piping"),
        ("micro_instability", "micro_instability"),
        ("slide_distribution", "overflow"),
    ],
)
def test_plain_monte_carlo_on_the_limit_state_agrees(shared, name, mechanism):
    governing = assess_section(one_profile(shared, name)).outcomes[mechanism].governing
    scenario, count = governing.leading_scenario, 1_000_000
    case = (scenario.slide or scenario.intact)[0].case
    generator = np.random.default_rng(2)
    draw = CaseBatch([case]).draw(generator.normal(size=(len(case.variables), 1, count)), [0])
    if scenario.slide:  # Repair takes the whole year, so a slide simply happens or does not.
        slides = generator.random(count) < scenario.p_slide
        draw = damaged(draw.replace(retrogression_length=draw.retrogression_length * slides))
    levels = generator.gumbel(case.water_level.location, case.water_level.scale, count)
    failures = np.sum(case.mechanism.limit_state(draw, levels) < 0)
    assert abs(failures - governing.pf * count) < 3.5 * np.sqrt(failures)

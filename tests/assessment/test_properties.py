"""What must hold for any dike, checked on seeded random ones."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reach_assess.assessment.chunk import make_job, section_inputs
from reach_assess.assessment.section.assessment import assess_section
from reach_assess.assessment.section.slide_verdicts import judge_slides
from reach_assess.project.loading import load_project
from reach_assess.project.settings.flow_slide import FlowSlideSettings
from reach_assess.reliability.distributions import Lognormal, Normal, Scenarios
from reach_assess.terrain.survey.plan import survey
from tests.projects import lognormal, write_project


@pytest.fixture(scope="module")
def dike(tmp_path_factory):
    mechanisms = ("piping", "overflow", "micro_instability")
    project = load_project(
        write_project(
            tmp_path_factory.mktemp("dike"),
            mechanisms=mechanisms,
            parameters={"core_permeability": lognormal(5e-6, 1.0)},
        )
    )
    reach = project.layout.reaches[0]
    job = make_job(project, reach, reach.sections)
    inputs = next(section_inputs(job, survey(job.plan)))

    def assessed(slides=None, length=100.0, **values):
        profile = inputs.profiles[0]
        scenario = profile.scenarios[0].with_values("test", **values)
        return assess_section(
            replace(
                inputs,
                section=replace(inputs.section, end_m=length),
                profiles=(replace(profile, scenarios=(scenario,)),),
                settings=replace(inputs.settings, flow_slide=slides),
            ),
            weigh=False,
        )

    return assessed


def assert_no_higher(stronger, weaker):
    for name, outcome in stronger.outcomes.items():
        strong, weak = outcome.governing, weaker.outcomes[name].governing
        assert strong.pf <= weak.pf + 3 * (strong.error + weak.error)


@given(st.floats(4, 8), st.floats(0.01, 2))
def test_a_higher_crest_never_raises_a_probability(dike, crest, rise):
    def shape(level):
        return {"crest_level": level, "dike_height": level - 1, "outer_height": level - 1}

    assert_no_higher(dike(**shape(crest + rise)), dike(**shape(crest)))


@given(st.floats(10, 150), st.floats(0.1, 50), st.floats(0.5, 8))
def test_a_longer_path_never_raises_a_probability(dike, path, more, cover):
    longer, shorter = (
        dike(seepage_length=Lognormal(mean, mean / 10), cover_thickness=cover)
        for mean in (path + more, path)
    )
    assert_no_higher(longer, shorter)


@given(st.floats(0, 8), st.floats(0.02, 3))
def test_a_thicker_cover_never_raises_a_probability(dike, cover, more):
    thicker, thinner = (dike(cover_thickness=Normal(mean, 0.5)) for mean in (cover + more, cover))
    assert_no_higher(thicker, thinner)


lengths = st.one_of(
    st.builds(lambda mean, cv: Lognormal(mean, mean * cv), st.floats(3, 60), st.floats(0.2, 0.9)),
    st.builds(lambda far: Scenarios((10.0, 40.0, far), (0.9, 0.09, 0.01)), st.floats(45, 150)),
)
banks = st.fixed_dictionaries(
    {
        "foreland_width": st.floats(0, 300),
        "entry_distance": st.floats(0, 100),
        "slide_frequency": st.floats(-6, 0).map(lambda power: 10**power),
        "retrogression_length": lengths,
        "cover_thickness": st.floats(4, 8).map(lambda mean: Lognormal(mean, 0.5)),
    }
)
options = st.builds(
    FlowSlideSettings,
    repair_days=st.floats(1, 500),
    dike_type=st.sampled_from(["sand", "clay"]),
)


@given(banks, options)
def test_a_slide_never_lowers_a_probability(dike, bank, slides):
    assert_no_higher(dike(**bank), dike(slides, **bank))
    for outcome in dike(slides, **bank).outcomes.values():
        assert outcome.governing.pf >= outcome.governing.pf_intact


def test_what_passes_level_1_passes_level_2(dike):
    seen = []

    @settings(max_examples=300)
    @given(banks, options, st.sampled_from([50.0, 100.0, 500.0, 5000.0]))
    def check(bank, slides, length):
        assessment = dike(slides, length, **bank)
        coupled = [o for o in assessment.outcomes.values() if o.mechanism.feels_slides]
        judged = judge_slides(assessment, slides)
        if all(outcome.governing.pf_intact <= 0.9 * outcome.target for outcome in coupled):
            seen.append((judged.semi_probabilistic, judged.probabilistic, judged.level2))
        # The reason why: level 1 never counts less than what a slide adds to any mechanism.
        assert all(judged.pf >= 0.999 * o.governing.slide_share - 1e-15 for o in coupled)

    check()
    assert set(seen) == {
        ("pass", "pass", "pass"),
        ("fail", "pass", "pass"),
        ("fail", "fail", "pass"),
        ("fail", "fail", "fail"),
    }

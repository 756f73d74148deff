"""The sample must show what it was made to show."""

from pathlib import Path

import pytest

from reach_assess import assess
from reach_assess.mechanisms.registry import MECHANISMS


@pytest.fixture(scope="module")
def result():
    return assess(Path(__file__).parents[1] / "sample_data/project.toml")


def failing(layer):
    return [(row.start_m, row.end_m) for row in layer.itertuples() if row.verdict == "fail"]


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_each_mechanism_passes_somewhere_and_fails_somewhere(result, mechanism):
    assert set(result[mechanism].verdict) >= {"pass", "fail"}


def test_most_of_it_passes_and_one_section_needs_its_survival_for_that(result):
    assert (result.sections.status == "pass").mean() > 2 / 3
    [row] = result.piping.query("rests_on_survival == True").itertuples()
    assert row.start_m < 1450 < row.end_m and row.status == "pass"
    assert row.pf_profile_prior > row.target_profile > row.pf_profile


def test_only_the_ditch_that_the_register_lacks_leaves_a_section_undecided(result):
    [doubt] = result.doubts.query("effect == 'undecided'").itertuples()
    assert (doubt.kind, round(doubt.start_m), round(doubt.end_m)) == ("unseen_hinterland", 300, 450)


@pytest.mark.parametrize(
    ("mechanism", "chainage"), [("overflow", 650), ("piping", 1600), ("micro_instability", 2050)]
)
def test_the_weak_spots_that_were_built_in_are_found(result, mechanism, chainage):
    assert any(start < chainage < end for start, end in failing(result[mechanism]))


def test_a_section_fails_only_because_of_slides(result):
    intact_passes = True
    for name in MECHANISMS:
        intact_passes &= result[name].pf_profile_intact <= result[name].target_profile
    assert (intact_passes & (result.sections.verdict == "fail")).any()

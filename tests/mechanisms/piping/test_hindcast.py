import csv

import pytest

from benchmarks.hindcast import boils_on_the_waal, measured_cases, rank_of_boils, reported_failures


@pytest.mark.parametrize(
    ("cases", "file"), [(measured_cases, "measured_cases.csv"), (reported_failures, "failures.csv")]
)
def test_critical_heads_of_real_sites_match_an_independent_calculation(shared, cases, file):
    folder = shared / "data/piping_cases"
    with (folder / file).open(encoding="utf-8") as stream:
        wanted = [float(h) for row in csv.DictReader(stream) if (h := row["own_critical_head"])]
    found = list(cases(folder))
    assert [each.critical_head for each in found] == pytest.approx(wanted, rel=0.01)
    # The two that failed far under their critical head are misses.
    misses = {each.name for each in found if each.probability < 0.05}
    assert misses == ({"Strijenham 1894", "Zalk 1926"} if file == "failures.csv" else set())


def test_the_boils_along_the_waal_are_found_and_ranked(shared, tmp_path):
    sections, boils = boils_on_the_waal(shared / "data", tmp_path)
    assert len(boils) == sections.boils.sum() == 53
    weakest = sections.pf_profile == sections.pf_profile.max()
    share = (sections.end_m - sections.start_m)[weakest].sum() / (
        sections.end_m - sections.start_m
    ).sum()
    assert rank_of_boils(sections, 1.0 * weakest)[0] == pytest.approx(1 - share / 2)
    assert rank_of_boils(sections, sections.boils)[0] > 0.5

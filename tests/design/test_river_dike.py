"""The example of Van Gelder and Vrijling."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from reach_assess.design.optimum import least_total_cost
from reach_assess.project.settings.design import Measures
from tests.design.designed import no_tick, trajectory_of

EXAMPLE = Path(__file__).parents[2] / "examples" / "river-dike"
SLOPES = (2.5, 3, 3.5, 4, 5)
TABLE_2 = {
    6: (56.23, 37.47, 24.47, 18.74, 14.65),
    7: (41.58, 22.11, 12.65, 8.82, 5.33),
    8: (28.94, 13.95, 7.17, 4.35, 2.16),
    9: (20.00, 8.76, 4.50, 2.42, 0.96),
    10: (13.77, 6.11, 2.73, 1.25, 0.47),
}
"""In 10⁻³ a year. The last column is printed as 1:4.5, and is 1:5 in the text."""


def example(folder, *edits):
    """With overflow and piping only, as in Table 2: the other two are small, and slow."""
    shutil.copy(EXAMPLE / "line.geojson", folder)
    text = (EXAMPLE / "river-dike.toml").read_text(encoding="utf-8")
    stability = '[mechanisms.slope_stability]\nslopes = "inner"\nphreatic_line = "dry"\n'
    for old, new in (("[mechanisms.micro_instability]", ""), (stability, ""), *edits):
        assert old in text
        text = text.replace(old, new)
    (folder / "project.toml").write_text(text, encoding="utf-8")
    return trajectory_of(folder / "project.toml")


def test_table_2_is_met_within_a_factor_of_1_3(tmp_path):
    (section,) = example(tmp_path).sections

    def ours(crest, slope):
        outcomes = section.assess(Measures(crest, slope, slope)).outcomes.values()
        return 1 - np.prod([1 - outcome.governing.pf for outcome in outcomes])

    found = [[1e3 * ours(crest, slope) for slope in SLOPES] for crest in TABLE_2]
    ratios = np.array(found) / np.array(list(TABLE_2.values()))
    assert 1 / 1.3 < ratios.min() <= ratios.max() < 1.3


def test_without_a_foreland_the_optimum_is_the_papers(tmp_path):
    best = least_total_cost([example(tmp_path).as_it_is], no_tick)
    assert best.measures == (Measures(10, 5, 5),)


def test_a_foreland_allows_the_steepest_slope_at_under_half_the_cost(tmp_path):
    trajectory = example(tmp_path, ("foreland_cover = []", "foreland_cover = [100]"))
    best = least_total_cost([trajectory.as_it_is], no_tick)
    (measures,) = best.measures
    assert (measures.inner_slope, measures.foreland_cover) == (None, 100)
    papers = trajectory.variant([Measures(9, foreland_cover=100)])
    assert best.total_cost <= papers.total_cost == pytest.approx(best.total_cost, rel=0.1)
    assert best.total_cost < trajectory.variant([Measures(10, 5, 5)]).total_cost / 2

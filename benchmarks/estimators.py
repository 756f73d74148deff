"""The estimators on the reference projects: python -m benchmarks.estimators [FOLDER]

FOLDER holds the projects, and their independently computed answers in expected.csv.
"""

import csv
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.geometry_accuracy import DEFAULT_DATA
from reach_assess.assessment.chunk import make_job, section_inputs
from reach_assess.assessment.section.assessment import assess_section
from reach_assess.project.loading import load_project
from reach_assess.project.settings.document import ComputationSettings
from reach_assess.project.settings.reliability import ReliabilitySettings
from reach_assess.terrain.survey.plan import survey

SEEDS = 20
CLASSIC = (
    ReliabilitySettings(method="form"),
    ReliabilitySettings(method="sorm"),
    ReliabilitySettings(method="numerical_integration"),
)


def compare(file: Path, mechanism: str, reference: float) -> list[str]:
    """The cells of one row, for the project's first profile."""
    project = load_project(file, cache=False)
    reach = project.layout.reaches[0]
    job = make_job(project, reach, reach.sections[:1])
    inputs = next(section_inputs(job, survey(job.plan)))
    inputs = replace(inputs, profiles=inputs.profiles[:1])

    def estimate(**changes: Any) -> tuple[float, float]:
        outcome = assess_section(replace(inputs, settings=replace(inputs.settings, **changes)))
        profile = outcome.outcomes[mechanism].governing
        return (profile.pf, profile.error) if profile else (np.nan, np.nan)

    runs = [estimate(computation=ComputationSettings(seed=seed)) for seed in range(SEEDS)]
    values, errors = np.array(runs).T / reference
    shares = np.abs(values - 1).max(), values.std(ddof=1), np.sqrt(np.mean(errors**2))
    return [
        f"{reference:.3e}",
        f"{values.mean() * reference:.3e}",
        *(f"{100 * share:.2f} %" for share in shares),
        *(f"{estimate(reliability=method)[0] / reference:.2f}" for method in CLASSIC),
    ]


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else DEFAULT_DATA.parent / "projects/reference"
    print(
        "project | mechanism | reference | mean | worst | scatter | cov | FORM | SORM | integration"
    )
    with (folder / "expected.csv").open(encoding="utf-8") as expected:
        for row in csv.DictReader(expected):
            name, mechanism = row["project"], row["mechanism"]
            cells = compare(folder / f"{name}.toml", mechanism, float(row["pf_profile"]))
            print(name, mechanism, *cells, sep=" | ", flush=True)

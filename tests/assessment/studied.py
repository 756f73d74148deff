"""Sections that are assessed in memory, for the tests of the studies."""

from pathlib import Path

import numpy as np

from reach_assess.assessment.profile.case import CaseBatch
from reach_assess.assessment.section.assessment import assess_section
from reach_assess.project.loading import load_project
from reach_assess.studies.selection import Selection
from tests.projects import lognormal, write_project

ELBE = Path(__file__).resolve().parents[2] / "examples" / "elbe" / "elbe.toml"
SLIDES = {"slide_frequency": 0.5, "foreland_width": 45, "retrogression_length": lognormal(35, 0.6)}
SCENARIOS = [
    {"name": "channel", "weight": 0.15, "cover_thickness": lognormal(1.5, 0.2)},
    {"name": "clay", "weight": 0.85, "cover_thickness": lognormal(7, 0.1)},
]


def normal(mean, sd):
    return {"distribution": "normal", "mean": mean, "sd": sd}


def weighted(values, probabilities):
    return {"distribution": "scenarios", "values": values, "probabilities": probabilities}


def first_inputs(file):
    return next(Selection(load_project(file)).inputs())


def assessed(folder, *mechanisms, **tables):
    tables.setdefault("dike", {"profile_spacing": 100})
    return assess_section(first_inputs(write_project(folder, mechanisms=mechanisms, **tables)))


def crude_draw(case, count=400_000):
    u = np.random.default_rng(2).standard_normal((len(case.variables), 1, count))
    return CaseBatch([case]).draw(u, np.zeros(1, dtype=int))

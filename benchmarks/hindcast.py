"""Holds piping against real failures: python -m benchmarks.hindcast

At a failure only backward erosion is judged, with the default constants: these sites had an open
exit, or say nothing of their cover's weight.
"""

import csv
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks import waal
from reach_assess import assess
from reach_assess.assessment.profile.case import Case
from reach_assess.assessment.profile.level_samples import even_draw
from reach_assess.catalogue import CATALOGUE
from reach_assess.mechanisms.piping.mechanism import Piping
from reach_assess.reliability.distributions import Lognormal, Uniform
from reach_assess.reliability.values import Value, plain

_SAMPLES, _SHIFTS = 2**14, 2000
_PERMEABILITY_CV, _D70_CV, _ASSUMED_D70_CV = 0.5, 0.12, 0.25
_LENGTHS = ("seepage_length", "aquifer_thickness", "cover_thickness")


@dataclass(frozen=True)
class Hindcast:
    name: str
    head: float
    """The highest that the site had."""
    critical_head: float
    """With every value at its mean."""
    probability: float
    """Of failure at `head`."""


def hindcast(name: str, head: float, site: Mapping[str, Value]) -> Hindcast:
    piping = Piping()
    given = {**site, "exit_level": 0.0, "polder_level": 0.0, "cover_unit_weight": 17.0}
    known = {name: plain(p.default) for name, p in CATALOGUE.items() if p.default} | given
    values = {each: known[each] for each in piping.parameters(given)}
    case = Case(piping, Uniform(0.0, 1.0), values)
    heads = piping.mode_levels(even_draw(case, _SAMPLES, 1))["erosion"]
    at_means = piping.mode_levels(case.at_means())["erosion"].item()
    return Hindcast(name, head, at_means, float(np.mean(heads <= head)))


def _rows(file: Path) -> list[dict[str, str]]:
    with file.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def measured_cases(folder: Path) -> Iterator[Hindcast]:
    for row in _rows(folder / "measured_cases.csv"):
        site: dict[str, Value] = {name: float(row[name]) for name in _LENGTHS}
        permeability, d70 = float(row["k"]), float(row["d70"])
        site["aquifer_permeability"] = Lognormal(permeability, _PERMEABILITY_CV * permeability)
        site["d70"] = Lognormal(d70, _D70_CV * d70)
        yield hindcast(row["case"], float(row["head"]), site)


def reported_failures(folder: Path) -> Iterator[Hindcast]:
    """Those with enough data. A range is uniform, and k lies around its geometric mean."""
    for row in (row for row in _rows(folder / "failures.csv") if row["assumed_d70"]):
        site: dict[str, Value] = {}
        for name in _LENGTHS:
            low, high = float(row[f"{name}_min"]), float(row[f"{name}_max"])
            site[name] = Uniform(low, high) if low < high else low
        permeability = math.sqrt(float(row["k_min"]) * float(row["k_max"]))
        d70 = float(row["assumed_d70"])
        site["aquifer_permeability"] = Lognormal(permeability, _PERMEABILITY_CV * permeability)
        site["d70"] = Lognormal(d70, _ASSUMED_D70_CV * d70)
        yield hindcast(f"{row['site']} {row['year']}", float(row["head_max"]), site)


def boils_on_the_waal(data: Path, folder: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The assessed sections, each with its number of boils; and the layer `boils`."""
    project = waal.write_project(folder, data)
    boils = (data / "piping_cases/observed_boils.csv").as_posix()
    with project.open("a", encoding="utf-8") as file:
        file.write(f'\n[observations]\nboils = "{boils}"\n')
    result = assess(project, workers=1)
    sections = result.piping.dropna(subset="pf_profile")
    counts = result.boils.section_id.value_counts()
    return sections.assign(boils=sections.section_id.map(counts).fillna(0)), result.boils


def rank_of_boils(sections: pd.DataFrame, weights: pd.Series) -> tuple[float, float]:
    """The mean share of the length that is stronger than where a boil is: 0.5 for a blind guess.

    And how often that is reached if the boils are moved along the dike as a whole, which keeps
    their clusters.
    """
    lengths = (sections.end_m - sections.start_m).to_numpy()
    pf = sections.pf_profile.to_numpy()
    ranks = ((pf[:, None] > pf) + (pf[:, None] == pf) / 2) @ lengths / lengths.sum()
    edges = np.cumsum(lengths)
    shifts = np.linspace(0, edges[-1], _SHIFTS, endpoint=False)[:, None]
    moved = np.searchsorted(edges, (edges - lengths / 2 + shifts) % edges[-1])
    means = ranks[moved] @ weights.to_numpy() / weights.sum()
    return float(means[0]), float(np.mean(means >= means[0]))


def main() -> None:
    with TemporaryDirectory() as scratch:
        sections, boils = boils_on_the_waal(waal.DATA, Path(scratch))
    print(f"{len(boils)} boils: {boils.agreement.value_counts().to_dict()}")
    print(
        sections.assign(km=(sections.end_m - sections.start_m) / 1000)
        .groupby("status")[["km", "boils"]]
        .sum()
    )
    for name, weights in (
        ("boil", sections.boils),
        ("section with boils", np.sign(sections.boils)),
    ):
        rank, chance = rank_of_boils(sections, weights)
        print(f"Mean rank of a {name}: {rank:.2f} of {weights.sum():g}; by chance {chance:.0%}")
    folder = waal.DATA / "piping_cases"
    print("| site | head, m | critical head, m | ratio | chance of failure |")
    for each in (*measured_cases(folder), *reported_failures(folder)):
        heads = f"{each.head:.2f} | {each.critical_head:.2f} | {each.head / each.critical_head:.2f}"
        print(f"| {each.name} | {heads} | {each.probability:.0%} |")


if __name__ == "__main__":
    main()

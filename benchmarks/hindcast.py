"""Holds piping against real failures: python -m benchmarks.hindcast FOLDER

FOLDER has `measured_cases.csv` and `failures.csv`. Only backward erosion is judged, with the
default constants: these sites had an open exit, or say nothing of their cover's weight.
"""

import csv
import math
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from reach_assess.assessment.profile.case import Case
from reach_assess.assessment.profile.level_samples import even_draw
from reach_assess.catalogue import CATALOGUE
from reach_assess.mechanisms.piping.mechanism import Piping
from reach_assess.reliability.distributions import Lognormal, Uniform
from reach_assess.reliability.values import Value, plain

_SAMPLES = 2**14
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


def main(folder: Path) -> None:
    print("| site | head, m | critical head, m | ratio | chance of failure |")
    for each in (*measured_cases(folder), *reported_failures(folder)):
        heads = f"{each.head:.2f} | {each.critical_head:.2f} | {each.head / each.critical_head:.2f}"
        print(f"| {each.name} | {heads} | {each.probability:.0%} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

"""The norms and lengths of the Dutch primary flood defences.

The facts are those of the national register (Nationaal Basisbestand Primaire Waterkeringen). A
length is that of the register's line, and a box is in whole kilometres of RD New.
"""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

AS_OF = 2022


@dataclass(frozen=True)
class NationalTrajectory:
    name: str
    signal: float | None
    lower_limit: float | None
    """None where the register has none."""
    length: float
    bounds: tuple[float, ...]
    """West, south, east and north, in m."""


@cache
def national_trajectories() -> Mapping[str, NationalTrajectory]:
    text = (files(__package__) / "national_trajectories.csv").read_text(encoding="utf-8")
    found = {}
    for name, signal, lower_limit, length, *box in list(csv.reader(text.splitlines()))[1:]:
        norms = [1 / int(years) if years else None for years in (signal, lower_limit)]
        bounds = tuple(1000.0 * int(edge) for edge in box)
        found[name] = NationalTrajectory(name, norms[0], norms[1], float(length), bounds)
    return found

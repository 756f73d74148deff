"""Writes what Riskeer imports: surface lines, their characteristic points, piping calculations."""

import csv
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from reach_assess.arrays import Array

POINT_NAMES = (
    "Maaiveld binnenwaarts",
    "Insteek sloot polderzijde",
    "Slootbodem polderzijde",
    "Slootbodem dijkzijde",
    "Insteek sloot dijkzijde",
    "Teen dijk binnenwaarts",
    "Kruin binnenberm",
    "Insteek binnenberm",
    "Kruin binnentalud",
    "Kruin buitentalud",
    "Insteek buitenberm",
    "Kruin buitenberm",
    "Teen dijk buitenwaarts",
    "Insteek geul",
    "Teen geul",
    "Maaiveld buitenwaarts",
)
_ABSENT = (-1.0, -1.0, -1.0)
_HUNDREDTHS_OF_A_PER_CENT = 10_000


@dataclass(frozen=True, eq=False)
class SurfaceLine:
    name: str
    vertices: Array
    """Rows of x, y and z in the Dutch national grid, from the water to the land."""
    points: Mapping[str, int]
    """By the names of `POINT_NAMES`: which vertex it is."""


@dataclass(frozen=True)
class PipingCalculation:
    name: str
    weight: float
    surface_line: str
    entry: float
    exit: float
    """Metres from the line's first point."""
    water_level: float | None
    location: str
    """Of a hydraulic database. If given, Riskeer computes the water level itself."""
    segment: str
    soil_profile: str
    polder_level: tuple[float, float] | None
    damping: tuple[float, float] | None
    """Mean and standard deviation."""


def write_surface_lines(path: Path, lines: Sequence[SurfaceLine]) -> None:
    header = ["LOCATIONID", "X1", "Y1", "Z1", "...", "Xn", "Yn", "Zn"]
    _write(path, header, ([line.name, *_cells(line.vertices.ravel())] for line in lines))


def write_characteristic_points(path: Path, lines: Sequence[SurfaceLine]) -> None:
    def row(line: SurfaceLine) -> list[str]:
        places = (
            line.vertices[line.points[n]] if n in line.points else _ABSENT for n in POINT_NAMES
        )
        return [line.name, *_cells(value for place in places for value in place)]

    header = ["LOCATIONID", *(f"{axis}_{name}" for name in POINT_NAMES for axis in "XYZ")]
    _write(path, header, map(row, lines))


def _cells(values: Iterable[float]) -> list[str]:
    return [f"{value:.3f}" for value in values]


def _write(path: Path, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, delimiter=";", quoting=csv.QUOTE_NONE, quotechar=None)
        writer.writerows([header, *rows])


def write_piping_configuration(
    path: Path, by_section: Mapping[str, Sequence[PipingCalculation]]
) -> None:
    root = ElementTree.Element("configuratie", versie="1")
    for section, calculations in by_section.items():
        group = ElementTree.SubElement(root, "map", naam=section)
        shares = _percentages([calculation.weight for calculation in calculations])
        for calculation, share in zip(calculations, shares, strict=True):
            _add_calculation(group, calculation, share)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def _percentages(weights: Sequence[float]) -> list[float]:
    """Riskeer keeps two decimals, and wants those of a section to add up to exactly 100."""
    parts = [round(weight * _HUNDREDTHS_OF_A_PER_CENT) for weight in weights]
    parts[parts.index(max(parts))] += _HUNDREDTHS_OF_A_PER_CENT - sum(parts)
    return [part / 100 for part in parts]


def _add_calculation(group: ElementTree.Element, each: PipingCalculation, share: float) -> None:
    def add(parent: ElementTree.Element, tag: str, value: str | float | None) -> None:
        if value is not None and value != "":
            text = value if isinstance(value, str) else f"{round(value, 3) + 0.0:g}"
            ElementTree.SubElement(parent, tag).text = text

    element = ElementTree.SubElement(group, "berekening", naam=each.name)
    load = ElementTree.SubElement(element, "semi-probabilistisch")
    add(load, "hblocatie", each.location)
    add(load, "waterstand", None if each.location else each.water_level)
    add(element, "profielschematisatie", each.surface_line)
    add(element, "intredepunt", round(each.entry, 2))
    add(
        element, "uittredepunt", math.ceil(each.exit * 100 - 1e-6) / 100
    )  # Not on a hollow's near bank.
    add(element, "ondergrondmodel", each.segment)
    add(element, "ondergrondschematisatie", each.soil_profile)
    stochasts = ElementTree.SubElement(element, "stochasten")
    for name, law in (
        ("binnendijksewaterstand", each.polder_level),
        ("dempingsfactor", each.damping),
    ):
        if law is not None:
            stochast = ElementTree.SubElement(stochasts, "stochast", naam=name)
            add(stochast, "verwachtingswaarde", law[0])
            add(stochast, "standaardafwijking", law[1])
    scenario = ElementTree.SubElement(element, "scenario")
    add(scenario, "gebruik", "true")
    add(scenario, "bijdrage", share)

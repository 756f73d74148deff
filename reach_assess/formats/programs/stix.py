"""Reads a D-Stability file: a zip of JSON documents that refer to each other by `Id`.

Releases up to 2022 have `stages`, and later ones `scenarios` and nested strength models.
"""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from reach_assess.arrays import Array
from reach_assess.formats.text import MAX_FILE_BYTES, read_bytes
from reach_assess.mechanisms.slope_stability.layered.analysis import ANYWHERE, Range, SearchLimits
from reach_assess.mechanisms.slope_stability.layered.cross_section import (
    CrossSection,
    Drained,
    Layer,
    ReferenceLine,
    Soil,
    Stage,
    Undrained,
    UniformLoad,
)
from reach_assess.mechanisms.slope_stability.slices import Plane, circle
from reach_assess.problems import InputError, Problem

Document = Mapping[str, Any]

METHODS = {
    "Bishop": "bishop",
    "BishopBruteForce": "bishop",
    "UpliftVan": "uplift_van",
    "UpliftVanParticleSwarm": "uplift_van",
}
_LAYOUTS = ("1", "2")
_UNSUPPORTED = (
    ("decorations", "DecorationsId", "Excavations", "excavations"),
    ("states", "StateId", "StateLines", "state lines"),
    ("loads", "LoadsId", "LineLoads", "line loads"),
    ("loads", "LoadsId", "Trees", "tree loads"),
    ("reinforcements", "ReinforcementsId", "Geotextiles", "geotextiles"),
    ("reinforcements", "ReinforcementsId", "Nails", "nails"),
)
_NAMES = {
    "SuTable": "su tables",
    "SigmaTauTable": "sigma-tau tables",
    "Ocr": "state points with an OCR",
    "YieldStress": "state points with a yield stress",
}


@dataclass(frozen=True, eq=False)
class Calculation:
    name: str
    analysis: str
    """D-Stability's own word for the method."""
    section: CrossSection
    unsupported: tuple[str, ...]
    is_probabilistic: bool
    plane: Plane | None
    """That of the result, or else the given one."""
    stored_factor: float | None
    limits: SearchLimits | None
    """None where the file has neither a plane nor a place to search."""

    @property
    def method(self) -> str | None:
        return METHODS.get(self.analysis)


def read_stix(path: Path) -> list[Calculation]:
    """Every calculation, in the file's order."""

    def refusal(cause: str) -> InputError:
        return InputError(Problem(str(path), "", cause, "Save it from D-Stability, as .stix."))

    try:
        documents = _documents(read_bytes(path))
        if "soils" not in documents or not {"stages", "scenarios"} & documents.keys():
            raise refusal("This zip is no D-Stability file: it has no soils or no stages.")
        layout = str(documents["projectinfo"][0].get("ContentVersion"))
        if layout not in _LAYOUTS:
            raise refusal(f"Its ContentVersion is {layout}; we know {' and '.join(_LAYOUTS)}.")
        return list(_Reader(documents).calculations())
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise refusal("This is no D-Stability file, or it is damaged.") from error
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        cause = f"It lacks {error}." if isinstance(error, KeyError) else f"It is damaged: {error}."
        raise refusal(cause) from error


def _documents(data: bytes) -> dict[str, list[Document]]:
    """By folder, in the order of their numbers."""
    documents: dict[str, list[Document]] = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
            raise ValueError("it unpacks to far more than any cross-section")
        for member in sorted(archive.namelist(), key=lambda name: (len(name), name)):
            if member.lower().endswith(".json"):
                folder = member.replace("\\", "/").split("/")[0].lower().removesuffix(".json")
                documents.setdefault(folder, []).append(json.loads(archive.read(member)))
    return documents


def _number(value: Any) -> float:
    """A missing one is null, or the text NaN."""
    return math.nan if value is None else float(value)


def _required(document: Document, key: str, low: float = -math.inf, high: float = 1e6) -> float:
    if not low <= (value := _number(document[key])) <= high:
        raise ValueError(f"{key} is {document[key]}")
    return value


def _point(point: Document | None) -> tuple[float, float]:
    return (_number(point["X"]), _number(point["Z"])) if point else (math.nan, math.nan)


def _line(points: Sequence[Document]) -> Array:
    line = np.array([_point(point) for point in points]).reshape(-1, 2)
    if not np.isfinite(line).all():
        raise ValueError("a point has no coordinates")
    return line


@dataclass
class _Reader:
    documents: Mapping[str, list[Document]]
    unsupported: list[str] = field(default_factory=list)

    def calculations(self) -> Iterator[Calculation]:
        stages = self.documents.get("stages", [])
        for number, stage in enumerate(stages, start=1):
            yield self._calculation(stage.get("Label") or f"stage {number}", stages[:number], stage)
        for scenario in self.documents.get("scenarios", []):
            for each in scenario["Calculations"]:
                name = ", ".join(filter(None, (scenario.get("Label"), each.get("Label"))))
                yield self._calculation(name, scenario["Stages"], each)

    def _find(self, folder: str, identity: object) -> Document:
        return {str(each["Id"]): each for each in self.documents[folder]}[str(identity)]

    def _calculation(self, name: str, stages: Sequence[Document], own: Document) -> Calculation:
        self.unsupported = []
        settings = self._find("calculationsettings", own["CalculationSettingsId"])
        results = {str(each.get("Id")): each for each in self.documents.get("results", [])}
        result = results.get(str(own["ResultId"]), {}) if own.get("ResultId") else {}
        section = tuple(self._stage(stage, stage is stages[-1]) for stage in stages)
        kind = settings.get("CalculationType") or "Deterministic"
        if kind not in ("Deterministic", "Probabilistic"):
            self.unsupported.append(f"a calculation with {kind.lower()} values")
        analysis, factor = settings["AnalysisType"], _number(result.get("FactorOfSafety"))
        plane = limits = None
        if analysis in METHODS:
            plane = _stored_plane(result) or _given_plane(analysis, settings[analysis])
            limits = _limits(analysis, settings[analysis])
            if plane and not limits:
                limits = SearchLimits(plane.is_uplift_van)
        if limits:
            lines = self._find("reinforcements", stages[-1]["ReinforcementsId"])["ForbiddenLines"]
            forbidden = tuple(_line([line["Start"], line["End"]]) for line in lines or ())
            limits = replace(limits, forbidden_lines=forbidden)
        return Calculation(
            name,
            analysis,
            section,
            tuple(dict.fromkeys(self.unsupported)),
            kind == "Probabilistic",
            plane,
            factor if math.isfinite(factor) else None,
            limits,
        )

    def _stage(self, stage: Document, is_assessed: bool) -> Stage:
        for folder, link, key, name in _UNSUPPORTED:
            if self._find(folder, stage[link]).get(key):
                self.unsupported.append(name)
        if stage.get("WaterDefinitionType") not in (None, "WaterLines"):
            self.unsupported.append("pore pressures from a flow mesh")
        shapes = self._find("geometries", stage["GeometryId"])["Layers"]
        soils = {str(soil["Id"]): soil for soil in self.documents["soils"][0]["Soils"]}
        links = self._find("soillayers", stage["SoilLayersId"])["SoilLayers"]
        soil_of = {str(link["LayerId"]): soils[str(link["SoilId"])] for link in links}
        pops = self._pops(self._find("states", stage["StateId"]))
        ids = [str(shape["Id"]) for shape in shapes]
        layers = tuple(
            Layer(self._soil(soil_of[own]), _line(shape["Points"]), pops.get(own))
            for own, shape in zip(ids, shapes, strict=True)
        )
        water = self._find("waternets", stage["WaternetId"])
        heads = {str(h["Id"]): _line(h["Points"]) for h in water["HeadLines"] if h["Points"]}
        return Stage(
            stage.get("Label") or "",
            layers,
            heads.get(str(water.get("PhreaticLineId"))),
            tuple(_reference_lines(water["ReferenceLines"], heads)),
            tuple(self._loads(self._find("loads", stage["LoadsId"]), ids, is_assessed)),
            _required(water, "UnitWeightWater", 0),
        )

    def _pops(self, state: Document) -> dict[str, float]:
        pops: dict[str, float] = {}
        for point in state["StatePoints"]:
            stress = point["Stress"]
            if (kind := stress["StateType"]) != "Pop":
                self.unsupported.append(_NAMES.get(kind, f"state points of type {kind}"))
            elif pops.setdefault(str(point["LayerId"]), pop := _required(stress, "Pop", 0)) != pop:
                self.unsupported.append("several state points in one layer")
        return pops

    def _soil(self, soil: Document) -> Soil:
        sides = ("AbovePhreaticLevel", "BelowPhreaticLevel")
        above, below = (self._strength(soil, soil[f"ShearStrengthModelType{s}"]) for s in sides)
        dry, wet = (_required(soil, f"VolumetricWeight{side}", 0) for side in sides)
        return Soil(soil.get("Code") or soil.get("Name") or "", dry, wet, above, below)

    def _strength(self, soil: Document, model: str) -> Drained | Undrained:
        model = "MohrCoulombAdvanced" if model == "CPhi" else model
        own = soil.get(f"{model}ShearStrengthModel", soil)
        if model == "Su":
            keys = ("ShearStrengthRatio", "StrengthIncreaseExponent")
            return Undrained(*(_required(own, key, 0) for key in keys))
        if model in ("MohrCoulombAdvanced", "MohrCoulombClassic"):
            friction = _required(own, "FrictionAngle", 0, 89)
            dilatancy = friction if "Classic" in model else _required(own, "Dilatancy", -89, 89)
            return Drained(_required(own, "Cohesion", 0), friction, dilatancy)
        if model != "None":
            self.unsupported.append(_NAMES.get(model, f"the strength model {model}"))
        return Drained(0.0, 0.0, 0.0)

    def _loads(self, loads: Document, ids: list[str], is_assessed: bool) -> Iterator[UniformLoad]:
        if is_assessed and (loads.get("Earthquake") or {}).get("IsEnabled"):
            self.unsupported.append("an earthquake")
        for load in loads.get("LayerLoads") or ():
            if any(_number(each["Degree"]) < 100 for each in load["Consolidations"]):
                self.unsupported.append("layers that are not fully consolidated")
        for load in loads.get("UniformLoads") or ():
            degrees = {
                ids.index(str(each["LayerId"])): _required(each, "Degree", 0, 100) / 100
                for each in load["Consolidations"]
                if str(each["LayerId"]) in ids
            }
            start, end = sorted((_required(load, "Start"), _required(load, "End")))
            spread = _required(load, "Spread", 0, 89.9)
            yield UniformLoad(start, end, _required(load, "Magnitude"), spread, degrees)


def _reference_lines(
    lines: Sequence[Document], heads: Mapping[str, Array]
) -> Iterator[ReferenceLine]:
    for line in lines:
        ids = (str(line.get(key)) for key in ("TopHeadLineId", "BottomHeadLineId"))
        if (own := [heads[each] for each in ids if each in heads]) and line["Points"]:
            yield ReferenceLine(_line(line["Points"]), own[0], own[-1])


def _whole(plane: Plane) -> Plane | None:
    return plane if np.isfinite(plane[:5]).all() else None


def _two_circles(first: Document | None, second: Document | None, level: float) -> Plane | None:
    left, right = sorted([_point(first), _point(second)])
    return _whole(Plane(*left, *right, level, True))


def _stored_plane(result: Document) -> Plane | None:
    if own := result.get("Circle"):
        return _whole(circle(*_point(own.get("Center")), _number(own.get("Radius"))))
    level = _number(result.get("TangentLine"))
    return _two_circles(result.get("LeftCenter"), result.get("RightCenter"), level)


def _given_plane(analysis: str, settings: Document) -> Plane | None:
    if analysis == "UpliftVan" and (own := settings["SlipPlane"]):
        first = own["FirstCircleCenter"]
        level = _point(first)[1] - _number(own["FirstCircleRadius"])
        return _two_circles(first, own["SecondCircleCenter"], level)
    return _stored_plane(settings)


def _limits(analysis: str, settings: Document) -> SearchLimits | None:
    ranges: list[Range] = []
    if analysis == "UpliftVanParticleSwarm":
        for area in (settings["SearchAreaA"], settings["SearchAreaB"]):
            x, z = _point(area["TopLeft"])
            ranges += [(x, x + _number(area["Width"])), (z - _number(area["Height"]), z)]
        top = _number(settings["TangentArea"]["TopZ"])
        ranges.append((top - _number(settings["TangentArea"]["Height"]), top))
    elif analysis == "BishopBruteForce":
        grid, lines = settings["SearchGrid"], settings["TangentLines"]
        moves = (settings.get("GridEnhancements") or {}).get("ExtrapolateSearchSpace")
        for start, axis in zip(_point(grid["BottomLeft"]), "XZ", strict=True):
            size = _number(grid["Space"]) * (grid[f"NumberOfPointsIn{axis}"] - 1)
            # D-Stability then moves its grid for as long as the least lies on its edge.
            beyond = max(size, 10.0) if moves else 0.0
            ranges.append((start - beyond, start + size + beyond))
        low = _number(lines["BottomTangentLineZ"])
        ranges.append((low, low + _number(lines["Space"]) * (lines["NumberOfTangentLines"] - 1)))
    if not ranges or not np.isfinite(ranges).all():
        return None
    own = settings.get("SlipPlaneConstraints") or {}

    def zone(name: str) -> Range:
        if not own.get(f"IsZone{name}ConstraintsEnabled"):
            return ANYWHERE
        left = _required(own, f"XLeftZone{name}")
        return left, left + _required(own, f"WidthZone{name}")

    depth, length = (
        _required(own, f"MinimumSlipPlane{size}") if own.get("IsSizeConstraintsEnabled") else 0.0
        for size in ("Depth", "Length")
    )
    is_uplift_van = METHODS[analysis] == "uplift_van"
    return SearchLimits(
        is_uplift_van, tuple(ranges[:-1]), ranges[-1], zone("A"), zone("B"), depth, length
    )

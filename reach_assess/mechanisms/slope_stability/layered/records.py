"""A cross-section with its plane as JSON, which is how a result keeps them.

Layers and stages name their soils and lines by position, as those repeat from stage to stage.
"""

import json
from dataclasses import asdict
from typing import Any

import numpy as np

from reach_assess.arrays import Array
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
from reach_assess.mechanisms.slope_stability.slices import Plane


def as_json(section: CrossSection, plane: Plane) -> str:
    soils: dict[Soil, int] = {}
    lines: dict[str, int] = {}

    def line(points: Array | None) -> int | None:
        if points is None:
            return None
        return lines.setdefault(json.dumps(points.round(3).tolist()), len(lines))

    stages = [
        {
            "name": stage.name,
            "layers": [
                [soils.setdefault(layer.soil, len(soils)), line(layer.outline), layer.pop]
                for layer in stage.layers
            ],
            "phreatic_line": line(stage.phreatic_line),
            "reference_lines": [
                [line(each.line), line(each.head_above), line(each.head_below)]
                for each in stage.reference_lines
            ],
            "loads": [asdict(load) for load in stage.loads],
        }
        for stage in section
    ]
    record = {"plane": plane._asdict(), "soils": [asdict(soil) for soil in soils], "stages": stages}
    return json.dumps({**record, "lines": [*map(json.loads, lines)]}, separators=(",", ":"))


def from_json(text: str) -> tuple[CrossSection, Plane]:
    record = json.loads(text)
    lines = [np.array(line, dtype=float) for line in record["lines"]]
    soils = [
        Soil(**{**soil, "above": _strength(soil["above"]), "below": _strength(soil["below"])})
        for soil in record["soils"]
    ]
    section = tuple(
        Stage(
            stage["name"],
            tuple(Layer(soils[soil], lines[line], pop) for soil, line, pop in stage["layers"]),
            None if stage["phreatic_line"] is None else lines[stage["phreatic_line"]],
            tuple(ReferenceLine(*(lines[n] for n in each)) for each in stage["reference_lines"]),
            tuple(map(_load, stage["loads"])),
        )
        for stage in record["stages"]
    )
    return section, Plane(**record["plane"])


def _strength(record: dict[str, float]) -> Drained | Undrained:
    return Undrained(**record) if "ratio" in record else Drained(**record)


def _load(record: dict[str, Any]) -> UniformLoad:
    degrees = {int(layer): degree for layer, degree in record["consolidation"].items()}
    return UniformLoad(**{**record, "consolidation": degrees})

"""Reads the fragility curve that D-Stability exports as JSON."""

import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reach_assess.formats.text import read_text
from reach_assess.problems import InputError, Problem


@dataclass(frozen=True)
class FragilityCurve:
    levels: tuple[float, ...]
    """In rising order."""
    betas: tuple[float, ...]
    model_share: float | None
    """The model factor's share of Σα², the least over the levels. None without contributions."""


def read_fragility_json(path: Path) -> FragilityCurve:
    try:
        document = json.loads(read_text(path))
        models = {
            str(each["Id"])
            for each in document.get("Stochasts") or ()
            if each.get("ParameterType") == "ModelFactor"
        }
        points = sorted(document["Calculations"], key=lambda each: float(each["WaterLevel"]))
        levels, betas = (tuple(float(p[key]) for p in points) for key in ("WaterLevel", "Beta"))
        shares = [_model_share(point.get("Contributions") or (), models) for point in points]
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        cause = "This is no fragility curve: it needs Calculations with WaterLevel and Beta."
        raise InputError(Problem(str(path), "", cause, "Export it from D-Stability.")) from error
    if not all(map(math.isfinite, (*levels, *betas))):
        cause = "A calculation has no water level or no beta."
        raise InputError(Problem(str(path), "", cause, "Calculate them all, and export again."))
    known = [share for share in shares if share is not None]
    return FragilityCurve(levels, betas, min(known, default=None))


def _model_share(contributions: Any, models: set[str]) -> float | None:
    squares = [(str(each["Stochast"]), float(each["Alpha"]) ** 2) for each in contributions]
    total = sum(square for _, square in squares)
    return sum(square for own, square in squares if own in models) / total if total > 0 else None

"""Recomputes the calculations of a D-Stability file."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from reach_assess.formats.programs.stix import Calculation, read_stix
from reach_assess.mechanisms.slope_stability.layered.analysis import (
    Range,
    Slip,
    slip_on,
    weakest_slip,
)
from reach_assess.mechanisms.slope_stability.layered.strips import Strips, ground_line, strips_of
from reach_assess.problems import InputError, Problem

_THE_SAME, _CLEARLY_OTHER = 0.01, 0.03
_LEAST_DEPTH_M = 1.0
"""Where the file sets no search: a thinner skin is no matter of macro-stability."""


@dataclass(frozen=True, eq=False)
class Recomputed:
    number: int
    calculation: Calculation
    slip: Slip | None
    note: str = ""

    def as_record(self) -> dict[str, object]:
        record: dict[str, object] = {
            "calculation": self.number,
            "name": self.calculation.name,
            "method": self.calculation.method or self.calculation.analysis,
            "safety_factor": self.slip and self.slip.safety_factor,
            "stored_safety_factor": self.calculation.stored_factor,
            "note": self.note,
        }
        if self.slip:
            plane = self.slip.plane
            record["plane"] = {
                "left_centre": [plane.left_x, plane.left_z],
                "right_centre": [plane.right_x, plane.right_z],
                "tangent_level": plane.tangent_level,
                "ends": [plane.start, plane.end],
            }
        return record


def recompute(
    path: Path,
    search: bool = False,
    only: int | None = None,
    advance: Callable[[int, int], None] = lambda done, total: None,
) -> list[Recomputed]:
    """At least one has a factor. A feature that we lack refuses the file, as it may govern."""
    chosen = list(enumerate(read_stix(path), start=1))
    if only is not None:
        if not 1 <= only <= len(chosen):
            cause = f"There is no calculation {only}."
            raise InputError(Problem(str(path), "", cause, f"The file has {len(chosen)}."))
        chosen = [chosen[only - 1]]
    _refuse_unsupported(path, chosen)
    results: list[Recomputed] = []
    for number, calculation in chosen:
        advance(len(results), len(chosen))
        results.append(Recomputed(number, calculation, *_slip(calculation, search)))
    if not any(result.slip for result in results):
        problems = [Problem(str(path), f"calculation {r.number}", r.note) for r in results]
        raise InputError(*problems or [Problem(str(path), "", "It has no calculation.")])
    return results


def governing(results: Sequence[Recomputed]) -> Recomputed:
    return min(results, key=lambda each: each.slip.safety_factor if each.slip else float("inf"))


def _refuse_unsupported(path: Path, chosen: Sequence[tuple[int, Calculation]]) -> None:
    usable = [str(n) for n, each in chosen if each.limits and not each.unsupported]
    mend = f"--calculation takes one that can be: {', '.join(usable)}." if usable else ""
    problems = [
        Problem(
            str(path),
            f"calculation {number}",
            f"Not supported, so not recomputed: {', '.join(each.unsupported)}.",
            mend,
        )
        for number, each in chosen
        if each.unsupported and each.limits
    ]
    if problems:
        raise InputError(*problems)


def _why_it_differs(strips: Strips, slip: Slip, stored: float) -> Iterator[str]:
    gap = abs(slip.safety_factor / stored - 1)
    # About one stored result in twenty has no arm for the first thrust.
    other = slip_on(strips, slip.plane, first_thrust=0.0) if gap > _THE_SAME else None
    if other and abs(other.safety_factor / stored - 1) < _THE_SAME / 2:
        yield (
            f"On the stored plane we find {slip.safety_factor:.3f}. The stored factor follows if "
            "the first circle's thrust acts at the tangent level, not at a third of the height."
        )
    elif gap > _CLEARLY_OTHER:
        yield (
            f"On the stored plane we find {slip.safety_factor:.3f}: the file may have been "
            "changed since it was calculated."
        )


def _upper_half(strips: Strips, slip: Slip) -> Range:
    """Of the slope that this slip takes. The weakest plane anywhere may be in a ditch's bank."""
    x, levels = ground_line(strips).T
    ends = (slip.plane.start, slip.plane.end)
    entry, is_low = ends[slip.way < 0], levels < np.interp(ends, x, levels).mean()
    before, after = x[is_low & (x < entry)], x[is_low & (x > entry)]
    return float(before.max(initial=x[0])), float(after.min(initial=x[-1]))


def _slip(calculation: Calculation, search: bool) -> tuple[Slip | None, str]:
    if calculation.method is None:
        return None, f"{calculation.analysis} is not supported: only Bishop and Uplift-Van are."
    if not all(stage.layers for stage in calculation.section):
        return None, "It has no layers."
    if (limits := calculation.limits) is None:
        return None, "It has no slip plane, and no place to search."
    strips = strips_of(calculation.section)
    slip = slip_on(strips, calculation.plane) if calculation.plane else None
    notes = ["With the fixed values, not the stochastic ones."] * calculation.is_probabilistic
    if slip and calculation.stored_factor:
        notes += _why_it_differs(strips, slip, calculation.stored_factor)
    if search:
        if not limits.centres:
            limits = replace(limits, least_depth=_LEAST_DEPTH_M)
            if slip:
                limits = replace(limits, way=slip.way, entry=_upper_half(strips, slip))
        found = filter(None, (weakest_slip(strips, limits), slip))
        slip = min(found, key=lambda each: each.safety_factor, default=None)
        failure = "No plane within its search area and its constraints cuts the soil."
    elif calculation.plane:
        failure = "Its plane misses the soil, leaves the model, or surfaces before its last circle."
    else:
        failure = "It has no stored plane: add --search."
    return slip, " ".join(notes) if slip else failure

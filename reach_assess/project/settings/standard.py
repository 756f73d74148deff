"""The `[standard]` table: each trajectory's norm and budgets."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

from pydantic import Field, PositiveFloat, field_validator, model_validator

from reach_assess.formats.numbers import parse_probability
from reach_assess.mechanisms.registry import MECHANISMS
from reach_assess.problems import Problems, suggest
from reach_assess.settings_table import SettingsTable
from reach_assess.standards.budgets import DEFAULT_BUDGETS, Budget, Norm
from reach_assess.terrain.model import Reach

_PLAUSIBLE_NORM = (1e-8, 0.5)
_FEWEST_YEARS = 10


class FromField(SettingsTable):
    """A value that each trajectory takes from an attribute of its line."""

    field: str
    """The attribute's name."""


class BudgetSettings(SettingsTable):
    """One mechanism's share of the norm, and its length effect."""

    share: float | None = Field(None, gt=0, le=1)
    """The share ω of the norm."""
    a: float | None = Field(None, gt=0, le=1)
    """The part of the trajectory that is prone to it, in N = 1 + a·L/b."""
    b: PositiveFloat | None = None
    """The length of an independent stretch, in m."""
    n: float | None = Field(None, ge=1)
    """A fixed length factor N, in place of `a` and `b`."""

    @model_validator(mode="after")
    def _one_length_effect(self) -> "BudgetSettings":
        if self.n is not None and (self.a is not None or self.b is not None):
            raise ValueError("Give either n, or a and b.")
        return self


class StandardSettings(SettingsTable):
    """The norm, and how it is shared out."""

    signal: str | float | FromField
    """The signal value, such as `"1/3000"`, or `{ field = "NORM_SW" }`."""
    lower_limit: str | float | FromField
    """The highest probability allowed, written likewise. Verdicts use this one."""
    trajectory_length: PositiveFloat | FromField | None = None
    """Length of the whole trajectory, in m. Without it the line's length is taken, and a
    section passes only if it would on the longest trajectory too."""
    semi_probabilistic: Literal["lower_limit", "signal"] = "lower_limit"
    """The norm whose water level and reliability index the semi-probabilistic check takes."""
    categories: Literal[2023, 2017] = 2023
    """The edition of the categories."""
    budgets: dict[str, BudgetSettings] = Field(default_factory=dict)
    """Changes to the budgets, by mechanism: `piping = { a = 0.9 }`."""

    @field_validator("categories", mode="before")
    @classmethod
    def _year_in_quotes(cls, value: object) -> object:
        return int(value) if isinstance(value, str) and value.isdigit() else value


def load_norms(
    standard: StandardSettings, reaches: Sequence[Reach], file: Path, problems: Problems
) -> dict[str, Norm]:
    """The norms by trajectory. One whose attributes give no norm is left out, with a warning."""
    budgets = _budgets(standard, file, problems)
    if not _check_keys(standard, reaches, file, problems):
        return {}
    norms, faults = {}, {}
    for reach in reaches:
        try:
            norms[reach.reach_id] = _norm(standard, reach, budgets)
        except ValueError as fault:
            faults[reach.reach_id] = str(fault)
    report = problems.warn if norms else problems.error
    for reach_id, cause in faults.items():
        mend = "It cannot be assessed until its norm and length are right."
        report(file, f"[standard], trajectory {reach_id}", cause, mend)
    return norms


def _check_keys(
    standard: StandardSettings, reaches: Sequence[Reach], file: Path, problems: Problems
) -> bool:
    before = len(problems.errors)
    attributes = {name for reach in reaches for name in reach.attributes}
    for key in ("signal", "lower_limit", "trajectory_length"):
        value, place = getattr(standard, key), f"[standard] {key}"
        if isinstance(value, FromField):
            if reaches and value.field not in attributes:
                cause = f"The centreline has no attribute '{value.field}'."
                problems.error(file, place, cause, suggest(value.field, attributes))
        elif key != "trajectory_length":
            try:
                _probability(value)
            except ValueError as fault:
                problems.error(file, place, str(fault), 'Write it like "1/3000".')
    return len(problems.errors) == before


def _probability(value: object) -> float:
    probability = parse_probability(value, return_period=True)
    if not _PLAUSIBLE_NORM[0] <= probability <= _PLAUSIBLE_NORM[1]:
        raise ValueError(f"{value} is not a norm.")
    # An attribute that was typed as 3.000 is stored as 3.
    if probability > 1 / _FEWEST_YEARS and isinstance(value, int | float) and value > 1:
        raise ValueError(f"Once in {value:g} years is not a norm. Is it {1000 * value:.0f}?")
    return probability


def _norm(standard: StandardSettings, reach: Reach, budgets: Mapping[str, Budget]) -> Norm:
    def probability(value: str | float | FromField) -> float:
        if not isinstance(value, FromField):
            return _probability(value)
        try:
            return _probability(reach.attributes.get(value.field))
        except ValueError as fault:
            raise ValueError(f"Its attribute {value.field} gives no norm: {fault}") from None

    signal, lower_limit = probability(standard.signal), probability(standard.lower_limit)
    if signal > lower_limit * (1 + 1e-9):
        raise ValueError(
            f"The signal value, 1/{1 / signal:.0f}, is more lenient than the lower limit, "
            f"1/{1 / lower_limit:.0f}. Are they swapped?"
        )
    length, is_given = _length(standard, reach), standard.trajectory_length is not None
    return Norm(
        signal,
        lower_limit,
        length,
        budgets,
        standard.categories,
        is_given,
        standard.semi_probabilistic,
    )


def _length(standard: StandardSettings, reach: Reach) -> float:
    line_length = sum(section.length for section in reach.sections)
    length: object = standard.trajectory_length
    if length is None:
        return line_length
    if isinstance(length, FromField):
        length = reach.attributes.get(length.field)
    # A length in km would make the length effect vanish, and the targets far too lenient.
    if not isinstance(length, int | float) or not length >= 0.9 * line_length:
        raise ValueError(
            f"trajectory_length is {length}, but the line alone is {line_length:.0f} m long. "
            "Is it in km, not in m?"
        )
    return float(length)


def _budgets(standard: StandardSettings, file: Path, problems: Problems) -> dict[str, Budget]:
    budgets = dict(DEFAULT_BUDGETS)
    for name, changes in standard.budgets.items():
        place = f"[standard.budgets] {name}"
        if name not in budgets:
            problems.error(file, place, "There is no such mechanism.", suggest(name, MECHANISMS))
            continue
        given = changes.model_dump(exclude_none=True)
        if "a" in given or "b" in given:
            if budgets[name].n is not None and not {"a", "b"} <= set(given):
                problems.error(file, place, "Its default is a fixed N.", "Give both a and b, or n.")
            given["n"] = None
        budgets[name] = replace(budgets[name], **given)
    # The height budget is one budget, whichever of its two mechanisms names it.
    for name, other in (("overflow", "overtopping"), ("overtopping", "overflow")):
        if name in standard.budgets and other not in standard.budgets:
            budgets[other] = budgets[name]
    return budgets

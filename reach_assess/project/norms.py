"""Gives each trajectory its norm: from `[standard]`, or else from the national table."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import shapely
from pyproj import Transformer

from reach_assess.formats.numbers import parse_probability
from reach_assess.formats.vectors import as_name
from reach_assess.mechanisms.registry import MECHANISMS
from reach_assess.problems import Code, Problems, suggest
from reach_assess.project.dike.layout import Layout
from reach_assess.project.settings.standard import FromField, StandardSettings
from reach_assess.standards.budgets import DEFAULT_BUDGETS, Budget, Norm
from reach_assess.standards.national import AS_OF, NationalTrajectory, national_trajectories
from reach_assess.terrain.model import Reach

_PLAUSIBLE_NORM = (1e-8, 0.5)
_FEWEST_YEARS = 10
_ID_FIELDS = ("traject_id", "traject", "trajectory")
_RD_NEW = "EPSG:28992"
_NEAR_M = 2000.0
_SAME_LENGTH = 0.1
_NORMS = {"signal": "signal value", "lower_limit": "lower limit"}


def load_norms(
    standard: StandardSettings, layout: Layout | None, file: Path, problems: Problems
) -> dict[str, Norm]:
    """The norms by trajectory. One that has no sound norm is left out, with a warning."""
    budgets, reaches = _budgets(standard, file, problems), layout.reaches if layout else ()
    if not _check_keys(standard, reaches, file, problems):
        return {}
    to_rd = Transformer.from_crs(layout.crs if layout else _RD_NEW, _RD_NEW, always_xy=True)
    nationals = {r.reach_id: _national(r, to_rd, standard, file, problems) for r in reaches}
    if not any(nationals.values()) and (
        absent := [k for k in _NORMS if getattr(standard, k) is None]
    ):
        mend = 'Add it, such as "1/3000". Or name a national trajectory through [dike] id_field.'
        for key in absent:
            problems.error(
                file, f"[standard] {key}", "This key is missing.", mend, Code.MISSING_KEY
            )
        return {}
    norms, faults = {}, {}
    for reach in reaches:
        national = nationals[reach.reach_id]
        try:
            norms[reach.reach_id] = _norm(standard, reach, national, budgets)
        except ValueError as fault:
            faults[reach.reach_id] = str(fault)
            continue
        for key, cause in _differences(norms[reach.reach_id], national) if national else ():
            problems.warn(file, f"[standard] {key}", cause, "Leave it out to use the national one.")
    report = problems.warn if norms else problems.error
    for reach_id, cause in faults.items():
        mend = "It cannot be assessed until its norm and length are right."
        report(file, f"[standard], trajectory {reach_id}", cause, mend)
    return norms


def _national(
    reach: Reach, to_rd: Transformer, standard: StandardSettings, file: Path, problems: Problems
) -> NationalTrajectory | None:
    """Elsewhere the same name may be a coincidence, so it only counts if no norm is typed."""
    fields = (value for name, value in reach.attributes.items() if name.casefold() in _ID_FIELDS)
    names = (as_name(name).casefold() for name in (reach.reach_id, *fields))
    found = next(filter(None, map(national_trajectories().get, names)), None)
    if found is None:
        return None
    place = shapely.Point(to_rd.transform(*reach.line.representative_point().coords[0]))
    if shapely.box(*found.bounds).distance(place) <= _NEAR_M:
        return found
    if standard.lower_limit is not None or found.name.isdigit():
        return None
    cause = f"The line takes the norm of trajectory {found.name}, but does not lie near it."
    problems.warn(file, "[standard]", cause, "Check its name and its CRS, or give the norm.")
    return found


def _differences(norm: Norm, national: NationalTrajectory) -> Iterator[tuple[str, str]]:
    for key, words in _NORMS.items():
        own, listed = getattr(norm, key), getattr(national, key)
        if listed and abs(own / listed - 1) > 0.01:
            yield (
                key,
                (
                    f"The {words} of {national.name} is given as 1/{1 / own:.0f}, and was "
                    f"1/{1 / listed:.0f} in the national register of {AS_OF}."
                ),
            )
    if abs(norm.trajectory_length / national.length - 1) > _SAME_LENGTH:
        yield (
            "trajectory_length",
            (
                f"Trajectory {national.name} is taken to be {norm.trajectory_length:.0f} m long, "
                f"and was {national.length:.0f} m in the national register of {AS_OF}."
            ),
        )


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
        elif key != "trajectory_length" and value is not None:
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


def _norm(
    standard: StandardSettings,
    reach: Reach,
    national: NationalTrajectory | None,
    budgets: Mapping[str, Budget],
) -> Norm:
    def probability(key: str) -> float:
        if (value := getattr(standard, key)) is None:
            if national is None or not getattr(national, key):
                raise ValueError(f"It has no {key}, here or in the national table.")
            return float(getattr(national, key))
        if not isinstance(value, FromField):
            return _probability(value)
        try:
            return _probability(reach.attributes.get(value.field))
        except ValueError as fault:
            raise ValueError(f"Its attribute {value.field} gives no norm: {fault}") from None

    signal, lower_limit = map(probability, _NORMS)
    if signal > lower_limit * (1 + 1e-9):
        raise ValueError(
            f"The signal value, 1/{1 / signal:.0f}, is more lenient than the lower limit, "
            f"1/{1 / lower_limit:.0f}. Are they swapped?"
        )
    length, is_given = _length(standard, reach), standard.trajectory_length is not None
    if national and not is_given:
        length, is_given = max(length, national.length), True
    taken = [key for key in (*_NORMS, "trajectory_length") if getattr(standard, key) is None]
    return Norm(
        signal,
        lower_limit,
        length,
        budgets,
        standard.categories,
        is_given,
        standard.semi_probabilistic,
        f"From the national register of {AS_OF}: {', '.join(taken)}." if national and taken else "",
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

"""A parameter as the project file gives it: a number, or a table that names a distribution."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from reach_assess.catalogue.characteristic import USUAL_SPREADS
from reach_assess.catalogue.geometry import LEVELS
from reach_assess.catalogue.parameter import Parameter
from reach_assess.formats.numbers import (
    NO_VALUE_MARKS,
    parse_number,
    parse_probability,
    parse_ratio,
)
from reach_assess.formats.units import likely_units, unit_factor
from reach_assess.problems import InputError, Problem, Problems, suggest
from reach_assess.project.settings import characteristic
from reach_assess.reliability.distributions import (
    Constant,
    Distribution,
    Gumbel,
    Lognormal,
    Normal,
    Scaled,
    Scenarios,
    Truncated,
    Uniform,
    Weibull,
)

WEIGHT_TOLERANCE = 1.5e-3
"""Lets three weights of 0.333 pass."""

_LARGEST_CV = 3.0
_SPANS_DECADES = 1e4
_LEAST_KEPT = 1e-3
_WITH_UNIT = re.compile(r"\s*([-+−]?[\d.,]+(?:[eE][-+]?\d+)?)\s*([^-\d\s.,/:].*)")
_MOMENTS = ("mean", "sd", "cv")
_BOUNDS = ("min", "max")


class _SpecError(Exception):
    """Its arguments are the cause and the mend."""


@dataclass(frozen=True)
class _Spec:
    """The keys of one distribution, read in the parameter's own unit."""

    keys: Mapping[str, Any]
    parameter: Parameter
    factor: float

    def has(self, *names: str) -> bool:
        return any(name in self.keys for name in names)

    def number(self, name: str) -> float:
        if name not in self.keys:
            raise _SpecError(f"'{name}' is missing.", "Add it.")
        try:
            return (parse_ratio if name == "cv" else parse_number)(self.keys[name])
        except ValueError as error:
            cause = str(error) if name == "value" else f"{name}: {error}"
            raise _SpecError(cause, "Give a number.") from error

    def quantity(self, name: str, default: float | None = None) -> float:
        if default is not None and name not in self.keys:
            return default
        return self.number(name) * self.factor

    def positive(self, name: str) -> float:
        if (number := self.number(name)) <= 0:
            raise _SpecError(f"{name} is {number:g}.", "It must be above 0.")
        return number

    def one_of(self, first: tuple[str, ...], second: tuple[str, ...]) -> None:
        if self.has(*first) and self.has(*second):
            one, other = (next(filter(self.has, names)) for names in (first, second))
            raise _SpecError(f"Both {one} and {other} are given.", "Keep one of the two.")

    def moments(self) -> tuple[float, float]:
        self.one_of(("sd",), ("cv",))
        mean = self.quantity("mean")
        if not self.has("sd", "cv"):
            raise _SpecError("The spread is missing.", "Add sd or cv, or give a plain number.")
        name = "sd" if self.has("sd") else "cv"
        if (spread := self.number(name)) < 0:
            raise _SpecError(f"{name} is {spread:g}.", "It cannot be negative.")
        if name == "sd":
            return mean, spread * self.factor
        if mean <= 0:
            raise _SpecError("cv needs a mean above 0.", "Give sd in its place.")
        low, high = self.parameter.plausible
        if spread > _LARGEST_CV and not 0 < low * _SPANS_DECADES < high:
            mend = f"cv is a fraction: {spread:g} % is {spread / 100:g}. If you mean it, give sd."
            raise _SpecError(f"A cv of {spread:g} is not plausible.", mend)
        return mean, spread * mean

    def lower_bound(self) -> float:
        self.one_of(("shift",), ("location",))
        bound = self.quantity("shift" if self.has("shift") else "location", 0.0)
        if self.has("mean") and self.quantity("mean") <= bound:
            cause = f"The mean must lie above the lower bound, which is {bound / self.factor:g}."
            raise _SpecError(cause, "Give a lower shift, or use the normal distribution.")
        return bound


def _constant(spec: _Spec) -> Distribution:
    spec.one_of(("value",), ("mean",))
    return Constant(spec.quantity("mean" if spec.has("mean") else "value"))


def _normal(spec: _Spec) -> Distribution:
    return Normal(*spec.moments())


def _lognormal(spec: _Spec) -> Distribution:
    return Lognormal(*spec.moments(), spec.lower_bound())


def _gumbel(spec: _Spec) -> Distribution:
    spec.one_of(_MOMENTS, ("location", "scale"))
    if spec.has(*_MOMENTS):
        return Gumbel.from_moments(*spec.moments())
    return Gumbel(spec.quantity("location"), spec.positive("scale") * spec.factor)


def _exponential(spec: _Spec) -> Distribution:
    spec.one_of(_MOMENTS, ("scale",))
    spec.one_of(("sd", "cv"), ("shift", "location"))
    if spec.has("sd", "cv"):
        mean, sd = spec.moments()
        return Weibull(1.0, sd, mean - sd)
    bound = spec.lower_bound()
    if spec.has("scale"):
        return Weibull(1.0, spec.positive("scale") * spec.factor, bound)
    return Weibull(1.0, spec.quantity("mean") - bound, bound)


def _weibull(spec: _Spec) -> Distribution:
    spec.one_of(_MOMENTS, ("shape", "scale"))
    if spec.has(*_MOMENTS):
        return Weibull.from_moments(*spec.moments(), spec.lower_bound())
    return Weibull(spec.positive("shape"), spec.positive("scale") * spec.factor, spec.lower_bound())


def _uniform(spec: _Spec) -> Distribution:
    spec.one_of(_MOMENTS, _BOUNDS)
    if spec.has(*_MOMENTS):
        mean, sd = spec.moments()
        return Uniform(mean - math.sqrt(3) * sd, mean + math.sqrt(3) * sd)
    return Uniform(*_ordered(spec.quantity("min"), spec.quantity("max")))


def _scenarios(spec: _Spec) -> Distribution:
    values, weights = spec.keys.get("values"), spec.keys.get("probabilities")
    if not (isinstance(values, list) and isinstance(weights, list) and len(values) == len(weights)):
        mend = "Write values = [20, 50], probabilities = [0.9, 0.1]; a comma separates numbers."
        raise _SpecError("values and probabilities must be lists of the same length.", mend)
    try:
        numbers = [parse_number(value) * spec.factor for value in values]
        shares = normalised([parse_probability(weight) for weight in weights])
    except ValueError as error:
        raise _SpecError(str(error), "Correct the values or their probabilities.") from error
    for number in numbers:
        if not spec.parameter.physical[0] <= number <= spec.parameter.plausible[1]:
            raise _implausible(number, spec)
    kept = [pair for pair in zip(numbers, shares, strict=True) if pair[1] > 0]
    return Scenarios(*zip(*kept, strict=True))


_FAMILIES: dict[str, tuple[Callable[[_Spec], Distribution], tuple[str, ...]]] = {
    "deterministic": (_constant, ("value", "mean")),
    "normal": (_normal, (*_MOMENTS, *_BOUNDS)),
    "lognormal": (_lognormal, (*_MOMENTS, "shift", *_BOUNDS)),
    "gumbel": (_gumbel, (*_MOMENTS, "location", "scale", *_BOUNDS)),
    "exponential": (_exponential, (*_MOMENTS, "shift", "location", "scale", *_BOUNDS)),
    "weibull": (_weibull, (*_MOMENTS, "shift", "location", "shape", "scale", *_BOUNDS)),
    "uniform": (_uniform, (*_MOMENTS, *_BOUNDS)),
    "scenarios": (_scenarios, ("values", "probabilities")),
}
_DUTCH_FAMILIES = {"normaal": "normal", "lognormaal": "lognormal", "exponentieel": "exponential"}


def parse_distribution(
    spec: object, parameter: Parameter, file: object, place: str, problems: Problems | None = None
) -> Distribution:
    """The distribution in the parameter's own unit. Raises InputError; doubts go to `problems`."""
    keys = _as_keys(spec)
    if characteristic.KEY in keys:
        keys = _from_characteristic(keys, parameter, file, place, problems)
    try:
        distribution = _build(keys, parameter)
    except _SpecError as error:
        raise InputError(Problem(str(file), place, *error.args)) from error
    except (ArithmeticError, ValueError) as error:
        cause = "No distribution has these values."
        raise InputError(Problem(str(file), place, cause, "Check their sizes.")) from error
    if problems is not None and parameter.doubtful:
        low, high, doubt = parameter.doubtful
        if low < (mean := distribution.moments()[0]) <= high:
            problems.warn(file, place, f"{parameter.name} is {_amount(mean, parameter)}. {doubt}")
    return distribution


def _from_characteristic(
    keys: Mapping[str, Any],
    parameter: Parameter,
    file: object,
    place: str,
    problems: Problems | None,
) -> Mapping[str, Any]:
    try:
        found = characteristic.with_mean(keys, parameter)
    except (ArithmeticError, ValueError) as error:
        raise InputError(Problem(str(file), place, str(error))) from error
    if problems is not None and characteristic.has_no_spread(keys):
        kind, size = USUAL_SPREADS[parameter.name]
        amount = _amount(size, parameter) if kind == "sd" else f"{size:g}"
        cause = f"The characteristic {parameter.name} has no spread, so {kind} = {amount} is taken."
        problems.warn(file, "", cause, "Give sd or cv to choose.")
    return found


def normalised(weights: list[float]) -> list[float]:
    """Weights that sum to exactly 1. Raises ValueError if more than rounding is amiss."""
    if abs((total := math.fsum(weights)) - 1) > WEIGHT_TOLERANCE:
        raise ValueError(f"The probabilities sum to {total:.4g}, not to 1.")
    return [weight / total for weight in weights]


def describe(distribution: Distribution) -> str:
    """A few words for the result and the docs, such as 'lognormal(mean 17, sd 0.85)'."""
    match distribution:
        case Constant(value):
            return f"{value:.6g}"
        case Truncated(base, low, high):
            bounds = zip(_BOUNDS, (low, high), strict=True)
            limits = [f"{name} {bound:.6g}" for name, bound in bounds if math.isfinite(bound)]
            return ", ".join([describe(base), *limits])
        case Scaled(Normal(mean, sd), factor, offset):
            return describe(Normal(factor * mean + offset, factor * sd))
        case Scaled(base, factor, offset):
            return f"{factor:.6g} × {describe(base)} + {offset:.6g}"
        case Scenarios(values, weights):
            pairs = zip(values, weights, strict=True)
            return f"scenarios({', '.join(f'{value:.6g}: {p:.4g}' for value, p in pairs)})"
        case Weibull(1.0, scale, location):
            return f"exponential(location {location:.6g}, scale {scale:.6g})"
    name = re.sub(r"(?<=.)(?=[A-Z])", " ", type(distribution).__name__).lower()
    terms = [
        f"{key} {value:.6g}"
        for key, value in vars(distribution).items()
        if key in getattr(distribution, "__dataclass_fields__", ())
        and isinstance(value, int | float)
        and (value or key != "shift")
    ]
    return f"{name}({', '.join(terms)})" if terms else name


def _as_keys(spec: object) -> Mapping[str, Any]:
    if isinstance(spec, Mapping):
        return spec
    if isinstance(spec, str) and (quantity := _WITH_UNIT.fullmatch(spec)):
        try:
            return {"value": parse_number(spec)}
        except ValueError:
            return {"value": quantity[1], "unit": quantity[2]}
    return {"value": spec}


def _family(keys: Mapping[str, Any]) -> str:
    if "distribution" not in keys and keys.keys() - {"value", "mean", "unit"}:
        mend = f'Add distribution = "…", one of: {", ".join(_FAMILIES)}.'
        raise _SpecError("The distribution is not named.", mend)
    typed = str(keys.get("distribution", "deterministic"))
    name = re.sub(r"[\s_-]", "", typed.lower())
    name = _DUTCH_FAMILIES.get(name, name)
    if name not in _FAMILIES:
        raise _SpecError(f"There is no distribution '{typed}'.", suggest(typed, _FAMILIES))
    allowed = ("distribution", "unit", *_FAMILIES[name][1])
    if unknown := [key for key in keys if key not in allowed]:
        cause = f"A {name} distribution has no key '{unknown[0]}'."
        raise _SpecError(cause, suggest(unknown[0], allowed))
    return name


def _build(keys: Mapping[str, Any], parameter: Parameter) -> Distribution:
    family = _family(keys)
    try:
        spec = _Spec(keys, parameter, unit_factor(keys.get("unit", parameter.unit), parameter))
    except ValueError as error:
        raise _SpecError(str(error), "Use one of those.") from error
    if spec.has("mean") and spec.has("sd", "cv") and spec.moments()[1] == 0:
        base: Distribution = Constant(spec.quantity("mean"))
    else:
        base = _FAMILIES[family][0](spec)
    _check_plausible(base, spec)
    if family == "uniform" or not spec.has(*_BOUNDS):
        return base
    bounds = _ordered(spec.quantity("min", -math.inf), spec.quantity("max", math.inf))
    truncated = Truncated(base, *bounds)
    if not truncated.kept >= _LEAST_KEPT:
        mend = "Give them in the unit of the mean, and around it."
        raise _SpecError("min and max leave next to nothing of the distribution.", mend)
    return base if isinstance(base, Constant) else truncated


def _ordered(low: float, high: float) -> tuple[float, float]:
    if low >= high:
        raise _SpecError("min is not below max.", "Swap or correct them.")
    return low, high


def _check_plausible(distribution: Distribution, spec: _Spec) -> None:
    low, high = spec.parameter.plausible
    mean, sd = distribution.moments()
    slack = 1e-12 * abs(mean)  # A unit's factor can round a value on the limit just past it.
    if not low - slack <= mean <= high + slack:
        raise _implausible(mean, spec)
    if (low, high) == LEVELS and round(mean, 6) in NO_VALUE_MARKS:
        raise _SpecError(f"{mean:g} is a usual mark for no value.", "Give the level, or none.")
    if not sd <= high - low:
        cause = f"A standard deviation of {_amount(sd, spec.parameter)} is not plausible."
        raise _SpecError(cause, "Give it in the same unit as the mean.")


def _implausible(value: float, spec: _Spec) -> _SpecError:
    parameter, typed = spec.parameter, value / spec.factor
    low, high = parameter.plausible
    cause = (
        f"{_amount(value, parameter)} is not plausible for {parameter.name}, "
        f"which lies between {low:g} and {_amount(high, parameter)}."
    )
    if units := likely_units(typed, parameter):
        mend = f'Is {typed:g} in {" or ".join(units)}? Then give unit = "{units[0]}".'
        return _SpecError(cause, mend)
    return _SpecError(cause, "Check the value and its unit.")


def _amount(value: float, parameter: Parameter) -> str:
    return f"{value:.6g} {parameter.unit}".removesuffix(" -")

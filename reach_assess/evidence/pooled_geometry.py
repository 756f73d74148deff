"""A section's shape as Vorogushyn et al. take it: the mean, spread and range of its profiles."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from reach_assess.evidence.inputs import ProfileInputs, ScenarioInputs
from reach_assess.mechanisms.shape import BASE
from reach_assess.reliability.distributions import Normal, Truncated
from reach_assess.reliability.values import Value

ORIGIN = "terrain: mean, spread and range of the section"

_POOLED = ("crest_level", *BASE)
_LEAST_RANGE = 1e-3


def pool_geometry(profiles: Sequence[ProfileInputs]) -> tuple[ProfileInputs, ...]:
    """Each measured dimension becomes the section's. What a profile lacks, it goes on lacking."""
    measured: dict[str, list[float]] = defaultdict(list)
    for inputs in profiles:
        for name, value in _shape(inputs.profile.geometry).items():
            measured[name].append(value)
    pooled = {name: _distribution(values) for name, values in measured.items()}

    def with_pooled(inputs: ProfileInputs) -> ProfileInputs:
        return replace(
            inputs,
            site=replace(inputs.site, offsets=None, levels=None),
            scenarios=tuple(_with_pooled(scenario, pooled) for scenario in inputs.scenarios),
        )

    return tuple(inputs.mapped(with_pooled) for inputs in profiles)


def _shape(geometry: Mapping[str, float]) -> dict[str, float]:
    shape = {name: geometry[name] for name in _POOLED if name in geometry}
    # Crest and height are sampled apart, so their difference would have too wide a spread.
    if "crest_level" in shape and "dike_height" in shape:
        shape["inner_toe_level"] = shape["crest_level"] - shape["dike_height"]
    return shape


def _distribution(values: Sequence[float]) -> Value:
    mean, low, high = float(np.mean(values)), min(values), max(values)
    if high - low < _LEAST_RANGE:
        return mean
    return Truncated(Normal(mean, float(np.std(values, ddof=1))), low, high)


def _with_pooled(scenario: ScenarioInputs, pooled: Mapping[str, Value]) -> ScenarioInputs:
    own = _shape({n: value for n, value in scenario.measured.items() if n not in scenario.given})
    return scenario.with_values(ORIGIN, **{n: pooled[n] for n in own if n not in scenario.given})

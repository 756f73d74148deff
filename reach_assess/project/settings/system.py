"""The `[system]` table: how sections and mechanisms combine into a trajectory."""

import math
from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator, Field, NonNegativeFloat, PositiveFloat, model_validator

from reach_assess.catalogue import CATALOGUE, is_parameter
from reach_assess.formats.numbers import parse_probability
from reach_assess.reliability.systems.spatial import SpatialCorrelation
from reach_assess.settings_table import SettingsTable

WATER_LEVEL = "water_level"
SOIL_SCENARIO = "soil_scenario"
"""The variable that says which of the weighted scenarios or values holds at a place."""
SOIL_STRENGTH = "soil_strength"
"""All that is uncertain of the soil in a fragility curve from D-Stability."""
SCENARIO_CORRELATION_LENGTH = 300.0
"""Unconfirmed: the statutory length of an independent stretch for piping."""
ROUNDING_OF_INFLUENCE = 0.05

Beta = Annotated[float, Field(ge=-10, le=40)]


class CorrelationSettings(SettingsTable):
    """One variable's correlation along the line: ρ(Δ) = residual + (1 − residual)·exp(−Δ²/d²)."""

    length: float | None = Field(None, ge=1)
    """The correlation length d, in m."""
    residual: float | None = Field(None, ge=0, le=1)
    """The correlation that is left at any distance. 1 is the same value everywhere."""


class ExternalResult(SettingsTable):
    """A result from another program, per year. Give one of the four forms."""

    name: str = Field(min_length=1)
    """What it is, such as "Sluice at Tolkamer"."""
    chainage: NonNegativeFloat
    """Where it is, in m along the trajectory."""
    reach: str | int | None = None
    """The trajectory's id, if the project has several."""
    probability: Annotated[float, BeforeValidator(parse_probability)] | None = None
    """Its failure probability, such as `"1/20000"`."""
    beta: Beta | None = None
    """Its reliability index."""
    levels: tuple[float, ...] = ()
    """Water levels in rising order, in m, for a result that is given by water level."""
    betas: tuple[Beta, ...] = ()
    """The reliability index given each of those levels."""
    file: str | None = None
    """A fragility curve from D-Stability, as JSON. It gives the levels, betas and influence."""
    influence: dict[str, Annotated[float, Field(ge=-1, le=1)]] = Field(default_factory=dict)
    """Influence factors α, not squared: `{ water_level = -0.8, cohesion = 0.6 }`."""
    length: PositiveFloat | None = None
    """For a cross-section's result, the metres of dike that it stands for."""

    @model_validator(mode="after")
    def _one_form(self) -> "ExternalResult":
        by_level = bool(self.levels or self.betas)
        forms = (self.probability, self.beta, self.file)
        if sum(form is not None for form in forms) + by_level != 1:
            raise ValueError("Give one of: probability, beta, levels with betas, or file.")
        if self.file is not None:
            return self
        if by_level and not len(self.levels) == len(self.betas) >= 2:
            raise ValueError("Give two levels or more, and a beta for each.")
        if (np.diff(self.levels) <= 0).any():
            raise ValueError("The levels must rise.")
        if by_level and self.betas[-1] > self.betas[0]:
            raise ValueError("The betas rise with the water level: are they in the levels' order?")
        if by_level and WATER_LEVEL in self.influence:
            raise ValueError("A result by water level has no influence factor for water_level.")
        squares = sum(alpha**2 for alpha in self.influence.values())
        if squares > 1 + ROUNDING_OF_INFLUENCE:
            raise ValueError(f"The squares of the influence factors sum to {squares:.2f}, over 1.")
        if self.length is not None and squares < 1 - ROUNDING_OF_INFLUENCE:
            raise ValueError(
                f"A length needs all influence factors, but their squares sum to {squares:.2f}."
            )
        return self


class SystemSettings(SettingsTable):
    """How sections and mechanisms combine into a trajectory."""

    judge_by: Literal["correlated", "statutory"] = "correlated"
    """The probability that gives a trajectory's grade and verdicts. Both are reported."""
    reference_period: int = Field(1, ge=1, le=1000)
    """Years over which `pf_period` is taken. All other probabilities stay per year."""
    correlation: dict[str, CorrelationSettings] = Field(default_factory=dict)
    """Changes to the correlation along the line, by parameter, or for `water_level` or
    `soil_scenario`: `{ cover_thickness = { length = 100, residual = 0.2 } }`."""
    external: tuple[ExternalResult, ...] = ()
    """Results made elsewhere, each in a `[[system.external]]` table."""
    fault_tree: str | None = None
    """A fault tree's file, to evaluate on every section."""

    def spatial_correlation(self, names: Sequence[str]) -> SpatialCorrelation:
        lengths, residuals = np.array([self._correlation(name) for name in names]).T
        return SpatialCorrelation(lengths, residuals)

    def _correlation(self, name: str) -> tuple[float, float]:
        length, residual = default_correlation(name)
        given = self.correlation.get(name, CorrelationSettings())
        return given.length or length, residual if given.residual is None else given.residual


def default_correlation(name: str) -> tuple[float, float]:
    """The correlation length, infinite if the variable is the same everywhere, and the residual."""
    name = "cover_cohesion" if name == SOIL_STRENGTH else name
    if is_parameter(name):
        return CATALOGUE[name].correlation_length or math.inf, CATALOGUE[name].residual_correlation
    return SCENARIO_CORRELATION_LENGTH if name == SOIL_SCENARIO else math.inf, 0.0

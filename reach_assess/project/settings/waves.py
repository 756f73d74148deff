"""The `[wind]` and `[waves]` tables."""

import re
from typing import Self

from pydantic import Field, model_validator

from reach_assess.formats.paths import VectorSource
from reach_assess.settings_table import SettingsTable

SHORTEST_LIKELY_FETCH = 100.0


class WindSettings(SettingsTable):
    """Wind speed by direction, and how storms meet the year's highest water."""

    file: str
    """A table of the `wind_speed` (m/s) for each `direction` and `return_period` (years)."""
    correlation: float = Field(ge=0, le=1)
    """Between the year's highest water level and its worst storm: 0 on an upper river, and near 1
    where the wind raises the water. A higher value is the safe side."""
    high_water_days: float | None = Field(None, ge=0.5)
    """For how long a flood keeps the water above the parameter `ordinary_level`. Without it, the
    year's worst storm meets the year's highest water, which is the safe side."""
    season_days: float = Field(182, ge=1, le=366)
    """The part of the year in which storms and floods come: October to March by default."""

    @model_validator(mode="after")
    def _one_kind_of_water(self) -> Self:
        if self.high_water_days is not None and self.correlation > 0:
            raise ValueError(
                "Wind that is correlated with the water blows at its peak, so high_water_days "
                "needs correlation = 0."
            )
        return self

    @property
    def high_water_share(self) -> float:
        return min((self.high_water_days or self.season_days) / self.season_days, 1.0)


class WaveSettings(SettingsTable):
    """Where the waves come from: give one of `water`, `fetch` and `table`."""

    water: VectorSource | None = None
    """Polygons of all that is under water in a flood, up to the dike. The fetch is measured in
    them for each profile and direction."""
    fetch: float | str | None = None
    """The effective fetch in metres: one number for all directions, or a table with `direction`,
    `fetch`, and optionally `bed_level` and `section_id`."""
    bed_level: float | str | None = None
    """The mean level of the bed along the fetch, or the field of `water` that holds it."""
    table: str | None = None
    """Waves from your own model runs: `water_level`, `wave_height` and `peak_period`, and
    optionally `direction` with `wind_speed`, `wave_direction` and `section_id`."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(source is not None for source in (self.water, self.fetch, self.table)) != 1:
            raise ValueError("Give exactly one of water, fetch and table.")
        if isinstance(self.fetch, float) and not SHORTEST_LIKELY_FETCH <= self.fetch <= 1e6:
            raise ValueError(
                "The fetch is in metres, not km, from 100 to 1,000,000. Give a shorter one in a "
                "table, under the heading 'fetch (m)'."
            )
        if isinstance(self.fetch, str) and re.fullmatch(r"[\d.,\s]+(k?m)?", self.fetch):
            raise ValueError("Give the fetch as a number of metres, without quotes or a unit.")
        if self.table is not None and self.bed_level is not None:
            raise ValueError("A wave table needs no bed_level.")
        if self.bed_level is None and self.table is None and not isinstance(self.fetch, str):
            raise ValueError("Waves grow with the depth, so give the bed_level.")
        if isinstance(self.bed_level, str) and self.water is None:
            raise ValueError("bed_level must be a number, unless it names a field of water.")
        return self

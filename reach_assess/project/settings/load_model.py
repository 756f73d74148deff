"""The `[water_level]` table, where it names a `model`."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from reach_assess.formats.numbers import parse_probability
from reach_assess.loads.fitting import Family
from reach_assess.settings_table import SettingsTable


class RecordSettings(SettingsTable):
    """A distribution that is fitted to a record."""

    record: str
    """Annual maxima, a dated series, or intervals with `lower`, `upper` and `probability`."""
    distribution: Family = "gumbel"
    """`gumbel`, `normal` or `lognormal`; `reach-assess fit` draws all three."""
    column: str | None = None
    """The heading of the maxima, where it is not recognised."""


class FitSettings(RecordSettings):
    """The highest water level of a year, fitted to a record of levels at the dike."""

    model: Literal["fit"]
    """`fit`."""


class ReturnValues(SettingsTable):
    """The values of a driver that are exceeded with given return periods."""

    values: list[float] = Field(min_length=2)
    """Discharges in m³/s, or levels in m."""
    return_periods: list[Annotated[float, Field(gt=0)]] = Field(min_length=2)
    """In years, one for each value."""


class BarrierSettings(SettingsTable):
    """A storm barrier between the sea or lake and the dike."""

    closing_level: float
    """The sea or lake level for which it is to close."""
    failure_probability: Annotated[float, BeforeValidator(parse_probability)]
    """That it stays open when it should close, such as "1/100"."""
    forecast_sd: float = Field(0.0, ge=0, le=2)
    """The standard deviation, in metres, of the forecast on which it closes."""


class ModelRunSettings(SettingsTable):
    """Local water levels from the statistics of what drives them, through your own model runs.

    Each statistic is of annual maxima: a distribution, `{ values, return_periods }`, or
    `{ record, distribution }`.
    """

    model: Literal["river", "lake", "sea"]
    """Which statistic leads: `discharge`, `lake_level` or `sea_level`."""
    table: str
    """The local `water_level` for every combination of the drivers, a column each. Places are told
    apart by `section_id`, `chainage_m`, or `x` and `y`."""
    discharge: dict[str, Any] | None = None
    """Of the river, in m³/s. It may join a lake or sea level."""
    lake_level: dict[str, Any] | None = None
    """The mean level of the lake."""
    sea_level: dict[str, Any] | None = None
    """The level at sea, outside any barrier."""
    wind: str | None = None
    """A table as for `[wind] file`, where the runs have a `direction` and a `wind_speed`."""
    wind_correlation: float | None = Field(None, ge=0, le=1)
    """Between the leading statistic and the year's worst storm. It is required with `wind`."""
    barrier: BarrierSettings | None = None
    """Where the runs have a column `barrier`, with `open` or `closed`."""
    section_field: str | None = None
    """The attribute of your own sections that names the table's `location` for each."""
    max_distance: float = Field(2000.0, gt=0)
    """Metres from the dike, or past the outermost place, within which a place counts."""

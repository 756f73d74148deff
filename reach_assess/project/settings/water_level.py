"""The [water_level] table of the project file, where it gives a table or a database."""

from enum import StrEnum
from typing import Any, Literal

from pydantic import Field

from reach_assess.formats.paths import VectorSource
from reach_assess.settings_table import SettingsTable


class Exceedance(StrEnum):
    """How a table says how rare a level is."""

    PROBABILITY = "probability"
    FREQUENCY = "frequency"
    RETURN_PERIOD = "return_period"
    BETA = "beta"


class WaterLevelSettings(SettingsTable):
    """The highest water level of a year, from an exceedance table. In place of these keys, the
    table takes those of a distribution, such as `distribution = "gumbel"`, a
    `database` or a `model`."""

    levels: list[Any] | None = None
    """The levels of a table that is typed here, with one of the next three lists."""
    probabilities: list[Any] | None = None
    """The probability that each level is exceeded in a year."""
    frequencies: list[Any] | None = None
    """How many times a year each level is exceeded, on average."""
    return_periods: list[Any] | None = None
    """The mean years between exceedances of each level: 1 over the frequency."""
    table: str | list[str] | None = None
    """A table, Hydra-NL or Hydra-Ring file, a pattern with `*`, or a list. `{field}` in the
    name stands for that attribute of each section, or of each of the `stations`."""
    kind: Exceedance | None = None
    """What the file's second quantity is, where its heading does not say."""
    level_column: str | None = None
    """The heading of the levels, where it is not recognised."""
    exceedance_column: str | None = None
    """The heading of the probabilities, frequencies or return periods, likewise."""
    location_column: str | None = None
    """The heading of the column that tells the file's curves apart, likewise."""
    where: dict[str, str | int] = Field(default_factory=dict)
    """Reads only the rows with these cells, such as `{ year = 2050 }`."""
    section_field: str | None = None
    """The attribute of your own sections that names the location of each."""
    stations: VectorSource | None = None
    """Points that place the file's locations, between which levels are interpolated."""
    station_field: str = "name"
    """The attribute of the `stations` that names the location of each."""
    crs: str | None = None
    """The CRS of the file's x and y columns; that of the result unless given."""
    max_distance: float = Field(default=2000.0, gt=0)
    """Metres from the dike within which a station counts, and for which the outermost stations
    hold along the dike. Sections further out have no water level."""
    unit: str | None = None
    """The unit of the levels; metres unless the heading says otherwise."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where a file with only numbers such as 1.234 does not show it."""


class DatabaseSettings(SettingsTable):
    """Water levels from the hydraulic databases of Riskeer and Hydra-NL, and waves too unless
    `[waves]` is given. It needs the extra `hydraulic`. No HLCD is used."""

    database: str | list[str]
    """An HRD file, a folder of them, a pattern with `*`, or a list."""
    model_uncertainty: bool = True
    """Include the model uncertainty that the database holds, as the statutory assessment does."""
    locations: tuple[str, ...] = ()
    """Use only the locations with these names, in which `*` stands for any text."""
    max_distance: float = Field(default=2000.0, gt=0)
    """Metres from the dike within which a location counts, and for which the outermost ones hold
    along the dike. Beyond 300 m there is a doubt."""

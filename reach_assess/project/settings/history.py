"""The tables `[survived]` and `[observations]`: what the dike has shown."""

from typing import Self

from pydantic import Field, field_validator, model_validator

from reach_assess.catalogue import CATALOGUE
from reach_assess.catalogue.geometry import LEVELS
from reach_assess.catalogue.lasting import LASTING
from reach_assess.catalogue.soil_layers import SLOPE_PROPERTIES, split_soil
from reach_assess.formats.paths import VectorSource
from reach_assess.problems import suggest
from reach_assess.settings_table import SettingsTable

RETURN_PERIODS, LEVEL_SDS, DURATIONS = (1.01, 10_000.0), (0.0, 2.0), (0.01, 365.0)


class SurvivedSettings(SettingsTable):
    """The highest flood that the dike has held without a breach or an emergency measure."""

    level: float | None = Field(None, ge=LEVELS[0], le=LEVELS[1], strict=True)
    """Its peak, in m, for the whole dike."""
    return_period: float | None = Field(None, ge=1.01, le=10_000, strict=True)
    """Or how rare it was, in years. Each profile then takes its own level of that period."""
    table: str | None = None
    """A table by `section_id` or `chainage_m`, with `level` or `return_period`, and optionally
    `level_sd` and `duration`. It wins over the keys here."""
    level_sd: float = Field(0.0, ge=LEVEL_SDS[0], le=LEVEL_SDS[1], strict=True)
    """The standard deviation of the level, in m."""
    duration: float | None = Field(None, ge=DURATIONS[0], le=DURATIONS[1], strict=True)
    """In days, as `flood_duration`. Without it the flood does not count where time does."""
    then: dict[str, float] = Field(default_factory=dict)
    """Parameters as they were in that flood, such as `{ polder_level = 1.4 }`, in the units of the
    reference. The flood counts for overtopping and revetments only if its waves are given here."""
    lasting: list[str] = Field(default_factory=list)
    """Parameters that keep their value from flood to flood, beyond those that do by default."""
    renewed: list[str] = Field(default_factory=list)
    """Parameters that are drawn anew for each flood, although they last by default."""
    daily: bool | None = None
    """Count that the slopes stand in daily conditions. By default slope stability does, and
    micro-instability where `daily_water_level` is given."""

    @field_validator("lasting", "renewed", "then")
    @classmethod
    def _are_parameters(cls, names: list[str] | dict[str, float]) -> list[str] | dict[str, float]:
        for name in names:
            if name in SLOPE_PROPERTIES and isinstance(names, list):
                continue
            if name not in CATALOGUE:
                raise ValueError(f"'{name}' is no parameter. {suggest(name, CATALOGUE)}")
            (low, high), unit = CATALOGUE[name].plausible, CATALOGUE[name].unit
            if isinstance(names, dict) and not low <= names[name] <= high:
                raise ValueError(f"{name} must lie between {low:g} and {high:g} {unit}.")
        return names

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.level is not None and self.return_period is not None:
            raise ValueError("Give level or return_period, not both.")
        if both := set(self.lasting) & set(self.renewed):
            raise ValueError(f"{min(both)} is both lasting and renewed.")
        has_flood = self.level is not None or self.return_period or self.table
        if not has_flood and (stray := self.model_fields_set & {"level_sd", "duration", "then"}):
            raise ValueError(f"{min(stray)} goes with level, return_period or table.")
        if not has_flood and self.daily is None and not self.renewed:
            raise ValueError("Give level, return_period or table, or leave [survived] out.")
        return self

    def lasts(self, name: str) -> bool:
        kind = split_soil(name)[0]
        is_of_the_soil = kind in SLOPE_PROPERTIES and kind != "unsaturated_unit_weight"
        return kind in self.lasting or (
            (kind in LASTING or is_of_the_soil) and kind not in self.renewed
        )


class ObservationSettings(SettingsTable):
    """What was seen in earlier floods."""

    boils: VectorSource
    """Sand boils and seepage: a point layer, or a table with `x` and `y` in the centreline's CRS.
    Optional fields are `kind`, `year`, and the flood's `level` or `return_period`."""
    max_distance: float = Field(200.0, gt=0, le=2000, strict=True)
    """Points further from the dike than this, in m, are passed over."""

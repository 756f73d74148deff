"""The [soil] table of the project file."""

from typing import Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from reach_assess.catalogue.strength_presets import StrengthPreset
from reach_assess.formats.paths import VectorSource
from reach_assess.settings_table import SettingsTable


class ScenarioSettings(SettingsTable):
    """One possible subsoil for the whole dike. Its other keys are parameters."""

    model_config = ConfigDict(extra="allow")

    name: str = Field(min_length=1)
    """What the result calls it."""
    weight: Any
    """Its probability. The weights of all scenarios sum to 1."""


class SoilSettings(SettingsTable):
    """Parameters that change along the dike. They win over `[parameters]`."""

    model: VectorSource | None = None
    """A `.soil` file of D-Soil Model. Its segments are linked to the dike by their position."""
    skip_segments: tuple[str, ...] = ()
    """Segments of `model` that are not to be used, such as those with 2D profiles."""
    layers: VectorSource | None = None
    """In place of `model`: a table with a row for each layer, and the columns `soil`, `top` and
    `aquifer`. The zones and the table win over what follows from the layers."""
    strengths: VectorSource | None = None
    """For slope stability: a table with a row for each named soil, and columns such as
    `unit_weight`, `friction_angle`, `strength_ratio` and `pop`."""
    strength_preset: StrengthPreset | None = None
    """Strengths for the soils that have none of their own, by their kind."""
    same_as: dict[str, str] = Field(default_factory=dict)
    """Which soil of `strengths` or of the preset stands for one of yours: `{ H_Rk_k = "clay" }`."""
    dike_soil: str | None = None
    """The soil of the dike itself, by name. It gives the `core_` parameters that you do not."""
    zones: VectorSource | None = None
    """Polygons with a column for each parameter, such as `d70`, `d70_sd` and `d70_unit`."""
    table: VectorSource | None = None
    """A CSV file or workbook with the same columns, and `section_id` or else `start_m` and `end_m`.
    It wins over the zones."""
    section_field: str | None = None
    """An attribute of your own sections, which links them to the table's column of that name."""
    scenarios: tuple[ScenarioSettings, ...] = ()
    """Possible subsoils for the whole dike, each under `[[soil.scenarios]]`."""
    columns: dict[str, str] = Field(default_factory=dict)
    """What your own column names stand for: `{ k_zand = "aquifer_permeability (m/day)" }`."""
    characteristic: tuple[str, ...] = ()
    """Parameters whose columns hold characteristic values (5 % or 95 %) and not means."""
    ignore: tuple[str, ...] = ()
    """Columns that look like a parameter, but are not to be read."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark of numbers stored as text, where a file such as one with only 1.234 does
    not show it."""

    @model_validator(mode="after")
    def _one_source_of_layers(self) -> Self:
        if self.model and self.layers:
            raise ValueError("Give model or layers, and not both.")
        names_soils = self.model or self.layers or self.dike_soil
        if (self.strengths or self.strength_preset or self.same_as) and not names_soils:
            raise ValueError("Strengths by name need model, layers or dike_soil to name the soils.")
        if self.skip_segments and not self.model:
            raise ValueError("skip_segments needs a model.")
        return self


class RasterSettings(SettingsTable):
    """A level in `[parameters]` that is read from a raster, where a profile crosses the line."""

    raster: str | list[str]
    """A file, folder or pattern, or a list of them."""
    sd: float = Field(default=0.0, ge=0)
    """The standard deviation around the raster's level."""
    distribution: Literal["normal"] = "normal"
    """The distribution around the raster's level."""
    unit: Literal["m", "cm", "mm", "ft"] | None = None
    """The unit of the raster and of `sd`; metres unless the raster says otherwise."""

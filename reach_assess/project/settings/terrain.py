"""The `[terrain]` table: where ground levels come from."""

from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from reach_assess.formats.paths import VectorSource
from reach_assess.settings_table import SettingsTable


class TerrainSettings(SettingsTable):
    """Where ground levels come from. Leave the table out to give the geometry as numbers."""

    rasters: list[str] = Field(default_factory=list)
    """Terrain models without trees and buildings: GeoTIFF, VRT, GeoPackage or ASCII grid, as
    files, zip files, folders or patterns such as `ahn/*.tif`. Where they overlap the finest wins,
    then the first."""
    bathymetry: list[str] = Field(default_factory=list)
    """Bed levels for the water side, against the same datum: rasters, or files of deep surface
    lines."""
    surface_lines: str | None = None
    """Surveyed profiles: the CSV of Riskeer and DAM, a table with a point a row, or a 3D layer.
    They are the profiles that are assessed; beside `rasters` they give only the bed."""
    characteristic_points: str | None = None
    """The characteristic-points CSV that goes with `surface_lines`. Its points win over
    detection."""
    buildings: VectorSource | None = None
    """Footprints of buildings, such as the BAG's. A hole in the terrain under one is no ditch."""
    water: VectorSource | None = None
    """Ditches and ponds, such as the BGT's or your register's. One without a bed level or a depth
    counts as unseen ground, even where the terrain has it filled in."""
    water_bed_field: str | None = None
    """The field of `water` with the bed's level, in m. By default `bed_level` or `bodemhoogte`."""
    water_depth_field: str | None = None
    """The field of `water` with the depth below the ground at its edge, in m. By default `depth`
    or `diepte`."""
    nodata: float | None = Field(default=None, strict=True)
    """A stored value that means "no level", besides the declared one and the usual ones such as
    −9999."""
    crs: str | None = None
    """The CRS of surface lines, and of rasters that have none. By default the centreline's."""
    level_unit: Literal["m", "cm", "mm", "ft", "us-ft"] | None = None
    """The unit of the levels in files that do not state one. Metres by default, but it must be
    given where the CRS is in feet."""

    @field_validator("rasters", "bathymetry", mode="before")
    @classmethod
    def _one_path_or_many(cls, paths: Any) -> Any:
        return [paths] if isinstance(paths, str) else paths

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if not (self.rasters or self.bathymetry or self.surface_lines):
            raise ValueError("Give rasters, surface_lines or bathymetry, or leave [terrain] out.")
        if self.characteristic_points and (self.rasters or not self.surface_lines):
            raise ValueError("characteristic_points goes with surface_lines, and without rasters.")
        if (self.water_bed_field or self.water_depth_field) and not self.water:
            raise ValueError("water_bed_field and water_depth_field go with water.")
        return self

"""The `[dike]` table: where the dike is, and how it is cut into sections and profiles."""

from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from reach_assess.formats.paths import VectorSource
from reach_assess.settings_table import SettingsTable

SIDES = {
    "left": "left",
    "links": "left",
    "l": "left",
    "right": "right",
    "rechts": "right",
    "r": "right",
}


class DikeSettings(SettingsTable):
    """Where the dike is, and how it is cut into sections and profiles."""

    centreline: VectorSource
    """The line of the dike: a GeoPackage, shapefile, GeoJSON or file geodatabase, in any CRS.
    Pick a layer as in `dikes.gpkg|layername=centreline`."""
    crs: str | None = None
    """The CRS of the centreline, such as `EPSG:28992`, if its file has none or a wrong one."""
    id_field: str | None = None
    """The attribute that names the trajectory. Without it, all lines are one trajectory."""
    reaches: list[str] | None = Field(default=None, min_length=1)
    """The trajectories to assess, by their `id_field`. All of them by default."""
    water_side: Literal["left", "right"] | None = None
    """The side of the water, looking along the line (along its longest part, if it has several).
    Give this, `water_side_field` or `water_layer`."""
    water_side_field: str | None = None
    """The attribute that holds each line's water side: left, right, links, rechts, L or R."""
    water_layer: VectorSource | None = None
    """Polygons or lines of the outer water. The side that is nearer to them is the water side."""
    section_length: float = Field(default=100, ge=1, strict=True)
    """The length to aim at, in m. A line is cut into equal sections, so that no sliver is left."""
    sections: VectorSource | None = None
    """Your own sections: a file of lines, or a table of chainages. Or `automatic`,
    to break where geometry or soil changes. What yours leave out is cut by `section_length`."""
    section_id_field: str | None = None
    """The column of `sections` that names a section. By default `section_id`, `vaknaam` or the
    like."""
    profile_spacing: float = Field(default=10, ge=0.5, strict=True)
    """The distance to aim at between profiles, in m. Every section gets at least one."""

    @field_validator("water_side", mode="before")
    @classmethod
    def _side_in_any_spelling(cls, side: Any) -> Any:
        return SIDES.get(side.strip().lower(), side) if isinstance(side, str) else side

    @field_validator("reaches", mode="before")
    @classmethod
    def _names_as_text(cls, names: Any) -> Any:
        listed = [names] if isinstance(names, str | int) else names
        return [str(name).strip() for name in listed] if isinstance(listed, list) else names

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        ways = (self.water_side, self.water_side_field, self.water_layer)
        if sum(way is not None for way in ways) != 1:
            raise ValueError(
                'Give exactly one of water_side ("left" or "right", looking along the line), '
                "water_side_field and water_layer."
            )
        if self.reaches and not self.id_field:
            raise ValueError("reaches needs id_field: the attribute that holds those names.")
        return self

    @property
    def has_automatic_sections(self) -> bool:
        return (self.sections or "").lower() == "automatic"

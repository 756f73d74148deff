"""A table of soil layers: a row for each layer, of each scenario, of each place."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from reach_assess.catalogue.geometry import LEVELS
from reach_assess.catalogue.parameter import LENGTH_UNITS, Parameter
from reach_assess.catalogue.soil_layers import SOIL_PROPERTIES, SoilColumn, SoilLayer, SoilType
from reach_assess.formats.numbers import parse_ratio
from reach_assess.formats.vectors import as_name
from reach_assess.problems import InputError, Problem
from reach_assess.project.dike.layout import Layout
from reach_assess.project.dike.section_links import all_sections
from reach_assess.project.soil.columns import (
    SCENARIO,
    WEIGHT,
    ColumnReader,
    Record,
    Vocabulary,
    is_empty,
)
from reach_assess.project.soil.model import Layering, SoilScenario, Stretch, Subsoil
from reach_assess.project.soil.table import read_soil_table

SOIL = ("soil", "soil_name", "grondsoort", "material", "materiaal")
AQUIFER = ("aquifer", "is_aquifer", "watervoerend")
_LEVELS = {
    name: Parameter(name, "m", f"The layer's {name}", dutch, LEVELS, other_units=LENGTH_UNITS)
    for name, dutch in (("top", "Bovenkant"), ("bottom", "Onderkant"))
}  # fmt: skip
_OTHER_NAMES = {
    **dict.fromkeys(("top_level", "bovenkant", "bovenzijde"), "top"),
    **dict.fromkeys(("bottom_level", "onderkant", "onderzijde"), "bottom"),
    **dict.fromkeys(("volumegewicht", "volumiek_gewicht", "verzadigd_gewicht"), "unit_weight"),
    **dict.fromkeys(("k", "doorlatendheid"), "permeability"),
}
_YES = {"1", "yes", "y", "true", "ja", "j", "waar", "x"}
_NO = {"0", "no", "n", "false", "nee", "onwaar", "", "-"}
_SAME_LEVEL_M = 0.011


class LayerReader(ColumnReader):
    vocabulary = Vocabulary({**_LEVELS, **SOIL_PROPERTIES}, (*SOIL, *AQUIFER), _OTHER_NAMES)
    may_hold_everywhere = True
    gap_remedy = "The dike gets no pass there, unless a zone or a table gives its soil."

    def subsoil(self, records: Sequence[Record], origin: str) -> Subsoil:
        for names in (SOIL, AQUIFER):
            if not self.heading(names):
                raise self._refusal("", f"There is no column '{names[0]}'.", "Add it.")
        if "mean" not in self.columns.get("top", {}):
            raise self._refusal("", "There is no column 'top'.", "Add each layer's top level.")
        by_name: dict[str, list[Record]] = defaultdict(list)
        spellings: dict[str, str] = {}
        for record in records:
            name = as_name(self.cell(record, SCENARIO))
            by_name[spellings.setdefault(name.casefold(), name)].append(record)
        if "" in by_name and len(by_name) > 1:
            mend = "Fill it in on every row; unmerge cells."
            raise self._refusal(by_name[""][0].place, "It names no scenario.", mend)
        weights = self.weights([self._weighted_row(rows) for rows in by_name.values()])
        return tuple(
            SoilScenario(name, weight, {}).with_layers(self._column(rows), origin)
            for (name, rows), weight in zip(by_name.items(), weights, strict=True)
            if weight > 0
        )

    def _refusal(self, place: str, cause: str, mend: str) -> InputError:
        return InputError(Problem(str(self.file), place, cause, mend))

    def _weighted_row(self, rows: Sequence[Record]) -> Record:
        filled = [row for row in rows if not is_empty(self.cell(row, WEIGHT))] or rows[:1]
        first = self.cell(filled[0], WEIGHT)
        for row in filled:
            if not _are_alike(own := self.cell(row, WEIGHT), first):
                cause = f"Its weight is '{own}', and that of {filled[0].place} is '{first}'."
                mend = "A scenario has one weight, its probability. A soil's is unit_weight."
                raise self._refusal(row.place, cause, mend)
        return filled[0]

    def _column(self, rows: Sequence[Record]) -> SoilColumn:
        placed = [(row.place, self._layer(row)) for row in rows]
        if len(rows) > 1 and all(
            a.top < b.top and a.top >= 0 for (_, a), (_, b) in pairwise(placed)
        ):
            mend = "Give levels, not depths, and list the layers from the top down."
            raise self._refusal(rows[0].place, "The tops rise from row to row.", mend)
        placed.sort(key=lambda each: -each[1].top)
        layers = []
        for (place, upper), (other, lower) in pairwise(placed):
            if upper.top == lower.top:
                mend = "Remove one, or tell them apart in the columns scenario and weight."
                raise self._refusal(other, f"It has the same top as {place}.", mend)
            if math.isfinite(upper.bottom) and abs(upper.bottom - lower.top) > _SAME_LEVEL_M:
                cause = f"It ends at {upper.bottom:g} m, and the next starts at {lower.top:g} m."
                raise self._refusal(place, cause, "Let each layer end where the next one starts.")
            layers.append(replace(upper, bottom=lower.top))
        return (*layers, placed[-1][1])

    def _layer(self, row: Record) -> SoilLayer:
        values = {name: given.distribution for name, given in self.values(row, "").items()}
        name, flag = as_name(self.cell(row, SOIL)), as_name(self.cell(row, AQUIFER)).casefold()
        if not name or "top" not in values:
            raise self._refusal(
                row.place, "A layer needs a soil and a top that can be read.", "Fill in both."
            )
        if flag not in _YES | _NO:
            raise self._refusal(
                row.place, f"'{flag}' is not yes or no.", "Correct the aquifer cell."
            )
        if any(values[level].moments()[1] for level in _LEVELS if level in values):
            mend = "Use scenarios for a level that is uncertain."
            raise self._refusal(row.place, "A layer's level cannot have a spread.", mend)
        top = values.pop("top").moments()[0]
        bottom = values.pop("bottom").moments()[0] if "bottom" in values else -math.inf
        if bottom >= top:
            mend = "Give levels, not depths."
            raise self._refusal(row.place, "Its bottom does not lie under its top.", mend)
        return SoilLayer(SoilType(name, values), top, bottom, flag in _YES)


def _are_alike(one: object, other: object) -> bool:
    try:
        return math.isclose(parse_ratio(one), parse_ratio(other))
    except ValueError:
        return one == other


def read_layer_table(reader: LayerReader, sheet: str | None, layout: Layout) -> Layering:
    table = read_soil_table(reader, sheet, layout)
    stretches = {reach: list(own) for reach, own in table.stretches.items()}
    for section in all_sections(layout):
        if subsoil := table.by_section.get(section.section_id):
            stretch = Stretch(section.start_m, section.end_m, subsoil)
            stretches.setdefault(section.reach_id, []).append(stretch)
    layers = [
        layer
        for own in stretches.values()
        for s in own
        for each in s.subsoil
        for layer in each.layers
    ]
    if layers and not any(layer.is_aquifer for layer in layers):
        mend = "Put yes under aquifer for the sand."
        reader.problems.warn(reader.file, "", "No layer is an aquifer.", mend)
    certain = {
        name
        for layer in layers
        for name, value in layer.soil.properties.items()
        if name in ("permeability", "d70") and layer.is_aquifer and not value.moments()[1]
    }
    for name in sorted(certain):
        cause = f"{name} has no spread here, so it is certain where this file gives it."
        reader.problems.warn(reader.file, "", cause, f"Add a column {name}_sd or {name}_cv.")
    return {reach: tuple(own) for reach, own in stretches.items()}

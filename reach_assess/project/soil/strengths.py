"""Gives each named soil its strengths: from the user's table, its own file, or a named preset."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from reach_assess.catalogue.slope_stability import USUAL_EXPONENT
from reach_assess.catalogue.soil_layers import (
    SLOPE_PROPERTIES,
    SOIL_PROPERTIES,
    UNDRAINED,
    WEIGHTS,
    SoilType,
    Strengths,
)
from reach_assess.catalogue.strength_presets import (
    STRENGTH_PRESETS,
    is_named_sand,
    preset_name,
    soil_key,
)
from reach_assess.formats.tables import read_table
from reach_assess.formats.vectors import as_name
from reach_assess.problems import Problems, some_of, suggest
from reach_assess.project.settings.soil import SoilSettings
from reach_assess.project.soil.columns import NAME, ColumnReader, Record, Vocabulary
from reach_assess.project.soil.layer_table import SOIL, LayerReader
from reach_assess.project.soil.model import Given, Layering, Subsoil
from reach_assess.reliability.distributions import Constant

_MODELS = {"friction_angle", "strength_ratio"}
_OTHER_NAMES = {
    **dict.fromkeys(("gamma", "γ", "gamma_sat", "gamma_nat"), "unit_weight"),
    **dict.fromkeys(
        ("gamma_unsat", "gamma_droog", "onverzadigd_gewicht"), "unsaturated_unit_weight"
    ),
    **dict.fromkeys(("c", "cohesie"), "cohesion"),
    **dict.fromkeys(("phi", "φ", "wrijvingshoek"), "friction_angle"),
    **dict.fromkeys(("psi", "ψ", "dilatantiehoek"), "dilatancy"),
    **dict.fromkeys(("s", "schuifsterkteratio"), "strength_ratio"),
    "m": "strength_exponent",
}


class StrengthReader(ColumnReader):
    vocabulary = Vocabulary(
        {name: SOIL_PROPERTIES[name] for name in SLOPE_PROPERTIES},
        SOIL,
        {
            **{
                k: v for k, v in LayerReader.vocabulary.other_names.items() if v in SLOPE_PROPERTIES
            },
            **_OTHER_NAMES,
        },
    )

    def read(self, sheet: str | None) -> dict[str, Strengths]:
        """By `soil_key`."""
        expected = [*SOIL, *NAME, *self.vocabulary.known, *self.settings.columns]
        table = read_table(self.file, sheet, expected=expected, decimal=self.settings.decimal)
        self.read_headings(table.header, only_soil=True)
        for column, heading in enumerate(table.header):
            if meaning := self.meanings.get(heading):
                table.take(column, meaning)
            elif heading:
                table.reading(column).is_usual = True  # The reader has warned of it, or was told.
        if not self.heading((*SOIL, *NAME)):
            raise table.refusal("", "There is no column 'soil'.", "Add each soil's name.")
        soils: dict[str, Strengths] = {}
        for record in (Record(row.place, table.record(row)) for row in table.rows):
            name = as_name(self.cell(record, (*SOIL, *NAME)))
            values = self.values(record, f"{self.file.name}: {name}")
            if values and not name:
                self.problems.error(self.file, record.place, "It names no soil.", "Fill that in.")
            elif soil_key(name) in soils:
                cause = f"'{name}' has a row already."
                self.problems.error(self.file, record.place, cause, "Keep one of the two.")
            elif values.keys() - WEIGHTS and not values.keys() & _MODELS:
                cause = "It has strengths, but no friction_angle or strength_ratio to go with them."
                self.problems.error(self.file, record.place, cause, "Fill that in.")
            elif name:
                soils[soil_key(name)] = {n: (v.distribution, v.origin) for n, v in values.items()}
        return soils


@dataclass(frozen=True, eq=False)
class StrengthSources:
    settings: SoilSettings
    table: Mapping[str, Strengths]
    project_file: Path
    problems: Problems

    def with_strengths(self, layering: Layering) -> Layering:
        soils = {
            id(layer.soil): (layer.soil, scenario.layers_origin)
            for stretches in layering.values()
            for stretch in stretches
            for scenario in stretch.subsoil
            for layer in scenario.layers
        }
        new = {
            key: replace(soil, strengths=self._of(soil, at)) for key, (soil, at) in soils.items()
        }
        self._check(list(new.values()), "[soil] strengths")
        done: dict[int, Subsoil] = {}  # Stretches that share a subsoil must go on sharing it.

        def renewed(subsoil: Subsoil) -> Subsoil:
            if id(subsoil) not in done:
                done[id(subsoil)] = tuple(
                    replace(s, layers=tuple(replace(x, soil=new[id(x.soil)]) for x in s.layers))
                    for s in subsoil
                )
            return done[id(subsoil)]

        return {
            reach: tuple(replace(each, subsoil=renewed(each.subsoil)) for each in stretches)
            for reach, stretches in layering.items()
        }

    def of_the_dike(self) -> dict[str, Given]:
        """The core's parameters, if `dike_soil` names its soil."""
        if (name := self.settings.dike_soil) is None:
            return {}
        strengths = self._of(SoilType(name), "")
        self._check([SoilType(name, strengths=strengths)], "[soil] dike_soil")
        origin = f"dike_soil {name}"
        values = {f"core_{n}": Given(*each, is_general=True) for n, each in strengths.items()}
        nothing = Given(Constant(0.0), origin, is_general=True)
        values["dilatancy_angle"] = values.pop("core_dilatancy", nothing)
        values.setdefault("core_cohesion", nothing)
        if is_named_sand(self._stands_for(name)) and "strength_ratio" not in strengths:
            values["sand_core"] = Given(Constant(1.0), origin, is_general=True)
        return values

    def _stands_for(self, name: str) -> str:
        others = {soil_key(own): other for own, other in self.settings.same_as.items()}
        return others.get(soil_key(name), name)

    def _of(self, soil: SoilType, origin: str) -> Strengths:
        """The strengths come whole from the first source that has any, and so do the weights."""
        other, preset = self._stands_for(soil.name), self.settings.strength_preset
        unused = {"drained": UNDRAINED, "undrained": ("friction_angle", "cohesion")}
        left_out = unused.get(soil.strength_model or "", ())
        own = {
            n: v for n, v in soil.properties.items() if n in SLOPE_PROPERTIES and n not in left_out
        }
        standard = STRENGTH_PRESETS[preset].get(preset_name(other), {}) if preset else {}
        label = f"preset {preset} (unconfirmed): {preset_name(other)}"
        sources = [
            self.table.get(soil_key(soil.name), {}),
            self.table.get(soil_key(other), {}),
            {name: (value, origin) for name, value in own.items()},
            {name: (value, label) for name, value in standard.items()},
        ]
        strength = next((source for source in sources if source.keys() & _MODELS), {})
        weight = next((source for source in sources if "unit_weight" in source), {})
        found = {name: each for name, each in strength.items() if name not in WEIGHTS}
        if "strength_ratio" in found:
            found.setdefault(
                "strength_exponent", (USUAL_EXPONENT, "default strength_exponent (unconfirmed)")
            )
        else:
            found = {name: each for name, each in found.items() if name not in UNDRAINED}
        return found | {name: each for name, each in weight.items() if name in WEIGHTS}

    def _check(self, soils: list[SoilType], place: str) -> None:
        def named(lacking: list[SoilType]) -> str:
            return some_of(sorted({f"'{soil.name}'" for soil in lacking}), 30)

        file, preset = self.project_file, self.settings.strength_preset
        mend = 'Give it a row in the table of [soil] strengths, or set strength_preset = "wbi2017".'
        if preset:
            mend = "Give it a row in the table of [soil] strengths, or name its kind in same_as. "
            mend += f"The preset has: {', '.join(STRENGTH_PRESETS[preset])}."
        if weak := [soil for soil in soils if not soil.strengths.keys() & _MODELS]:
            cause = f"Slope stability has no friction_angle or strength_ratio for {named(weak)}."
            self.problems.error(file, place, cause, mend)
        elif light := [soil for soil in soils if "unit_weight" not in soil.strengths]:
            self.problems.error(file, place, f"There is no unit_weight for {named(light)}.", mend)
        undrained = [soil for soil in soils if "strength_ratio" in soil.strengths]
        if young := [soil for soil in undrained if "pop" not in soil.strengths]:
            cause = f"Without a pop, {named(young)} counts as normally consolidated, which is weak."
            self.problems.warn(file, place, cause)
        certain = [
            soil
            for soil in soils
            if any(not soil.strengths[n][0].moments()[1] for n in soil.strengths.keys() & _MODELS)
        ]
        if certain:
            cause = f"A strength of {named(certain)} has no spread, so it counts as certain."
            self.problems.warn(file, place, cause, "Add a column such as strength_ratio_sd.")

    def check_names(self) -> None:
        preset = self.settings.strength_preset
        known = [*self.table, *(STRENGTH_PRESETS[preset] if preset else ())]
        for own, other in self.settings.same_as.items():
            if soil_key(other) not in self.table and not (preset and preset_name(other) in known):
                cause = f"'{other}' is in neither the table of strengths nor the preset."
                mend = suggest(other, known) if known else "Give strengths or strength_preset."
                self.problems.error(self.project_file, f"[soil] same_as.{own}", cause, mend)

"""Reads every parameter that the user gives: in [parameters], zones, tables and sections."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from reach_assess.catalogue import CATALOGUE
from reach_assess.catalogue.geometry import LEVELS
from reach_assess.catalogue.soil_layers import of_soil
from reach_assess.formats.numbers import parse_probability
from reach_assess.formats.paths import locate
from reach_assess.formats.raster_files import read_rasters
from reach_assess.formats.raster_headers import TerrainDefaults
from reach_assess.formats.raster_sources import find_files
from reach_assess.formats.tables import heading_key
from reach_assess.formats.units import unit_factor
from reach_assess.formats.vectors import vector_files
from reach_assess.mechanisms.base import Reliance
from reach_assess.problems import InputError, Problem, Problems, suggest
from reach_assess.project.dike.layout import Layout
from reach_assess.project.dike.raster_checks import check_levels
from reach_assess.project.dike.section_links import all_sections
from reach_assess.project.settings.characteristic import marked
from reach_assess.project.settings.distributions import normalised, parse_distribution
from reach_assess.project.settings.soil import RasterSettings, SoilSettings
from reach_assess.project.settings.validation import validate_table
from reach_assess.project.soil.columns import ColumnReader, Record, check_renames
from reach_assess.project.soil.exit_column import given_by
from reach_assess.project.soil.layer_table import LayerReader, read_layer_table
from reach_assess.project.soil.model import (
    Given,
    Layering,
    LevelRaster,
    Soil,
    SoilScenario,
    Subsoil,
    Zone,
    overlay,
)
from reach_assess.project.soil.segments import read_segments
from reach_assess.project.soil.strengths import StrengthReader, StrengthSources
from reach_assess.project.soil.table import SoilTable, read_soil_table
from reach_assess.project.soil.zones import read_zones, zone_spans
from reach_assess.reliability.distributions import Normal

__all__ = ["Given", "Soil", "SoilScenario", "SoilSettings", "load_soil"]

_RASTER_CHECKS_A_REACH = 50


def load_soil(
    parameters: Mapping[str, Any],
    settings: SoilSettings | None,
    layout: Layout | None,
    project_file: Path,
    problems: Problems,
    uses: Collection[str] = (),
) -> Soil:
    """What is wrong goes to `problems`. Without a layout, the result serves for its names only.

    `uses` is what the mechanisms rely on.
    """
    return _Loader(parameters, settings or SoilSettings(), layout, project_file, problems).load(
        uses
    )


@dataclass
class _Loader:
    parameters: Mapping[str, Any]
    settings: SoilSettings
    layout: Layout | None
    project_file: Path
    problems: Problems
    names: set[str] = field(default_factory=set)
    files: list[Path] = field(default_factory=list)

    def load(self, uses: Collection[str]) -> Soil:
        vocabularies = (ColumnReader.vocabulary, LayerReader.vocabulary, StrengthReader.vocabulary)
        check_renames(self.settings, vocabularies, self.project_file, self.problems)
        mapped = {k: v for k, v in self.parameters.items() if isinstance(v, dict) and "raster" in v}
        plain = {name: spec for name, spec in self.parameters.items() if name not in mapped}
        strengths = self._strengths()
        core = strengths.of_the_dike() if strengths else {}
        self.names.update(core)
        everywhere: Subsoil = (SoilScenario("", 1.0, core | self._given(plain, "[parameters]")),)
        for name in plain.keys() & set(self.settings.characteristic):
            if not (isinstance(plain[name], dict) and "characteristic" in plain[name]):
                cause = "It is read as a mean: [soil] characteristic holds for columns only."
                mend = "If it is characteristic too, write { characteristic = … }."
                self.problems.warn(self.project_file, f"[parameters] {name}", cause, mend)
        if self.settings.scenarios:
            everywhere = overlay(self._scenarios(), everywhere)
        rasters: list[LevelRaster] = []
        zones: tuple[Zone, ...] = ()
        table = SoilTable()
        for name, spec in mapped.items():
            with self.problems.collecting():
                rasters += filter(None, [self._raster(name, spec)])
        if self.settings.zones:
            with self.problems.collecting():
                zones = read_zones(*self._open(self.settings.zones), self.layout)
        if self.settings.table:
            with self.problems.collecting():
                table = read_soil_table(*self._open(self.settings.table), self.layout)
        by_section = self._section_attributes()
        for name, row in table.by_section.items():
            by_section[name] = overlay(row, by_section[name]) if name in by_section else row
        stretches = [stretch for row in table.stretches.values() for stretch in row]
        for subsoil in (
            *by_section.values(),
            *(p.subsoil for p in zones),
            *(p.subsoil for p in stretches),
        ):
            self.names.update(name for scenario in subsoil for name in scenario.values)
        layerings: Mapping[str, Layering] = {}
        with self.problems.collecting():
            layerings = self._layerings(uses)
        self._name_what_layers_give(layerings, everywhere, uses)
        if layerings and Reliance.SUBSOIL in uses:
            layerings = self._for_slopes(layerings, strengths)
        names, files = tuple(sorted(self.names)), tuple(dict.fromkeys(self.files))
        spans = {
            reach.reach_id: [
                *table.spans(reach.reach_id),
                *zone_spans(zones, reach),
                *dict.fromkeys(
                    (s.start_m, s.end_m)
                    for own in layerings.values()
                    for s in own.get(reach.reach_id, ())
                ),
            ]
            for reach in (self.layout.reaches if self.layout else ())
        }
        return Soil(
            everywhere,
            tuple(rasters),
            zones,
            table.stretches,
            by_section,
            names,
            files,
            spans,
            layerings,
        )

    def _strengths(self) -> StrengthSources | None:
        """None if their table cannot be read."""
        with self.problems.collecting():
            table = {}
            if self.settings.strengths:
                path, sheet = locate(self.project_file.parent, self.settings.strengths)
                self.files.append(path)
                table = StrengthReader(path, self.settings, {}, self.problems).read(sheet)
            sources = StrengthSources(self.settings, table, self.project_file, self.problems)
            sources.check_names()
            return sources
        return None

    def _for_slopes(
        self, layerings: Mapping[str, Layering], strengths: StrengthSources | None
    ) -> Mapping[str, Layering]:
        # The layers stand in for the keys of the cover, the soft layer and the aquifer.
        self.names.update(of_soil(kind, "layers") for kind in ("unit_weight", "friction_angle"))
        if strengths is None:
            return layerings
        own = layerings.get(Reliance.SUBSOIL) or next(iter(layerings.values()))
        new = strengths.with_strengths(own)
        return {use: new if each == own else each for use, each in layerings.items()}

    def _layerings(self, uses: Collection[str]) -> Mapping[str, Layering]:
        settings, source = self.settings, self.settings.model or self.settings.layers
        if source is None or self.layout is None:
            return {}
        path, sheet = locate(self.project_file.parent, source)
        self.files.append(path)
        if settings.model:
            return read_segments(path, settings.skip_segments, self.layout, uses, self.problems)
        reader = LayerReader(path, settings, {}, self.problems)
        layering = read_layer_table(reader, sheet, self.layout)
        return {Reliance.EXITS: layering, Reliance.SUBSOIL: layering}

    def _name_what_layers_give(
        self, layerings: Mapping[str, Layering], everywhere: Subsoil, uses: Collection[str]
    ) -> None:
        columns = {
            scenario.layers
            for layering in layerings.values()
            for stretches in layering.values()
            for stretch in stretches
            for scenario in stretch.subsoil
        }
        given = {name for column in columns for name in given_by(column)}
        self.names.update(given - {"cover_thickness"})
        general = {name for scenario in everywhere for name in scenario.values}
        if Reliance.EXITS in uses and (both := sorted(given & general)):
            cause = f"The soil layers win over {', '.join(both)}, wherever they give a value."
            mend = "To overrule the layers, give the value in a zone or in [soil] table."
            self.problems.warn(self.project_file, "[parameters]", cause, mend)

    def _open(self, source: str) -> tuple[ColumnReader, str | None]:
        path, layer = locate(self.project_file.parent, source)
        self.files += vector_files(path)
        return ColumnReader(path, self.settings, self.parameters, self.problems), layer

    def _is_known(self, name: str, place: str) -> bool:
        if name in CATALOGUE:
            self.names.add(name)
            return True
        dutch = {heading_key(parameter.dutch): parameter.name for parameter in CATALOGUE.values()}
        mend = suggest(dutch.get(heading_key(name), name), CATALOGUE)
        self.problems.error(self.project_file, place, "Unknown parameter.", mend)
        return False

    def _given(self, specs: Mapping[str, Any], origin: str) -> dict[str, Given]:
        values = {}
        for name, spec in specs.items():
            if self._is_known(name, place := f"{origin} {name}"):
                with self.problems.collecting():
                    distribution = parse_distribution(
                        spec, CATALOGUE[name], self.project_file, place, self.problems
                    )
                    values[name] = Given(distribution, marked(origin, spec), is_general=True)
        return values

    def _scenarios(self) -> Subsoil:
        scenarios, place = self.settings.scenarios, "[[soil.scenarios]]"
        names = [scenario.name for scenario in scenarios]
        values = [self._given(s.model_extra or {}, f"scenario {s.name}") for s in scenarios]
        if len(set(names)) < len(names):
            self.problems.error(self.project_file, place, "Two have one name.", "Rename one.")
        try:
            weights = normalised([parse_probability(scenario.weight) for scenario in scenarios])
        except ValueError as error:
            self.problems.error(self.project_file, place, str(error), "Correct the weights.")
            return (SoilScenario("", 1.0, {}),)
        return tuple(s for s in map(SoilScenario, names, weights, values) if s.weight > 0)

    def _section_attributes(self) -> dict[str, Subsoil]:
        sections = [s for s in all_sections(self.layout) if s.attributes] if self.layout else []
        reader = ColumnReader(self.project_file, self.settings, self.parameters, self.problems)
        headings = dict.fromkeys(name for section in sections for name in section.attributes)
        reader.read_headings(headings, only_soil=False)
        if measured := [name for name in reader.columns if CATALOGUE[name].measured]:
            cause = f"Columns of the sections replace the terrain's {', '.join(measured)}."
            mend = "List them in [soil] ignore if the terrain should decide."
            self.problems.warn(self.project_file, "[dike] sections", cause, mend)
        reader.structure.clear()  # A section has one row, so no scenarios.
        return {
            section.section_id: reader.subsoil(
                [Record(f"section {section.section_id}", section.attributes)], "the section's row"
            )
            for section in (sections if reader.columns else ())
        }

    def _raster(self, name: str, spec: dict[str, Any]) -> LevelRaster | None:
        if not self._is_known(name, place := f"[parameters] {name}"):
            return None
        if CATALOGUE[name].plausible != LEVELS:
            mend = "Give it by zone or in a table, under [soil]."
            cause = "Only a level, such as aquifer_top, can come from a raster."
            raise InputError(Problem(str(self.project_file), place, cause, mend))
        settings = validate_table(
            RasterSettings, spec, f"parameters.{name}", self.project_file, self.problems
        )
        if settings is None:
            return None
        entries = [settings.raster] if isinstance(settings.raster, str) else settings.raster
        paths = find_files(self.project_file.parent, entries, self.problems)
        if self.layout is None or not paths:
            return None
        defaults = TerrainDefaults(self.layout.crs, settings.unit, crs_is_assumed=True)
        files = read_rasters(paths, defaults, self.problems)
        ground = files.ground(self.layout.crs)
        check_levels(files, ground, self.layout.alignments.values(), name, self.problems)
        self.files += ground.files
        sd = settings.sd * unit_factor(settings.unit or "m", CATALOGUE[name])
        raster = LevelRaster(name, ground, Normal(0, sd) if sd else None, f"raster {paths[0].name}")
        _check_cover(raster, self.layout, paths[0].path, self.problems)
        return raster


def _check_cover(raster: LevelRaster, layout: Layout, path: Path, problems: Problems) -> None:
    shares = np.linspace(0, 1, _RASTER_CHECKS_A_REACH)
    for reach in layout.reaches:
        points = shapely.line_interpolate_point(reach.line, shares, normalized=True)
        if np.isfinite(raster.levels_at(*shapely.get_coordinates(points).T)).any():
            return
    cause = f"No plausible {raster.parameter} was found in it along the dike line."
    problems.warn(path, "", cause, "Check its extent, its CRS and its unit.")

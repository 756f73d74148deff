"""Reads a project file and all that it names, finding every problem before any computing."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from reach_assess.cache import Cache, default_cache_folder
from reach_assess.formats.readings import Reading, check_one_datum, recording, unread_columns
from reach_assess.formats.text import read_text
from reach_assess.mechanisms.registry import MECHANISMS
from reach_assess.problems import Code, Problem, Problems
from reach_assess.project.automatic_sections import cut_automatically
from reach_assess.project.dike.layout import Layout, load_layout
from reach_assess.project.dike.surveyor import Surveyor, load_surveyor
from reach_assess.project.history.loading import History, load_history
from reach_assess.project.measures import load_measures
from reach_assess.project.norms import load_norms
from reach_assess.project.requirements import check_parameters
from reach_assess.project.settings.document import Settings, free_table, read_settings
from reach_assess.project.settings.evidence import check_confirmations
from reach_assess.project.settings.flow_slide import FlowSlideSettings
from reach_assess.project.settings.reliability import check_reliability
from reach_assess.project.settings.standard import StandardSettings
from reach_assess.project.settings.thousands import read_project_file
from reach_assess.project.soil.loading import Soil, load_soil
from reach_assess.project.system import load_system, with_curves_read
from reach_assess.project.tree_file import TreeFile
from reach_assess.project.water.databases import Wanted
from reach_assess.project.water.hydrographs import load_flood_waves
from reach_assess.project.water.loading import WaterLevels, load_water_levels
from reach_assess.project.water.plausibility import check_against_crest
from reach_assess.project.waves.climates import (
    WaveClimates,
    load_wave_climates,
    needs_database_waves,
)
from reach_assess.standards.budgets import Norm

_SLIDE_PARAMETERS = {"slide_frequency", "retrogression_length"}


@dataclass(frozen=True)
class Project:
    file: Path
    text: str
    settings: Settings
    layout: Layout
    surveyor: Surveyor
    soil: Soil
    water_levels: WaterLevels | None
    waves: WaveClimates
    norms: Mapping[str, Norm]
    warnings: tuple[Problem, ...]
    other_files: tuple[Path, ...]
    fault_tree: TreeFile | None
    history: History
    readings: tuple[Reading, ...] = ()
    """How each file was understood."""

    @property
    def input_files(self) -> tuple[Path, ...]:
        sources = (
            self.layout,
            self.surveyor,
            self.soil,
            self.water_levels,
            self.waves,
            self.history,
        )
        files = (file for source in sources if source is not None for file in source.input_files)
        return tuple(dict.fromkeys([self.file, *files, *self.other_files]))


@dataclass
class _AlongTheLine:
    """The inputs that are tied to the sections. One that could not be read is None."""

    surveyor: Surveyor | None = None
    soil: Soil | None = None
    water_levels: WaterLevels | None = None
    soil_is_whole: bool = False


def load_project(
    file: Path, *, profiles_only: bool = False, check_only: bool = False, cache: bool = True
) -> Project:
    """Raises InputError with every problem found.

    `profiles_only` leaves out what only an assessment needs. `check_only` does not survey the
    terrain for automatic sections, and computes one location of a hydraulic database. `cache`
    keeps those locations between runs.
    """
    with recording() as readings:
        project = _load(file, profiles_only, check_only, cache)
    check_one_datum(readings)
    warnings = (*project.warnings, *unread_columns(readings))
    return replace(project, warnings=warnings, readings=tuple(readings))


def _load(file: Path, profiles_only: bool, check_only: bool, cache: bool) -> Project:
    problems = Problems()
    document = read_project_file(file, problems)
    if profiles_only:
        kept = ("format", "title", "dike", "terrain", "profiles", "soil")
        document = {key: value for key, value in document.items() if key in kept}
    settings = read_settings(document, file, problems)
    _require_tables(document, profiles_only, file, problems)

    layout, dike = None, settings.dike
    if dike is not None:
        with problems.collecting():
            layout = load_layout(dike, settings.terrain, file, problems)
    reaches = layout.reaches if layout else ()
    is_automatic = dike is not None and dike.has_automatic_sections
    # Corrections name profiles, which exist only once the automatic sections do.
    uncorrected = settings.profiles.model_copy(update={"corrections": None})
    first = replace(settings, profiles=uncorrected) if is_automatic else settings
    store = Cache(default_cache_folder()) if cache else None
    wanted = Wanted(needs_database_waves(settings), check_only, store, "waves" in document)
    along = _load_along_the_line(document, first, layout, file, wanted, problems)
    is_national = "standard" not in document and layout is not None and not profiles_only
    standard = StandardSettings() if is_national else settings.standard
    norms = load_norms(standard, layout, file, problems) if standard else {}

    names = {*free_table(document, "parameters", file, problems)}
    names.update(along.soil.names if along.soil else ())
    if settings.flow_slide is None and names & _SLIDE_PARAMETERS and not profiles_only:
        settings = replace(settings, flow_slide=FlowSlideSettings())
    settings, flood_wave_files = load_flood_waves(settings, names, file, problems)
    levels = along.water_levels
    if levels is None and "database" in free_table(document, "water_level", file, problems):
        levels = WaterLevels(has_waves=True)  # One that could not be read may well have them.
    waves = load_wave_climates(settings, document, names, layout, levels, file, problems)
    # Soil files that could not be read may well hold what seems to be missing.
    if along.soil_is_whole:
        check_parameters(settings, names, "terrain" in document, file, problems)
    chosen = free_table(document, "mechanisms", file, problems)
    check_reliability(settings.reliability, chosen, file, problems)
    system, curve_files = with_curves_read(settings.system, file, problems)
    settings = replace(settings, system=system)
    tree = load_system(settings.system, chosen, reaches, file, problems)
    problems.raise_errors()

    if dike and is_automatic and not check_only and along.surveyor and along.soil:
        layout = cut_automatically(along.surveyor, along.soil, dike.section_length)
        along = _load_along_the_line(document, settings, layout, file, wanted, problems)
        waves = load_wave_climates(
            settings, document, names, layout, along.water_levels, file, problems
        )
        problems.raise_errors()
    assert layout is not None and along.surveyor is not None and along.soil is not None
    measure_files: tuple[Path, ...] = ()
    history = History()
    if not (is_automatic and check_only):  # Measures name sections, so those must be final.
        measures, measure_files = load_measures(settings.design, layout, file, problems)
        settings = replace(settings, measures=measures)
        history = load_history(settings, layout, along.water_levels, file, problems)
        check_confirmations(settings.evidence, layout.reaches, file, problems)
        problems.raise_errors()
    return Project(
        file,
        read_text(file),
        settings,
        layout,
        along.surveyor,
        along.soil,
        along.water_levels,
        waves,
        norms,
        tuple(dict.fromkeys(problems.warnings)),
        (*measure_files, *flood_wave_files, *curve_files, *([tree.file] if tree else ())),
        tree,
        history,
    )


def _load_along_the_line(
    document: Mapping[str, Any],
    settings: Settings,
    layout: Layout | None,
    file: Path,
    wanted: Wanted,
    problems: Problems,
) -> _AlongTheLine:
    along = _AlongTheLine()
    if layout is not None:
        with problems.collecting():
            along.surveyor = load_surveyor(
                settings.profiles, layout, file, problems, settings.terrain
            )
    errors_before = len(problems.errors)
    with problems.collecting():
        parameters = free_table(document, "parameters", file, problems)
        uses = {use for mechanism in settings.mechanisms for use in mechanism.relies_on()}
        along.soil = load_soil(parameters, settings.soil, layout, file, problems, uses)
    along.soil_is_whole = "soil" not in document or (
        len(problems.errors) == errors_before and None not in (layout, settings.soil)
    )
    if "water_level" in document:
        with problems.collecting():
            table = free_table(document, "water_level", file, problems)
            along.water_levels = load_water_levels(table, layout, file, problems, wanted)
    if layout and along.water_levels and along.soil:
        crest = along.soil.everywhere[0].values.get("crest_level")
        typed = crest.distribution.moments()[0] if crest else None
        check_against_crest(along.water_levels, layout, typed, file, problems)
    return along


def _require_tables(
    document: Mapping[str, Any], profiles_only: bool, file: Path, problems: Problems
) -> None:
    for name in ("dike", "terrain") if profiles_only else ("dike", "water_level"):
        if name not in document:
            mend = "Add it; `reach-assess init` writes an example."
            problems.error(file, f"[{name}]", "This table is missing.", mend, Code.MISSING_KEY)
    if not profiles_only and not document.get("mechanisms") and "flow_slide" not in document:
        mend = f"Add a line such as [mechanisms.piping]. There are: {', '.join(MECHANISMS)}."
        problems.error(file, "[mechanisms]", "No mechanism is chosen.", mend, Code.MISSING_KEY)

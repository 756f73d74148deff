"""The `fragility` command."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

import typer

from reach_assess.cli.options import (
    FolderOption,
    MechanismOption,
    SectionOption,
    announce,
)
from reach_assess.cli.reporting import OverwriteOption, ProgressOption, ProgressStyle, reporting
from reach_assess.problems import Problem, Problems
from reach_assess.translation.spoken import is_dutch

_PLOTS = 5
_LONGEST_RETURN_PERIOD = 1e9


@dataclass
class _Request:
    source: Path
    folder: Path
    sections: list[str]
    mechanisms: list[str]
    overwrite: bool
    progress: Callable[[int, int], None]
    warnings: list[Problem] = field(default_factory=list)

    @property
    def is_result(self) -> bool:
        return self.source.suffix.lower() == ".gpkg"

    def warn(self, cause: str) -> None:
        self.warnings.append(Problem("", "", cause))


def fragility(
    source: Annotated[
        Path, typer.Argument(help="A project file; or, for curves only, a result (.gpkg).")
    ],
    output: FolderOption = None,
    section: SectionOption = None,
    mechanism: MechanismOption = None,
    plots: Annotated[
        int | None,
        typer.Option(
            min=0, help=f"Plot this many of the weakest: {_PLOTS}, or all that are named."
        ),
    ] = None,
    surfaces: Annotated[
        bool, typer.Option("--surfaces", help="Add seepage surfaces for the plotted sections.")
    ] = False,
    hydrograph: Annotated[
        Path | None,
        typer.Option(help="Instead of curves, map failure under this table of time and level."),
    ] = None,
    return_period: Annotated[
        float | None,
        typer.Option(help="Move the hydrograph to each section's level of this many years."),
    ] = None,
    overwrite: OverwriteOption = False,
    progress: ProgressOption = ProgressStyle.BAR,
) -> None:
    """Export fragility curves, or map the failure probability under one flood."""
    with reporting(progress, "Sections") as advance:
        folder = output or source.parent / f"{source.stem}.fragility"
        request = _Request(source, folder, section or [], mechanism or [], overwrite, advance)
        _check_options(request, surfaces, hydrograph, return_period)
        if hydrograph is not None:
            files = _map_flood(request, hydrograph, return_period)
        else:
            count = (len(request.sections) or _PLOTS) if plots is None else plots
            files = _export(request, count, surfaces, is_dutch())
    announce(progress, folder, files, request.warnings)


def _check_options(
    request: _Request, surfaces: bool, hydrograph: Path | None, return_period: float | None
) -> None:
    problems = Problems()
    if request.is_result and (surfaces or hydrograph):
        cause = "Surfaces and hydrographs need the project, and this is a result."
        problems.error(request.source, "", cause, "Give the project file.")
    if surfaces and hydrograph:
        problems.error("", "--surfaces", "This does not go with --hydrograph.", "Run them apart.")
    if return_period is not None and hydrograph is None:
        problems.error("", "--return-period", "There is no flood to move.", "Add --hydrograph.")
    if return_period is not None and not 0.1 <= return_period <= _LONGEST_RETURN_PERIOD:
        cause = f"{return_period:g} is not a return period."
        problems.error("", "--return-period", cause, "Give it in years: 1000 for 1/1000 a year.")
    problems.raise_errors()


def _export(request: _Request, plots: int, surfaces: bool, dutch: bool) -> list[Path]:
    from reach_assess.assessment.section.assessment import assess_section
    from reach_assess.output.exports import fragility as export
    from reach_assess.output.exports.study_folder import study_folder
    from reach_assess.output.result_file import open_result
    from reach_assess.project.loading import load_project
    from reach_assess.studies.selection import Selection

    inputs: tuple[Path, ...] = (request.source,)
    if request.is_result:
        result = open_result(request.source)
        curves = export.stored_curves(result, request.sections, request.mechanisms)
    else:
        project = load_project(request.source)
        request.warnings += project.warnings
        selection = Selection(project, request.sections, request.mechanisms)
        curves = export.computed_curves(map(assess_section, selection.inputs(request.progress)))
        inputs = project.input_files
    stems = (export.CURVES, export.SURFACES) if surfaces else (export.CURVES,)
    with study_folder(
        request.folder, stems, overwrite=request.overwrite, inputs=inputs, dutch=dutch
    ) as folder:
        drawn = export.export_curves(folder, curves, plots, request.warn)
        if surfaces:
            assessments = [section.assessment for section in drawn if section.assessment]
            export.export_surfaces(folder, assessments, request.warn)
    return folder.files


def _map_flood(request: _Request, hydrograph: Path, return_period: float | None) -> list[Path]:
    from reach_assess.output.exports.study_folder import check_folder
    from reach_assess.output.geopackage.writing import write_result
    from reach_assess.project.loading import load_project
    from reach_assess.project.water.hydrographs import hydrograph_file, read_hydrograph
    from reach_assess.studies.given_flood import flood_tables
    from reach_assess.studies.selection import Selection

    problems = Problems()
    with problems.collecting():
        project = load_project(request.source)
        selection = Selection(project, request.sections, request.mechanisms)
    with problems.collecting():
        flood = read_hydrograph(hydrograph, problems)
    with problems.collecting():
        check_folder(request.folder)
    problems.raise_errors()
    request.warnings += [*project.warnings, *problems.warnings]
    path = request.folder / "flood.gpkg"
    tables = flood_tables(selection, flood, return_period, request.warnings, request.progress)
    inputs = (*project.input_files, hydrograph_file(hydrograph))
    write_result(tables, path, overwrite=request.overwrite, inputs=inputs)
    return [path]

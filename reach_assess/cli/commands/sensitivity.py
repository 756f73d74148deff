"""The `sensitivity` command."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from reach_assess.cli.commands.run import ProjectArgument
from reach_assess.cli.options import (
    FolderOption,
    MechanismOption,
    SectionOption,
    announce,
)
from reach_assess.cli.reporting import OverwriteOption, ProgressOption, ProgressStyle, reporting
from reach_assess.cli.terminal import echo
from reach_assess.problems import Problem, Problems
from reach_assess.translation.spoken import is_dutch

if TYPE_CHECKING:
    from reach_assess.studies.sensitivity import Sensitivity

_MOST_PRINTED = 15
_LEAST_CHANCE = 0.01


def sensitivity(
    project: ProjectArgument,
    output: FolderOption = None,
    section: SectionOption = None,
    mechanism: MechanismOption = None,
    parameter: Annotated[
        list[str] | None,
        typer.Option(help="Multiply only this parameter, even a fixed one; may be repeated."),
    ] = None,
    multiplier: Annotated[
        list[float] | None, typer.Option(help="In place of the usual ones; may be repeated.")
    ] = None,
    overwrite: OverwriteOption = False,
    progress: ProgressOption = ProgressStyle.BAR,
) -> None:
    """Rank what is worth measuring where the dike fails, and try multipliers on the parameters."""
    from reach_assess.assessment.section.assessment import assess_section
    from reach_assess.catalogue import CATALOGUE
    from reach_assess.output.exports.sensitivity import STEMS, export_sensitivity
    from reach_assess.output.exports.study_folder import study_folder
    from reach_assess.project.loading import load_project
    from reach_assess.studies.selection import Selection, check_names
    from reach_assess.studies.sensitivity import study_sensitivity

    parameters, multipliers = parameter or [], multiplier or []
    output = output or project.parent / f"{project.stem}.sensitivity"
    with reporting(progress, "Sections") as advance:
        problems = Problems()
        with problems.collecting():
            loaded = load_project(project)
            selection = Selection(loaded, section or [], mechanism or [])
        check_names(parameters, CATALOGUE, "parameter", "", problems)
        for factor in multipliers:
            if not 0 < factor < math.inf:
                problems.error(
                    "", "--multiplier", f"{factor:g} is not allowed.", "Give one over 0."
                )
        problems.raise_errors()
        dutch = is_dutch()
        with study_folder(
            output, STEMS, overwrite=overwrite, inputs=loaded.input_files, dutch=dutch
        ) as folder:
            assessments = map(assess_section, selection.inputs(advance))
            found = study_sensitivity(assessments, bool(section), parameters, multipliers)
            export_sensitivity(folder, found)
    if progress != ProgressStyle.JSON:
        echo("\n".join(_summary(found)))
    announce(progress, output, folder.files, [*loaded.warnings, *_warnings(found, parameters)])


def _warnings(found: "Sensitivity", parameters: list[str]) -> Iterator[Problem]:
    if missing := found.without_data:
        yield Problem(
            "", "", f"Data is lacking in {len(missing)} section(s), such as {missing[0]}."
        )
    for name in parameters:
        if not any(name in study.variants for study in found.studies):
            cause = f"{name} was not varied: it is not used here, or no multiplier can move it."
            yield Problem("", "--parameter", cause)


def _summary(found: "Sensitivity") -> Iterator[str]:
    yield "Most worth measuring:" if found.rankings else "No section that was assessed fails."
    for ranking in found.rankings[:_MOST_PRINTED]:
        advice = "no single measurement is likely to give a pass"
        if ranking.worths and ranking.worths[0].chance_of_pass >= _LEAST_CHANCE:
            best = ranking.worths[0]
            advice = f"{best.parameter} ({best.chance_of_pass:.0%} chance of a pass)"
        yield f"  {ranking.section_id}, {ranking.mechanism}: {advice}"
    if len(found.rankings) > _MOST_PRINTED:
        yield f"  and {len(found.rankings) - _MOST_PRINTED} more"
    for study in found.studies[:_MOST_PRINTED]:
        yield f"Widest swing in {study.section_id}, {study.mechanism}:"
        for mode, names in study.rankings.items():
            moving = [name for name in names if study.swing(mode, name) > 0]
            yield f"  {mode}: {', '.join(moving[:3]) or 'none'}"

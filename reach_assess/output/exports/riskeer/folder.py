"""Writes the files of all trajectories, with the steps to import them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

import pyogrio

from reach_assess.formats.programs import riskeer
from reach_assess.output.exports.riskeer.trajectory import Trajectory, gather_trajectory
from reach_assess.output.exports.study_folder import StudyFolder, study_folder
from reach_assess.output.files import refusal, write_errors
from reach_assess.output.language import Language
from reach_assess.output.result_file import ResultFile
from reach_assess.problems import Problem, some_of

_NATIONAL_GRID = "EPSG:28992"
_STEM = "riskeer"
_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
NOT_RUN = "These files follow Riskeer's import rules. Riskeer itself was not run on them."
_STEPS = (
    "Make a Riskeer project for the trajectory, and link its hydraulic database.",
    "Under piping, import the sections (.shp).",
    "Import the surface lines (.csv). Riskeer finds the .krp.csv beside them.",
    "Import the .soil file as the stochastic soil models.",
    "Import the calculations (.xml), and check their entry and exit points.",
)


def export_for_riskeer(
    result: ResultFile, folder: Path, language: Language, *, overwrite: bool
) -> tuple[list[Path], list[Problem]]:
    """The files, and what Riskeer's user must know about them."""
    if result.has_measures:
        cause = "This result is of a dike with measures, and Riskeer is to get the dike as it is."
        raise refusal(result.path, cause, "Give the result of a run without them.")
    sections = result.read("sections").to_crs(_NATIONAL_GRID)
    profiles = result.read("profiles").to_crs(_NATIONAL_GRID)
    reaches = {row["reach_id"]: row for row in result.records("reaches")}
    notes: dict[str, dict[str, None]] = defaultdict(dict)

    def note(place: str, phrase: str) -> None:
        notes[phrase][place] = None

    with (
        study_folder(
            folder, (_STEM,), overwrite=overwrite, inputs=[result.path], dutch=False
        ) as to,
        write_errors(folder),
    ):
        for reach_id, own in sections.groupby("reach_id", sort=False):
            reach = reaches.get(reach_id, {"reach_id": reach_id})
            theirs = profiles[profiles.reach_id == reach_id]
            _write(to, f"{_STEM}_{reach_id}", gather_trajectory(result, reach, own, theirs, note))
        text = "\n".join(_instructions(notes, language))
        to.file(f"{_STEM}_readme", ".txt").write_text(text, encoding="utf-8")
    warnings = [Problem("", some_of(list(at)), language.say(said)) for said, at in notes.items()]
    return to.files, [*warnings, Problem("", "", language.say(NOT_RUN))]


def _write(to: StudyFolder, stem: str, trajectory: Trajectory) -> None:
    shapes = to.file(f"{stem}_sections", ".shp")
    pyogrio.write_dataframe(trajectory.sections, shapes, driver="ESRI Shapefile", encoding="UTF-8")
    for suffix in _SHAPEFILE_PARTS:
        to.file(shapes.stem, suffix)
    if trajectory.lines:
        lines = to.file(f"{stem}_surface_lines", ".csv")
        riskeer.write_surface_lines(lines, trajectory.lines)
        riskeer.write_characteristic_points(to.file(lines.stem, ".krp.csv"), trajectory.lines)
    if trajectory.calculations:
        file = to.file(f"{stem}_piping", ".xml")
        riskeer.write_piping_configuration(file, trajectory.calculations)


def _instructions(notes: Mapping[str, Mapping[str, None]], language: Language) -> Iterator[str]:
    yield f"{language.say(NOT_RUN)}\n"
    yield from (f"{number}. {language.say(step)}" for number, step in enumerate(_STEPS, 1))
    for phrase, places in notes.items():
        yield f"\n{language.say(phrase)}\n    {', '.join(places)}"
    yield ""

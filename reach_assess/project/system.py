"""Checks the `[system]` table against the rest of the project, and reads its fault tree."""

import math
from collections.abc import Collection, Sequence
from pathlib import Path

from reach_assess.catalogue import CATALOGUE
from reach_assess.formats.paths import require_existing, resolve
from reach_assess.formats.programs.fragility_json import read_fragility_json
from reach_assess.problems import Problems, suggest
from reach_assess.project.settings.system import (
    SOIL_SCENARIO,
    SOIL_STRENGTH,
    WATER_LEVEL,
    ExternalResult,
    SystemSettings,
    default_correlation,
)
from reach_assess.project.settings.validation import validate_table
from reach_assess.project.tree_file import TreeFile, read_tree
from reach_assess.terrain.model import Reach

_VARIABLES = (*CATALOGUE, WATER_LEVEL, SOIL_SCENARIO, SOIL_STRENGTH)
_CHAINAGE_ROUNDING = 1.0


def with_curves_read(
    settings: SystemSettings, file: Path, problems: Problems
) -> tuple[SystemSettings, tuple[Path, ...]]:
    """External results that name a file become results by water level."""
    results, files = [], []
    for external in settings.external:
        if external.file is None:
            results.append(external)
            continue
        with problems.collecting():
            files.append(path := resolve(file.parent, external.file))
            curve = read_fragility_json(path)
            keys = external.model_dump(exclude={"file"}, exclude_none=True)
            keys.update(levels=curve.levels, betas=curve.betas)
            if not external.influence and (share := curve.model_share) is not None:
                keys["influence"] = {
                    SOIL_STRENGTH: math.sqrt(1 - share),
                    "stability_model_factor": math.sqrt(share),
                }
            read = validate_table(ExternalResult, keys, "system.external", path, problems)
            results += filter(None, [read])
    return settings.model_copy(update={"external": tuple(results)}), tuple(files)


def load_system(
    settings: SystemSettings,
    mechanisms: Collection[str],
    reaches: Sequence[Reach],
    file: Path,
    problems: Problems,
) -> TreeFile | None:
    """The fault tree, if there is one. `reaches` is empty where the lines could not be read."""
    _check_correlations(settings, file, problems)
    for number, external in enumerate(settings.external):
        place = f"[[system.external]] {external.name}"
        if any(external.name == earlier.name for earlier in settings.external[:number]):
            problems.error(file, place, "This name is used twice.", "Give each result its own.")
        _check_influence(external, settings, file, place, problems)
        if reaches:
            _check_place(external, reaches, file, place, problems)
    tree = None
    if settings.fault_tree is not None:
        with problems.collecting():
            path = resolve(file.parent, settings.fault_tree)
            require_existing(path)
            tree = read_tree(path)
    if tree is not None:
        problems.warnings += tree.warnings
        for event, name in tree.mechanisms.items():
            if name not in mechanisms:
                mend = f"Add [mechanisms.{name}] to the project, or give the event a probability."
                problems.error(tree.file, f"[events] {event}", f"'{name}' is not run.", mend)
    return tree


def lies_on(external: ExternalResult, reach: Reach) -> bool:
    return external.reach is None or str(external.reach) == reach.reach_id


def _check_correlations(settings: SystemSettings, file: Path, problems: Problems) -> None:
    known = {*_VARIABLES, *(name for result in settings.external for name in result.influence)}
    for name, given in settings.correlation.items():
        place = f"[system.correlation] {name}"
        if name not in known:
            problems.error(file, place, "There is no such variable.", suggest(name, known))
        elif not given.length and given.residual != 1 and math.isinf(default_correlation(name)[0]):
            cause = "This variable has no correlation length of its own."
            problems.error(file, place, cause, "Give its length, in m, or residual = 1.")


def _check_influence(
    external: ExternalResult, settings: SystemSettings, file: Path, place: str, problems: Problems
) -> None:
    for name in external.influence:
        if external.length is not None and name not in (*_VARIABLES, *settings.correlation):
            cause = f"The length effect needs the correlation length of '{name}'."
            mend = f"Add {name} = {{ length = 50 }}, say, under [system.correlation]."
            problems.error(file, place, cause, mend)
    if external.influence and not external.levels and WATER_LEVEL not in external.influence:
        cause = f"No influence factor is named {WATER_LEVEL}, so the shared flood plays no part."
        problems.warn(file, place, cause, "If one of them is the load's, rename it.")


def _check_place(
    external: ExternalResult, reaches: Sequence[Reach], file: Path, place: str, problems: Problems
) -> None:
    matches = [reach for reach in reaches if lies_on(external, reach)]
    if len(matches) != 1:
        cause = f"There is no trajectory '{external.reach}'."
        if matches:
            cause = "The project has several trajectories, so the key reach is needed."
        mend = suggest(str(external.reach or ""), (reach.reach_id for reach in reaches))
        problems.error(file, place, cause, mend)
        return
    start, end = matches[0].sections[0].start_m, matches[0].sections[-1].end_m
    if not start - _CHAINAGE_ROUNDING <= external.chainage <= end + _CHAINAGE_ROUNDING:
        cause = f"Chainage {external.chainage:g} is not on the trajectory."
        problems.error(file, place, cause, f"It runs from {start:.0f} to {end:.0f} m.")

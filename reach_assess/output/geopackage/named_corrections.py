"""Refuses a correction that names a profile which lay elsewhere in the result to be replaced.

A row with only a name and an offset holds no place. The earlier result is all that knows it.
"""

from math import dist
from pathlib import Path

from reach_assess.output.result_file import open_result
from reach_assess.problems import InputError, Problem
from reach_assess.project.loading import Project
from reach_assess.terrain.detection.user_geometry import Mark

_SAME_OFFSET_M = 0.01
_SAME_PLACE_M = 1.0
_MOST_MESSAGES = 20


def check_named_corrections(project: Project, earlier: Path) -> None:
    """Raise InputError if a correction would move. `earlier` need not exist."""
    marks = {
        (name, each.kind.value): each.offset
        for name, corrections in project.surveyor.user_geometry.corrections.items()
        for each in corrections
        if isinstance(each, Mark)
    }
    if not marks:
        return
    try:
        result = open_result(earlier)
        points = result.read("profile_points", ["profile_id", "kind", "offset_m", "origin"])
    except InputError:
        return
    layout = project.layout
    transects = {
        transect.profile_id: transect
        for reach in layout.reaches
        for section in reach.sections
        for transect in layout.transects(section)
    }
    problems = []
    for row in points[points.origin == "user"].to_crs(layout.crs).itertuples():
        offset, transect = marks.get((row.profile_id, row.kind)), transects.get(row.profile_id)
        if offset is None or transect is None or abs(offset - row.offset_m) > _SAME_OFFSET_M:
            continue
        x, y = row.geometry.x, row.geometry.y
        if (move := dist((x, y), transect.position(offset))) > _SAME_PLACE_M:
            cause = (
                f"Your {row.kind} would lie {move:.0f} m from where it lay in {earlier.name}, "
                "because the profiles have changed."
            )
            mend = f"To keep its place, add columns x and y to its row, with {x:.2f} and {y:.2f}."
            file = str(project.settings.profiles.corrections)
            problems.append(Problem(file, f"profile {row.profile_id}", cause, mend))
    if problems:
        raise InputError(*problems[:_MOST_MESSAGES])

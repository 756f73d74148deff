"""Whether the water levels can be in the unit and the datum of the dike."""

from pathlib import Path

import numpy as np

from reach_assess.problems import Problems
from reach_assess.project.dike.layout import Layout
from reach_assess.project.dike.section_links import all_sections
from reach_assess.project.water.model import WaterLevels
from reach_assess.terrain.model import Section

_MOST_SECTIONS = 10
_FARTHEST_BELOW_M, _FARTHEST_ABOVE_M = 15.0, 5.0
"""From the crest: of the level once in 10,000 years, and of that once in two years."""


def check_against_crest(
    levels: WaterLevels, layout: Layout, typed_crest: float | None, file: Path, problems: Problems
) -> None:
    """On a few sections. `typed_crest` is the mean that [parameters] gives, if any."""
    sections = list(all_sections(layout))
    for section in sections[:: len(sections) // _MOST_SECTIONS + 1]:
        if (water := levels.for_section(section)) is None:
            continue
        crest = _highest_ground(layout, section) if typed_crest is None else typed_crest
        usual, rare = water.distribution.exceeded_with([0.5, 1e-4])
        dike = f"the dike, whose crest is at {crest:.3g} m in section {section.section_id}"
        if crest - rare > _FARTHEST_BELOW_M:
            cause = f"Once in 10,000 years the water stands at {rare:.3g} m, far below {dike}."
        elif usual - crest > _FARTHEST_ABOVE_M:
            cause = f"Every other year the water stands at {usual:.3g} m, far above {dike}."
        else:
            continue
        mend = 'Check the datum. If the levels are in cm, give unit = "cm".'
        problems.warn(file, "[water_level]", cause, mend)
        return


def _highest_ground(layout: Layout, section: Section) -> float:
    transects = layout.transects(section)[:1]
    if layout.ground is None or not layout.has_land or not transects:
        return np.nan
    [line] = layout.ground.ground_lines(transects, 10, 10)
    return float(np.fmax.reduce(line.levels[np.abs(line.offsets) <= 10], initial=np.nan))

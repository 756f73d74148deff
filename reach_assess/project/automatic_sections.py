"""Cuts the dike anew where its soil or its shape changes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.project.dike.layout import Layout
from reach_assess.project.dike.surveyor import Surveyor
from reach_assess.project.soil.loading import Soil, SoilScenario
from reach_assess.terrain.line.sections import Span, equal_spans, spaced_transects
from reach_assess.terrain.line.shape_changes import shape_breaks
from reach_assess.terrain.model import Reach, Section
from reach_assess.terrain.survey.plan import survey

CHANGES_THAT_MATTER = {
    "crest_level": 0.3,
    "dike_height": 0.75,
    "crest_width": 3.0,
    "inner_slope": 1.0,
    "inner_berm_width": 5.0,
}
_UNIFORM_LENGTH_FACTOR = 10
_SECTIONS_AT_ONCE = 20
_SAME_BREAK_M = 1.0


def cut_automatically(surveyor: Surveyor, soil: Soil, section_length: float) -> Layout:
    """The surveyor's layout in new sections. This reads the terrain along the whole dike."""
    reaches = surveyor.layout.reaches
    spans = {r.reach_id: list(_spans(surveyor, soil, r, section_length)) for r in reaches}
    return surveyor.layout.cut_into(spans)


def _spans(surveyor: Surveyor, soil: Soil, reach: Reach, shortest_m: float) -> Iterator[Span]:
    alignment = surveyor.layout.alignments[reach.reach_id]
    for stretch in alignment.stretches:
        sections = [s for s in reach.sections if stretch.start_m <= s.start_m < stretch.end_m]
        breaks = [stretch.start_m, *_soil_breaks(surveyor.layout, soil, sections), stretch.end_m]
        breaks += _ends_of_survey(surveyor.layout, sections)
        if surveyor.layout.has_land:
            breaks += shape_breaks(*_measures(surveyor, reach, sections), breaks, shortest_m)
        for start_m, end_m in pairwise(_distinct(breaks)):
            for span in equal_spans(alignment, start_m, end_m, _UNIFORM_LENGTH_FACTOR * shortest_m):
                # Not a number, which a table by section could match after the breaks have moved.
                yield replace(span, name=f"{reach.reach_id}_{span.start_m:.0f}-{span.end_m:.0f}")


def _distinct(breaks: Sequence[float]) -> list[float]:
    """In order, with breaks that soil and survey both give counted once."""
    first, *inner, last = sorted(breaks)
    kept = [first]
    for chainage in inner:
        if min(chainage - kept[-1], last - chainage) > _SAME_BREAK_M:
            kept.append(chainage)
    return [*kept, last]


def _ends_of_survey(layout: Layout, sections: Sequence[Section]) -> list[float]:
    """A few surface lines may not speak for a long stretch that has none."""
    if layout.surveyed is None:
        return []
    return [
        section.end_m
        for section, following in pairwise(sections)
        if bool(layout.transects(section)) != bool(layout.transects(following))
    ]


def _soil_breaks(layout: Layout, soil: Soil, sections: Sequence[Section]) -> list[float]:
    found: list[tuple[float, object]] = []
    mapped = {raster.origin for raster in soil.rasters}
    for group in _groups(sections):
        nearby = soil.for_sections(group)
        for section in group:
            alignment = layout.alignments[section.reach_id]
            transects = spaced_transects(alignment, section, layout.profile_spacing)
            kinds = [_kind_of_soil(each, mapped) for each in nearby.at(section, transects)]
            found += zip((transect.chainage_m for transect in transects), kinds, strict=True)
    return [(at + to) / 2 for (at, kind), (to, other) in pairwise(found) if kind != other]


def _kind_of_soil(scenarios: Sequence[SoilScenario], mapped: set[str]) -> object:
    """The values, whichever zone gives them. Those from a raster differ on every profile."""
    return [
        (
            each.weight,
            each.layers,
            {n: v.distribution for n, v in each.values.items() if v.origin not in mapped},
        )
        for each in scenarios
    ]


def _measures(
    surveyor: Surveyor, reach: Reach, sections: Sequence[Section]
) -> tuple[Metres, Array]:
    chainages, measures = [], []
    for group in _groups(sections):
        # Without the search for low spots, whose extra profiles would weigh too much.
        plan = replace(surveyor.plan(reach, group, wants_channel=False), walks=())
        for profiles in survey(plan).profiles.values():
            for profile in profiles:
                chainages.append(profile.ground.transect.chainage_m)
                measures.append(
                    [
                        profile.geometry.get(name, np.nan) / change
                        for name, change in CHANGES_THAT_MATTER.items()
                    ]
                )
    return np.array(chainages), np.array(measures)


def _groups(sections: Sequence[Section]) -> list[Sequence[Section]]:
    firsts = range(0, len(sections), _SECTIONS_AT_ONCE)
    return [sections[first : first + _SECTIONS_AT_ONCE] for first in firsts]

"""The rows of the flow-slide layers."""

import json
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from shapely import MultiLineString

from reach_assess.assessment.rows.sections import doubt_columns, section_row
from reach_assess.assessment.section.deficits import foreland_deficit
from reach_assess.assessment.section.slide_scenarios import scenario_rows
from reach_assess.assessment.section.slide_verdicts import (
    ProfileSlides,
    ScenarioSlides,
    SectionSlides,
)
from reach_assess.evidence.inputs import ProfileInputs, ScenarioInputs, outer_toe_offset
from reach_assess.layers.flow_slides import (
    FLOW_SLIDE,
    PERCENTILES,
    SLIDE_LINES,
    SLIDE_PROFILES,
    SLIDE_SCENARIOS,
)
from reach_assess.layers.table import Row, Table
from reach_assess.mechanisms.damage import SCAR, scar_depth
from reach_assess.mechanisms.draw import Draw

_STUB = 2.5
"""Half the length of the line that stands for a profile with no neighbours."""
_FURTHEST_DRAWN = 1000.0


def slide_tables(sections: Sequence[SectionSlides], crs: Any) -> Iterator[Table]:
    yield Table.from_rows(FLOW_SLIDE, [_row(slides) for slides in sections], crs)
    yield Table.from_rows(SLIDE_LINES, [row for s in sections for row in _line_rows(s)], crs)
    yield Table.from_rows(SLIDE_PROFILES, [row for s in sections for row in _scar_rows(s)])
    rows = [row for slides in sections for row in scenario_rows(slides.assessment)]
    yield Table.from_rows(SLIDE_SCENARIOS, rows)


def _percentiles(scenario: ScenarioSlides) -> dict[str, float]:
    lengths = scenario.exposure.length_distribution.quantile(np.array(PERCENTILES) / 100)
    return {f"retrogression_{n}": float(x) for n, x in zip(PERCENTILES, lengths, strict=True)}


def _lengths(scenario: ScenarioSlides) -> dict[str, float]:
    return {**_percentiles(scenario), "critical": min(scenario.critical_length, _FURTHEST_DRAWN)}


def _row(slides: SectionSlides) -> Row:
    outcomes = slides.assessment.outcomes.values()
    parts = [(o.verdict, o.weighing) for o in outcomes if o.mechanism.feels_slides]
    row = {
        **doubt_columns(slides.level2, [*parts, (slides.verdict, slides.weighing)]),
        **section_row(slides.assessment),
        "verdict_screen": str(slides.screen),
        "verdict_probabilistic": str(slides.probabilistic),
        "verdict_semi_probabilistic": str(slides.semi_probabilistic),
        "verdict_level1": str(slides.level1),
        "verdict_level2": str(slides.level2),
        "note": " ".join(slides.notes),
    }
    if slides.governing is None:
        return row
    leading = slides.governing.leading
    shape = ("channel_depth", "channel_slope", "foreland_width")
    return {
        **row,
        **{name: leading.inputs.mean(name) for name in shape if name in leading.inputs.values},
        **_percentiles(leading),
        "profile_id": slides.governing.inputs.profile_id,
        "slide_frequency": leading.exposure.frequency,
        "p_slide": leading.exposure.probability,
        "invalid_share": leading.exposure.invalid_share,
        "screen_margin": slides.screen_margin,
        "critical_length": leading.critical_length,
        "governing": leading.governing,
        "pf_level1": slides.pf,
        "foreland_deficit": foreland_deficit(slides),
        "target_level1": slides.target,
        "design_length": slides.design_length,
        "harmless_length": slides.harmless_length,
    }


def _edge_offset(inputs: ProfileInputs, scenario: ScenarioInputs) -> float:
    return outer_toe_offset(inputs.profile, scenario) - scenario.mean("foreland_width")


def _line_rows(slides: SectionSlides) -> Iterator[Row]:
    offsets = {}
    for profile in slides.profiles:
        leading = profile.leading
        edge = _edge_offset(profile.inputs, leading.inputs)
        lengths = {"channel_edge": 0.0, **_lengths(leading)}
        offsets[profile.inputs] = {kind: edge + length for kind, length in lengths.items()}
    everything = slides.assessment.inputs.profiles
    runs = [list(run) for exposed, run in groupby(everything, offsets.__contains__) if exposed]
    for kind in next(iter(offsets.values()), ()):
        parts = [_line(run, [offsets[inputs][kind] for inputs in run]) for run in runs]
        section_id = slides.assessment.section.section_id
        yield {"section_id": section_id, "kind": kind, "geometry": MultiLineString(parts)}


def _line(profiles: Sequence[ProfileInputs], offsets: Sequence[float]) -> list[tuple[float, float]]:
    transects = [inputs.profile.ground.transect for inputs in profiles]
    points = [t.position(offset) for t, offset in zip(transects, offsets, strict=True)]
    if len(points) > 1:
        return points
    (x, y), transect = points[0], transects[0]
    return [(x + s * transect.landward_y, y - s * transect.landward_x) for s in (-_STUB, _STUB)]


def _scar_rows(slides: SectionSlides) -> Iterator[Row]:
    governing = {
        o.governing.inputs.profile_id for o in slides.assessment.outcomes.values() if o.governing
    }
    for profile in slides.profiles:
        if profile is slides.governing or profile.inputs.profile_id in governing:
            for kind, length in _lengths(profile.leading).items():
                if length <= 0:
                    continue
                yield {
                    "section_id": slides.assessment.section.section_id,
                    "profile_id": profile.inputs.profile_id,
                    "kind": kind,
                    "retrogression_length": length,
                    "scar": _scar_json(profile, length),
                }


def _scar_json(profile: ProfileSlides, length: float) -> str | None:
    """The scar from where it cuts the ground, down to where it meets the old bank again."""
    inputs, ground = profile.leading.inputs, profile.inputs.profile.ground
    known = np.isfinite(ground.levels)
    if not known.any():
        return None
    edge = _edge_offset(profile.inputs, inputs)
    edge_level, top_level = np.interp(
        [edge, edge + length], ground.offsets[known], ground.levels[known]
    )
    if inputs.missing(SCAR):
        # With no channel depth only the scarp above the foreland can be drawn.
        points = np.array(
            [[edge, edge_level], [edge + length, edge_level], [edge + length, top_level]]
        )
        return json.dumps(points.round(2).tolist())
    shape = Draw({name: np.asarray(inputs.mean(name)) for name in SCAR})
    foot = edge + length - (top_level - edge_level) * shape.scarp_slope
    scarp = shape.scarp_height_ratio * shape.channel_depth
    hinge = scarp * shape.scarp_slope
    distances = np.array([hinge + (shape.channel_depth - scarp) * shape.residual_slope, hinge])
    points = np.column_stack([foot - distances, edge_level - scar_depth(shape, distances)])
    return json.dumps(np.vstack([points, [edge + length, top_level]]).round(2).tolist())

"""Given values that are more favourable than what was measured."""

from collections.abc import Iterator

from reach_assess.catalogue.doubts import DoubtKind
from reach_assess.catalogue.presets import FIRST_LOOK
from reach_assess.evidence.cross_section import SHAPE
from reach_assess.evidence.inputs import FIRST_LOOK_ORIGIN, ProfileInputs, has_one_shape
from reach_assess.evidence.record import (
    Doubt,
    at_least,
    at_most,
    changing,
    dropped,
    if_given,
    unbounded,
)
from reach_assess.mechanisms.base import Reliance
from reach_assess.reliability.values import moments
from reach_assess.terrain.model import PointKind

LEVEL_TOLERANCE_M, LENGTH_TOLERANCE_M, SLOPE_TOLERANCE = 0.05, 0.5, 0.05

_MORE, _LESS, _EITHER = 1, -1, 0
"""Which is the more favourable. A greater height lengthens the seepage path, and loads a slope."""
_FAVOURS = {
    "crest_level": (_MORE, LEVEL_TOLERANCE_M, None),
    "crest_width": (_MORE, LENGTH_TOLERANCE_M, None),
    "dike_height": (_EITHER, LEVEL_TOLERANCE_M, PointKind.INNER_TOE),
    "outer_height": (_EITHER, LEVEL_TOLERANCE_M, PointKind.OUTER_TOE),
    "outer_slope": (_MORE, SLOPE_TOLERANCE, PointKind.OUTER_TOE),
    "inner_slope": (_MORE, SLOPE_TOLERANCE, PointKind.INNER_TOE),
    "outer_berm_width": (_MORE, LENGTH_TOLERANCE_M, PointKind.OUTER_TOE),
    "inner_berm_width": (_MORE, LENGTH_TOLERANCE_M, PointKind.INNER_TOE),
    "inner_toe_level": (_MORE, LEVEL_TOLERANCE_M, PointKind.INNER_TOE),
    "inner_toe_slope": (_MORE, SLOPE_TOLERANCE, PointKind.INNER_TOE),
    "foreland_level": (_MORE, LEVEL_TOLERANCE_M, PointKind.OUTER_TOE),
    "foreland_width": (_MORE, LENGTH_TOLERANCE_M, PointKind.CHANNEL_EDGE),
    "channel_depth": (_LESS, LEVEL_TOLERANCE_M, PointKind.CHANNEL_BED),
    "channel_slope": (_MORE, SLOPE_TOLERANCE, PointKind.CHANNEL_EDGE),
}


def given_against_measured(inputs: ProfileInputs) -> Iterator[Doubt]:
    measured = dict(inputs.scenarios[0].measured)
    if "dike_height" in measured:
        measured["inner_toe_level"] = measured["crest_level"] - measured["dike_height"]
    for name, (way, tolerance, kind) in _FAVOURS.items():
        if name not in measured:
            continue
        gaps = [typed - measured[name] for typed in inputs.typed(name)]
        gap = max(gaps, key=lambda gap: way * gap if way else abs(gap), default=0.0)
        if (way * gap if way else abs(gap)) > tolerance:
            limit = at_most(measured[name]) if way == _MORE else at_least(measured[name])
            yield Doubt(
                DoubtKind.CONTRADICTS_TERRAIN,
                f"{name} is given as {measured[name] + gap:.2f}, and measured as "
                f"{measured[name]:.2f}.",
                frozenset({name}),
                inputs.place_of(kind),
                changing(**{name: if_given(limit) if way else dropped}),
                parameter=name,
                is_rival=way == _EITHER,
            )
    if inputs.typed("outer_berm_level") and "outer_slope" in measured:
        yield Doubt(
            DoubtKind.CONTRADICTS_TERRAIN,
            "outer_berm_level puts a drawn slope in the place of the measured one.",
            frozenset({"outer_berm_level"}),
            inputs.place_of(PointKind.OUTER_TOE),
            changing(outer_berm_level=dropped),
            parameter="outer_berm_level",
            is_rival=True,
        )


def averaged_shape(inputs: ProfileInputs) -> Iterator[Doubt]:
    """A shape with a spread has straight slopes, and no bank in front."""
    if "crest_level" not in inputs.profile.geometry:
        return
    place = inputs.place_of(None)
    if inputs.evidence.is_pooled:
        yield Doubt(
            DoubtKind.AVERAGED_GEOMETRY,
            "The section's statistics stand in for this profile's own shape.",
            frozenset(SHAPE),
            place,
            lambda evidence: evidence.read(is_pooled=False),
            is_rival=True,
        )
    elif not has_one_shape(inputs.scenarios):
        first = inputs.scenarios[0]
        means = {n: moments(first.values[n])[0] for n in SHAPE if first.typed(n) is not None}
        yield Doubt(
            DoubtKind.AVERAGED_GEOMETRY,
            "A shape with a spread has straight slopes, in place of the measured ground.",
            frozenset({Reliance.GROUND_BEHIND, Reliance.GROUND_IN_FRONT}),
            place,
            changing(**{n: (lambda _, n=n: means.get(n)) for n in SHAPE}),
            is_rival=True,
        )


def other_readings(inputs: ProfileInputs) -> Iterator[Doubt]:
    for other in inputs.profile.alternatives:
        reading = lambda evidence, other=other: evidence.read(profile=other)  # noqa: E731
        yield Doubt(
            DoubtKind.OTHER_READING,
            other.reason,
            frozenset({Reliance.ANYTHING}),
            inputs.place_of(None),
            reading,
            reading,
            is_rival=True,
        )


def guessed_values(inputs: ProfileInputs) -> Iterator[Doubt]:
    settings = inputs.evidence.setting.settings
    if FIRST_LOOK not in settings.presets:
        return
    scenarios = [scenario for soil in inputs.with_all_soils() for scenario in soil.scenarios]
    names = dict.fromkeys(
        name
        for scenario in scenarios
        for mechanism in settings.mechanisms
        for name in mechanism.parameters(scenario.given)
        if scenario.origin(name) == FIRST_LOOK_ORIGIN
    )
    if names:
        finding = f"These are from the preset for a first look: {', '.join(names)}."
        place = inputs.place_of(None)
        yield Doubt(DoubtKind.FIRST_LOOK, finding, frozenset(names), place, unbounded, unbounded)

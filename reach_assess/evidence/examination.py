"""Reconciles the evidence of a profile, lists its doubts, and reads it under them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from reach_assess.catalogue.doubts import DoubtKind
from reach_assess.evidence.checks import (
    between_profiles,
    given_values,
    hydraulic_locations,
    levels,
    loads,
    seepage_path,
    slope_soil,
    sod,
    soil_layers,
    unseen_ground,
    wave_input,
)
from reach_assess.evidence.inputs import ProfileInputs
from reach_assess.evidence.record import Doubt, Evidence, Reading
from reach_assess.evidence.resolution import resolve_inputs
from reach_assess.mechanisms.base import Reliance

_CHECKS = (
    (Reliance.ANYTHING, given_values.given_against_measured),
    (Reliance.ANYTHING, given_values.averaged_shape),
    (Reliance.ANYTHING, given_values.guessed_values),
    (Reliance.ANYTHING, given_values.other_readings),
    (Reliance.ANYTHING, levels.level_doubts),
    (Reliance.EXITS, seepage_path.exit_doubts),
    (Reliance.EXITS, seepage_path.unseen_soil),
    (Reliance.EXITS, seepage_path.entry_doubts),
    (Reliance.ANYTHING, seepage_path.room_for_measures),
    (Reliance.EXITS, soil_layers.deeper_aquifer),
    (Reliance.ANYTHING, soil_layers.layers_along_the_stretch),
    (Reliance.ANYTHING, soil_layers.zones_between_lines),
    (Reliance.ANYTHING, unseen_ground.unseen_ground),
    (Reliance.WAVES, unseen_ground.water_surface),
    (Reliance.ANYTHING, between_profiles.openings),
    (Reliance.WAVES, between_profiles.deeper_water),
    (Reliance.ANYTHING, unseen_ground.coarse_cells),
    (Reliance.ANYTHING, unseen_ground.beyond_reach),
    (Reliance.ANYTHING, unseen_ground.water_side),
    (Reliance.ANYTHING, loads.left_out),
    (Reliance.UNDRAINED_SOIL, slope_soil.drained_clay),
    (Reliance.SUBSOIL, slope_soil.textbook_friction),
    (Reliance.WAVES, wave_input.wave_input_doubts),
    (Reliance.WAVES, loads.wave_doubts),
    (Reliance.BODY, sod.outside_sod_classes),
    (Reliance.ANYTHING, loads.short_water_levels),
    (Reliance.ANYTHING, hydraulic_locations.distant_location),
    (Reliance.WAVES, hydraulic_locations.lower_than_the_database),
    (Reliance.WAVES, hydraulic_locations.marginal_waves),
    (Reliance.ANYTHING, loads.trajectory_length),
)
"""Each with what a mechanism must rely on for it to be worth running. Readings are applied in
this order, so that a later one can only make an earlier one's result worse."""


def examine(evidence: Evidence) -> ProfileInputs:
    inputs = resolve_inputs(evidence)
    return replace(inputs, doubts=tuple(_doubts(inputs)))


def doubts_after_measures(inputs: ProfileInputs) -> Iterator[Doubt]:
    """What the new shape contradicts, such as a cover that ends at the old crest."""
    if not inputs.before_measures:
        return
    yield from sod.outside_sod_classes(inputs)
    if Reliance.WAVES in inputs.evidence.setting.relies_on:
        yield from between_profiles.deeper_water_after_measures(inputs)
        yield from (d for d in levels.level_doubts(inputs) if d.kind == DoubtKind.CONTRADICTS_INPUT)


def under(evidence: Evidence, readings: Iterable[Reading]) -> Evidence:
    for reading in readings:
        evidence = reading(evidence)
    return evidence


def _doubts(inputs: ProfileInputs) -> Iterator[Doubt]:
    setting = inputs.evidence.setting
    if not setting.settings.mechanisms and setting.settings.flow_slide is None:
        return
    for reliance, check in _CHECKS:
        for doubt in check(inputs) if reliance in setting.relies_on else ():
            yield with_confirmation(doubt, inputs)


def with_confirmation(doubt: Doubt, inputs: ProfileInputs) -> Doubt:
    setting = inputs.evidence.setting
    chainage = inputs.chainage if doubt.chainage is None else doubt.chainage
    for each in setting.settings.evidence.confirmed:
        is_meant = each.what in (doubt.kind, doubt.parameter)
        if is_meant and each.holds_at(setting.section, chainage):
            return replace(doubt, confirmed=each.reason)
    return doubt

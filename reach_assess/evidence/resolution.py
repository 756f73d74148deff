"""Decides each parameter's value on one profile, from the data, presets, terrain and defaults."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from reach_assess.catalogue import CATALOGUE
from reach_assess.catalogue.presets import PRESETS
from reach_assess.evidence.body_zones import soils_on_the_body
from reach_assess.evidence.cross_section import (
    CLEARLY_STEEPER,
    NARROWEST_BERM_M,
    SHAPE,
    slope_at_the_seepage_face,
)
from reach_assess.evidence.inputs import (
    FIRST_LOOK_ORIGIN,
    FITTED,
    FROM_THE_LAYERS,
    IMPLIED,
    TERRAIN,
    ProfileInputs,
    ScenarioInputs,
    outer_toe_offset,
)
from reach_assess.evidence.record import Evidence
from reach_assess.evidence.site import site_of
from reach_assess.evidence.strata import Given, overruled, strata_of
from reach_assess.evidence.subsoil import soils_at_exits, soils_under_the_slopes
from reach_assess.evidence.wave_exposure import apron_of
from reach_assess.loads.marginal_waves import SPECTRAL_TO_PEAK
from reach_assess.mechanisms.base import Reliance
from reach_assess.mechanisms.draw import Stratum
from reach_assess.mechanisms.shape import IMPLIED_BY
from reach_assess.project.soil.exit_column import below, values_at_exit
from reach_assess.project.soil.loading import SoilScenario
from reach_assess.project.soil.model import Subsoil
from reach_assess.reliability.distributions import Scenarios
from reach_assess.reliability.values import Value, moments, plain
from reach_assess.terrain.model import PointKind, Profile, ProfilePoint

_DATABASE = "hydraulic database"
_WAVE_FACTORS = ("wave_height_factor", "wave_period_factor")
_LOWEST_SIDE = 0.1
_READING = "the other reading of a doubt"
_SAME_LEVEL_M = 0.1


_DEFAULTS = {name: plain(p.default) for name, p in CATALOGUE.items() if p.default is not None}


def resolve_inputs(evidence: Evidence) -> ProfileInputs:
    """A value comes from the first of: the user's data, a preset, the terrain, the default."""
    profile = evidence.profile
    relies_on = evidence.setting.relies_on
    measured = {**profile.geometry, **(_for_seepage(profile) if Reliance.CORE in relies_on else {})}

    def on(subsoil: Subsoil, profile: Profile) -> ProfileInputs:
        scenarios = tuple(_resolve(evidence, measured, each, profile.exits) for each in subsoil)
        site = site_of(evidence, scenarios, Reliance.WAVES in relies_on)
        return ProfileInputs(evidence, profile, site, scenarios)

    on_the_line, elsewhere = on(evidence.subsoil, profile), {}
    if Reliance.EXITS in relies_on:
        elsewhere[Reliance.EXITS] = tuple(
            on(subsoil, replace(profile, exits=exits))
            for exits, subsoil in soils_at_exits(evidence)
        )
    if Reliance.SUBSOIL in relies_on:
        soils = soils_under_the_slopes(evidence)
        elsewhere[Reliance.SUBSOIL] = tuple(on(subsoil, profile) for subsoil in soils)
    if Reliance.BODY in relies_on:
        soils = soils_on_the_body(evidence, on_the_line.site.toe_offset)
        elsewhere[Reliance.BODY] = tuple(on(subsoil, profile) for subsoil in soils)
    elsewhere = {key: own for key, own in elsewhere.items() if own}
    return replace(on_the_line, elsewhere=elsewhere)


def _for_seepage(profile: Profile) -> dict[str, float]:
    """The level that water must pass to get at the dike, and the slope where it comes out."""
    found = {}
    if toe := profile.point(PointKind.OUTER_TOE):
        apron = apron_of(profile.ground.offsets - toe.offset, profile.ground.levels, toe.level)
        found["foreland_level"] = toe.level - apron.drop
    if "inner_slope" in profile.geometry:
        slope, steepest = profile.geometry["inner_slope"], slope_at_the_seepage_face(profile)
        is_steeper = steepest is not None and steepest < slope - CLEARLY_STEEPER
        found["inner_toe_slope"] = steepest if is_steeper and steepest else slope
    return found


def _given_values(
    evidence: Evidence, soil: SoilScenario, exits: Sequence[ProfilePoint], strengths: Given
) -> dict[str, tuple[Value, str]]:
    given = {
        name: (plain(distribution), f"preset {preset}")
        for preset in evidence.setting.settings.presets
        for name, distribution in PRESETS[preset].values.items()
    }
    given.update((name, (plain(v.distribution), v.origin)) for name, v in soil.values.items())
    is_guess = given.get("cover_thickness", (0, ""))[1] == FIRST_LOOK_ORIGIN
    if is_guess and ("aquifer_top" in given or soil.layers):
        del given["cover_thickness"]
    given.update(strengths)
    climate = evidence.climate
    if climate and climate.location_distance is not None and "wave_height" not in given:
        # Its waves hold their model uncertainty already, and their period was a spectral one.
        given = {**dict.fromkeys(_WAVE_FACTORS, (1.0, _DATABASE)), **given}
        given["peak_period_ratio"] = (SPECTRAL_TO_PEAK, _DATABASE)
    if soil.layers:
        given = _with_layers(given, soil, _exit_levels(evidence, soil, exits))
    for name, change in evidence.changes:
        old = given[name][0] if name in given else None
        if (new := change(old)) is None:
            given.pop(name, None)
        elif new is not old:
            given[name] = (new, _READING)
    if strengths:
        given.update(overruled(given, FROM_THE_LAYERS))
    for name in ("clay_core", "sand_core", "toe_drain"):
        # A core that is only probably clay must be assessed as sand.
        if name in given and moments(given[name][0])[0] < (1e-9 if name == "toe_drain" else 1):
            del given[name]
    if "toe_drain" in given:
        given["toe_drain"] = (
            drain_that_works(moments(given["toe_drain"][0])[0]),
            given["toe_drain"][1],
        )
    return given


def _exit_levels(
    evidence: Evidence, soil: SoilScenario, exits: Sequence[ProfilePoint]
) -> list[float]:
    """Nearest first. Without terrain or `exit_level`, that of the given toe."""
    typed = {name: moments(given.distribution)[0] for name, given in soil.values.items()}
    level: Value | None = typed.get("exit_level")
    for name, change in evidence.changes:
        level = change(level) if name == "exit_level" else level
    if level is not None:
        return [moments(level)[0]]
    if not exits and {"crest_level", "dike_height"} <= typed.keys():
        return [typed["crest_level"] - typed["dike_height"]]
    return [point.level for point in exits]


def _with_layers(
    given: dict[str, tuple[Value, str]], soil: SoilScenario, levels: Sequence[float]
) -> dict[str, tuple[Value, str]]:
    """Cut at the first level. What the layers do not give at every exit, they give at none."""
    cuts = [values_at_exit(soil.layers, level) for level in levels]
    local = {name for name, value in soil.values.items() if not value.is_general}
    if local & (sand := {"cover_thickness", "aquifer_top"}):
        local |= sand
    # A general cover may not stand in for layers that end above the exit.
    given = {name: each for name, each in given.items() if name not in sand or name in local}
    if not all(cuts):
        return given
    origin = f"{FROM_THE_LAYERS}: {soil.layers_origin}"
    if not any(layer.is_aquifer for layer in below(soil.layers, min(levels, default=np.inf))):
        origin += ", which have no aquifer, so an unfavourable one is assumed under them"
    for name, value in cuts[0].items() if cuts else ():
        if name not in local and all(name in cut for cut in cuts):
            given[name] = (value, origin)
    return given


def drain_that_works(probability: float) -> Value:
    return 1.0 if probability >= 1 else Scenarios((0.0, 1.0), (1 - probability, probability))


def _resolve(
    evidence: Evidence,
    measured: Mapping[str, float],
    soil: SoilScenario,
    exits: Sequence[ProfilePoint],
) -> ScenarioInputs:
    strata: tuple[Stratum, ...] = ()
    strengths: Given = {}
    if soil.layers and Reliance.SUBSOIL in evidence.setting.relies_on:
        strata, strengths = strata_of(soil.layers, _toe_levels(measured, soil))
    profile, own = evidence.profile, _given_values(evidence, soil, exits, strengths)
    values: dict[str, Value] = {**_DEFAULTS, **measured, **{n: v for n, (v, _) in own.items()}}
    given = {name: origin for name, (_, origin) in own.items()}
    for name, source in IMPLIED_BY.items():
        if source in given and name not in given and not _was_measured(name, measured, values):
            values[name] = moments(values[source])[0] if name == "outer_height" else 0.0
            given[name] = f"{IMPLIED} {source}"
    if "crest_level" in given:
        fitted = _on_measured_toes(moments(values["crest_level"])[0], measured, given)
        values.update(fitted)
        given.update(dict.fromkeys(fitted, FITTED))
    if "inner_toe_slope" in measured and "inner_toe_slope" not in given:
        # The steep part stays as much steeper than the slope as it was measured to be.
        if (share := measured["inner_toe_slope"] / measured["inner_slope"]) < 1:
            values["inner_toe_slope"] = share * moments(values["inner_slope"])[0]
            given["inner_toe_slope"] = TERRAIN
        else:
            del values["inner_toe_slope"]
    if "foreland_level" in measured:
        given.setdefault("foreland_level", TERRAIN)
    inputs = ScenarioInputs(
        soil.name, soil.weight, values, given, measured, soil.layers, soil.model_names, strata
    )
    edge = profile.point(PointKind.CHANNEL_EDGE)
    if edge and "foreland_width" not in given and not profile.point(PointKind.OUTER_TOE):
        values["foreland_width"] = max(outer_toe_offset(profile, inputs) - edge.offset, 0.0)
    return inputs


def _toe_levels(measured: Mapping[str, float], soil: SoilScenario) -> list[float]:
    """As measured and as given, since a reading may take either."""
    typed = {n: moments(soil.values[n].distribution)[0] for n in SHAPE if n in soil.values}
    return [
        shape["crest_level"] - shape[height]
        for shape in (measured, {**measured, **typed})
        for height in ("dike_height", "outer_height")
        if height in shape and "crest_level" in shape
    ]


def _was_measured(name: str, measured: Mapping[str, float], values: Mapping[str, Value]) -> bool:
    """Whether the terrain shows this feature to be other than a given number would imply.

    What rounded corners add to a slope is no berm, and toes at one level are not two heights.
    """
    if name not in measured:
        return False
    if name == "outer_height":
        crest = moments(values["crest_level"])[0] - measured["crest_level"]
        return abs(measured[name] + crest - moments(values["dike_height"])[0]) > _SAME_LEVEL_M
    return measured[name] > NARROWEST_BERM_M


def _on_measured_toes(
    crest: float, measured: Mapping[str, float], given: Collection[str]
) -> dict[str, float]:
    """The shape under another crest, which must not take the toes up or down with it.

    A higher crest steepens the slopes, and a lower one cuts off the top.
    """
    fitted, widening = {}, 0.0
    rise = crest - measured.get("crest_level", crest)
    for height, slope in (("outer_height", "outer_slope"), ("dike_height", "inner_slope")):
        if rise and height in measured and height not in given:
            fitted[height] = max(measured[height] + rise, _LOWEST_SIDE)
            if slope in measured and slope not in given:
                if rise > 0:
                    fitted[slope] = measured[slope] * measured[height] / fitted[height]
                widening += max(measured[height] - fitted[height], 0.0) * measured[slope]
    if widening and "crest_width" in measured and "crest_width" not in given:
        fitted["crest_width"] = measured["crest_width"] + widening
    return fitted

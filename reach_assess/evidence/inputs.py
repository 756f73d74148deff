"""Every parameter's value on one profile, and where it came from."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from reach_assess.arrays import Metres
from reach_assess.catalogue import CATALOGUE
from reach_assess.catalogue.presets import FIRST_LOOK, PRESETS
from reach_assess.catalogue.soil_layers import SoilColumn
from reach_assess.evidence.cross_section import (
    CLEARLY_STEEPER,
    NARROWEST_BERM_M,
    SHAPE,
    CrossSection,
    fitted_section,
    slope_at_the_seepage_face,
    with_unseen_points,
)
from reach_assess.evidence.record import Doubt, Evidence
from reach_assess.evidence.strata import Given, overruled, strata_of
from reach_assess.evidence.subsoil import soils_at_exits, soils_under_the_slopes
from reach_assess.evidence.wave_exposure import apron_of, measured_exposure
from reach_assess.loads.marginal_waves import SPECTRAL_TO_PEAK
from reach_assess.mechanisms.base import Reliance
from reach_assess.mechanisms.draw import Site, Stratum
from reach_assess.mechanisms.shape import IMPLIED_BY, OUTER_SIDE
from reach_assess.mechanisms.waves.attack import Exposure
from reach_assess.mechanisms.waves.outer_face import Apron
from reach_assess.project.soil.exit_column import below, on_each_aquifer, values_at_exit
from reach_assess.project.soil.loading import SoilScenario
from reach_assess.project.soil.model import Subsoil
from reach_assess.reliability.copula import Correlations
from reach_assess.reliability.distributions import Scenarios
from reach_assess.reliability.values import Value, moments, plain
from reach_assess.terrain.model import PointKind, Profile, ProfilePoint

TERRAIN = "terrain"
DEFAULT = "default"
IMPLIED = "follows from the given"
FROM_THE_LAYERS = "follows from the given layers"
FIRST_LOOK_ORIGIN = f"preset {FIRST_LOOK}"
_FITTED = "terrain, fitted to the given crest_level"
_DATABASE = "hydraulic database"
_WAVE_FACTORS = ("wave_height_factor", "wave_period_factor")
_LOWEST_SIDE = 0.1
_READING = "the other reading of a doubt"
_SAME_LEVEL_M = 0.1


_DEFAULTS = {name: plain(p.default) for name, p in CATALOGUE.items() if p.default is not None}


@dataclass(frozen=True, eq=False)
class ScenarioInputs:
    """One subsoil scenario of a profile."""

    name: str
    weight: float
    values: Mapping[str, Value]
    given: Mapping[str, str]
    """The origin of each value that the user supplied, and of optional measured ones."""
    measured: Mapping[str, float]
    layers: SoilColumn = ()
    """From a soil model or a layer table, and not yet cut by the ground. Empty without either."""
    model_names: tuple[str, ...] = ()
    """For layers from D-Soil Model: the names of the segment and of the profile there."""
    strata: tuple[Stratum, ...] = ()
    """The layers that a slip can reach. Their soils' properties are among the values."""

    def is_from_layers(self, name: str) -> bool:
        return self.given.get(name, "").startswith(FROM_THE_LAYERS)

    def at_exit(self, level: float, each_aquifer: bool) -> list[dict[str, Value]]:
        """The values that follow from the layers for an exit at this level, by aquifer."""
        if not self.layers:
            return [{}]
        is_open = each_aquifer and self.is_from_layers("cover_thickness")
        columns = on_each_aquifer(self.layers, level) if is_open else [self.layers]
        cuts = (values_at_exit(column, level) for column in columns)
        return [{n: value for n, value in cut.items() if self.is_from_layers(n)} for cut in cuts]

    def origin(self, name: str) -> str:
        return self.given.get(name) or (TERRAIN if name in self.measured else DEFAULT)

    def mean(self, name: str) -> float:
        return moments(self.values[name])[0]

    def typed(self, name: str) -> float | None:
        """The mean, if the value is not one that follows from the terrain or from another."""
        origin = self.given.get(name, TERRAIN)
        return None if origin.startswith((TERRAIN, IMPLIED)) else self.mean(name)

    def missing(self, names: Iterable[str]) -> tuple[str, ...]:
        return tuple(name for name in names if name not in self.values)

    def with_values(self, origin: str, **values: Value) -> "ScenarioInputs":
        given = {**self.given, **dict.fromkeys(values, origin)}
        return replace(self, values={**self.values, **values}, given=given)


@dataclass(frozen=True, eq=False)
class ProfileInputs:
    evidence: Evidence
    profile: Profile
    """That of the evidence, or what a measure makes of it."""
    site: Site
    scenarios: tuple[ScenarioInputs, ...]
    no_data_reason: str = ""
    """Why no mechanism may be assessed on it."""
    elsewhere: Mapping[Reliance, tuple["ProfileInputs", ...]] = field(default_factory=dict)
    """Where the soil varies across the dike: the same profile on each soil that a mechanism with
    this reliance may meet. They take its place."""
    doubts: tuple[Doubt, ...] = ()
    before_measures: "ProfileInputs | None" = None

    @property
    def correlations(self) -> Correlations:
        return self.evidence.setting.settings.reliability.pairs

    def typed(self, name: str) -> list[float]:
        """In each scenario that has it."""
        if not any(name in scenario.given for scenario in self.scenarios):
            return []
        return [value for s in self.scenarios if (value := s.typed(name)) is not None]

    def place_of(self, kind: PointKind | None, further: float = 0.0) -> complex:
        """On the line, where the profile has no such point."""
        point = self.profile.point(kind) if kind else None
        return self.profile.ground.transect.place((point.offset if point else 0.0) + further)

    def on_each_soil(self, relies_on: Collection[str]) -> tuple["ProfileInputs", ...]:
        return next((own for key, own in self.elsewhere.items() if key in relies_on), (self,))

    def with_all_soils(self) -> list["ProfileInputs"]:
        return [self, *(each for own in self.elsewhere.values() for each in own)]

    def mapped(self, change: Callable[["ProfileInputs"], "ProfileInputs"]) -> "ProfileInputs":
        """Changed on every soil."""
        elsewhere = {key: tuple(map(change, own)) for key, own in self.elsewhere.items()}
        return replace(change(self), elsewhere=elsewhere)

    @property
    def profile_id(self) -> str:
        return self.profile.ground.transect.profile_id

    @property
    def chainage(self) -> float:
        return self.profile.ground.transect.chainage_m


def resolve_inputs(evidence: Evidence) -> ProfileInputs:
    """A value comes from the first of: the user's data, a preset, the terrain, the default."""
    profile = evidence.profile
    relies_on = evidence.setting.relies_on
    measured = {**profile.geometry, **(_for_seepage(profile) if Reliance.CORE in relies_on else {})}

    def on(subsoil: Subsoil, profile: Profile) -> ProfileInputs:
        scenarios = tuple(_resolve(evidence, measured, each, profile.exits) for each in subsoil)
        site = _site(evidence, scenarios, Reliance.WAVES in relies_on)
        return ProfileInputs(evidence, profile, site, scenarios)

    elsewhere = {}
    if Reliance.EXITS in relies_on:
        elsewhere[Reliance.EXITS] = tuple(
            on(subsoil, replace(profile, exits=exits))
            for exits, subsoil in soils_at_exits(evidence)
        )
    if Reliance.SUBSOIL in relies_on:
        soils = soils_under_the_slopes(evidence)
        elsewhere[Reliance.SUBSOIL] = tuple(on(subsoil, profile) for subsoil in soils)
    elsewhere = {key: own for key, own in elsewhere.items() if own}
    return replace(on(evidence.subsoil, profile), elsewhere=elsewhere)


def has_one_shape(scenarios: Collection[ScenarioInputs]) -> bool:
    """One ground line can then stand for the dike."""
    shapes = {tuple(scenario.values.get(name) for name in SHAPE) for scenario in scenarios}
    return len(shapes) == 1 and all(v is None or not moments(v)[1] for v in shapes.pop())


def _site(evidence: Evidence, scenarios: tuple[ScenarioInputs, ...], with_waves: bool) -> Site:
    profile, first = evidence.profile, scenarios[0]
    section = fitted_section(profile, first.mean)
    site = Site(toe_offset=outer_toe_offset(profile, first))
    if section and has_one_shape(scenarios):
        site = replace(site, offsets=section.offsets, levels=section.levels)
    if inner := profile.point(PointKind.INNER_TOE):
        offsets, levels = profile.ground.offsets, with_unseen_points(profile)
        behind = (offsets > inner.offset) & np.isfinite(levels)
        hollows = (offsets[behind] - inner.offset, np.maximum(inner.level - levels[behind], 0))
        site = replace(site, hollows=hollows)
    return replace(site, waves=_exposure(evidence, scenarios, section)) if with_waves else site


def _exposure(
    evidence: Evidence, scenarios: Collection[ScenarioInputs], section: CrossSection | None
) -> Exposure:
    profile, exposure = evidence.profile, Exposure(None, bed_drop=np.inf)
    toe, crest = profile.point(PointKind.OUTER_TOE), profile.point(PointKind.OUTER_CREST)
    toe_levels = [
        each.mean("crest_level") - each.mean("outer_height")
        for each in scenarios
        if not each.missing(("crest_level", "outer_height"))
    ]
    if toe and crest and toe_levels:
        if section:
            top = float(np.interp(section.outer_crest, *_known(section.offsets, section.levels)))
            ground = (section.offsets, section.levels, toe_levels[0], (section.outer_crest, top))
        else:
            offsets = profile.ground.offsets - toe.offset
            ground = (
                offsets,
                profile.ground.levels,
                toe.level,
                (crest.offset - toe.offset, crest.level),
            )
        exposure = measured_exposure(*ground)
        drawn = ("outer_berm_level", *(() if section else ("outer_slope", "outer_berm_width")))
        if any(s.given.get(name, _FITTED) != _FITTED for s in scenarios for name in drawn):
            exposure = replace(exposure, face=None)
        # A given height that lifts the toe does not lift the bed.
        lift = max(max(toe_levels) - toe.level, 0.0)
        exposure = replace(exposure, bed_drop=exposure.bed_drop + lift)
        exposure = _in_deeper_water(exposure, evidence, toe_levels[0])
    if evidence.lowest_wave_level is not None and toe_levels:
        drop = max(max(toe_levels) - evidence.lowest_wave_level, exposure.apron.drop)
        exposure = replace(exposure, face=None, apron=Apron(drop))
    return replace(exposure, climate=evidence.climate)


def _in_deeper_water(exposure: Exposure, evidence: Evidence, toe_level: float) -> Exposure:
    apron, bed = exposure.apron, toe_level - exposure.apron.drop - exposure.bed_drop
    if evidence.lowest_slope_level is not None:
        # The measured face is stretched down over the same width, which steepens it.
        apron = apron._replace(drop=max(apron.drop, toe_level - evidence.lowest_slope_level))
    if evidence.lowest_bed_level is not None:
        bed = min(bed, evidence.lowest_bed_level)
    if evidence.lowest_slope_level is None and evidence.lowest_bed_level is None:
        return exposure
    return replace(exposure, apron=apron, bed_drop=max(toe_level - apron.drop - bed, 0.0))


def _known(offsets: Metres, levels: Metres) -> tuple[Metres, Metres]:
    seen = np.isfinite(levels)
    return offsets[seen], levels[seen]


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
        given.update(dict.fromkeys(fitted, _FITTED))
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


def outer_toe_offset(profile: Profile, inputs: ScenarioInputs) -> float:
    """As found; or else that of the user's dike, with the line along the middle of its crest."""
    if toe := profile.point(PointKind.OUTER_TOE):
        return toe.offset
    if not inputs.missing((*OUTER_SIDE, "crest_width")):
        height, slope, berm = (inputs.mean(name) for name in OUTER_SIDE)
        return -(inputs.mean("crest_width") / 2 + height * slope + berm)
    edge = profile.point(PointKind.CHANNEL_EDGE)
    return edge.offset + profile.geometry.get("foreland_width", 0.0) if edge else 0.0

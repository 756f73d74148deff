"""Every parameter's value on one profile, and where it came from."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reach_assess.arrays import Metres
from reach_assess.catalogue import CATALOGUE
from reach_assess.catalogue.presets import PRESETS
from reach_assess.mechanisms.draw import Site
from reach_assess.mechanisms.shape import BASE, IMPLIED_BY, OUTER_SIDE
from reach_assess.mechanisms.waves.attack import Exposure
from reach_assess.project.soil.loading import SoilScenario
from reach_assess.reliability.copula import Correlations
from reach_assess.reliability.values import Value, moments, plain
from reach_assess.terrain.model import PointKind, Profile

TERRAIN = "terrain"
DEFAULT = "default"
IMPLIED = "follows from the given"
_FITTED = "terrain, fitted to the given crest_level"
_LOWEST_SIDE = 0.1
_OUTER_FACE = ("outer_slope", "outer_berm_width", "outer_berm_level")


_DEFAULTS = {name: plain(p.default) for name, p in CATALOGUE.items() if p.default is not None}


@dataclass(frozen=True, eq=False)
class ScenarioInputs:
    """One subsoil scenario of a profile."""

    name: str
    weight: float
    values: Mapping[str, Value]
    given: Mapping[str, str]
    """The origin of each value that the user supplied, directly or through a preset."""
    measured: Mapping[str, float]

    def origin(self, name: str) -> str:
        return self.given.get(name) or (TERRAIN if name in self.measured else DEFAULT)

    def mean(self, name: str) -> float:
        return moments(self.values[name])[0]

    def missing(self, names: Iterable[str]) -> tuple[str, ...]:
        return tuple(name for name in names if name not in self.values)

    def with_values(self, origin: str, **values: Value) -> "ScenarioInputs":
        given = {**self.given, **dict.fromkeys(values, origin)}
        return replace(self, values={**self.values, **values}, given=given)


@dataclass(frozen=True, eq=False)
class ProfileInputs:
    profile: Profile
    site: Site
    scenarios: tuple[ScenarioInputs, ...]
    correlations: Correlations = ()
    no_data_reason: str = ""
    """Why no mechanism may be assessed on it."""

    @property
    def profile_id(self) -> str:
        return self.profile.ground.transect.profile_id

    @property
    def chainage(self) -> float:
        return self.profile.ground.transect.chainage_m


def resolve_inputs(
    profile: Profile,
    soil: Sequence[SoilScenario],
    presets: Sequence[str],
    correlations: Correlations = (),
) -> ProfileInputs:
    """A value comes from the first of: the user's data, a preset, the terrain, the default."""
    scenarios = tuple(_resolve(profile, scenario, presets) for scenario in soil)
    toe = profile.point(PointKind.OUTER_TOE)
    shape_is_given = any(name in s.given for s in scenarios for name in ("crest_level", *BASE))
    borrowed = any(point.origin == "neighbours" for point in profile.points)
    offsets, levels = profile.ground.offsets, _with_unseen_points(profile)
    hollows = None
    if inner := profile.point(PointKind.INNER_TOE):
        behind = (offsets > inner.offset) & np.isfinite(levels)
        hollows = (offsets[behind] - inner.offset, np.maximum(inner.level - levels[behind], 0))
    if toe is not None and not shape_is_given and not borrowed:
        site = Site(offsets - toe.offset, levels, hollows, toe.offset)
    else:
        site = Site(hollows=hollows, toe_offset=outer_toe_offset(profile, scenarios[0]))
    return ProfileInputs(profile, site, scenarios, correlations)


def _with_unseen_points(profile: Profile) -> Metres:
    """The ground's levels, with the points that lie in holes, such as a ditch's bottom."""
    offsets, levels = profile.ground.offsets, profile.ground.levels.copy()
    nearest = np.searchsorted(offsets[:-1], [point.offset for point in profile.points])
    known = levels[nearest]
    levels[nearest] = np.where(np.isnan(known), [point.level for point in profile.points], known)
    return levels


def _resolve(profile: Profile, soil: SoilScenario, presets: Sequence[str]) -> ScenarioInputs:
    values: dict[str, Value] = {**_DEFAULTS, **profile.geometry}
    given: dict[str, str] = {}
    for preset in presets:
        for name, distribution in PRESETS[preset].values.items():
            values[name], given[name] = plain(distribution), f"preset {preset}"
    for name, value in soil.values.items():
        values[name], given[name] = plain(value.distribution), value.origin
    for name, source in IMPLIED_BY.items():
        # A height alone says nothing of an outer side that was measured.
        stays = name == "outer_height" and name in values and "outer_slope" not in given
        if source in given and name not in given and not stays:
            values[name] = moments(values[source])[0] if name == "outer_height" else 0.0
            given[name] = f"{IMPLIED} {source}"
    if "crest_level" in given:
        fitted = _on_measured_toes(moments(values["crest_level"])[0], profile.geometry, given)
        values.update(fitted)
        given.update(dict.fromkeys(fitted, _FITTED))
    inputs = ScenarioInputs(soil.name, soil.weight, values, given, profile.geometry)
    edge = profile.point(PointKind.CHANNEL_EDGE)
    if edge and "foreland_width" not in given and not profile.point(PointKind.OUTER_TOE):
        values["foreland_width"] = max(outer_toe_offset(profile, inputs) - edge.offset, 0.0)
    return inputs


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


def with_waves(inputs: ProfileInputs, waves: Exposure | None) -> ProfileInputs:
    """The measured face and bed stay, as far as the user's numbers leave room for them."""
    toe = inputs.profile.point(PointKind.OUTER_TOE)
    if waves is not None and toe is not None:
        drawn = (s.given.get(name, _FITTED) for s in inputs.scenarios for name in _OUTER_FACE)
        if toe.origin == "neighbours" or any(origin != _FITTED for origin in drawn):
            waves = replace(waves, face=None)
        lifts = (
            s.mean("crest_level") - s.mean("outer_height") - toe.level
            for s in inputs.scenarios
            if not s.missing(("crest_level", "outer_height"))
        )
        waves = replace(waves, bed_drop=waves.bed_drop + max([0.0, *lifts]))
    return replace(inputs, site=replace(inputs.site, waves=waves))


def outer_toe_offset(profile: Profile, inputs: ScenarioInputs) -> float:
    """As found; or else that of the user's dike, with the line along the middle of its crest."""
    if toe := profile.point(PointKind.OUTER_TOE):
        return toe.offset
    if not inputs.missing((*OUTER_SIDE, "crest_width")):
        height, slope, berm = (inputs.mean(name) for name in OUTER_SIDE)
        return -(inputs.mean("crest_width") / 2 + height * slope + berm)
    edge = profile.point(PointKind.CHANNEL_EDGE)
    return edge.offset + profile.geometry.get("foreland_width", 0.0) if edge else 0.0

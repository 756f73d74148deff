"""Every parameter's value on one profile, and where it came from."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace

from reach_assess.catalogue.presets import FIRST_LOOK
from reach_assess.catalogue.soil_layers import SoilColumn
from reach_assess.evidence.cross_section import (
    SHAPE,
)
from reach_assess.evidence.record import Doubt, Evidence
from reach_assess.mechanisms.base import Reliance
from reach_assess.mechanisms.draw import Site, Stratum
from reach_assess.mechanisms.shape import OUTER_SIDE
from reach_assess.project.soil.exit_column import on_each_aquifer, values_at_exit
from reach_assess.reliability.copula import Correlations
from reach_assess.reliability.values import Value, moments
from reach_assess.terrain.model import PointKind, Profile

TERRAIN = "terrain"
DEFAULT = "default"
IMPLIED = "follows from the given"
FROM_THE_LAYERS = "follows from the given layers"
FIRST_LOOK_ORIGIN = f"preset {FIRST_LOOK}"
FITTED = "terrain, fitted to the given crest_level"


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


def has_one_shape(scenarios: Collection[ScenarioInputs]) -> bool:
    """One ground line can then stand for the dike."""
    shapes = {tuple(scenario.values.get(name) for name in SHAPE) for scenario in scenarios}
    return len(shapes) == 1 and all(v is None or not moments(v)[1] for v in shapes.pop())


def outer_toe_offset(profile: Profile, inputs: ScenarioInputs) -> float:
    """As found; or else that of the user's dike, with the line along the middle of its crest."""
    if toe := profile.point(PointKind.OUTER_TOE):
        return toe.offset
    if not inputs.missing((*OUTER_SIDE, "crest_width")):
        height, slope, berm = (inputs.mean(name) for name in OUTER_SIDE)
        return -(inputs.mean("crest_width") / 2 + height * slope + berm)
    edge = profile.point(PointKind.CHANNEL_EDGE)
    return edge.offset + profile.geometry.get("foreland_width", 0.0) if edge else 0.0

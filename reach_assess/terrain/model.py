"""Trajectories, sections and profiles: what the rest of the engine knows of the ground."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Literal

import numpy as np
from shapely import LineString, MultiLineString

from reach_assess.arrays import Array, Metres


@dataclass(frozen=True)
class Transect:
    """A straight line across the dike. Offsets count from (x, y), landward positive."""

    profile_id: str
    chainage_m: float
    x: float
    y: float
    landward_x: float
    landward_y: float

    def position(self, offset: Any) -> tuple[Any, Any]:
        return self.x + offset * self.landward_x, self.y + offset * self.landward_y

    def place(self, offset: float, beside: float = 0.0) -> complex:
        landward = complex(self.landward_x, self.landward_y)
        return complex(self.x, self.y) + complex(offset, beside) * landward


@dataclass(frozen=True, eq=False)
class Section:
    reach_id: str
    section_id: str
    """Unique in the project."""
    start_m: float
    end_m: float
    line: LineString | MultiLineString
    attributes: Mapping[str, Any] = field(default_factory=dict)
    """The user's own columns, where sections come from their lines or table."""

    @property
    def length(self) -> float:
        return self.end_m - self.start_m


@dataclass(frozen=True, eq=False)
class Reach:
    """A trajectory. Its sections cover it from end to end, in order of chainage."""

    reach_id: str
    line: LineString | MultiLineString
    attributes: Mapping[str, Any]
    sections: tuple[Section, ...]


class PointKind(StrEnum):
    CHANNEL_BED = "channel_bed"
    CHANNEL_EDGE = "channel_edge"
    ENTRY = "entry"
    OUTER_TOE = "outer_toe"
    OUTER_BERM_EDGE = "outer_berm_edge"
    OUTER_BERM_START = "outer_berm_start"
    OUTER_CREST = "outer_crest"
    INNER_CREST = "inner_crest"
    INNER_BERM_START = "inner_berm_start"
    INNER_BERM_EDGE = "inner_berm_edge"
    INNER_TOE = "inner_toe"
    DITCH_DIKE_EDGE = "ditch_dike_edge"
    DITCH_BOTTOM = "ditch_bottom"
    DITCH_POLDER_EDGE = "ditch_polder_edge"
    LOW_SPOT = "low_spot"
    EXIT = "exit"


@dataclass(frozen=True)
class ProfilePoint:
    kind: PointKind
    offset: float
    level: float
    origin: str = "detected"
    """`detected`, `user`, or `neighbours`."""
    beside: float = 0.0
    """How far it lies to the left of the transect, looking landward."""


@dataclass(frozen=True, eq=False)
class GroundLine:
    """Levels along a transect, at rising offsets; NaN where the terrain has none."""

    transect: Transect
    offsets: Metres
    levels: Metres
    resolution: float
    """Cell size of the source under the dike, or the typical spacing of surveyed points."""
    covered: tuple[float, float]
    """The offsets between which the source has an extent: NaN inside is a hole, not an edge."""
    fault: str = ""
    """Why levels are missing, if known: a corrupt tile, say."""
    crosses_neighbour_at: float | None = None
    """The offset nearest to the line at which this transect crosses another, in a bend."""
    sounded: Array | None = None
    """Where land and bed were joined: at which offsets the bed's survey has a level."""
    mapped_levels: Metres | None = None
    """The levels with the user's buildings and waters applied, until the dike has been found."""
    on_map: Array | None = None
    """Which offsets lie in one of those buildings or waters."""
    unseen: Array | None = None
    """On a profile's `lowest_ground`: which levels are a bound, and no measurement."""


Reading = Literal["likely", "lowest", "highest"]
"""What unseen ground is taken to be: a ditch, the deepest that fits, or level land."""


@dataclass(frozen=True, eq=False)
class LandArea:
    """The land behind the crest that a profile stands for. Levels have a row for each offset."""

    offsets: Metres
    starts: Array
    landward: Array
    """For each column, as complex numbers: the place of its first cell, and its direction."""
    likely: Metres
    lowest: Metres
    highest: Metres

    @property
    def places(self) -> Array:
        return self.starts + np.multiply.outer(self.offsets - self.offsets[0], self.landward)

    @property
    def has_unseen(self) -> bool:
        return self.lowest is not self.likely


@dataclass(frozen=True, eq=False)
class Hollows:
    """For each distance from the outer toe: the greatest depth under that toe, and where."""

    depths: Metres
    places: Array
    unseen: Array
    """Which depths are a bound, and no measurement."""


@dataclass(frozen=True, eq=False)
class Foreland:
    """The land in front of the dike that a profile stands for."""

    distances: Metres
    deepest: Hollows
    wide: Hollows
    """Only those that let waves through."""


@dataclass(frozen=True)
class Opening:
    """A place where water may pass through the dike."""

    chainage_m: float
    place: complex
    is_covered: bool
    """The crest runs on over it."""
    is_built_over: bool = False


@dataclass(frozen=True, eq=False)
class Profile:
    """A ground line, and the dike that was found on it."""

    ground: GroundLine
    quality: str
    """`good`, or the gravest doubt as one word in snake case."""
    reason: str
    points: tuple[ProfilePoint, ...] = ()
    exits: tuple[ProfilePoint, ...] = ()
    """Where piping may come out, nearest first. None of them is both further and higher than
    another."""
    geometry: Mapping[str, float] = field(default_factory=dict)
    """Measured parameters by their catalogue name. One that cannot be trusted is left out."""
    channel_surveyed: bool = False
    """The bed is known far enough out to say whether there is a channel."""
    alternatives: tuple["Profile", ...] = ()
    """Other readings of the same ground that are nearly as good, each complete, with a `reason`
    that says how it differs. Usually none, and at most three."""
    hinterland: LandArea | None = None
    """None on a surveyed line, beside which nothing is known."""
    lowest_ground: GroundLine | None = None
    """The ground with each unseen part as low as it can be. None if there is no such part."""
    foreland: Foreland | None = None
    openings: tuple[Opening, ...] = ()
    """Those to which this is the nearest profile."""
    building: complex | None = None
    """Where a mapped one stands on the crest or in the inner slope of this profile's stretch."""
    hole_in_the_slope: complex | None = None
    """Where the inner slope of that stretch has a hole as large as a shed."""

    def nearest_unseen(self, start: float, end: float) -> float | None:
        """The first offset from `start` to `end`, either way, at which the ground was not seen."""
        ground = self.lowest_ground
        if ground is None or ground.unseen is None:
            return None
        offsets = ground.offsets[ground.unseen]
        offsets = offsets[(offsets >= min(start, end)) & (offsets <= max(start, end))]
        return offsets.item(0 if start < end else -1) if len(offsets) else None

    def point(self, kind: PointKind) -> ProfilePoint | None:
        for point in self.points:
            if point.kind == kind:
                return point
        return None


@dataclass(frozen=True)
class PlacedTransect(Transect):
    """A transect that knows of its neighbours, so that no result depends on the chunk."""

    crosses_neighbour_at: float | None = None


MAX_TRANSECT_SIDE_M = 5_000

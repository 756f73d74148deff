"""Ground levels from surveyed lines across the dike."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from reach_assess.arrays import Metres
from reach_assess.terrain.ground.source import Bounds, overlaps, sample_offsets
from reach_assess.terrain.model import GroundLine, ProfilePoint, Transect

BED_REACH_M = 100.0
"""How far along the dike a deep surface line stands for the bed."""
ON_THE_LINE_M = 1.0
_SAME_DIRECTION_COSINE = 0.7


@dataclass(frozen=True, eq=False)
class SurfaceLine:
    """A surveyed line in its place on the dike. NaN marks a point without a level."""

    reach_id: str
    transect: Transect
    offsets: Metres
    levels: Metres
    points: tuple[ProfilePoint, ...] = ()

    @property
    def bounds(self) -> Bounds:
        x, y = self.transect.position(np.array([self.offsets[0], 0, self.offsets[-1]]))
        return x.min(), y.min(), x.max(), y.max()

    @property
    def spacing(self) -> float:
        return round(float(np.median(np.diff(self.offsets))), 2)

    def levels_along(self, offsets: Metres) -> Metres:
        return np.interp(offsets, self.offsets, self.levels, left=np.nan, right=np.nan)

    def ground_line(self, waterward_m: float, landward_m: float) -> GroundLine:
        start = max(-waterward_m, float(self.offsets[0]))
        end = min(landward_m, float(self.offsets[-1]))
        inside = self.offsets[(self.offsets > start) & (self.offsets < end)]
        offsets = np.concatenate([[start], inside, [end]])
        levels = self.levels_along(offsets)
        return GroundLine(self.transect, offsets, levels, self.spacing, (start, end))


@dataclass(frozen=True, eq=False)
class SurfaceLineGround:
    """Surface lines as the profiles themselves. Between them nothing is known."""

    lines: dict[str, SurfaceLine]
    files: tuple[Path, ...]

    def near(self, bounds: Bounds) -> "SurfaceLineGround":
        lines = {name: line for name, line in self.lines.items() if overlaps(line.bounds, bounds)}
        return replace(self, lines=lines)

    def given_points(self, transect: Transect) -> tuple[ProfilePoint, ...]:
        line = self.lines.get(transect.profile_id)
        return line.points if line else ()

    def ground_lines(
        self, transects: Sequence[Transect], waterward_m: float, landward_m: float
    ) -> list[GroundLine]:
        return [
            self.lines[transect.profile_id].ground_line(waterward_m, landward_m)
            if transect.profile_id in self.lines
            else _unknown(transect, sample_offsets(waterward_m, landward_m))
            for transect in transects
        ]

    def levels_at(self, x: Metres, y: Metres) -> Metres:
        points = np.asarray(x) + 1j * np.asarray(y)
        levels = np.full(points.shape, np.nan)
        for line in self.lines.values():
            local = in_frame(line.transect, points)
            on_line = (np.abs(local.imag) <= ON_THE_LINE_M) & np.isnan(levels)
            levels[on_line] = line.levels_along(local.real[on_line])
        return levels


@dataclass(frozen=True, eq=False)
class SurfaceLineBed(SurfaceLineGround):
    """Each transect takes the nearest line as it is: a blend of two would flatten the bank."""

    def near(self, bounds: Bounds) -> SurfaceLineGround:
        west, south, east, north = bounds
        reach = BED_REACH_M
        return super().near((west - reach, south - reach, east + reach, north + reach))

    def ground_lines(
        self, transects: Sequence[Transect], waterward_m: float, landward_m: float
    ) -> list[GroundLine]:
        offsets = sample_offsets(waterward_m, landward_m)
        lines = list(self.lines.values())
        origins = np.array([_origin(line.transect) for line in lines])
        directions = np.array([_landward(line.transect) for line in lines])
        ground_lines = []
        for transect in transects:
            distances = np.abs(origins - _origin(transect))
            distances[(directions / _landward(transect)).real < _SAME_DIRECTION_COSINE] = np.inf
            if not (distances <= BED_REACH_M).any():
                ground_lines.append(_unknown(transect, offsets))
                continue
            line = lines[int(distances.argmin())]
            start, end = line.offsets[[0, -1]].clip(offsets[0], offsets[-1]).tolist()
            levels = line.levels_along(offsets)
            ground_lines.append(GroundLine(transect, offsets, levels, line.spacing, (start, end)))
        return ground_lines


def in_frame(transect: Transect, points: Metres) -> Metres:
    """Complex points as offset along the transect (real) and distance beside it (imaginary)."""
    return (points - _origin(transect)) / _landward(transect)


def _origin(transect: Transect) -> complex:
    return complex(transect.x, transect.y)


def _landward(transect: Transect) -> complex:
    return complex(transect.landward_x, transect.landward_y)


def _unknown(transect: Transect, offsets: Metres) -> GroundLine:
    return GroundLine(transect, offsets, np.full(offsets.shape, np.nan), np.nan, (0.0, 0.0))

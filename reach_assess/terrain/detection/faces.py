"""Splits falling ground into faces: the stretches that are steeper than a given gradient.

Tilt the ground by that gradient, and the faces are what still falls. Their ends are the turning
points of the tilted line, which lie exactly on a sharp corner and need no smoothing.
"""

from typing import NamedTuple

import numpy as np

from reach_assess.arrays import Metres
from reach_assess.compiling import kernel
from reach_assess.terrain.ground.lines import as_line, interpolated

_NARROWEST_M = 0.1


class Face(NamedTuple):
    """Distances count from where the search began, so `top` is less than `foot`."""

    top: float
    foot: float
    top_level: float
    foot_level: float

    @property
    def height(self) -> float:
        return self.top_level - self.foot_level

    @property
    def width(self) -> float:
        return self.foot - self.top

    @property
    def gradient(self) -> float:
        return self.height / max(self.width, _NARROWEST_M)


def sharpened(face: Face, distances: Metres, levels: Metres, blur: float) -> Face:
    """Cells round the corners of a face, which makes it look wider and gentler than it is.

    Each end moves in, by at most `blur`, to where the slope next to it reaches that end's level.
    """
    near, far = min(1.5 * blur, 0.35 * face.width), min(4 * blur, 0.65 * face.width)
    places = (face.top + near, face.top + far, face.foot - far, face.foot - near)
    first, second, third, last = (interpolated(place, distances, levels) for place in places)

    def shift(fall_at_end: float, fall_next: float) -> float:
        if fall_next <= 0:
            return 0.0
        shift = near - (far - near) * fall_at_end / fall_next
        return round(min(max(shift, 0.0), blur, near), 2)

    top = face.top + shift(face.top_level - first, first - second)
    foot = face.foot - shift(last - face.foot_level, third - last)
    return Face(top, foot, face.top_level, face.foot_level)


def find_faces(distances: Metres, levels: Metres, gradient: float, noise: float) -> list[Face]:
    """The faces in order of distance. A turn of less than `noise` metres does not count."""
    ends = _face_ends(as_line(distances), as_line(levels), float(gradient), noise)
    return list(map(Face._make, ends.tolist()))


@kernel
def _face_ends(distances: Metres, levels: Metres, gradient: float, noise: float) -> Metres:
    """A row for each face."""
    faces, count = np.empty((len(levels), 4)), 0
    top = foot = 0
    highest = lowest = -np.inf
    falling = False
    for index in range(len(levels) + 1):
        # Past the end the ground rises, which ends the last face.
        value = levels[index] + gradient * distances[index] if index < len(levels) else np.inf
        if falling:
            if value < lowest:
                foot, lowest = index, value
            elif value > lowest + noise or index == len(levels):
                faces[count, 0], faces[count, 1] = distances[top], distances[foot]
                faces[count, 2], faces[count, 3] = levels[top], levels[foot]
                top, highest, falling, count = index, value, False, count + 1
        elif value >= highest:
            top, highest = index, value
        elif value < highest - noise:
            foot, lowest, falling = index, value, True
    return faces[:count]

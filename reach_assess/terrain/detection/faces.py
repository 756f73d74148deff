"""Splits falling ground into faces: the stretches that are steeper than a given gradient.

Tilt the ground by that gradient, and the faces are what still falls. Their ends are the turning
points of the tilted line, which lie exactly on a sharp corner and need no smoothing.
"""

from typing import NamedTuple

import numpy as np

from reach_assess.arrays import Metres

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
    first, second, third, last = np.interp(places, distances, levels).tolist()

    def shift(fall_at_end: float, fall_next: float) -> float:
        if fall_next <= 0:
            return 0.0
        shift = near - (far - near) * fall_at_end / fall_next
        return round(min(max(shift, 0.0), blur, near), 2)

    return face._replace(
        top=face.top + shift(face.top_level - first, first - second),
        foot=face.foot - shift(last - face.foot_level, third - last),
    )


def find_faces(distances: Metres, levels: Metres, gradient: float, noise: float) -> list[Face]:
    """The faces in order of distance. A turn of less than `noise` metres does not count."""
    if len(levels) < 2:
        return []
    tilted = levels + gradient * distances
    # Only where the tilted line turns can a face begin or end.
    ways = np.sign(tilted[1:] - tilted[:-1])
    turns = [0, *((ways[1:] != ways[:-1]).nonzero()[0] + 1).tolist(), len(levels) - 1]
    ends: list[tuple[int, int]] = []
    top = foot = 0
    highest = lowest = tilted.item(0)
    falling = False
    for index in turns:
        value = tilted.item(index)
        if falling:
            if value < lowest:
                foot, lowest = index, value
            elif value > lowest + noise:
                ends.append((top, foot))
                top, highest, falling = index, value, False
        elif value >= highest:
            top, highest = index, value
        elif value < highest - noise:
            foot, lowest, falling = index, value, True
    if falling:
        ends.append((top, foot))
    return [
        Face(distances.item(top), distances.item(foot), levels.item(top), levels.item(foot))
        for top, foot in ends
    ]

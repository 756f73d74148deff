"""The outer slope as waves meet it: its steepness at each level, and its berm."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.shape import outer_side_width

GENTLEST_SLOPE = 8.0
"""Cotangent. The overtopping formulas hold up to here, so a gentler slope counts as this one."""
_FLATTEST_SLOPE = 15.0
"""Cotangent beyond which a stretch is a berm (TAW 2002)."""
_SCARP = 1.5
"""Cotangent of the face that a flow slide leaves in the dike."""
_STEPS = 64
_STEEP_STRETCH = 8
"""Steps over which the steepest slope is taken: fewer would measure the noise of the lidar."""


class Apron(NamedTuple):
    """The part of the outer slope that lies below and in front of the dike's toe."""

    drop: float = 0.0
    width: float = 0.0


@dataclass(frozen=True, eq=False)
class OuterFace:
    """A shape without a size: it is stretched to the height and width that a draw gives."""

    widths: Array
    """Distance from the toe with berms left out, at equal steps of height, over the whole width."""
    berm_width: float = 0.0
    """Of the widest berm, over the whole width."""
    berm_height: float = 0.0
    """Of that berm above the toe, over the whole height."""

    @classmethod
    def measured(cls, offsets: Metres, levels: Metres) -> "OuterFace":
        """From the ground line between the outer toe and the outer crest, which lies higher."""
        rising = np.maximum.accumulate(levels) + 1e-9 * np.arange(len(levels))
        width, height = offsets[-1] - offsets[0], rising[-1] - rising[0]
        stations = np.linspace(rising[0], rising[-1], _STEPS + 1)
        positions = np.interp(stations, rising, offsets)
        steps = np.diff(positions)
        flat = steps > _FLATTEST_SLOPE * height / _STEPS
        climbed = np.cumsum(np.minimum(np.diff(offsets), GENTLEST_SLOPE * np.diff(rising)))
        sloping = np.diff(np.interp(stations, rising, np.append(0, climbed)))
        if flat.any() and not flat.all():
            sloping[flat] = np.minimum(sloping[flat], np.median(sloping[~flat]))
        widths = np.append(0, np.cumsum(sloping)) / width
        runs = np.flatnonzero(np.diff(flat, prepend=False, append=False)).reshape(-1, 2)
        # A flat stretch at either end is foreland or crest, and no berm.
        berms = [((steps - sloping)[a:b].sum(), a, b) for a, b in runs if a > 0 and b < _STEPS]
        if not berms:
            return cls(widths)
        berm_width, start, end = max(berms)
        level = np.interp((positions[start] + positions[end]) / 2, offsets, rising)
        return cls(widths, berm_width / width, float(level - rising[0]) / height)


_STRAIGHT = OuterFace(np.linspace(0, 1, _STEPS + 1))


class OuterFaces:
    """The faces of a batch of profiles. None stands for one that the parameters describe."""

    def __init__(self, faces: Sequence[OuterFace | None], aprons: Sequence[Apron] = ()) -> None:
        self._apron_drops, self._apron_widths = np.array(aprons or [Apron()]).T[:, :, None]
        self._measured = np.array([face is not None for face in faces])[:, None]
        self._faces = [face or _STRAIGHT for face in faces]
        self._widths = np.stack([face.widths for face in self._faces])
        rates = np.diff(self._widths)
        self._rates = rates.ravel()
        self._intercepts = (self._widths[:, :-1] - rates * np.arange(_STEPS)).ravel()

    def sizes(self, draw: Draw) -> dict[str, Array]:
        """The values that `width_below` and the wave mechanisms read, to add to a draw."""
        crest = draw.crest_level + draw.crest_drop if "crest_drop" in draw else draw.crest_level
        dike_toe, height = crest - draw.outer_height, draw.outer_height + self._apron_drops
        toe, side_width = crest - height, outer_side_width(draw)
        width = np.where(self._measured, side_width + self._apron_widths, height * draw.outer_slope)
        stretches = self._widths[:, _STEEP_STRETCH:] - self._widths[:, :-_STEEP_STRETCH]
        steepest = stretches.min(axis=1, keepdims=True)
        berm_width = width * np.array([[face.berm_width] for face in self._faces])
        berm_level = toe + height * np.array([[face.berm_height] for face in self._faces])
        if "outer_berm_level" in draw:
            berm_level = draw.outer_berm_level
            on_face = (berm_level > toe) & (berm_level < crest)
            berm_width = draw.outer_berm_width * on_face
        sizes = {
            "toe_level": toe,
            "face_height": height,
            "dike_side_width": side_width,
            "face_width": width,
            "berm_width": berm_width,
            "berm_level": berm_level,
            "steepest_slope": steepest * width / height * _STEPS / _STEEP_STRETCH,
        }
        if "slide_reach" in draw:
            sizes["berm_width"] = berm_width * (draw.slide_reach <= 0)
            cut = np.clip(draw.slide_reach / sizes["steepest_slope"], 0, draw.outer_height)
            sizes["scarp_top"] = np.where(draw.slide_reach > 0, dike_toe + cut, toe)
            sizes["toe_scour"] = np.maximum(draw.values.get("toe_scour", 0) - self._apron_drops, 0)
        return sizes

    def width_below(self, samples: Draw, level: Metres) -> Metres:
        """Horizontal distance from the toe up to a level on the face, with berms left out."""
        if "scarp_top" not in samples:
            return self._intact_width(samples, level)
        scarp_top = samples.scarp_top
        scarp_height = np.minimum(level, scarp_top) - samples.toe_level
        above = self._intact_width(samples, np.maximum(level, scarp_top))
        scarp = np.minimum(_SCARP, samples.steepest_slope) * scarp_height
        return scarp + above - self._intact_width(samples, scarp_top)

    def _intact_width(self, samples: Draw, level: Metres) -> Metres:
        if not self._measured.any():
            return (level - samples.toe_level) * (samples.face_width / samples.face_height)
        position = (level - samples.toe_level) * (_STEPS / samples.face_height)
        step = np.minimum(np.maximum(position, 0), _STEPS - 1).astype(np.intp)
        index = step + samples.place * _STEPS
        return samples.face_width * (self._intercepts[index] + position * self._rates[index])

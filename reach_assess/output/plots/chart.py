"""Line charts, laid out for the template to draw as SVG.

A report has several for each of thousands of sections. Matplotlib would take a tenth of a second
and tens of kilobytes for each.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from reach_assess.arrays import Array
from reach_assess.output.language import Language

FULL_WIDTH, HALF_WIDTH = 720, 350
_LEFT, _RIGHT, _TOP, _BOTTOM = 104, 14, 8, 34
_MOST_DECADES, _MOST_DECADE_TICKS = 10, 6
_PIXELS_A_TICK = 70


@dataclass(frozen=True)
class Series:
    """NaN breaks a line. Series with the same label share an entry in the legend."""

    label: str
    x: ArrayLike
    y: ArrayLike
    colour: str
    width: float = 1.5
    style: Literal["line", "dashes", "dots", "ground", "area"] = "line"


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    first_pixel: float
    last_pixel: float
    labels: Sequence[tuple[float, str]]

    def pixels(self, values: ArrayLike) -> Array:
        share = (np.asarray(values, dtype=float) - self.low) / (self.high - self.low)
        return self.first_pixel + np.clip(share, 0, 1) * (self.last_pixel - self.first_pixel)

    @property
    def ticks(self) -> list[tuple[int, str]]:
        return [(round(float(self.pixels(value))), text) for value, text in self.labels]


@dataclass(frozen=True)
class Chart:
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    language: Language
    logarithmic: bool = False
    """For probabilities. What lies far under the rest is drawn on the lower edge."""
    floor: float | None = None
    """Where a logarithmic axis starts, if that is not to follow from the values."""
    gaps: Sequence[tuple[float, float]] = ()
    """Ranges of x without data."""
    width: int = FULL_WIDTH
    height: int = 170

    @cached_property
    def x_axis(self) -> Axis:
        values = _finite([*(series.x for series in self.series), *self.gaps])
        right = self.width - _RIGHT
        return self._linear(values.min(), values.max(), _LEFT, right, right // _PIXELS_A_TICK)

    @cached_property
    def y_axis(self) -> Axis:
        values, bottom = _finite([self._heights(s) for s in self.series]), self.height - _BOTTOM
        if not self.logarithmic:
            margin = 0.06 * np.ptp(values)
            return self._linear(values.min() - margin, values.max() + margin, bottom, _TOP, 5)
        high = math.ceil(values.max())
        low = min(max(math.floor(values.min()), high - _MOST_DECADES), high - 2)
        if self.floor is not None:
            low = min(round(math.log10(self.floor)), high - 2)
        elif targets := [self._heights(s) for s in self.series if s.style == "dashes"]:
            # A target must stay in view, however far the rest is from it.
            low = min(low, math.floor(_finite(targets).min() - 0.5))
        step = math.ceil((high - low) / _MOST_DECADE_TICKS)
        labels = [(n, self.language.probability(10.0**n)) for n in range(high, low - 1, -step)]
        return Axis(low, high, bottom, _TOP, labels)

    @property
    def drawn(self) -> list[Series]:
        return [series for series in self.series if not np.isnan(self._heights(series)).all()]

    @property
    def legend(self) -> list[Series]:
        return list({series.label: series for series in self.drawn if series.label}.values())

    def path(self, series: Series) -> str:
        xs, ys = self.x_axis.pixels(series.x), self.y_axis.pixels(self._heights(series))
        known = np.flatnonzero(~np.isnan(xs + ys))
        parts = []
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1) if known.size else ():
            points = list(dict.fromkeys(f"{xs[i]:.1f} {ys[i]:.1f}" for i in run))
            if series.style == "dots":
                parts += [f"M{point}h0" for point in points]
            elif series.style == "ground":
                floor = self.y_axis.first_pixel
                parts.append(f"M{xs[run[0]]:.1f} {floor}L{' '.join(points)}V{floor}")
            else:
                parts.append(f"M{' '.join(points)}{'Z' * (series.style == 'area')}")
        return "".join(parts)

    def _heights(self, series: Series) -> Array:
        heights = np.asarray(series.y, dtype=float)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log10(heights) if self.logarithmic else heights

    def _linear(self, low: float, high: float, first: int, last: int, count: int) -> Axis:
        if high - low < 1e-9:
            low, high = low - 0.5, high + 0.5
        ticks = MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(low, high)
        decimals = max(0, -math.floor(math.log10(ticks[1] - ticks[0]) + 1e-9))
        shown = (float(tick) + 0.0 for tick in ticks if low - 1e-9 <= tick <= high + 1e-9)
        return Axis(low, high, first, last, [(t, self.language.number(t, decimals)) for t in shown])


def _finite(arrays: Sequence[ArrayLike]) -> Array:
    values = np.concatenate([np.empty(0), *(np.asarray(a, dtype=float).ravel() for a in arrays)])
    values = values[np.isfinite(values)]
    return values if values.size else np.zeros(1)

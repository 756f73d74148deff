"""Draws a record of annual maxima against return period, with the distributions fitted to it."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from reach_assess.loads.fitting import Family, Maxima, Record
from reach_assess.output.files import replacing
from reach_assess.output.plots.wording import worded
from reach_assess.reliability.distributions import Distribution

_RETURN_PERIODS = np.geomspace(1.01, 1e5, 120)
_COLOURS = {"gumbel": "#0072b2", "normal": "#e69f00", "lognormal": "#009e73"}


def draw_fit(
    record: Record, fits: Mapping[Family, Distribution], chosen: Family, title: str, path: Path
) -> None:
    figure = Figure(figsize=(8, 5), layout="constrained")
    axes = figure.subplots()
    if isinstance(record, Maxima):
        low, high = record.interval(chosen, 1 / _RETURN_PERIODS)
        label = f"90 % interval of the {chosen} fit"
        axes.fill_between(
            _RETURN_PERIODS, low, high, color=_COLOURS[chosen], alpha=0.15, lw=0, label=label
        )
    for family, fitted in fits.items():
        style, width = ("-", 2.0) if family == chosen else ("--", 1.0)
        values = fitted.exceeded_with(1 / _RETURN_PERIODS)
        axes.plot(_RETURN_PERIODS, values, style, color=_COLOURS[family], lw=width, label=family)
    values, probabilities = record.exceedances()
    seen = probabilities > 0
    axes.plot(1 / probabilities[seen], values[seen], "o", color="black", ms=3.5, label="record")
    axes.set(xscale="log", xlabel="Return period (years)", ylabel="Annual maximum")
    axes.set_title(title, parse_math=False)
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    with replacing(path) as draft:
        worded(figure).savefig(draft, dpi=130)

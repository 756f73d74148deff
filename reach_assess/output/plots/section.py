"""Draws a section's governing profile, with its water level, slide scars and slip plane."""

import json
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reach_assess.arrays import Array
from reach_assess.layers.table import Row
from reach_assess.output.files import refusal, replacing
from reach_assess.output.language import Language
from reach_assess.output.plots.profile import SOIL, draw_profile, shoreline, slip_arc
from reach_assess.output.plots.soil_bands import leading_column, soil_bands
from reach_assess.output.plots.wording import worded
from reach_assess.output.result_file import ResultFile
from reach_assess.output.statuses import status_of
from reach_assess.problems import suggest

_SCARS = {
    "retrogression_50": ("slide, 50 %", "#e69f00", "-"),
    "retrogression_95": ("slide, 95 %", "#d55e00", "-"),
    "retrogression_99": ("slide, 99 %", "#882255", "-"),
    "critical": ("critical slide", "#000000", "--"),
}
_MARGIN = 40.0


def draw_section(result: ResultFile, section_id: str, png: Path) -> None:
    def rows(layer: str) -> list[Row]:
        return list(result.records(layer, "section_id = ?", [section_id]))

    if not rows("sections"):
        known = result.table("sections", columns=["section_id"]).section_id
        raise refusal(
            result.path, f"There is no section '{section_id}'.", suggest(section_id, known)
        )
    [section] = rows("sections")
    drawn = {row["profile_id"]: row for row in rows("profiles") if row["ground"]}
    governing = [row["profile_id"] for row in rows(section["governing"] or "flow_slide")]
    name = next((name for name in (*governing, *drawn) if name in drawn), None)
    if name is None:
        raise refusal(result.path, f"Section '{section_id}' has no terrain.", "Choose another.")

    def own(layer: str) -> list[Row]:
        return [row for row in rows(layer) if row["profile_id"] == name]

    ground = np.array(json.loads(drawn[name]["ground"]), dtype=float)
    points = [(row["kind"], row["offset_m"], row["level"]) for row in own("profile_points")]
    figure = Figure((11, 4.5), dpi=130, layout="constrained")
    axes = figure.subplots()
    draw_profile(axes, ground[:, 0], ground[:, 1], points)
    known = ground[np.isfinite(ground[:, 1])]
    if column := leading_column(rows("soil_layers"), name, section["governing"]):
        _draw_layers(axes, column, known, own("profile_points"))
    if section["norm_level"] is not None:
        shore = shoreline(known[:, 0], known[:, 1], section["norm_level"])
        axes.hlines(section["norm_level"], known[0, 0], shore, "#0072b2", label="water at the norm")
    for row in own("slide_profiles"):
        _draw_scar(axes, row)
    for row in own("slope_stability"):
        _draw_slip(axes, row, known)
    if points:
        offsets = [offset for _, offset, _ in points]
        axes.set_xlim(
            max(min(offsets) - _MARGIN, known[0, 0]), min(max(offsets) + _MARGIN, known[-1, 0])
        )
    status = status_of(section).replace("_", " ")
    axes.set_title(f"Section {section_id}, profile {name}: {status}", loc="left", parse_math=False)
    figure.legend(loc="outside right upper", frameon=False)
    with replacing(png) as draft:
        worded(figure).savefig(draft, format="png")


def _draw_layers(axes: Axes, column: list[Row], ground: Array, points: list[Row]) -> None:
    offsets, levels = ground.T
    bands, floor = soil_bands(column, offsets, levels, points, Language.spoken())
    axes.fill_between(offsets, levels, floor, color=SOIL, linewidth=0)
    for number, band in enumerate(bands):
        is_new = all(band.label != other.label for other in bands[:number])
        # A label that starts with an underscore, or holds two dollars, is not shown as it is.
        label = band.label.lstrip("_").replace("$", r"\$") if is_new else None
        axes.fill_between(
            offsets, band.levels, floor, facecolor=band.colour or SOIL, edgecolor="#a09a88",
            linewidth=0.4, label=label,
        )  # fmt: skip


def _draw_scar(axes: Axes, row: Row) -> None:
    if row["scar"]:
        label, colour, style = _SCARS[row["kind"]]
        scar = np.array(json.loads(row["scar"]))
        label = f"{label}: {row['retrogression_length']:.0f} m"
        axes.plot(*scar.T, color=colour, linestyle=style, linewidth=1.1, label=label)


def _draw_slip(axes: Axes, row: Row, ground: Array) -> None:
    if row["slip_radius"]:
        label = f"slip plane, F = {row['safety_factor']:.2f}"
        if (row.get("pf_profile") or 0) > 2 * (row.get("pf_profile_intact") or 1):
            # Slides make most of the probability, so this factor does not explain the verdict.
            label = f"slip plane without a flow slide, F = {row['safety_factor']:.2f}"
        axes.plot(*slip_arc(row, ground), color="#117733", label=label)

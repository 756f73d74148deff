"""Draws a fault tree from the top down, with the usual gate symbols."""

import textwrap
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyBboxPatch, PathPatch, Polygon
from matplotlib.path import Path as Outline

from reach_assess.output.files import check_target, refusal, replacing
from reach_assess.reliability.fault_trees.structure import FaultTree

_SUFFIXES = (".svg", ".png", ".pdf")
MAX_BOXES = 300

# In inches.
_COLUMN, _ROW = 1.5, 1.65
_BOX_WIDTH, _BOX_HEIGHT = 1.36, 0.7
_SYMBOL_WIDTH, _SYMBOL_HEIGHT, _STEM = 0.46, 0.44, 0.12
_LARGEST_PICTURE_PIXELS = 8000
_INK, _GATE_FILL, _EVENT_FILL = "#303030", "#e8eef5", "#fdf3dc"


@dataclass
class _Box:
    name: str
    depth: int
    children: list["_Box"] = field(default_factory=list)
    x: float = 0.0


def check_picture(path: Path, *, overwrite: bool, inputs: Collection[Path]) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise refusal(path, "This is not a picture's name.", f"End it in {', '.join(_SUFFIXES)}.")
    check_target(path, overwrite=overwrite, inputs=inputs)


def draw_tree(tree: FaultTree, captions: Mapping[str, str], path: Path) -> None:
    """A gate that is used again is drawn in full once, and after that as a triangle."""
    boxes = _lay_out(tree)
    if len(boxes) > MAX_BOXES:
        cause = f"The drawing would have {len(boxes)} boxes, and the limit is {MAX_BOXES}."
        raise refusal(path, cause, "Draw one branch, by making its gate the top.")
    width = max(box.x for box in boxes) + _COLUMN
    height = (max(box.depth for box in boxes) + 1) * _ROW
    figure = Figure(figsize=(width, height))
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set(xlim=(-_COLUMN / 2, width - _COLUMN / 2), ylim=(height - 0.15, -0.15))
    axes.set_axis_off()
    for box in boxes:
        _draw_label(axes, box, captions.get(box.name, ""), box.name in tree.gates)
        _draw_symbol(axes, box, tree)
    with replacing(path) as draft:
        figure.savefig(draft, dpi=min(150, _LARGEST_PICTURE_PIXELS / max(width, height)))


def _lay_out(tree: FaultTree) -> list[_Box]:
    """Each end of a branch gets a column, and a gate stands over the middle of its inputs."""
    boxes: list[_Box] = []
    waiting, opened, columns = [_Box(tree.top, 0)], set(), 0
    while waiting:
        box = waiting.pop()
        boxes.append(box)
        if box.name in tree.gates and box.name not in opened:
            opened.add(box.name)
            box.children = [_Box(name, box.depth + 1) for name in tree.gates[box.name].inputs]
            waiting += reversed(box.children)
        else:
            box.x, columns = columns * _COLUMN, columns + 1
    for box in reversed(boxes):
        if box.children:
            box.x = (box.children[0].x + box.children[-1].x) / 2
    return boxes


def _draw_label(axes: Axes, box: _Box, caption: str, is_gate: bool) -> None:
    top = box.depth * _ROW
    corner, fill = (box.x - _BOX_WIDTH / 2, top), _GATE_FILL if is_gate else _EVENT_FILL
    shape = "round,pad=0,rounding_size=0.05"
    axes.add_patch(FancyBboxPatch(corner, _BOX_WIDTH, _BOX_HEIGHT, shape, fc=fill, ec=_INK))
    lines = textwrap.wrap(box.name.replace("_", " "), 20, max_lines=3, placeholder="…")
    _write(axes, box.x, top + _BOX_HEIGHT / 2, "\n".join([*lines, caption]).strip(), 8)


def _draw_symbol(axes: Axes, box: _Box, tree: FaultTree) -> None:
    x, top = box.x, box.depth * _ROW + _BOX_HEIGHT + _STEM
    left, right, bottom = x - _SYMBOL_WIDTH / 2, x + _SYMBOL_WIDTH / 2, top + _SYMBOL_HEIGHT
    _connect(axes, [x, x], [top - _STEM, top])
    if box.name not in tree.gates:
        axes.add_patch(Circle((x, top + _STEM), _STEM, fc=_EVENT_FILL, ec=_INK))
        return
    if not box.children:
        axes.add_patch(Polygon([(x, top), (left, bottom), (right, bottom)], fc=_GATE_FILL, ec=_INK))
        return
    label = tree.gates[box.name].label
    # AND has a round top and a flat base; the others have a pointed top and a hollow base.
    shoulder, hollow = (top, bottom) if label == "AND" else (top + 0.12, bottom - 0.14)
    corners = [(left, bottom), (left, shoulder), (x, top), (right, shoulder), (right, bottom)]
    outline = Outline([*corners, (x, hollow), corners[0]], [Outline.MOVETO, *[Outline.CURVE3] * 6])
    axes.add_patch(PathPatch(outline, fc="white", ec=_INK))
    _write(axes, x, top + 0.58 * _SYMBOL_HEIGHT, label, 7)
    below = (box.depth + 1) * _ROW
    bus = (bottom + below) / 2
    for child in box.children:
        _connect(axes, [x, x, child.x, child.x], [hollow, bus, bus, below])


def _connect(axes: Axes, x: list[float], y: list[float]) -> None:
    axes.plot(x, y, color=_INK, linewidth=1, zorder=0)


def _write(axes: Axes, x: float, y: float, text: str, size: int) -> None:
    axes.text(x, y, text, ha="center", va="center", fontsize=size, parse_math=False)

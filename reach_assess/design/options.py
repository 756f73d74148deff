"""The grid of measures that one section can choose from."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from reach_assess.assessment.section.inputs import SectionInputs
from reach_assess.design.search import Box, Point, moved
from reach_assess.evidence.measures.placed_measures import PlacedMeasures
from reach_assess.project.measures import MEASURE_NAMES
from reach_assess.project.settings.design import Measures

_SLOPES = ("crest_level", "inner_slope", "outer_slope")
_LAND_SIDE = ("berm_width", "ditch_shift", "fill_ditch")
_FELT_BY = {
    "overflow": ("crest_level",),
    "overtopping": ("crest_level", "outer_slope"),
    "piping": (*_SLOPES, *_LAND_SIDE, "foreland_cover", "cut_off_depth"),
    "micro_instability": (*_SLOPES, "toe_drain"),
    "revetment": ("crest_level", "outer_slope", "outer_clay"),
    "slope_stability": (*_SLOPES, *_LAND_SIDE),
}
"""The quickest to estimate comes first. Bank protection is felt wherever slides are."""
HELPED_BY_HEIGHT = ("overflow", "overtopping", "piping")
"""The search expects no good of a higher crest for the others, and no harm of other measures."""


def felt_by(mechanism: str) -> tuple[str, ...]:
    return _FELT_BY.get(mechanism, MEASURE_NAMES)


def quickest_first(mechanisms: Collection[str]) -> list[str]:
    return [name for name in dict.fromkeys([*_FELT_BY, *mechanisms]) if name in mechanisms]


@dataclass(frozen=True, eq=False)
class Grid:
    sizes: Mapping[str, tuple[Any, ...]]
    """By measure, in the order of MEASURE_NAMES: None, and then its sizes from small to large."""
    same_slopes: bool

    def measures(self, point: Point) -> Measures:
        chosen = Measures(*(s[i] for s, i in zip(self.sizes.values(), point, strict=True)))
        return replace(chosen, outer_slope=chosen.inner_slope) if self.same_slopes else chosen

    @property
    def nothing(self) -> Point:
        return (0,) * len(self.sizes)

    @property
    def boxes(self) -> list[Box]:
        """A ditch is moved or filled, never both."""
        top = tuple(len(sizes) - 1 for sizes in self.sizes.values())
        fill, shift = MEASURE_NAMES.index("fill_ditch"), MEASURE_NAMES.index("ditch_shift")
        filled = [(moved(self.nothing, fill, 1), moved(top, shift, 0))] if top[fill] else []
        return [(self.nothing, moved(top, fill, 0)), *filled]

    @property
    def count(self) -> int:
        return math.prod(map(len, self.sizes.values()))

    def holds(self, point: Point) -> bool:
        return any(
            all(a <= index <= b for a, index, b in zip(low, point, high, strict=True))
            for low, high in self.boxes
        )

    def points(self) -> Iterator[Point]:
        for low, high in self.boxes:
            yield from product(*(range(a, b + 1) for a, b in zip(low, high, strict=True)))


def grid_of(inputs: SectionInputs, mechanisms: Collection[str], has_slides: bool) -> Grid:
    """Only what can change this section, and what one of its mechanisms can feel."""
    settings, options = inputs.settings.design, inputs.settings.design.options
    each = [PlacedMeasures(p, p.scenarios[0], Measures(), settings) for p in inputs.profiles]
    shapes = [placed.old for placed in each if placed.old]
    sizes: dict[str, Collection[Any]] = {"cut_off_depth": options.cut_off_depth}
    if shapes:
        crest = min(shape.crest_level for shape in shapes)
        inner, outer = min(s.inner_slope for s in shapes), min(s.outer_slope for s in shapes)
        inner = min(inner, outer) if options.same_slopes else inner
        sizes.update(
            crest_level=[round(crest + rise, 2) for rise in options.crest_raise],
            inner_slope=[slope for slope in options.inner_slope if slope > inner],
            outer_slope=[s for s in options.outer_slope if s > outer and not options.same_slopes],
            berm_width=options.berm_width,
            outer_clay=options.outer_clay,
            toe_drain=[True] * options.toe_drain,
        )
    if any(placed.ditch for placed in each):
        sizes.update(ditch_shift=options.ditch_shift, fill_ditch=[True] * options.fill_ditch)
    if "foreland_cover" in options.model_fields_set or all(w.foreland < math.inf for w in each):
        sizes["foreland_cover"] = options.foreland_cover
    felt = {name for mechanism in mechanisms for name in felt_by(mechanism)}
    if options.same_slopes and "outer_slope" in felt:
        felt.add("inner_slope")
    # Rock acts through the formula for the frequency, so a given frequency does not feel it.
    by_formula = any("slide_frequency" not in placed.scenario.values for placed in each)
    if has_slides and by_formula and options.bank_protection:
        sizes["bank_protection"] = [True]
        felt.add("bank_protection")
    return Grid(
        {n: (None, *sorted(set(sizes.get(n, ()) if n in felt else ()))) for n in MEASURE_NAMES},
        options.same_slopes,
    )

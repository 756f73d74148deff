"""Where a section's measures lie on the map."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from reach_assess.arrays import Array
from reach_assess.design.costs import Bill
from reach_assess.layers.table import Row
from reach_assess.project.settings.design import Measures

_NARROWEST = 0.25
_TOLERANCE = 0.05


def footprint_rows(bill: Bill, measures: Measures) -> Iterator[Row]:
    """A strip for each profile, joined to its neighbours so that a bend leaves no gaps."""
    lines: dict[str, dict[int, Array]] = defaultdict(dict)
    strips: dict[str, list[shapely.Geometry]] = defaultdict(list)
    costs: dict[str, float] = defaultdict(float)
    each = zip(bill.profiles, bill.lengths, bill.parts(measures), strict=True)
    for number, (inputs, length, parts) in enumerate(each):
        transect = inputs.profile.ground.transect
        along = np.array([transect.landward_y, -transect.landward_x]) * length / 2
        for part in parts:
            ends = np.array([part.start, max(part.end, part.start + _NARROWEST)])
            line = np.column_stack(transect.position(ends + inputs.site.toe_offset))
            lines[part.kind][number] = line
            strips[part.kind].append(_hull(line - along, line + along))
            costs[part.kind] += length * part.cost
    for kind, own in lines.items():
        joins = [_hull(own[a], own[b]) for a, b in pairwise(own) if b == a + 1]
        area = shapely.union_all([*strips[kind], *joins]).simplify(_TOLERANCE)
        polygons = [part for part in shapely.get_parts(area) if part.area > 0]
        yield {"work": kind, "cost": costs[kind], "geometry": shapely.MultiPolygon(polygons)}


def _hull(first: Array, second: Array) -> shapely.Geometry:
    return shapely.MultiPoint(np.vstack([first, second])).convex_hull

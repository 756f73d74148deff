"""The array in which the kernel works on one plane: the rows of `slices.py`, and these."""

import numpy as np

from reach_assess.arrays import Array
from reach_assess.mechanisms.slope_stability.slices import ROWS, inlined

CAPACITY = 264

# Of the vertical: the core's base, the highest aquifer's top, and the share of the traffic load.
SUBSOIL_TOP, SAND_TOP, TRAFFIC_SHARE = range(ROWS, ROWS + 3)
# Of the point: its soil, how far its base rises, and the sand that a bar lies on, or 0.
SOIL, RISE, SAND_BELOW = range(ROWS + 3, ROWS + 6)
# The aquifers next above and below: their nearest level, and the head that lifts what is on them.
UPPER, UPPER_CAP, LOWER, LOWER_CAP = range(ROWS + 6, ROWS + 10)
DAILY_HEAD_AT, FLOOD_SHARE, HEAD, PHREATIC, FREE_WATER = range(ROWS + 10, ROWS + 15)
DAILY_PHREATIC, SOIL_STRESS, WETTING, YIELD, ABOVE = range(ROWS + 15, ROWS + 20)
OWN_RATIO, OWN_EXPONENT, OWN_COHESION, OWN_FRICTION, SAND_COHESION, SAND_FRICTION = range(
    ROWS + 20, ROWS + 26
)
UNDRAINED_SHARE, STRENGTH_LEFT, EDGE, EDGE_GROUND = range(ROWS + 26, ROWS + 30)


def new_points() -> Array:
    return np.zeros((EDGE_GROUND + 1, CAPACITY))


@inlined
def require_capacity(points: Array) -> None:
    """Knowing the width, the compiler sees that rows do not overlap, and takes four at once."""
    if points.shape[1] != CAPACITY:
        raise ValueError("The points are not those of new_points.")

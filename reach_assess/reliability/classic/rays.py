"""Where a limit state changes sign along many straight lines at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reach_assess.arrays import Array
from reach_assess.reliability.limit_state import LimitState

_BISECTIONS = 14


@dataclass(frozen=True, eq=False)
class Crossings:
    """Every passage into or out of failure, on the lines origin + distance·direction."""

    fails_at_start: Array
    line: Array
    distance: Array
    entering: Array
    defined: bool
    """False if the limit state gave NaN, which was taken as failure."""

    def integrate(self, beyond: Callable[[Array], Array], whole: float) -> Array:
        """A measure of each line's failing part, from the measure of all `beyond` a distance."""
        signed = np.where(self.entering, 1.0, -1.0) * beyond(self.distance)
        return whole * self.fails_at_start + np.bincount(
            self.line, signed, len(self.fails_at_start)
        )


def find_crossings(
    limit_state: LimitState, origins: Array, directions: Array, distances: Array
) -> Crossings:
    """Scan each line at `distances` and bisect each change of sign, so Z need not be smooth."""
    origins, directions = np.broadcast_arrays(origins, directions)
    points = origins[:, None] + distances[:, None] * directions[:, None]
    margins = limit_state(points.reshape(-1, origins.shape[1])).reshape(len(origins), -1)
    failed = ~(margins > 0)
    line, step = np.nonzero(failed[:, 1:] != failed[:, :-1])
    entering = failed[line, step + 1]
    near, far = distances[step], distances[step + 1]
    for _ in range(_BISECTIONS if line.size else 0):
        middle = (near + far) / 2
        fails = ~(limit_state(origins[line] + middle[:, None] * directions[line]) > 0)
        near, far = np.where(fails == entering, (near, middle), (middle, far))
    return Crossings(failed[:, 0], line, (near + far) / 2, entering, not np.isnan(margins).any())

"""How likely it was, beforehand, that a case would hold the loads of its past."""

import numpy as np

from reach_assess.arrays import Array
from reach_assess.assessment.profile.case import Case, CaseBatch, Survival
from reach_assess.reliability.sampling.estimator import Accuracy, estimate
from reach_assess.reliability.sampling.sobol import normal_points

_POINTS, _STREAM = 512, 12
_TARGET_COV = 0.004
_ALL_BUT_CERTAIN = 0.99
"""Above this the first points are enough: their error is then about that of `_TARGET_COV`."""
_ROW = np.zeros(1, dtype=int)


def survival_of(case: Case) -> Survival:
    """Worked out once for the parts of a case that share their past."""
    past = case.past
    if past is None or not past.loads:
        return Survival(1.0, {})
    key = tuple(tuple(load.then.values.values()) for load in past.loads)
    if key not in past.known:
        past.known[key] = _estimated(case, past.seed)
    return past.known[key]


def _estimated(case: Case, seed: int) -> Survival:
    batch, count = CaseBatch([case]), len(case.axes)

    def holds(u: Array, rows: Array) -> Array:
        return np.broadcast_to(batch.survives(u, rows), (1, u.shape[2])).astype(float)

    if count:
        u = normal_points(count, _POINTS, 1, (seed, _STREAM))
        if (chance := float(holds(u, _ROW).mean())) > _ALL_BUT_CERTAIN:
            return Survival(chance, {})
    [found] = estimate(holds, 1, count, Accuracy(seed, _TARGET_COV))
    return Survival(found.probability, dict(zip(case.axes, found.centre.tolist(), strict=True)))

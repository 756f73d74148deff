"""How much the search for slip planes misses, on random dikes.

python -m benchmarks.slope_search [COUNT]
"""

import sys

import numpy as np

from benchmarks.random_slopes import random_slope
from reach_assess.assessment.profile.case import Case, CaseBatch
from reach_assess.assessment.profile.searching import first_searches, search_design_points
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.slope_stability.mechanism import SlopeStability

_SAMPLES, _SEARCHED, _NEAR = 16384, 48, 0.02


def over_own_searches(case: Case, samples: int = _SAMPLES) -> tuple[float, float]:
    """Our probability, and its ratio to the one with a thorough, finely sliced search per sample.

    Some samples that all but fail get that search. Each says how high our margin can be for a
    failure, and many samples around the design point say how likely that is.
    """
    [(first, _)] = first_searches([case])
    case, generator = search_design_points(first), np.random.default_rng(1)
    [mode], mechanism = case.modes, case.mechanism
    assert isinstance(mechanism, SlopeStability)
    centres: list[list[float]] = []
    for start in (case.starts[mode], *case.other_starts[mode]):
        soil = np.array([start[name] for name in case.variables])
        beta = min(max(case.rough_betas[mode], 0.0), 8.0)
        centres.append([*soil, np.sqrt(max(beta**2 - soil @ soil, 0.0)) if not centres else 1.0])
    centre = np.array(centres)
    u = generator.normal(size=(samples, centre.shape[1])) + centre[np.arange(samples) % len(centre)]
    weights = 1 / np.exp(u @ centre.T - (centre**2).sum(axis=1) / 2).mean(axis=1) / samples
    draw = CaseBatch([case]).draw(u.T[:-1, None], np.zeros(1, dtype=int))
    levels = case.water_level.from_standard_normal(u[:, -1])
    margins = mechanism.limit_state(draw, levels)[0]

    def margin_of_a_failure(n: int) -> float:
        values = {name: each[:, n % each.shape[1], None] for name, each in draw.values.items()}
        found = mechanism._slope(Draw(values, None, draw.sites), mode).weakest(levels[n])
        scales = {"bishop": "stability_model_factor", "uplift_van": "uplift_van_model_factor"}
        least = min(f * values[scales[method]].item() for method, (f, _) in found.items())
        return (1 + margins[n]) / least - 1

    ours, near = weights[margins < 0].sum(), weights * (margins > 0) * (margins < _NEAR)
    if not (1e-10 < ours < 0.1 and near.any()):
        return float(ours), np.nan
    chosen = generator.choice(samples, _SEARCHED, p=near / near.sum())
    limits = [margin_of_a_failure(n) for n in chosen]
    theirs = np.mean([weights[margins < limit].sum() for limit in limits])
    return float(ours), float(ours / theirs)


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 40
    for slope in ("inner", "outer"):
        found = np.array([over_own_searches(random_slope(n, slope)) for n in range(count)])
        ratios = found[np.isfinite(found[:, 1]), 1]
        print(
            f"{slope}: {len(ratios)} with a probability between 1e-10 and 0.1: ours over theirs "
            f"is {np.median(ratios):.2f} in the median, from {ratios.min():.2f} to "
            f"{ratios.max():.2f}; {np.sum(ratios < 0.95)} under 0.95"
        )

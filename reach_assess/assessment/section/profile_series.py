"""What the correlated estimate keeps of one mechanism on one section."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from reach_assess.arrays import Metres, Probability
from reach_assess.assessment.profile.outcomes import ProfileOutcome
from reach_assess.project.settings.system import SOIL_SCENARIO, WATER_LEVEL
from reach_assess.reliability.distributions import reliability_index
from reach_assess.reliability.normal import density
from reach_assess.reliability.sampling.estimator import RESOLUTION
from reach_assess.terrain.model import Section


@dataclass(frozen=True, eq=False)
class ProfileSeries:
    """The profiles that have a result, without slides."""

    chainages: Metres
    lengths: Metres
    """The stretch that each stands for: halfway to its neighbours, or to the section's end."""
    probabilities: Probability
    influence: Mapping[str, float]
    """−E[u; failure]/φ(β) over all profiles: α for a plane, and shorter for anything else."""
    covered: float
    """Metres with a result that can be trusted to be no worse than it says."""


def series_of(section: Section, profiles: Sequence[ProfileOutcome]) -> ProfileSeries:
    """At least one of the profiles must have a result."""
    ordered = sorted(profiles, key=lambda profile: profile.inputs.chainage)
    chainages = np.array([profile.inputs.chainage for profile in ordered])
    halfway = np.clip((chainages[1:] + chainages[:-1]) / 2, section.start_m, section.end_m)
    edges = np.concatenate([[section.start_m], halfway, [section.end_m]])
    assessed = [profile for profile in ordered if not profile.no_data_reason]
    # All that is known of a skipped profile is that it is no weaker than the weakest.
    weakest = max(assessed, key=lambda profile: profile.pf_intact)
    standing_in = [weakest if profile.skipped else profile for profile in ordered]
    kept = [not profile.no_data_reason for profile in standing_in]
    trusted = [
        not p.no_data_reason and (p.converged or math.isfinite(p.error)) for p in standing_in
    ]
    setting = ordered[0].inputs.evidence.setting
    reach = setting.settings.evidence.profile_reach if setting.has_land else math.inf
    within_reach = np.minimum(edges[1:], chainages + reach) - np.maximum(
        edges[:-1], chainages - reach
    )
    return ProfileSeries(
        ((edges[1:] + edges[:-1]) / 2)[kept],
        np.diff(edges)[kept],
        np.array([profile.pf_intact for profile in standing_in if not profile.no_data_reason]),
        _influence(assessed),
        float(within_reach[trusted].sum()),
    )


def _influence(profiles: Sequence[ProfileOutcome]) -> dict[str, float]:
    betas = reliability_index([min(profile.pf_intact, 1 - RESOLUTION) for profile in profiles])
    scale = float(density(betas).sum())
    influence: dict[str, float] = defaultdict(float)
    for profile in profiles:
        for name, moment in _failure_moments(profile):
            influence[name] -= moment / scale
    return dict(influence)


def _failure_moments(profile: ProfileOutcome) -> Iterator[tuple[str, float]]:
    """Terms of E[u; failure], by variable."""
    weights: dict[int, float] = {}
    conditionals: dict[int, float] = defaultdict(float)
    for scenario in profile.scenarios:
        for branch in scenario.intact:
            # The branches for the modes of one choice of values share those values.
            choice, estimate = id(branch.case.values), branch.estimate
            weights[choice] = scenario.inputs.weight * branch.weight
            conditionals[choice] += estimate.probability
            probability = weights[choice] * estimate.probability
            yield WATER_LEVEL, probability * estimate.load_centre
            yield from zip(
                branch.case.variables, (probability * branch.shift).tolist(), strict=True
            )
    if len(weights) > 1:
        # The choices lie along one standard normal variable, the weakest at its low end.
        choices = sorted(weights, key=conditionals.__getitem__, reverse=True)
        limits = ndtri(np.minimum(np.cumsum([0.0, *(weights[c] for c in choices)]), 1.0))
        yield SOIL_SCENARIO, float(-np.diff(density(limits)) @ [conditionals[c] for c in choices])

"""Failure anywhere along a line, under one load, with a strength that is a random field.

Each point is a plane, Z = β + α·u, whose variables are correlated along the line by Eq. 15. Z is
split in three: the load; the main direction of all else that is the same everywhere, such as model
factors; and a local rest. The first two are integrated on a grid. Given those,

    P(the line holds) = Π P(a point holds | its parent holds)

over the tree that `neighbours` chooses. Nothing in this depends on how points are grouped into
sections, except that a section's points share their influence factors.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import log_ndtr, ndtr

from reach_assess.arrays import Array, Probability
from reach_assess.reliability.normal import both_exceed, density
from reach_assess.reliability.systems.load_curve import LOADS, NARROWEST
from reach_assess.reliability.systems.neighbours import NO_PARENT, best_parents, weakest_points
from reach_assess.reliability.systems.spatial import SpatialCorrelation

_BETA_RANGE = (-5.0, 9.0)
_LOCAL_BETA_RANGE = (-5.0, 12.0)
_SHARED_RANGE = (-11.0, 15.0)
_COMMON_EDGE = 9.0
_COMMON_STEPS = (0.15, 0.6)
_STEPS_PER_CORRELATION_LENGTH = 12
_COARSE = np.linspace(0, 1, 25)
_FINE = np.linspace(0, 1, 601)
_REFINE = np.array([np.interp(_FINE, _COARSE, row) for row in np.eye(len(_COARSE))])


@dataclass(frozen=True, eq=False)
class Line:
    """Points in order along a line, in sections numbered from 0, each with at least one point."""

    positions: Array
    lengths: Array
    """The stretch around each point that it stands for."""
    betas: Array
    sections: Array
    alphas: Array
    """A row of length 1 for each section. The first variable is the load."""
    correlation: SpatialCorrelation


@dataclass(frozen=True, eq=False)
class LineFailure:
    """Curves over `load_curve.LOADS`."""

    anywhere: Probability
    in_section: Probability
    """A row for each section, on its own."""
    owed_to_section: Probability
    """Rows that sum to `anywhere`: sections that fail together split that failure."""


def line_failure(line: Line) -> LineFailure:
    field = _Field(line)
    chained = field.hazards(np.zeros_like(line.sections))
    alone = -np.expm1(-field.hazards(line.sections))
    common, weights = field.common_grid()
    sections = range(len(line.alphas))

    def on_grid(table: Array, section: int) -> Array:
        load_part, common_part = field.directions[section]
        shared = common_part * common[:, None] + load_part * LOADS
        return np.interp(shared, field.nodes(section, _FINE), table[section])

    hazard, expected_failures = np.zeros((2, len(common), len(LOADS)))
    in_section = np.empty((len(sections), len(LOADS)))
    for section in sections:
        hazard += on_grid(chained, section)
        failing = on_grid(alone, section)
        expected_failures += failing
        in_section[section] = weights @ failing
    anywhere = -np.expm1(-hazard)
    split = anywhere / np.maximum(expected_failures, 1e-300)
    owed = np.array([weights @ (on_grid(alone, section) * split) for section in sections])
    return LineFailure(np.minimum(weights @ anywhere, 1.0), np.minimum(in_section, 1.0), owed)


class _Field:
    """A line's planes, each as Z = β − shared·t − local·w.

    t is a section's own mix of the load and the common variable, so that its hazard, −ln P(holds),
    is a function of t alone and can be tabulated.
    """

    def __init__(self, line: Line) -> None:
        self.line = line
        self.betas = np.clip(line.betas, *_BETA_RANGE)
        self.lowest_betas = self.betas[weakest_points(self.betas, line.sections)]
        lasting = -line.alphas * np.sqrt(line.correlation.lasting)
        loadings = np.column_stack([lasting[:, 0], self._main_common_part(lasting[:, 1:])])
        size = np.linalg.norm(loadings, axis=1)
        self.directions = np.where(size[:, None] > 0, loadings, (1.0, 0.0))
        self.directions /= np.linalg.norm(self.directions, axis=1, keepdims=True)
        # What the grids cannot resolve moves to the local part, and stays correlated there.
        narrowest = np.maximum(NARROWEST, 0.8 * _COMMON_STEPS[0] * np.abs(loadings[:, 1]))
        self.shared = np.clip(size, 1e-9, np.sqrt(1 - narrowest**2))
        self.local = np.sqrt(1 - self.shared**2)

    def _main_common_part(self, lasting: Array) -> Array:
        """Each section's loading on the direction that the likeliest failures have in common."""
        if not lasting.any():
            return np.zeros(len(lasting))
        weighted = lasting * np.sqrt(ndtr(-self.lowest_betas))[:, None]
        return lasting @ np.linalg.eigh(weighted.T @ weighted)[1][:, -1]

    def common_grid(self) -> tuple[Array, Array]:
        steepest = (np.abs(self.directions[:, 1]) * self.shared / self.local).max()
        if steepest == 0:
            return np.zeros(1), np.ones(1)
        step = np.clip(0.7 / steepest, *_COMMON_STEPS)
        nodes = np.linspace(-_COMMON_EDGE, _COMMON_EDGE, round(2 * _COMMON_EDGE / step) + 1)
        return nodes, density(nodes) / density(nodes).sum()

    @cached_property
    def _table_ends(self) -> Array:
        """The t at which each section is as good as safe, and as good as lost."""
        ends = self.lowest_betas[:, None] - self.local[:, None] * _LOCAL_BETA_RANGE[::-1]
        return np.clip(ends / self.shared[:, None], *_SHARED_RANGE)

    def nodes(self, sections: Array | int, fractions: Array) -> Array:
        ends = self._table_ends[sections]
        return ends[..., :1] + (ends[..., 1:] - ends[..., :1]) * fractions

    @cached_property
    def _steps(self) -> Array:
        """Into how many steps each point's stretch is cut, to follow the field within it."""
        per_metre = np.sqrt(self.line.correlation.roughness(self.line.alphas)) / self.local
        steps = _STEPS_PER_CORRELATION_LENGTH * self.line.lengths * per_metre[self.line.sections]
        return np.maximum(np.ceil(steps), 1.0)

    def hazards(self, groups: Array) -> Array:
        """For each section, at its fine nodes, what it adds to the hazard of its group."""
        line, points = self.line, np.arange(len(self.betas))
        parents = best_parents(self.betas, groups, self._overlap)
        is_root = parents == NO_PARENT
        hazard = np.zeros((len(points), len(_COARSE)))
        roots, children = points[is_root], points[~is_root]
        hazard[roots] = self._own_hazard(self.betas[roots], line.sections[roots], _COARSE)
        gaps = self._gaps(children, parents[children])
        hazard[children] = self._added_hazard(children, parents[children], gaps)
        # The step to the parent is one of a stretch's steps, so only a root takes them all.
        inner_steps = self._steps - ~is_root
        long = points[inner_steps > 0]
        step_hazard = self._added_hazard(long, long, line.lengths[long] / self._steps[long])
        hazard[long] += inner_steps[long, None] * step_hazard

        sections = np.arange(len(line.alphas))
        total = np.add.reduceat(hazard, np.searchsorted(line.sections, sections))
        # As a multiple of the weakest point's own hazard, it is smooth enough to interpolate.
        multiple = total / self._own_hazard(self.lowest_betas, sections, _COARSE)
        return multiple @ _REFINE * self._own_hazard(self.lowest_betas, sections, _FINE)

    def _own_hazard(self, betas: Array, sections: Array, fractions: Array) -> Array:
        return -log_ndtr(self._given(betas, self.shared[sections], self.nodes(sections, fractions)))

    @staticmethod
    def _given(betas: Array, shared: Array, t: Array) -> Array:
        """The β of planes once t is known."""
        left = (betas[:, None] - shared[:, None] * t) / np.sqrt(1 - shared[:, None] ** 2)
        return np.clip(left, _LOCAL_BETA_RANGE[0], 30.0)

    def _added_hazard(self, points: Array, parents: Array, distances: Array) -> Array:
        """−ln P(the point holds | its parent holds, t)."""
        own, other = self.line.sections[points], self.line.sections[parents]
        t = self.nodes(own, _COARSE)
        parent_shared = self.shared[other] * (self.directions[own] * self.directions[other]).sum(1)
        covariance = (
            self._correlation(points, parents, distances) - self.shared[own] * parent_shared
        )
        correlation = covariance / (self.local[own] * np.sqrt(1 - parent_shared**2))
        beta = self._given(self.betas[points], self.shared[own], t)
        parent_beta = self._given(self.betas[parents], parent_shared, t)
        only_point = ndtr(-beta) - both_exceed(beta, parent_beta, correlation[:, None])
        return -np.log1p(-np.clip(only_point / ndtr(parent_beta), 0.0, 1 - 1e-9))

    def _gaps(self, first: Array, second: Array) -> Array:
        """The distance between the nearest steps of two points' stretches."""
        line = self.line
        reach = line.lengths * (1 - 1 / self._steps) / 2
        between = np.abs(line.positions[first] - line.positions[second])
        return np.maximum(between - reach[first] - reach[second], 0.0)

    def _correlation(self, first: Array, second: Array, distances: Array) -> Array:
        alphas, sections = self.line.alphas, self.line.sections
        products = alphas[sections[first]] * alphas[sections[second]]
        return (products * self.line.correlation.at(distances)).sum(axis=1)

    def _overlap(self, first: Array, second: Array) -> Probability:
        correlation = self._correlation(first, second, self._gaps(first, second))
        return both_exceed(self.betas[first], self.betas[second], correlation)

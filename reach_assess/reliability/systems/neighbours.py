"""Which points of a line to condition on which, in a series system.

For any tree over the events, P(union) ≤ Σ P(event) − Σ P(both ends of an edge), and the tree with
the largest overlaps gives the tightest bound (Hunter 1976). On a smooth uniform line that tree is
the chain, and the bound is Rice's formula. On a ragged line it links weak spots past the stronger
points between them, so that one failure is not counted again at every dip.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from reach_assess.arrays import Array

NO_PARENT = -1


def best_parents(betas: Array, groups: Array, overlap: Callable[[Array, Array], Array]) -> Array:
    """Each point's parent in the best tree over its group, whose weakest point has none.

    Points are in order along the line, and `overlap` gives the joint probability of pairs of them.
    """
    count = len(betas)
    first, second = _nearest_weaker(betas.tolist(), groups.tolist())
    # Only the order of the overlaps counts, and ranks cannot underflow to a missing edge.
    ranks = np.argsort(np.argsort(-overlap(first, second), kind="stable")) + 1.0
    # An extra node joins the groups, so that one search finds every parent.
    roots = weakest_points(betas, groups)
    graph = coo_array(
        (
            np.append(ranks, np.ones(len(roots))),
            (
                np.append(first, roots).astype(np.int32),
                np.append(second, np.full(len(roots), count)).astype(np.int32),
            ),
        ),
        shape=(count + 1, count + 1),
    )
    _, parents = breadth_first_order(minimum_spanning_tree(graph), count, directed=False)
    return np.where(parents[:count] == count, NO_PARENT, parents[:count])


def weakest_points(betas: Array, groups: Array) -> Array:
    """The index of the lowest β in each group."""
    order = np.lexsort((betas, groups))
    return order[np.unique(groups[order], return_index=True)[1]]


def _nearest_weaker(betas: list[float], groups: list[int]) -> tuple[Array, Array]:
    """Pairs of a point and the nearest weaker one on either side of it, within its group."""
    pairs: list[tuple[int, int]] = []
    rising: list[int] = []
    for point, beta in enumerate(betas):
        if rising and groups[rising[-1]] != groups[point]:
            rising.clear()
        while rising and betas[rising[-1]] > beta:
            pairs.append((rising.pop(), point))
        if rising:
            pairs.append((point, rising[-1]))
        rising.append(point)
    first, second = np.array(pairs, dtype=int).reshape(-1, 2).T
    return first, second

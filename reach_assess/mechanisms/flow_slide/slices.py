"""The area balance of each sampled scar, summed over level slices of the bank, compiled.

NumPy takes several times as long: it passes over all slices of all samples for every operation.
"""

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.compiling import compiler

_SMALL_STEP = 1.0
"""The areas are nearly straight in the hinge, so a step of less than this is an exact one."""


@compiler(error_model="numpy", fastmath={"reassoc", "contract", "nsz", "nnan"})
def balance_slices(slices: Array, depth: float, scars: Array) -> tuple[Metres, Metres, Array]:
    """For each scar: where its hinge lies, the highest slice that it cuts, and whether it deposits
    on the bed.

    The rows of `slices` are their levels, their heights, where the soil begins, and its width.
    Those of `scars` are the hinge's level, the slopes below and above it, the area ratio, and the
    factor on the channel's slope.
    """
    levels, heights, faces, widths = slices[0], slices[1], slices[2], slices[3]
    zero, count = np.float32(0), scars.shape[1]
    under_water = np.where(levels < 0, heights, zero)
    hinges, highest = np.empty(count), np.empty(count)
    deposits = np.empty(count, dtype=np.bool_)
    cut = np.empty_like(levels)
    for sample in range(count):
        hinge_level, residual, scarp, ratio, factor = scars[:, sample]
        hinge = zero
        for n in range(len(levels)):
            above = levels[n] - hinge_level
            cut[n] = max(above, zero) * scarp + min(above, zero) * residual
            cut[n] -= max(faces[n], zero) + min(faces[n], zero) * factor
            hinge -= cut[n] * under_water[n]
        hinge = np.float32(hinge / depth)
        for _ in range(30):  # Newton's method.
            imbalance = gradient = zero
            for n in range(len(levels)):
                moved, weight = cut[n] + hinge, ratio * under_water[n]
                eroded = min(max(moved, zero), widths[n])
                imbalance += heights[n] * eroded + weight * min(moved, zero)
                gradient += heights[n] * (eroded == moved) + weight * (moved < zero)
            step = np.float32(imbalance / np.maximum(gradient, depth / 4))
            hinge -= step
            if abs(step) <= _SMALL_STEP:
                break
        top = len(levels) - 1
        while top >= 0 and not zero < cut[top] + hinge < widths[top]:
            top -= 1
        hinges[sample], deposits[sample] = hinge, cut[0] + hinge < 0
        highest[sample] = levels[top] if top >= 0 else -depth
    return hinges, highest, deposits

import numpy as np
import pytest

from reach_assess.evidence.wave_exposure import measured_exposure

OFFSETS = np.arange(-100, 18.1, 0.5)


def exposure(offsets, levels):
    """The toe lies at 0 and 1 m, and the crest at 18 and 7 m."""
    ground = np.interp(OFFSETS, [*offsets, 0, 18], [*levels, 1, 7], left=np.nan)
    return measured_exposure(OFFSETS, ground, 1.0, (18.0, 7.0))


@pytest.mark.parametrize(
    ("offsets", "levels", "apron", "bed_drop"),
    [
        ([-100], [1.5], (0, 0), 0),
        ([-100], [-1.5], (0, 0), 0.5),
        ([-100, -9], [-2, -2], (3, 9), 0),
        ([-100, -40, -25], [-4, -4, 1], (5, 40), 0),
        ([-100, -85, -70], [-4, -4, 1], (0, 0), 0),
        ([-1], [1], (0, 0), np.inf),
    ],
    ids=["higher", "shoaling", "a bank", "a berm", "a foreland", "unseen"],
)
def test_the_slope_runs_on_to_the_foreland_that_breaks_the_waves(offsets, levels, apron, bed_drop):
    found = exposure(offsets, levels)
    assert (*found.apron, found.bed_drop) == pytest.approx((*apron, bed_drop))

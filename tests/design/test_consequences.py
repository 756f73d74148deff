import numpy as np
import pytest
from scipy.special import ndtr

from reach_assess.design.consequences import DEPTHS, Flooding, damage_at
from reach_assess.loads.inundation import Basin, Wave, flood_depth
from reach_assess.project.settings.design import Polder
from reach_assess.reliability.distributions import Gumbel
from reach_assess.reliability.systems.load_curve import LOADS

POLDER = Polder(
    area_km2=100,
    level=0.5,
    flood_days={"mean": 5, "cv": 0.5},
    land_use={
        "houses": {"share": 0.25, "value": 100, "curve": [[1, 0.2], [4, 1]]},
        "fields": {"share": 0.75, "value": 2, "curve": [[0, 1]]},
    },
)


def test_damage_is_the_sum_over_land_uses():
    by_m2 = damage_at(POLDER, np.array([0, 0.5, 2.5, 9])) / 1e8
    assert by_m2 == pytest.approx([0, 2.5 + 1.5, 15 + 1.5, 25 + 1.5])


def test_the_loss_given_failure_is_that_of_simulated_floods():
    water, generator = Gumbel(3.0, 0.4), np.random.default_rng(1)
    peaks, critical = generator.gumbel(3.0, 0.4, 100_000), generator.normal(4.3, 0.4, 100_000)
    peaks, critical = peaks[peaks > critical], critical[peaks > critical]

    def lognormal(mean, cv):
        variance = np.log1p(cv**2)
        return generator.lognormal(np.log(mean) - variance / 2, variance**0.5, len(peaks))

    wave = Wave(0.5, peaks, lognormal(5, 0.5) * 86400)
    depths = flood_depth(Basin(1e8, 0.5), wave, lognormal(100, 1), np.array(0.5), critical)

    curve = ndtr((water.from_standard_normal(LOADS) - 4.3) / 0.4)
    loss = Flooding(POLDER, [water]).loss("piping", curve, water)
    assert loss.damage == pytest.approx(damage_at(POLDER, depths).mean(), rel=0.04)
    assert loss.deeper == pytest.approx((depths[:, None] > DEPTHS).mean(axis=0), abs=0.04)

"""CPU time and memory of the correlated estimate, for one mechanism on 1,000 sections."""

import time
import tracemalloc

import numpy as np

from reach_assess.reliability.limit_state import unit
from reach_assess.reliability.systems.line_system import Line, line_failure
from reach_assess.reliability.systems.load_curve import over_load
from reach_assess.reliability.systems.spatial import SpatialCorrelation

SECTIONS, PROFILES, SPACING = 1000, 10_000, 10.0


def main() -> None:
    random = np.random.default_rng(1)
    typical = np.array([-0.7, 0.35, 0.3, 0.4, 0.2, 0.25])
    line = Line(
        positions=SPACING * np.arange(PROFILES),
        lengths=np.full(PROFILES, SPACING),
        betas=5 + 0.2 * random.standard_normal(PROFILES),
        sections=np.arange(PROFILES) * SECTIONS // PROFILES,
        alphas=unit(typical + 0.03 * random.standard_normal((SECTIONS, len(typical)))),
        correlation=SpatialCorrelation(
            np.array([np.inf, np.inf, 200, 600, 180, 3000]), np.zeros(6)
        ),
    )
    start = time.process_time()
    probability = over_load(line_failure(line).anywhere)
    seconds = time.process_time() - start
    tracemalloc.start()
    line_failure(line)
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    print(f"P = {probability:.2e}: {seconds:.2f} s of CPU, and {megabytes:.0f} MB at most")


if __name__ == "__main__":
    main()

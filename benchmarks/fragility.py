"""CPU time of piping's models and of the fragility table: python -m benchmarks.fragility"""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from reach_assess.assessment.rows.fragility import fragility_table
from reach_assess.assessment.rows.influence import influence_table
from reach_assess.assessment.section.assessment import assess_section
from reach_assess.project.loading import load_project
from reach_assess.studies.selection import Selection
from reach_assess.studies.worth_measuring import worth_measuring

LINE = (Path(__file__).parents[1] / "examples" / "elbe" / "line.geojson").as_posix()
PROJECT = f"""format = 1
dike = {{ centreline = "{LINE}", water_side = "left" }}
standard = {{ signal = "1/3000", lower_limit = "1/1000" }}
water_level = {{ distribution = "gumbel", location = 3.5, scale = 0.3 }}
[parameters]
crest_level = 7
crest_width = 6
dike_height = 6
outer_slope = 3
inner_slope = 2.5
exit_level = 1
polder_level = 0.5
entry_distance = 30
foreland_width = 45
aquifer_thickness = 25
air_porosity = 0.2
aquifer_air_porosity = 0.1
pipe_growth_rate = 15
"""
LOGNORMAL = {
    "cover_thickness": (3, 0.15), "cover_unit_weight": (17, 0.05), "d70": (2.6e-4, 0.12),
    "aquifer_permeability": (3e-4, 0.5), "flood_duration": (8, 0.5),
    "core_friction_angle": (30, 0.1), "core_permeability": (2e-5, 1.0),
    "foreland_resistance": (10, 0.5), "hinterland_resistance": (200, 0.5),
}  # fmt: skip
CASES = {
    "piping": "[mechanisms.piping]",
    "piping with slides": "slide_frequency = 0.5\n"
    'retrogression_length = { distribution = "lognormal", mean = 35, cv = 0.6 }\n'
    "[mechanisms.piping]",
    "leaky cover": '[mechanisms.piping]\ngroundwater = "leaky_cover"',
    "Vorogushyn's chain": '[mechanisms.piping]\ntime_model = "vorogushyn"',
    "Pol's law": '[mechanisms.piping]\ntime_model = "pol"',
    "micro-instability": "[mechanisms.micro_instability]",
}
COPIES = 10


def milliseconds(work: Callable[[], object]) -> float:
    """The best of three, so that the first one pays for the caches."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return 1e3 * min(times)


def measure(name: str, file: Path) -> None:
    inputs = next(Selection(load_project(file)).inputs())
    assessment = assess_section(inputs)
    profile = milliseconds(partial(assess_section, inputs)) / len(inputs.profiles)
    tables = sum(
        milliseconds(partial(table, [assessment] * COPIES)) / COPIES
        for table in (fragility_table, influence_table)
    )
    ranking = milliseconds(partial(worth_measuring, assessment, *assessment.outcomes))
    rows = len(fragility_table([assessment]).frame)
    print(
        f"{name}: {profile:.1f} ms a profile; for a section, both tables {tables:.1f} ms "
        f"({rows} points) and the ranking {ranking:.0f} ms"
    )


if __name__ == "__main__":
    soil = "".join(
        f'{name} = {{ distribution = "lognormal", mean = {mean}, cv = {cv} }}\n'
        for name, (mean, cv) in LOGNORMAL.items()
    )
    with tempfile.TemporaryDirectory() as folder:
        for name, tables in CASES.items():
            file = Path(folder) / "project.toml"
            file.write_text(PROJECT + soil + tables, encoding="utf-8")
            measure(name, file)

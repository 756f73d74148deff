"""A dike whose soil varies enough to give a length effect, for tests of the trajectory."""

import reach_assess
from tests import projects
from tests.projects import lognormal

PARAMETERS = {
    "crest_level": {"distribution": "normal", "mean": 7.2, "sd": 0.1},
    "critical_discharge": lognormal(0.01, 1.2),
    "exit_level": 0.5,
    "polder_level": 0.8,
    "seepage_length": lognormal(85, 0.1),
    "cover_thickness": lognormal(3.5, 0.25),
    "damping": 0.7,
}
LOCATION, SCALE = 3.6, 0.33


def write_project(
    folder, more="", mechanisms=("piping",), length=2000, section_length=500, spacing=250, **values
):
    """`more` is text for the end of the file, and `values` are parameters."""
    file = projects.write_project(
        folder,
        length,
        mechanisms,
        dike={"section_length": section_length, "profile_spacing": min(spacing, section_length)},
        standard={"signal": "1/300", "lower_limit": "1/100", "trajectory_length": length},
        water_level={"location": LOCATION, "scale": SCALE},
        parameters={**PARAMETERS, **values},
    )
    file.write_text(file.read_text(encoding="utf-8") + more, encoding="utf-8")
    return file


def assess(folder, *arguments, **keys):
    return reach_assess.assess(write_project(folder, *arguments, **keys))

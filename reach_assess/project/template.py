"""The commented project file that `init` writes."""

import json
from collections.abc import Iterator
from pathlib import Path

from reach_assess.catalogue import CATALOGUE
from reach_assess.mechanisms.registry import MECHANISMS
from reach_assess.problems import InputError, Problem
from reach_assess.project.settings.distributions import describe
from reach_assess.translation.spoken import say, translated
from reach_assess.version import PROJECT_FORMAT

_ON_BY_DEFAULT = ("piping", "overflow")
_EXAMPLE_KEYS = {"revetment": {"covers": ["grass"]}}

# Nothing that describes the site has a value here, so that no example can slip into a result.
_START = f"""\
# A reach-assess project. Remove the # before a line and fill in your own value.
# `reach-assess check` on this file lists all that is still missing.
# Paths are relative to this file. Write numbers with a decimal point.
format = {PROJECT_FORMAT}

[dike]
centreline = "dike.gpkg"     # GeoPackage, shapefile, GeoJSON or file geodatabase
# water_side = "left"        # left or right, looking along the line
section_length = 100         # m
profile_spacing = 10         # m

[terrain]
rasters = ["lidar/*.tif"]    # a terrain model without trees: files, patterns or folders
# bathymetry = ["bed.tif"]   # the bed, for flow slides, waves and the outer slope
# buildings = "bag.gpkg"     # so that a house is no ditch
# water = "ditches.gpkg"     # ditches and ponds, with bed_level or depth

[standard]                   # not needed if id_field names a Dutch trajectory, such as 48-1
# signal = "1/3000"
# lower_limit = "1/1000"
# trajectory_length = 10000             # m, of the whole trajectory
# budgets = {{ piping = {{ a = 0.9 }} }}    # in the upper river area; the default is 0.4

[water_level]                # the highest level of a year, in m
# distribution = "gumbel"
# location = 4.0
# scale = 0.35
# database = "hrd.sqlite"    # or, in place of those three, Riskeer's hydraulic database

# [soil]
# model = "traject.soil"     # from D-Soil Model; it gives the cover and the sand

# [flow_slide]               # count flow slides in the bank
# repair_days = 90
"""

_PARAMETERS = """
# A parameter is a number, or a distribution with the variable's own mean and sd (or cv):
#   polder_level = 1.2
#   d70 = { distribution = "lognormal", mean = 280, cv = 0.12, unit = "um" }
# A 5 % or 95 % value is marked as such:
#   d70 = { characteristic = 230, cv = 0.12, unit = "um" }
[parameters]"""


def _mechanisms() -> Iterator[str]:
    yield "# A mechanism runs when its table is present."
    for name in MECHANISMS:
        yield f"{'' if name in _ON_BY_DEFAULT else '# '}[mechanisms.{name}]"
        for key, value in _EXAMPLE_KEYS.get(name, {}).items():
            yield f"# {key} = {json.dumps(value)}"


def _usual_parameters(name: str) -> tuple[str, ...]:
    mechanism = MECHANISMS[name].model_validate(_EXAMPLE_KEYS.get(name, {}))
    advised = sorted(mechanism.relies_on() & CATALOGUE.keys())
    return (*mechanism.parameters(()), *mechanism.parameters(("aquifer_top",)), *advised)


def _parameters() -> Iterator[str]:
    groups = {f"For {name}": _usual_parameters(name) for name in MECHANISMS}
    groups["For flow slides"] = ("slide_frequency", "retrogression_length")
    groups["Measured from the terrain, unless you give them"] = tuple(
        name for name, parameter in CATALOGUE.items() if parameter.measured
    )
    groups["For other models and options"] = tuple(CATALOGUE)
    listed: set[str] = set()
    for title, names in groups.items():
        yield f"\n# {translated(title)}"
        own = [n for n in names if not (title.startswith("For") and CATALOGUE[n].measured)]
        fresh = [CATALOGUE[name] for name in dict.fromkeys(own) if name not in listed]
        for parameter in sorted(fresh, key=lambda parameter: parameter.default is not None):
            default = ""
            if parameter.default:
                default = f"; {say('default')} {describe(parameter.default)}"
            meaning = translated(parameter.meaning.replace("`", ""))
            yield f"# {parameter.name + ' =':<30} # {meaning} [{parameter.unit}]{default}"
        listed.update(own)


def write_template(file: Path) -> None:
    start = translated("\n".join([_START, *_mechanisms(), _PARAMETERS]))
    text = "\n".join([start, *_parameters(), ""])
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("x", encoding="utf-8") as stream:
            stream.write(text)
    except OSError as error:
        cause = (
            "It exists already." if file.exists() else f"It cannot be written: {error.strerror}."
        )
        raise InputError(Problem(str(file), "", cause, "Give another name.")) from error

"""Every parameter, declared once. Validation, the template, docs and plugin help read this.

A module in this package adds its parameters by listing them in `PARAMETERS`.
"""

from dataclasses import replace
from functools import lru_cache
from importlib import import_module
from pkgutil import iter_modules

from reach_assess.catalogue.parameter import Parameter
from reach_assess.catalogue.soil_layers import SOIL_PROPERTIES, split_soil


class _Catalogue(dict[str, Parameter]):
    """It also answers for a property of a named soil, though no such name is `in` it."""

    def __missing__(self, name: str) -> Parameter:
        return _of_a_soil(name)


@lru_cache(maxsize=4096)
def _of_a_soil(name: str) -> Parameter:
    kind, soil = split_soil(name)
    if not soil:
        raise KeyError(name)
    general = SOIL_PROPERTIES.get(kind) or CATALOGUE[kind]
    length = CATALOGUE.get(f"cover_{kind}", general).correlation_length
    return replace(general, name=name, dutch=f"{general.dutch} {soil}", correlation_length=length)


def is_parameter(name: str) -> bool:
    kind, soil = split_soil(name)
    return kind in CATALOGUE or (bool(soil) and kind in SOIL_PROPERTIES)


def _collect() -> dict[str, Parameter]:
    catalogue = _Catalogue()
    for module in iter_modules(__path__):
        for parameter in getattr(import_module(f"{__name__}.{module.name}"), "PARAMETERS", ()):
            if parameter.name in catalogue:
                raise ValueError(f"parameter {parameter.name} is declared twice")
            catalogue[parameter.name] = parameter
    return catalogue


CATALOGUE = _collect()

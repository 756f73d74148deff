"""What a slope takes from a column of layers: its strata, and a parameter for each property."""

from collections.abc import Mapping, Sequence

from reach_assess.catalogue.soil_layers import SoilColumn, of_soil
from reach_assess.mechanisms.draw import Stratum
from reach_assess.mechanisms.slope_stability.soils import OVERRULED, SAND_LEVELS
from reach_assess.reliability.values import Value, plain

Given = dict[str, tuple[Value, str]]
"""Each value with its origin."""

_ABOVE_THE_TOES_M, _UNDER_THE_TOES_M = 1.0, 30.0


def strata_of(column: SoilColumn, toes: Sequence[float]) -> tuple[tuple[Stratum, ...], Given]:
    """The layers that a slip can reach. The first goes on upwards, and the last downwards."""
    low, high = (
        (min(toes) - _UNDER_THE_TOES_M, max(toes) + _ABOVE_THE_TOES_M) if toes else (-1e6, 1e6)
    )
    near = [layer for layer in column if layer.bottom < high and layer.top > low]
    near = near or [column[0] if column[0].top <= low else column[-1]]
    strata: list[Stratum] = []
    labels, given = _labels(column), {}
    for layer in near:
        soil, label = layer.soil, labels[id(layer.soil)]
        if not strata or (label, layer.is_aquifer) != (strata[-1].soil, strata[-1].is_aquifer):
            strata.append(Stratum(label, float(layer.top), layer.is_aquifer))
        for kind, (value, origin) in soil.strengths.items():
            given[of_soil(kind, label)] = plain(value), origin
    if not any(layer.is_aquifer for layer in near) and near[-1].bottom > low:
        # Nothing is known under the last layer, so the flood's head may stand there.
        strata.append(Stratum(strata[-1].soil, float(near[-1].bottom), True))
    return tuple(strata), given


def _labels(column: SoilColumn) -> dict[int, str]:
    """A soil's name, numbered where a table gives one name different values."""
    variants: dict[str, list[object]] = {}
    labels = {}
    for soil in (layer.soil for layer in column):
        own = variants.setdefault(soil.name, [])
        if (values := {kind: value for kind, (value, _) in soil.strengths.items()}) not in own:
            own.append(values)
        number = own.index(values)
        labels[id(soil)] = f"{soil.name} ({number + 1})" if number else soil.name
    return labels


def overruled(given: Mapping[str, tuple[Value, str]], from_the_layers: str) -> Given:
    """A sand level that a zone, a table or a reading gives moves the layers' aquifer."""
    return {
        of_soil(name, OVERRULED): given[name]
        for name in SAND_LEVELS
        if name in given and not given[name][1].startswith(from_the_layers)
    }

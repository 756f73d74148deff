"""Named sets of strengths by kind of soil. Choosing one is explicit, and the result says so."""

import math
from collections.abc import Mapping
from typing import Literal

from reach_assess.catalogue.slope_stability import USUAL_EXPONENT
from reach_assess.reliability.distributions import Constant, Distribution, Lognormal

Properties = Mapping[str, Distribution]
StrengthPreset = Literal["wbi2017"]

_FIVE_PER_CENT = 1.645


def _pop(mean: float, low: float) -> Distribution:
    """The source gives no spread, so its low value is taken as the 5 % quantile."""
    log_sd = math.sqrt(_FIVE_PER_CENT**2 + 2 * math.log(mean / low)) - _FIVE_PER_CENT
    return Lognormal(mean, round(mean * math.sqrt(math.expm1(log_sd**2)), 1))


def _soft(
    weight: float, ratio: float, sd: float, pop: Distribution, **more: Distribution
) -> Properties:
    undrained = {"strength_ratio": Lognormal(ratio, sd), "strength_exponent": USUAL_EXPONENT}
    return {"unit_weight": Constant(weight), **undrained, "pop": pop, **more}


_CLAY_POP, _SILT = _pop(22, 10), Lognormal(32, 2.24)

STRENGTH_PRESETS: Mapping[StrengthPreset, Mapping[str, Properties]] = {
    "wbi2017": {
        "peat": _soft(10.5, 0.42, 0.04, _pop(11, 1)),
        "clayey peat": _soft(11.5, 0.29, 0.03, _pop(11, 1)),
        "organic clay": _soft(13.0, 0.29, 0.06, _CLAY_POP),
        "clay": _soft(14.5, 0.25, 0.03, _CLAY_POP),
        "sandy clay": _soft(18.5, 0.30, 0.03, _CLAY_POP, friction_angle=_SILT),
        "dike clay": _soft(17.5, 0.31, 0.06, _pop(30, 7), friction_angle=Lognormal(32, 3.2)),
        "sand": {"unit_weight": Constant(19.5), "friction_angle": _SILT},
    }
}
"""From a transcription of the schematisation manual's tables, which were not seen themselves."""

_OTHER_NAMES = {
    "veen": "peat",
    "kleiig veen": "clayey peat",
    **dict.fromkeys(("organische klei", "venige klei", "humeuze klei"), "organic clay"),
    "klei": "clay",
    **dict.fromkeys(("silty clay", "zandige klei", "siltige klei"), "sandy clay"),
    **dict.fromkeys(("dike material", "dijksmateriaal", "dijkklei"), "dike clay"),
    "zand": "sand",
}


def soil_key(name: str) -> str:
    return " ".join(name.casefold().replace("_", " ").split())


def preset_name(name: str) -> str:
    return _OTHER_NAMES.get(soil_key(name), soil_key(name))


def is_named_sand(name: str) -> bool:
    key = soil_key(name)
    is_soft = any(word in key for word in ("klei", "clay", "veen", "venig", "peat"))
    return not is_soft and ("zand" in key or "sand" in key)

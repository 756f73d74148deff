"""Frequency lines of one location in a hydraulic database, computed by pydra-core and cached."""

import hashlib
import io
import json
import warnings
from contextlib import redirect_stdout
from dataclasses import asdict, dataclass
from functools import lru_cache
from importlib import metadata
from pathlib import Path
from typing import Any

from reach_assess.cache import Cache
from reach_assess.formats.programs.hydraulic_database import HydraulicLocation

PYDRA_VERSION = "0.0.12"
UNSUPPORTED_SYSTEMS = {16, 17, 21, 22, 23}
COMPARED_SYSTEMS = {1, 2, 3, 8, 9, 10, 12, 15, 18, 20}
"""Those for which the levels were compared with Hydra-NL's."""

_RECIPE = 1
"""Raise it when the lines are computed in another way, so that cached ones are not used."""
_UNDER_THE_RUNS_M, _OVER_THE_RUNS_M = 3.0, 1.5
_WAVES_OVER_THE_RUNS = 1.6
_HEADER_BYTES = 2**16


class LocationError(Exception):
    """pydra-core cannot compute this location. The argument says why."""


@dataclass(frozen=True)
class FrequencyLine:
    values: list[float]
    frequencies: list[float]
    highest_run: float
    has_uncertainty: bool


Lines = dict[str, FrequencyLine]
"""By pydra-core's names: h, and for waves hs with tspec or tp, if the location has them."""


def installed_pydra() -> str | None:
    try:
        return metadata.version("pydra-core")
    except metadata.PackageNotFoundError:
        return None


def frequency_lines(
    location: HydraulicLocation, with_uncertainty: bool, with_waves: bool, cache: Cache | None
) -> Lines:
    """Raises LocationError."""
    lines: Lines = {}
    for waves in (False, True) if with_waves else (False,):
        recipe = (_RECIPE, PYDRA_VERSION, _stamp(location.path), location.name, with_uncertainty)
        key = hashlib.sha256(repr((*recipe, waves)).encode()).hexdigest()
        if cache and (stored := cache.get(key)):
            lines |= {name: FrequencyLine(**line) for name, line in json.loads(stored).items()}
            continue
        found = _computed(location, with_uncertainty, waves, key)
        if cache:
            cache.put(
                key, json.dumps({name: asdict(line) for name, line in found.items()}).encode()
            )
        lines |= found
    return lines


def _stamp(path: Path) -> tuple[object, ...]:
    """SQLite counts each change in its header, so gigabytes need not be read."""
    with path.open("rb") as stream:
        header = hashlib.sha256(stream.read(_HEADER_BYTES)).hexdigest()
    return header, path.stat().st_size, path.stat().st_mtime_ns


@lru_cache(maxsize=4096)
def _computed(location: HydraulicLocation, with_uncertainty: bool, waves: bool, key: str) -> Lines:
    """`key` tells the versions of a file apart."""
    try:
        with redirect_stdout(io.StringIO()), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            place = _open(location)
            runs = next(iter(place.get_model().get_loading().model.values()))
            names = ["h"]
            if waves:
                periods = [name for name in ("tspec", "tp") if hasattr(runs, name)]
                names = ["hs", periods[0]] if periods and hasattr(runs, "hs") else []
            lines = {name: _line(place, name, with_uncertainty) for name in names}
    except Exception as error:  # It has no errors of its own.
        raise LocationError(f"{type(error).__name__}: {error}") from error
    return {name: line for name, line in lines.items() if line}


def _open(location: HydraulicLocation) -> Any:
    from pydra_core import HRDatabase
    from pydra_core.location.model.statistics.stochastics.model_uncertainty import ModelUncertainty

    # It keeps these on the class, so a location would inherit those of the one before it.
    ModelUncertainty.model_uncertainties.clear()
    ModelUncertainty.correlations.clear()
    return HRDatabase(str(location.path)).create_location(location.name)


def _line(place: Any, name: str, with_uncertainty: bool) -> FrequencyLine | None:
    from pydra_core import ExceedanceFrequencyLine

    model = place.get_model()
    lowest, highest = map(float, model.get_loading().get_quantile_range(name, 0.0, 1.0, 3))
    if name != "h" and not highest > 0:
        return None
    known = model.get_statistics().get_model_uncertainties().get_model_uncertainty(name)
    is_uncertain = with_uncertainty and known is not None and known.sigma > 0
    calculation = ExceedanceFrequencyLine(name, model_uncertainty=is_uncertain)
    if name == "h":
        calculation.set_range(round(lowest - _UNDER_THE_RUNS_M, 1), highest + _OVER_THE_RUNS_M)
    else:
        calculation.set_range(0.0, _WAVES_OVER_THE_RUNS * highest + 0.3)
    line = calculation.calculate(place)
    values, frequencies = line.level.tolist(), line.exceedance_frequency.tolist()
    return FrequencyLine(values, frequencies, highest, bool(is_uncertain))

"""How long a flood must last for piping: each model's failure modes, and what it reads."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from reach_assess.arrays import Metres
from reach_assess.mechanisms.base import SECONDS_PER_DAY
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.flood_wave import FloodMechanism
from reach_assess.mechanisms.piping import pipe_growth
from reach_assess.mechanisms.piping.cover import cover_at_exit, exit_head, sand_depth
from reach_assess.mechanisms.piping.leaky_cover import Groundwater

TimeModelName = Literal["steady", "vorogushyn", "pol"]

HEAVE_PARAMETERS = ("critical_heave_gradient", "heave_model_factor")
_SAND = ("aquifer_permeability", "aquifer_thickness")


@dataclass(frozen=True)
class Resistance:
    """What the soil can take, however long the flood lasts. The heads hold their model factors."""

    flow: Groundwater
    uplift_head: Metres
    crack_loss: Metres
    critical_head: Metres


@dataclass(frozen=True)
class TimeModel:
    mode_levels: Callable[[Draw, Resistance, FloodMechanism], Mapping[str, Metres]]
    parameters: tuple[str, ...]
    unconfirmed: tuple[str, ...] = ()


def _level_that_gives(head_under_cover: Metres, draw: Draw, flow: Groundwater) -> Metres:
    rise = head_under_cover + exit_head(draw) - draw.polder_level
    return draw.polder_level + rise / flow.damping


def _uplift_level(draw: Draw, resistance: Resistance) -> Metres:
    return _level_that_gives(resistance.uplift_head, draw, resistance.flow)


def _erosion_level(draw: Draw, resistance: Resistance) -> Metres:
    return exit_head(draw) + resistance.crack_loss + resistance.critical_head


def _steady(draw: Draw, resistance: Resistance, flood: FloodMechanism) -> dict[str, Metres]:
    """The peak lasts for ever."""
    gradient = draw.heave_model_factor * draw.critical_heave_gradient
    return {
        "uplift": _uplift_level(draw, resistance),
        "heave": _level_that_gives(gradient * cover_at_exit(draw).thickness, draw, resistance.flow),
        "erosion": _erosion_level(draw, resistance),
    }


def _vorogushyn(draw: Draw, resistance: Resistance, flood: FloodMechanism) -> dict[str, Metres]:
    """A front arrives, the cover lifts, and a pipe grows at a fixed rate (Vorogushyn et al.)."""
    uplift, erosion = _uplift_level(draw, resistance), _erosion_level(draw, resistance)
    length, seconds = resistance.flow.seepage_length, flood.seconds(draw)
    at_exit, depth = exit_head(draw), sand_depth(draw)
    sand = (draw.aquifer_permeability, draw.aquifer_air_porosity)
    needed = pipe_growth.front_resistance(length, *sand) / seconds
    crossing = length / draw.pipe_growth_rate * SECONDS_PER_DAY / seconds
    threshold = np.maximum(uplift, erosion) - at_exit
    return {
        "seepage": at_exit + pipe_growth.front_peak(flood.steps, needed, depth),
        "uplift": uplift,
        "erosion": erosion,
        "growth": at_exit + pipe_growth.chain_peak(flood.steps, needed, depth, threshold, crossing),
    }


def _pol(draw: Draw, resistance: Resistance, flood: FloodMechanism) -> dict[str, Metres]:
    """The steady modes, and a pipe whose speed follows the head (Pol et al.)."""
    levels, at_exit = _steady(draw, resistance, flood), exit_head(draw)
    length = resistance.flow.seepage_length
    speed = pipe_growth.pol_speed(draw.erosion_coefficient, draw.aquifer_permeability, length)
    peak = pipe_growth.pol_peak(
        flood.steps,
        levels["uplift"] - at_exit,
        levels["heave"] - at_exit,
        resistance.crack_loss,
        resistance.critical_head,
        pipe_growth.pol_critical_length(length, draw.aquifer_thickness) / length,
        speed * flood.seconds(draw) / length,
    )
    return {**levels, "growth": at_exit + peak}


TIME_MODELS: Mapping[TimeModelName, TimeModel] = {
    "steady": TimeModel(_steady, HEAVE_PARAMETERS),
    "vorogushyn": TimeModel(
        _vorogushyn,
        (*_SAND, "aquifer_air_porosity", "pipe_growth_rate"),
        ("the delay by a seepage front and by a fixed rate of pipe growth",),
    ),
    "pol": TimeModel(
        _pol,
        (*HEAVE_PARAMETERS, *_SAND, "erosion_coefficient"),
        ("that no pipe is left from an earlier flood",),
    ),
}

"""Piping: the cover lifts, sand heaves up through it, and a pipe erodes back to the river."""

from collections.abc import Collection, Mapping
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from reach_assess.arrays import Metres
from reach_assess.mechanisms.base import Reliance
from reach_assess.mechanisms.draw import Draw
from reach_assess.mechanisms.flood_wave import FloodMechanism
from reach_assess.mechanisms.piping import leaky_cover
from reach_assess.mechanisms.piping.cover import (
    Cover,
    cover_at_exit,
    critical_uplift_head,
)
from reach_assess.mechanisms.piping.erosion_rules import EROSION_RULES, ErosionModel, SoilClass
from reach_assess.mechanisms.piping.leaky_cover import Groundwater
from reach_assess.mechanisms.piping.time_models import (
    HEAVE_PARAMETERS,
    TIME_MODELS,
    Resistance,
    TimeModelName,
)
from reach_assess.mechanisms.shape import seepage_length, seepage_length_parameters
from reach_assess.mechanisms.speed_hints import SpeedHints
from reach_assess.schema import SEMI_PROBABILISTIC, Column

_FIRST_AXES = (
    *("aquifer_permeability", "aquifer_top", "cover_thickness", "piping_model_factor"),
    *seepage_length_parameters(()),
    *("seepage_length", "damping", "cover_unit_weight", "uplift_model_factor", "d70"),
    *("polder_level", "aquifer_thickness", *HEAVE_PARAMETERS, "exit_level"),
)
"""Sobol points are most even along their first axes, so what weighs most comes first."""


def _safety_factor(mode: str, label: str, dutch_label: str) -> Column:
    meaning = "Semi-probabilistic, at `semi_probabilistic_level`. Empty where that is no load."
    labels = (f"Safety factor, {label}", f"Veiligheidsfactor {dutch_label}")
    return Column(f"fos_{mode}", "real", *labels, meaning)


class Piping(FloodMechanism):
    """Uplift, heave and backward erosion under the dike. Failure takes all three."""

    name = "piping"
    label = "Piping"
    dutch_label = "Piping"
    speed_hints = SpeedHints(reads_site=False)
    columns = (
        Column("seepage_length", "real", "Seepage length (m)", "Kwelweglengte (m)"),
        Column("cover_thickness", "real", "Cover at the exit (m)", "Deklaagdikte (m)"),
        Column("damping", "real", "Damping at the exit", "Dempingsfactor"),
        Column("critical_head", "real", "Critical head (m)", "Kritiek verval (m)"),
        _safety_factor("uplift", "uplift", "opbarsten"),
        _safety_factor("heave", "heave", "heave"),
        _safety_factor("erosion", "backward erosion", "terugschrijdende erosie"),
        Column(
            "pf_semi_probabilistic",
            "probability",
            "Semi-probabilistic probability",
            "Semi-probabilistische faalkans",
            "From the three safety factors, for a steady flood on the intact governing profile. "
            "Only for Sellmeijer 2011 with the submerged weight. The verdict does not use it.",
        ),
        *SEMI_PROBABILISTIC,
    )

    erosion_model: ErosionModel = "sellmeijer_2011"
    """The rule for the critical head. `bligh` and `lane` need a `soil_class`, or the parameter
    `creep_coefficient`."""
    soil_class: SoilClass | None = None
    """Gives Bligh's or Lane's coefficient wherever `creep_coefficient` is not given."""
    uplift_weight: Literal["submerged", "total"] = "submerged"
    """The weight of the cover that resists uplift. `total` is not on the safe side."""
    groundwater: Literal["given", "leaky_cover"] = "given"
    """`leaky_cover` works out the damping and the entry point from the resistances of foreland
    and hinterland, in place of `damping`, `entry_distance` and `seepage_length`."""
    time_model: TimeModelName = "steady"
    """`steady`: the peak lasts for ever. `vorogushyn`: a seepage front, rupture, the critical head
    and growth at a fixed rate, in that order. `pol`: the growth law of Pol et al."""

    @model_validator(mode="after")
    def _choices_agree(self) -> Self:
        classes = EROSION_RULES[self.erosion_model].creep_coefficients
        if self.soil_class is not None and not classes:
            raise ValueError('soil_class is for erosion_model = "bligh" or "lane".')
        if self.soil_class is not None and self.soil_class not in classes:
            raise ValueError(
                f"{self.erosion_model} has no coefficient for {self.soil_class}. Choose from "
                f"{', '.join(classes)}, or give the parameter creep_coefficient."
            )
        if self.time_model == "pol" and not self.erosion_model.startswith("sellmeijer"):
            raise ValueError("Pol's growth law needs one of Sellmeijer's erosion models.")
        if self.time_model == "steady" and self.model_fields_set & {"flood_wave", "hydrograph"}:
            raise ValueError('A flood wave needs time_model = "pol" or "vorogushyn".')
        return self

    def parameters(self, given: Collection[str]) -> tuple[str, ...]:
        from_levels = "aquifer_top" in given and "cover_thickness" not in given
        leaky = self.groundwater == "leaky_cover"
        names = dict.fromkeys(
            (
                "aquifer_top" if from_levels else "cover_thickness",
                *("cover_unit_weight", "polder_level", "exit_level"),
                *("uplift_model_factor", "piping_model_factor"),
                *(leaky_cover.PARAMETERS if leaky else seepage_length_parameters(given)),
                *(() if leaky else ("damping",)),
                *EROSION_RULES[self.erosion_model].parameters,
                "crack_factor",
                *TIME_MODELS[self.time_model].parameters,
                *(() if self.time_model == "steady" else self.duration_parameters),
            )
        )
        if self.soil_class is not None and "creep_coefficient" not in given:
            del names["creep_coefficient"]
        return tuple(dict.fromkeys([*(name for name in _FIRST_AXES if name in names), *names]))

    def relies_on(self) -> frozenset[str]:
        return frozenset({Reliance.EXITS})

    def mode_levels(self, draw: Draw) -> Mapping[str, Metres]:
        cover, flow = cover_at_exit(draw), self.flow(draw)
        resistance = Resistance(
            flow,
            uplift_head=draw.uplift_model_factor * self.uplift_head(cover),
            crack_loss=draw.crack_factor * cover.thickness,
            critical_head=draw.piping_model_factor * self.critical_head(draw, flow.seepage_length),
        )
        return TIME_MODELS[self.time_model].mode_levels(draw, resistance, self)

    def flow(self, draw: Draw) -> Groundwater:
        if self.groundwater == "leaky_cover":
            return leaky_cover.groundwater(draw)
        return Groundwater(seepage_length(draw), draw.damping)

    def uplift_head(self, cover: Cover) -> Metres:
        head = critical_uplift_head(cover)
        return head + cover.thickness if self.uplift_weight == "total" else head

    def critical_head(self, draw: Draw, length: Metres) -> Metres:
        rule = EROSION_RULES[self.erosion_model]
        if self.soil_class is not None and "creep_coefficient" not in draw:
            coefficient = np.array(rule.creep_coefficients[self.soil_class])
            draw = draw.replace(creep_coefficient=coefficient)
        return rule.critical_head(draw, length)

    def details(self, means: Draw, norm_level: float, norm: float) -> Mapping[str, object]:
        flow = self.flow(means)
        return {
            "seepage_length": flow.seepage_length,
            "cover_thickness": cover_at_exit(means).thickness,
            "damping": flow.damping,
            "critical_head": self.critical_head(means, flow.seepage_length),
        }

    def unconfirmed(self) -> tuple[str, ...]:
        items = []
        if self.erosion_model == "ojha":
            items.append("Ojha's rule, which gives many times Sellmeijer's critical head")
        if self.uplift_weight == "total":
            items.append("uplift against the total weight, which is not on the safe side")
        return (*items, *TIME_MODELS[self.time_model].unconfirmed)

    def cautions(self, given: Collection[str]) -> tuple[str, ...]:
        replaced = [n for n in ("damping", "entry_distance", "seepage_length") if n in given]
        if self.groundwater == "leaky_cover" and replaced:
            caution = f"The leaky-cover model does not use the given {', '.join(replaced)}."
            return (caution, *super().cautions(given))
        return super().cautions(given)

"""The `[flow_slide]` table."""

from typing import Annotated, Literal

from pydantic import Field, NonNegativeFloat

from reach_assess.mechanisms.flow_slide.occurrence import FrequencyFormula
from reach_assess.settings_table import SettingsTable

RepairDays = Annotated[float, Field(gt=0, le=36500)]


class FlowSlideSettings(SettingsTable):
    """Flow slides in the bank. They count when this table or a slide parameter is given."""

    repair_days: RepairDays = 365
    """Days until a slide is found and repaired. More than a year counts as a year."""
    dike_type: Literal["sand", "clay"] = "sand"
    """The dike's core, which says what mechanisms matter at level 1."""
    level1: Literal["probabilistic", "semi_probabilistic"] = "probabilistic"
    """The form of level 1 that gives `verdict_level1`. Both are reported."""
    scenario_distances: tuple[NonNegativeFloat | Literal["inner_crest"], ...] = (
        20.0,
        10.0,
        0.0,
        "inner_crest",
    )
    """Slides to tabulate, by how many metres before the outer toe they stop."""
    scenario_lengths: tuple[NonNegativeFloat, ...] = ()
    """More slides to tabulate, by their retrogression length from the channel edge, in m."""
    scenario_repair_days: tuple[RepairDays, ...] = (14.0, 90.0, 365.0)
    """Repair times to tabulate."""
    frequency_formula: FrequencyFormula = Field(default_factory=FrequencyFormula)
    """Constants of the formula that stands in for `slide_frequency`."""

"""The `[profiles]` table: how the dike is found on a profile, and what the user knows better."""

from dataclasses import asdict, fields
from typing import Self

from pydantic import Field, model_validator

from reach_assess.formats.paths import VectorSource
from reach_assess.settings_table import SettingsTable
from reach_assess.terrain.survey_rules import SurveyRules


class ProfileSettings(SettingsTable):
    """How the dike is found on a profile, and what you know better. Lengths are in m."""

    corrections: VectorSource | None = None
    """Points that win over detection: a copy of the result's `profile_points` in which you have
    moved some, any point layer with a `kind`, or a table of `kind` with `x` and `y`, or with
    `profile_id` and `offset_m`."""
    dike_lines: VectorSource | None = None
    """Toe and crest lines that win over detection: a copy of the result's `dike_lines` in which
    you have moved some, or any line layer with a `kind`."""
    toe_lines: VectorSource | None = None
    """Lines along the outer toe, the inner toe or both. A profile takes the first that it meets
    on either side of the crest."""
    entry_lines: VectorSource | None = None
    """Lines where the outer water enters the aquifer. They give `entry_distance`."""
    exit_points: VectorSource | None = None
    """Points where piping may come out. On the nearest profile they replace the detected ones.
    A field `exit_level` gives their level; otherwise the terrain does."""
    crest_search: float = Field(default=SurveyRules.crest_search, ge=1, le=200, strict=True)
    """How far from the line the top of the dike may lie; at most 200."""
    outer_search: float = Field(default=SurveyRules.outer_search, ge=5, le=1000, strict=True)
    """How far waterward of the line the outer toe may lie; at most 1000."""
    inner_search: float = Field(default=SurveyRules.inner_search, ge=5, le=1000, strict=True)
    """How far landward of the line the inner toe and the exits may lie; at most 1000."""
    exit_search: float = Field(default=SurveyRules.exit_search, ge=0, le=1000, strict=True)
    """How far behind the inner toe a ditch or low spot counts as an exit; at most 1000."""
    channel_search: float = Field(default=SurveyRules.channel_search, ge=20, le=2000, strict=True)
    """How far waterward of the line the edge of a channel may lie; at most 2000."""
    neighbour_search: float = Field(default=SurveyRules.neighbour_search, ge=0, le=200, strict=True)
    """How far along the dike a profile may borrow what a house or ramp hides; 0 for never."""
    low_spot_depth: float = Field(default=SurveyRules.low_spot_depth, ge=0.01, le=10, strict=True)
    """A place on the crest that is this much lower than the profiles beside it gets its own."""
    unseen_ditch_depth: float = Field(
        default=SurveyRules.unseen_ditch_depth, ge=0, le=10, strict=True
    )
    """How far the bottom of a hole behind the toe is taken to lie below its lower rim. The
    default is unconfirmed: use the depth in your ditch register."""
    max_cell_size: float = Field(default=SurveyRules.max_cell_size, gt=0, le=25, strict=True)
    """A raster with larger cells gives a crest level, but no slopes or toes."""
    min_channel_depth: float = Field(
        default=SurveyRules.min_channel_depth, ge=2, le=20, strict=True
    )
    """A bank that is lower than this is no channel."""
    max_waterline_gap: float = Field(
        default=SurveyRules.max_waterline_gap, ge=0, le=1000, strict=True
    )
    """The widest gap between the land and the surveyed bed that a straight line may bridge."""
    min_surveyed_foreland: float = Field(
        default=SurveyRules.min_surveyed_foreland, ge=10, le=2000, strict=True
    )
    """How far from the outer toe the bed must be known to say that there is no channel."""
    assumed_toe_distance: float = Field(
        default=SurveyRules.assumed_toe_distance, ge=0, le=500, strict=True
    )
    """Line to outer toe, where the terrain shows no toe. `foreland_width` then counts from here."""
    check_water_side: bool = Field(default=True, strict=True)
    """Flag a trajectory whose terrain suggests that the water is on the other side."""

    @model_validator(mode="after")
    def _searches_agree(self) -> Self:
        if self.crest_search > min(self.outer_search, self.inner_search):
            raise ValueError("crest_search cannot be more than outer_search or inner_search.")
        if self.min_surveyed_foreland >= self.channel_search:
            raise ValueError("channel_search must be more than min_surveyed_foreland.")
        return self

    def without_files(self) -> "ProfileSettings":
        return ProfileSettings(**asdict(self.rules), check_water_side=self.check_water_side)

    @property
    def rules(self) -> SurveyRules:
        return SurveyRules(*(float(getattr(self, field.name)) for field in fields(SurveyRules)))

"""The `[standard]` table: each trajectory's norm and budgets."""

from typing import Literal

from pydantic import Field, PositiveFloat, field_validator, model_validator

from reach_assess.settings_table import SettingsTable


class FromField(SettingsTable):
    """A value that each trajectory takes from an attribute of its line."""

    field: str
    """The attribute's name."""


class BudgetSettings(SettingsTable):
    """One mechanism's share of the norm, and its length effect."""

    share: float | None = Field(None, gt=0, le=1)
    """The share ω of the norm."""
    a: float | None = Field(None, gt=0, le=1)
    """The part of the trajectory that is prone to it, in N = 1 + a·L/b."""
    b: PositiveFloat | None = None
    """The length of an independent stretch, in m."""
    n: float | None = Field(None, ge=1)
    """A fixed length factor N, in place of `a` and `b`."""

    @model_validator(mode="after")
    def _one_length_effect(self) -> "BudgetSettings":
        if self.n is not None and (self.a is not None or self.b is not None):
            raise ValueError("Give either n, or a and b.")
        return self


class StandardSettings(SettingsTable):
    """The norm, and how it is shared out. A line whose id is a Dutch trajectory's, such as `48-1`,
    takes the norm and the length that are left out from the national table."""

    signal: str | float | FromField | None = None
    """The signal value, such as `"1/3000"`, or `{ field = "NORM_SW" }`."""
    lower_limit: str | float | FromField | None = None
    """The highest probability allowed, written likewise. Verdicts use this one."""
    trajectory_length: PositiveFloat | FromField | None = None
    """Length of the whole trajectory, in m. Without it the line's length is taken, and a
    section passes only if it would on the longest trajectory too."""
    semi_probabilistic: Literal["lower_limit", "signal"] = "lower_limit"
    """The norm whose water level and reliability index the semi-probabilistic check takes."""
    categories: Literal[2023, 2017] = 2023
    """The edition of the categories."""
    budgets: dict[str, BudgetSettings] = Field(default_factory=dict)
    """Changes to the budgets, by mechanism: `piping = { a = 0.9 }`."""

    @field_validator("categories", mode="before")
    @classmethod
    def _year_in_quotes(cls, value: object) -> object:
        return int(value) if isinstance(value, str) and value.isdigit() else value

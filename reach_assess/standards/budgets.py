"""A trajectory's norm, and the share of it that each mechanism may use."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

SLIDE_SHARE = 0.01
"""The share of the norm under which flow slides, as a mechanism of their own, are negligible."""


@dataclass(frozen=True)
class Budget:
    """The share ω, and the length effect: either a fixed `n`, or N = 1 + a·L/b."""

    share: float
    a: float = 0.0
    b: float = 1.0
    n: float | None = None

    def trajectory_factor(self, length: float) -> float:
        return self.n if self.n is not None else 1 + self.a * length / self.b

    def section_factor(self, length: float) -> float:
        return 1.0 if self.n is not None else max(1.0, self.a * length / self.b)


DEFAULT_BUDGETS: Mapping[str, Budget] = {
    "piping": Budget(0.24, a=0.4, b=300),
    # No statutory share: ours comes out of "other", with macro-stability's length effect.
    "micro_instability": Budget(0.01, a=0.033, b=50),
    "overflow": Budget(0.24, n=2),
    "overtopping": Budget(0.24, n=2),
    "slope_stability": Budget(0.04, a=0.033, b=50),
    "revetment": Budget(0.10, n=3),
}


@dataclass(frozen=True)
class Norm:
    """What one trajectory must meet. Probabilities are per year."""

    signal: float
    lower_limit: float
    trajectory_length: float
    budgets: Mapping[str, Budget]
    edition: int = 2023
    length_is_given: bool = True
    semi_probabilistic: Literal["lower_limit", "signal"] = "lower_limit"
    note: str = ""
    """What was not typed, and where it is from."""

    @property
    def for_safety_factors(self) -> float:
        """The norm at which a semi-probabilistic check is made."""
        return self.signal if self.semi_probabilistic == "signal" else self.lower_limit

    def trajectory_target(self, mechanism: str) -> float:
        return self.budgets[mechanism].share * self.lower_limit

    def length_factor(self, mechanism: str) -> float:
        return self.budgets[mechanism].trajectory_factor(self.trajectory_length)

    def profile_target(self, mechanism: str) -> float:
        return self.trajectory_target(mechanism) / self.length_factor(mechanism)

    def target_length(self, mechanism: str) -> float:
        """The metres of dike whose share of the budget is one profile's target."""
        return self.trajectory_length / self.length_factor(mechanism)

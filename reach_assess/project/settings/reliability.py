"""The `[reliability]` table: the method for a profile, and correlations between its parameters."""

from collections.abc import Collection
from pathlib import Path
from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from reach_assess.catalogue import CATALOGUE
from reach_assess.problems import Problems, suggest
from reach_assess.reliability.copula import Correlations, correlation_matrix, is_consistent
from reach_assess.reliability.methods import Method
from reach_assess.settings_table import SettingsTable

MethodName: TypeAlias = Literal["importance_sampling", Method]


class ParameterCorrelation(SettingsTable):
    """Two parameters that go together, on every profile where both have a spread."""

    between: tuple[str, str]
    """The two parameters, such as `["d70", "aquifer_permeability"]`."""
    rho: Annotated[float, Field(ge=-1, le=1)]
    """The correlation of their Gaussian copula."""


class ReliabilitySettings(SettingsTable):
    """How a profile's probability is found. The default method is the fastest and most exact."""

    method: MethodName = "importance_sampling"
    """`importance_sampling`, `numerical_integration`, `monte_carlo`, `directional_sampling`,
    `form`, `sorm`, `form_then_directional_sampling` or `directional_sampling_with_form`."""
    by_mechanism: dict[str, MethodName] = Field(default_factory=dict)
    """Another method for some mechanisms: `{ piping = "form" }`."""
    target_cov: float = Field(0.05, ge=1e-3, le=0.5)
    """The relative error at which a method other than the default stops sampling."""
    max_samples: int = Field(1_000_000, ge=1000, le=1_000_000_000)
    """Points, directions or lines after which such a method gives up, as not converged."""
    correlations: tuple[ParameterCorrelation, ...] = ()
    """Correlated parameters: `[{ between = ["d70", "aquifer_permeability"], rho = 0.7 }]`."""

    def method_for(self, mechanism: str) -> MethodName:
        return self.by_mechanism.get(mechanism, self.method)

    @property
    def pairs(self) -> Correlations:
        return tuple((*pair.between, pair.rho) for pair in self.correlations)


def check_reliability(
    settings: ReliabilitySettings, mechanisms: Collection[str], file: Path, problems: Problems
) -> None:
    for name in settings.by_mechanism:
        if name not in mechanisms:
            cause = f"The project runs no mechanism '{name}'."
            problems.error(file, "[reliability] by_mechanism", cause, suggest(name, mechanisms))
    place = "[reliability] correlations"
    seen: set[frozenset[str]] = set()
    for first, second, _ in settings.pairs:
        for name in (first, second):
            if name not in CATALOGUE:
                cause = f"There is no parameter '{name}'."
                problems.error(file, place, cause, suggest(name, CATALOGUE))
        if first == second:
            problems.error(file, place, f"'{first}' is paired with itself.", "Name two parameters.")
        elif frozenset((first, second)) in seen:
            problems.error(file, place, f"'{first}' and '{second}' are paired twice.", "Keep one.")
        seen.add(frozenset((first, second)))
    names = sorted(set().union(*seen))
    if names and not is_consistent(correlation_matrix(names, settings.pairs)):
        cause = "These correlations contradict each other."
        mend = "A pair that is not listed has rho = 0: list it, or weaken the others."
        problems.error(file, place, cause, mend)

"""A fault tree's structure: gates over basic events, either of which may be used many times."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter


class TreeError(ValueError):
    """A tree that cannot be evaluated: it has a cycle, or is too large."""

    def __init__(self, cause: str, mend: str) -> None:
        super().__init__(cause, mend)
        self.cause, self.mend = cause, mend


@dataclass(frozen=True)
class Gate:
    """Fails when `needed` of its inputs do: 1 for OR, all of them for AND."""

    inputs: tuple[str, ...]
    needed: int

    @property
    def label(self) -> str:
        if self.needed == 1:
            return "OR"
        return "AND" if self.needed == len(self.inputs) else f"{self.needed}/{len(self.inputs)}"


@dataclass(frozen=True, eq=False)
class FaultTree:
    """Any input that is not a gate is a basic event."""

    top: str
    gates: Mapping[str, Gate]

    @cached_property
    def names(self) -> tuple[str, ...]:
        """All that the top depends on, depth first: an order that keeps a diagram small."""
        seen: dict[str, None] = {}
        waiting = [self.top]
        while waiting:
            name = waiting.pop()
            if name not in seen:
                seen[name] = None
                waiting.extend(reversed(self.gates[name].inputs) if name in self.gates else ())
        return tuple(seen)

    @cached_property
    def events(self) -> tuple[str, ...]:
        return tuple(name for name in self.names if name not in self.gates)

    def gates_from_below(self) -> list[str]:
        """The gates under the top, each after its inputs. A cycle anywhere is refused."""
        try:
            order = list(
                TopologicalSorter({n: gate.inputs for n, gate in self.gates.items()}).static_order()
            )
        except CycleError as error:
            raise TreeError(
                f"The gates form a cycle: {' -> '.join(reversed(error.args[1]))}.",
                "A gate cannot depend on itself: remove one of these inputs.",
            ) from None
        used = set(self.names)
        return [name for name in order if name in self.gates and name in used]

"""A whole result in memory, for use from Python."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path

import pandas as pd

from reach_assess.assessment.execution.runner import Execution
from reach_assess.assessment.run import stream_tables
from reach_assess.layers.table import Table
from reach_assess.project.loading import load_project


class Result(Mapping[str, pd.DataFrame]):
    """The layers by name: `result["piping"]` or `result.piping`. Map layers are GeoDataFrames."""

    def __init__(self, tables: Iterable[Table]) -> None:
        pieces: dict[str, list[pd.DataFrame]] = defaultdict(list)
        for table in tables:
            pieces[table.layer.name].append(table.frame)
        self._layers = {name: pd.concat(part, ignore_index=True) for name, part in pieces.items()}

    def __getitem__(self, layer: str) -> pd.DataFrame:
        return self._layers[layer]

    def __iter__(self) -> Iterator[str]:
        return iter(self._layers)

    def __len__(self) -> int:
        return len(self._layers)

    def __getattr__(self, layer: str) -> pd.DataFrame:
        try:
            return self.__dict__["_layers"][layer]
        except KeyError:
            raise AttributeError(f"this result has no layer {layer!r}") from None

    def __repr__(self) -> str:
        return f"Result({', '.join(self)})"


def assess(project: str | PathLike[str], *, workers: int = 1) -> Result:
    """Assess the project in a TOML file. Raises InputError, with every problem, for bad input.

    With more than one worker, a script must call this under `if __name__ == "__main__":`.
    """
    return Result(stream_tables(load_project(Path(project)), Execution(workers)))

"""The inputs, each with its origin."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from reach_assess.layers.assessment import READINGS, RUN_INFO
from reach_assess.layers.table import Row
from reach_assess.output.report.blocks import Block, Cell, Facts, Grid, Heading, Listing, Paragraph
from reach_assess.output.report.source import Source, grouped
from reach_assess.output.result_file import CHECKSUM_PREFIX

_MOST_ORIGINS = 3
_MOST_FILES, _MOST_READINGS = 200, 400
_FIRST_ROWS = "The first {shown} of {count} rows. The layer {name} has them all."


@dataclass
class ParameterUse:
    """One parameter, over all governing profiles."""

    unit: str
    distributions: set[str] = field(default_factory=set)
    """No more than two are kept: that is enough to know that it varies."""
    origins: dict[str, None] = field(default_factory=dict)
    lowest: float = float("inf")
    highest: float = float("-inf")

    @property
    def is_uniform(self) -> bool:
        same_mean = not self.lowest < self.highest
        return len(self.distributions) == len(self.origins) == 1 and same_mean


def parameter_uses(source: Source) -> dict[str, ParameterUse]:
    uses: dict[str, ParameterUse] = {}
    for row in source.records("parameters"):
        use = uses.setdefault(row["parameter"], ParameterUse(row["unit"] or ""))
        if len(use.distributions) < 2:
            use.distributions.add(row["distribution"] or "")
        use.origins[row["origin"] or ""] = None
        if row["mean"] is not None:
            use.lowest, use.highest = min(use.lowest, row["mean"]), max(use.highest, row["mean"])
    return uses


def inputs(source: Source, uses: Mapping[str, ParameterUse]) -> Iterator[Block]:
    say, info = source.say, source.result.info
    if uses:
        yield Heading(say("Parameters"))
        yield Paragraph(say("As used on the governing profiles."), quiet=True)
        header = [say("Parameter"), say("Value"), say("Unit"), say("Origin")]
        yield Grid(header, [_use_row(source, name, use) for name, use in uses.items()])
    if readings := list(source.records(READINGS.name)):
        yield Heading(source.language.label(READINGS))
        yield source.grid(READINGS.columns, readings[:_MOST_READINGS])
    if len(readings) > _MOST_READINGS:
        shown = {"shown": _MOST_READINGS, "count": len(readings), "name": READINGS.name}
        yield Paragraph(say(_FIRST_ROWS, **shown), True)
    files = [key for key in info if key.startswith(CHECKSUM_PREFIX)]
    if files:
        yield Heading(say("Files"))
        rows = [[Cell(key.removeprefix(CHECKSUM_PREFIX)), Cell(info[key])] for key in files]
        yield Grid([say("File"), say("Checksum")], rows[:_MOST_FILES])
    if len(files) > _MOST_FILES:
        yield Paragraph(
            say(_FIRST_ROWS, shown=_MOST_FILES, count=len(files), name="run_info"), True
        )
    yield Heading(source.language.label(RUN_INFO))
    facts = (key for key in info if key not in {*files, "project_text", "title"} and info[key])
    yield Facts([(source.language.word(key), Cell(info[key])) for key in facts])
    if info.get("project_text"):
        yield Heading(say("Project file"))
        yield Listing(info["project_text"])


def _use_row(source: Source, name: str, use: ParameterUse) -> list[Cell]:
    number, origins = source.language.number, [source.note(origin) for origin in use.origins]
    if use.lowest < use.highest:
        value = source.say("mean {low} to {high}", low=number(use.lowest), high=number(use.highest))
    elif len(use.distributions) > 1:
        value = source.say("differs between sections")
    else:
        value = source.distribution(next(iter(use.distributions)))
    origin = "; ".join(origins[:_MOST_ORIGINS]) + ("; …" if len(origins) > _MOST_ORIGINS else "")
    return [
        Cell(source.parameter_name(name)),
        Cell(value),
        Cell(source.say(use.unit)),
        Cell(origin),
    ]


def parameter_grid(source: Source, rows: Sequence[Row]) -> Grid:
    """One section's values, with a column for each mechanism."""
    mechanisms, cells = list(grouped(rows, "mechanism")), []
    for name, own in grouped(rows, "parameter").items():
        by_mechanism = grouped(own, "mechanism")
        values = (Cell(_values(source, by_mechanism[mechanism])) for mechanism in mechanisms)
        origins = "; ".join(dict.fromkeys(source.note(row["origin"]) for row in own))
        unit = Cell(source.say(own[0]["unit"] or ""))
        cells.append([Cell(source.parameter_name(name)), unit, *values, Cell(origins)])
    names = map(source.mechanism_name, mechanisms)
    return Grid([source.say("Parameter"), source.say("Unit"), *names, source.say("Origin")], cells)


def _values(source: Source, rows: Sequence[Row]) -> str:
    """Once if all subsoil scenarios agree, and else for each of them."""
    number, percent = source.language.number, source.language.percent
    texts = [number(row["mean"]) + (f" ± {number(row['sd'])}" if row["sd"] else "") for row in rows]
    if len(set(texts)) < 2:
        return "".join(texts[:1])
    return "; ".join(
        f"{row['scenario']} ({percent(row['scenario_weight'])}): {text}"
        for row, text in zip(rows, texts, strict=True)
    )

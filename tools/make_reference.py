"""Writes docs/reference/ from the declarations in the code: python tools/make_reference.py"""

import json
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from typer.main import get_command

from reach_assess.assessment.rows.fragility import FRAGILITY
from reach_assess.assessment.rows.influence import INFLUENCE
from reach_assess.catalogue import CATALOGUE
from reach_assess.catalogue.lasting import LASTING
from reach_assess.catalogue.presets import PRESETS
from reach_assess.cli.main import app
from reach_assess.design import layers as design
from reach_assess.layers import assessment as layers
from reach_assess.layers import flow_slides as slide_layers
from reach_assess.layers import trajectory as system_layers
from reach_assess.layers.boils import BOILS
from reach_assess.layers.doubts import DOUBTS
from reach_assess.layers.soil_layers import SOIL_LAYERS
from reach_assess.mechanisms.registry import MECHANISMS
from reach_assess.output.comparison import layers as comparison
from reach_assess.output.result_file import RESULT_COLUMNS
from reach_assess.problems import Code
from reach_assess.project.settings.distributions import describe
from reach_assess.project.settings.document import TABLES
from reach_assess.project.settings.load_model import ModelRunSettings, RecordSettings
from reach_assess.project.settings.soil import RasterSettings
from reach_assess.project.settings.validation import nested_models
from reach_assess.project.settings.water_level import DatabaseSettings, WaterLevelSettings
from reach_assess.schema import Column, Layer
from reach_assess.studies.given_flood import flood_layer
from reach_assess.version import PROJECT_FORMAT

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "reference"
_NOTICE = "<!-- Written by tools/make_reference.py. Change the declarations, not this page. -->"


def _cell(text: str | None) -> str:
    return " ".join((text or "").split()).replace("|", "\\|")


def _table(headers: Sequence[str], rows: Iterable[Sequence[str | None]]) -> str:
    lines = [headers, ["---"] * len(headers), *rows]
    return "\n".join("| " + " | ".join(map(_cell, line)) + " |" for line in lines)


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True)
    if value is None or isinstance(value, BaseModel) or value in ((), [], {}):
        return ""
    return f"`{json.dumps(value, default=lambda model: model.model_dump(exclude_none=True))}`"


def _choices(annotation: Any) -> list[Any]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for argument in get_args(annotation) for choice in _choices(argument)]


def project_tables() -> Iterator[tuple[str, type[BaseModel]]]:
    """Every table of the project file with its title, each nested one after its parent."""
    seen: set[type[BaseModel]] = set()

    def walk(title: str, model: type[BaseModel]) -> Iterator[tuple[str, type[BaseModel]]]:
        if model not in seen:
            seen.add(model)
            yield title, model
            for key, field in model.model_fields.items():
                for nested in nested_models(field.annotation):
                    yield from walk(f"{title}.{key}", nested)

    tables: list[tuple[str, type[BaseModel]]] = [
        *TABLES.items(),
        ("water_level", WaterLevelSettings),
        ("water_level (from a hydraulic database)", DatabaseSettings),
        ("water_level (fitted to a record)", RecordSettings),
        ("water_level (from model runs)", ModelRunSettings),
        ("parameters (a level from a raster)", RasterSettings),
        *((f"mechanisms.{name}", model) for name, model in MECHANISMS.items()),
    ]
    for title, model in tables:
        yield from walk(title, model)


def project_file() -> Iterator[str]:
    yield "# The project file"
    yield (
        "A TOML file. Paths are relative to it, and an unknown key is an error. A mechanism runs "
        "when its table is present. `[parameters]` takes the [parameters](parameters.md)."
    )
    top = [
        ("`format`", "required", f"The format's version: {PROJECT_FORMAT}."),
        ("`title`", "the file's name", "Shown on maps and reports."),
        ("`preset`", "", "A [preset](parameters.md#presets), or a list of them."),
    ]
    yield _table(("key", "default", "meaning"), top)
    for title, model in project_tables():
        yield f"## {title}"
        yield _cell(model.__doc__)
        rows = []
        for key, field in model.model_fields.items():
            meaning = field.description or ""
            if unnamed := [c for c in _choices(field.annotation) if str(c) not in meaning]:
                meaning += f" Also takes {', '.join(f'`{choice}`' for choice in unnamed)}."
            rows.append((f"`{key}`", _default(field), meaning))
        if rows:
            yield _table(("key", "default", "meaning"), rows)


def parameters() -> Iterator[str]:
    yield "# Parameters"
    yield (
        "[Soil and parameters](../how-to/soil-and-parameters.md) tells how to write them. A mean "
        "outside the range is refused. *d* is the correlation length along the dike, in m. What "
        "*lasts* learns from a [survived flood](../methods/survival.md)."
    )
    rows = []
    for p in CATALOGUE.values():
        default = f"{describe(p.default)}: {p.source}" if p.default else ""
        default += " (**unconfirmed**)" * p.unconfirmed
        if p.measured:
            default = f"measured; else {default}" if default else "measured"
        units, (low, high) = ", ".join([p.unit, *p.other_units]), p.plausible
        length = f"{p.correlation_length:g}" if p.correlation_length else ""
        rows.append(
            (
                f"`{p.name}`",
                p.meaning,
                p.dutch,
                units,
                f"{low:g} to {high:g}",
                default,
                length,
                "yes" * (p.name in LASTING),
            )
        )
    yield _table(
        ("name", "meaning", "Dutch", "unit, other units", "range", "default", "*d*", "lasts"), rows
    )
    yield "## Presets"
    for name, preset in PRESETS.items():
        yield f"### {name}"
        yield f"{preset.meaning} {preset.warning}".strip()
        values = ((f"`{key}`", describe(value)) for key, value in preset.values.items())
        yield _table(("parameter", "value"), values)


def result_layers() -> dict[str, list[Layer]]:
    """By the command that writes them."""
    every = list(MECHANISMS.values())

    def declared_in(module: object) -> list[Layer]:
        return [value for value in vars(module).values() if isinstance(value, Layer)]

    return {
        "run": [
            *declared_in(layers),
            *map(layers.mechanism_layer, every),
            layers.profiles_layer(every),
            *declared_in(slide_layers),
            system_layers.REACHES,
            system_layers.REACH_MECHANISMS,
            DOUBTS,
            BOILS,
            FRAGILITY,
            INFLUENCE,
            SOIL_LAYERS,
            system_layers.weak_links_layer(every),
            system_layers.indices_layer(every),
            system_layers.fault_tree_layer(every),
            system_layers.EXTERNAL_RESULTS,
            RESULT_COLUMNS,
        ],
        "fragility": [flood_layer(every)],
        "design": [
            *declared_in(design),
            design.measures_layer(every),
            design.variants_layer(every),
        ],
        "compare": declared_in(comparison),
    }


def _columns(columns: Iterable[Column]) -> str:
    rows = ((f"`{c.name}`", c.kind, f"{c.label}. {c.meaning}") for c in columns)
    return _table(("column", "type", "meaning"), rows)


def result() -> Iterator[str]:
    yield "# The result"
    yield (
        "A GeoPackage 1.3 with QGIS styles inside, in the terrain's projected CRS. Probabilities "
        "are per year, lengths in metres. The layers of a feature that is not used are absent."
    )
    own = [layers.mechanism_layer(mechanism).columns for mechanism in MECHANISMS.values()]
    common = [column for column in own[0] if all(column in columns for columns in own)]
    yield "## Every mechanism's layer has"
    yield _columns(common)
    for command, declared in result_layers().items():
        yield f"## From `{command}`"
        for layer in declared:
            shared = common if layer.name in MECHANISMS else []
            yield f"### {layer.name}"
            yield f"A row is {layer.row}. {'A map layer.' if layer.geometry else 'A table.'}"
            if columns := [column for column in layer.columns if column not in shared]:
                yield _columns(columns)


def command_line() -> dict[str, Any]:
    """A command within another goes by both names."""
    return {
        f"{name} {inner_name}".strip(): inner
        for name, command in vars(get_command(app))["commands"].items()
        for inner_name, inner in getattr(command, "commands", {"": command}).items()
    }


def commands() -> Iterator[str]:
    yield "# Commands"
    yield (
        "Exit 0: done, even where the dike fails. Exit 2: bad input, with each problem's file, "
        "place, cause and mend. Exit 1: a fault in reach-assess.\n\n"
        "`--progress json` prints one object a line, with `event`: `progress` (`done`, `total`), "
        "`preparing` (the same, with a `task`), "
        "`problem` and `warning` (`file`, `place`, `cause`, `mend`, `code`, `key`), and last "
        "`done`. `key` is that of the project file, such as `parameters.d70`, or empty. `code` is "
        f"one of {', '.join(f'`{code}`' for code in Code)}."
    )
    for name, command in command_line().items():
        yield f"## reach-assess {name}"
        yield _cell(command.help)
        rows = (
            (
                ", ".join(
                    f"`{o if o[0] == '-' else o.upper()}`" for o in (*p.opts, *p.secondary_opts)
                ),
                p.help,
            )
            for p in command.params
        )
        yield _table(("takes", "meaning"), rows)


def pages() -> dict[str, str]:
    writers = (project_file, parameters, result, commands)
    return {
        f"{write.__name__.replace('_', '-')}.md": "\n\n".join([_NOTICE, *filter(None, write())])
        + "\n"
        for write in writers
    }


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for file_name, text in pages().items():
        (FOLDER / file_name).write_text(text, encoding="utf-8", newline="\n")

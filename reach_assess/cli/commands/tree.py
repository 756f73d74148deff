"""The `tree` command."""

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reach_assess.cli.reporting import (
    OverwriteOption,
    ProgressOption,
    ProgressStyle,
    emit,
    emit_warnings,
    reporting,
)
from reach_assess.cli.terminal import echo_warnings, echo_written, figures
from reach_assess.translation.spoken import say, translated

if TYPE_CHECKING:
    from reach_assess.project.tree_file import TreeFile
    from reach_assess.studies.tree_analysis import TreeAnalysis

_CUT_SETS_SHOWN = 30


def tree(
    file: Annotated[Path, typer.Argument(help="The fault tree's TOML file.", show_default=False)],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Draw the tree: .svg, .png or .pdf.")
    ] = None,
    overwrite: OverwriteOption = False,
    progress: ProgressOption = ProgressStyle.BAR,
) -> None:
    """Evaluate a fault tree: its probability, minimal cut sets and importance measures."""
    from reach_assess.project.tree_file import read_tree
    from reach_assess.studies.tree_analysis import analyse_tree, captions

    with reporting(progress, "Fault tree"):
        source = read_tree(file)
        analysis = analyse_tree(source)
        if output is not None:
            from reach_assess.output.plots.fault_tree import check_picture, draw_tree

            check_picture(output, overwrite=overwrite, inputs=(file,))
            draw_tree(source.tree, captions(source), output)
    if progress == ProgressStyle.JSON:
        emit_warnings(source.warnings)
        emit("done", output=output and output.resolve(), **_fields(source, analysis))
        return
    echo_warnings(source.warnings, err=True)
    if as_json:
        typer.echo(json.dumps(_fields(source, analysis)))
    else:
        typer.echo("\n".join(_as_lines(source, analysis)))
    if output is not None:
        echo_written(output, err=as_json)


def _fields(source: "TreeFile", analysis: "TreeAnalysis") -> dict[str, object]:
    importance = {
        name: {key: value if math.isfinite(value) else None for key, value in asdict(found).items()}
        for name, found in analysis.importances.items()
    }
    return {
        "top": source.tree.top,
        "probability": analysis.probability,
        "minimal_cut_sets": analysis.cut_sets,
        "cut_set_probabilities": analysis.cut_set_probabilities,
        "importance": importance,
    }


def _as_lines(source: "TreeFile", analysis: "TreeAnalysis") -> list[str]:
    if analysis.probability is None:
        lines = [
            translated(
                f"{source.tree.top} rests on computed mechanisms, so it has a probability for each "
                f'section. Put fault_tree = "{source.file.name}" under [system] in a project.'
            )
        ]
    else:
        lines = [f"P({source.tree.top}) = " + figures(f"{analysis.probability:.4e}")]
    lines += ["", translated(f"Minimal cut sets: {len(analysis.cut_sets)}")]
    chances = analysis.cut_set_probabilities
    for number, cut_set in enumerate(analysis.cut_sets[:_CUT_SETS_SHOWN]):
        lines.append(
            "  " + (figures(f"{chances[number]:.4e}  ") if chances else "") + ", ".join(cut_set)
        )
    if len(analysis.cut_sets) > _CUT_SETS_SHOWN:
        lines.append(say("  ... and more, which --json lists."))
    if analysis.importances:
        width = max(map(len, [say("Event"), *analysis.importances]))
        headings = ("Probability", "Birnbaum", "Fussell-Vesely", "Achievement", "Reduction")
        lines += [
            "",
            say("Event").ljust(width)
            + "".join(f"{translated(heading):>16}" for heading in headings),
        ]
        for name, found in analysis.importances.items():
            values = (source.probabilities[name], *asdict(found).values())
            lines.append(
                name.ljust(width) + "".join(figures(f"{value:>16.4g}") for value in values)
            )
    return lines

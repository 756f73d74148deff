"""The `plot` command."""

from pathlib import Path
from typing import Annotated

import typer

from reach_assess.cli.reporting import OverwriteOption
from reach_assess.cli.terminal import echo_written


def plot(
    result: Annotated[Path, typer.Argument(help="A result of `run` or `profiles`.")],
    section: Annotated[str, typer.Argument(help="The section_id.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The PNG to write.")],
    overwrite: OverwriteOption = False,
) -> None:
    """Draw a section's governing profile, with its damaged forms."""
    from reach_assess.output.files import check_target
    from reach_assess.output.plots.section import draw_section
    from reach_assess.output.result_file import open_result

    check_target(output, overwrite=overwrite, inputs=[result], suffix=".png")
    draw_section(open_result(result), section, output)
    echo_written(output)

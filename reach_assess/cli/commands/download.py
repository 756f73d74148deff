"""The `download` commands. Nothing else in the program goes online."""

from pathlib import Path
from typing import Annotated

import typer

from reach_assess.cli.commands.run import ProjectArgument
from reach_assess.cli.reporting import (
    OverwriteOption,
    ProgressOption,
    ProgressStyle,
    emit,
    emit_warnings,
    reporting,
)
from reach_assess.cli.terminal import echo, echo_warnings
from reach_assess.problems import Problem

TRAJECTORY_URL = "https://geo.rijkswaterstaat.nl/services/ogc/wvp/nbpw/wfs"
TERRAIN_URL = "https://service.pdok.nl/rws/ahn/wcs/v1_0"


def trajectory(
    name: Annotated[str, typer.Argument(help="Its number, such as 48-1.", show_default=False)],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="A .gpkg or .geojson; by default named after it."),
    ] = None,
    url: Annotated[str, typer.Option(help="The address of the WFS.")] = TRAJECTORY_URL,
    layer: Annotated[
        str, typer.Option(help="The layer of that service.")
    ] = "nbpw:nbpw_dijktrajecten_formeel",
    overwrite: OverwriteOption = False,
    progress: ProgressOption = ProgressStyle.BAR,
) -> None:
    """Get the official line of a Dutch trajectory."""
    from reach_assess.downloads.trajectory import download_trajectory

    output = output or Path(f"{name.strip()}.gpkg")
    with reporting(progress, "Downloading") as advance:
        advance(0, 1)
        warnings = download_trajectory(name, output, url, layer, overwrite=overwrite)
    advice = f'Wrote {output}. Name it as centreline in [dike], with id_field = "TRAJECT_ID".'
    _close(progress, output, warnings, advice)


def terrain(
    project: ProjectArgument,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The folder for the tiles; by default ahn beside it."),
    ] = None,
    url: Annotated[str, typer.Option(help="The address of the WCS.")] = TERRAIN_URL,
    width: Annotated[
        float | None,
        typer.Option(min=20, max=3000, help="Metres to either side; by default what is searched."),
    ] = None,
    progress: ProgressOption = ProgressStyle.BAR,
) -> None:
    """Get AHN's terrain model for the strip that a project needs. A second run carries on."""
    from reach_assess.downloads.strip import tiles_of
    from reach_assess.downloads.terrain import download_terrain

    output = output or project.parent / "ahn"
    with reporting(progress, "Downloading") as advance:
        tiles = tiles_of(project, width)
        kept, warnings = download_terrain(tiles, output, url, advance)
    advice = (
        f"{len(tiles)} tiles are in {output}, of which {kept} were there already. "
        "Name that folder as rasters in [terrain]."
    )
    _close(progress, output, warnings, advice)


def _close(style: ProgressStyle, output: Path, warnings: list[Problem], advice: str) -> None:
    if style == ProgressStyle.JSON:
        emit_warnings(warnings)
        emit("done", output=output.resolve())
        return
    echo_warnings(warnings)
    echo(advice)

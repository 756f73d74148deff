"""Tries each raster on a few lines across the dike, to see that it holds what it is taken for."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from reach_assess.arrays import Array, Metres
from reach_assess.formats.raster_files import RasterFiles
from reach_assess.formats.raster_headers import Header
from reach_assess.formats.readings import reading_of
from reach_assess.problems import Problems, some_of
from reach_assess.terrain.ground.grid import Grid
from reach_assess.terrain.ground.rasters import RasterGround, open_tiles
from reach_assess.terrain.ground.tiles import Tile
from reach_assess.terrain.line.alignment import Alignment

_PLACES, _PLACE_SPACING_M = 100_000, 10.0
_MOST_TILES, _LINES_A_TILE = 100, 3
_ACROSS = np.arange(-60.0, 61.0)
_GREATEST_RELIEF_M = 60.0
"""Over `_ACROSS`. No dike is so high, but one of a metre is, in centimetres."""
_CLIFF_M, _MOST_CLIFFS = 2.0, 4
_OTHER_LEVEL_M, _DIFFERING_SHARE = 0.5, 0.03


def check_cover(ground: RasterGround, alignments: Iterable[Alignment], problems: Problems) -> None:
    """Warn where the line lies outside every tile. This reads no cells."""
    places, _ = _along(alignments)
    outside = 1 - ground.covers(places.real, places.imag).mean()
    file = ground.grids[0].tiles[0].path
    if outside == 1:
        cause = "Neither this raster nor any other in [terrain] rasters lies under the dike."
        problems.warn(file, "", cause, "Check the tiles, and the CRS of both line and terrain.")
    elif outside > 0:
        cause = f"There is no raster under about {max(1, round(100 * outside))} % of the line."
        problems.warn("", "[terrain] rasters", cause, "Add the missing tiles.")


def check_datums(headers: Sequence[Header], problems: Problems) -> None:
    """Levels are not converted, so all files that name their datum must name the same."""
    by_datum = {header.datum: header for header in reversed(headers) if header.datum}
    if len(by_datum) > 1:
        stated = "; ".join(f"{h.source.name} in {datum}" for datum, h in sorted(by_datum.items()))
        cause = f"The rasters have different vertical datums: {stated}."
        mend = "Convert them to the datum of the water levels, and give them that CRS."
        problems.error(headers[0].source.path, "", cause, mend)


def check_levels(
    files: RasterFiles,
    ground: RasterGround,
    alignments: Iterable[Alignment],
    meaning: str,
    problems: Problems,
) -> None:
    """Note each raster's range near the dike; refuse a wrong unit, and notice a rival raster."""
    headers = {(header.tile.path, header.tile.part): header for header in files.headers}
    for header in files.headers:
        reading = reading_of(header.source)
        reading.meaning, reading.unit, reading.note = meaning, "m", header.description
        reading.datum = header.datum
    lines = list(_lines_by_tile(ground, *_along(alignments)))
    wrong, overruled, buried = [], [], []
    with open_tiles():
        for grid, tile, points in lines[:: len(lines) // _MOST_TILES + 1]:
            header = headers[tile.path, tile.part]
            own = _own_levels(grid, tile, points)
            reading_of(header.source).include(own)
            stored = own if np.isfinite(own).any() else _beyond_range(grid, tile, points)
            if _is_too_steep(stored):
                wrong.append((header, stored))
                continue
            excess = _excess_of_peers(ground, grid, points, own)
            if not _differs(np.abs(excess), own):
                continue
            overruled.append(str(header.source.name))
            rival = _rival(ground, grid, points[excess > _OTHER_LEVEL_M], headers)
            if rival and rival.source.entry == header.source.entry and _differs(excess, own):
                buried.append((rival, header))
    if wrong:
        _refuse_unit(*wrong[0], len(wrong) - 1, problems)
    if buried:
        _refuse_rival(*buried[0], problems)
    elif overruled:
        cause = (
            f"Other rasters overlap {some_of(overruled)}, and differ by over {_OTHER_LEVEL_M:g} m. "
            "The one that is listed first counts."
        )
        mend = "Name only the terrain model of one survey."
        problems.warn(files.headers[0].source.path, "", cause, mend)


def _along(alignments: Iterable[Alignment]) -> tuple[Array, Array]:
    """Places on the dike, and the landward direction at each."""
    stretches = [stretch for alignment in alignments for stretch in alignment.stretches]
    length = sum(stretch.end_m - stretch.start_m for stretch in stretches)
    spread = [(s, s.spread(max(_PLACE_SPACING_M, length / _PLACES))) for s in stretches]
    return (
        np.concatenate([stretch.position(chainages) for stretch, chainages in spread]),
        np.concatenate([stretch.landward(chainages) for stretch, chainages in spread]),
    )


def _lines_by_tile(
    ground: RasterGround, places: Array, landward: Array
) -> Iterator[tuple[Grid, Tile, Array]]:
    for grid in ground.grids:
        # A bed lies beside the dike, and not under it.
        sides = np.concatenate([places + offset * landward for offset in (0, _ACROSS[0])])
        inside, tiles = grid.tiles_at(sides.real, sides.imag)
        order = np.lexsort((inside, tiles))
        numbers, starts = np.unique(tiles[order], return_index=True)
        for number, own in zip(numbers, np.split(inside[order], starts[1:]), strict=False):
            own = np.unique(own % len(places))
            chosen = own[((np.arange(_LINES_A_TILE) + 0.5) * len(own) / _LINES_A_TILE).astype(int)]
            yield grid, grid.tiles[number], places[chosen, None] + _ACROSS * landward[chosen, None]


def _is_too_steep(levels: Metres) -> bool:
    relief = np.fmax.reduce(levels, axis=1) - np.fmin.reduce(levels, axis=1)
    cliffs = (np.abs(np.diff(levels)) > _CLIFF_M).sum(axis=1)
    steep = (relief > _GREATEST_RELIEF_M) & (cliffs > _MOST_CLIFFS)
    return bool(2 * steep.sum() > np.isfinite(relief).sum())


def _own_levels(grid: Grid, tile: Tile, points: Array) -> Metres:
    return RasterGround((replace(grid, tiles=(tile,)),)).levels_at(points.real, points.imag)


def _beyond_range(grid: Grid, tile: Tile, points: Array) -> Array:
    """High land in centimetres or millimetres has values that no ground has in metres."""
    shrunk = replace(tile, scale=tile.scale / 1000, offset=tile.offset / 1000)
    return 1000 * _own_levels(grid, shrunk, points)


def _peers(ground: RasterGround, grid: Grid) -> tuple[Grid, ...]:
    """The rasters that are as fine: a coarser one differs on every slope."""
    return tuple(each for each in ground.grids if each.resolution == grid.resolution)


def _excess_of_peers(ground: RasterGround, grid: Grid, points: Array, own: Metres) -> Metres:
    """How far the levels that count lie above a tile's own."""
    if len(peers := _peers(ground, grid)) == len(grid.tiles) == 1:
        return np.zeros(own.shape)
    return RasterGround(peers).levels_at(points.real, points.imag) - own


def _differs(excess: Metres, own: Metres) -> bool:
    return bool((excess > _OTHER_LEVEL_M).sum() > max(3, _DIFFERING_SHARE * np.isfinite(own).sum()))


def _rival(
    ground: RasterGround, grid: Grid, points: Array, headers: Mapping[tuple[str, str], Header]
) -> Header | None:
    """The first raster with levels at these points."""
    for peer in _peers(ground, grid) if len(points) else ():
        for number in np.unique(peer.tiles_at(points.real, points.imag)[1]):
            if np.isfinite(_own_levels(peer, tile := peer.tiles[number], points)).any():
                return headers[tile.path, tile.part]
    return None


def _refuse_rival(higher: Header, lower: Header, problems: Problems) -> None:
    """Only its name put the higher one first, and higher ground is the unsafe side."""
    cause = (
        f"It covers the same ground as {lower.source}, and lies over {_OTHER_LEVEL_M:g} m higher "
        "in places, as a surface model, a picture or another survey would."
    )
    mend = "Name only the terrain model, or list the rasters one by one with the best first."
    problems.error(higher.source, "", cause, mend)


def _refuse_unit(header: Header, levels: Metres, others: int, problems: Problems) -> None:
    cause = (
        f"Its levels run from {np.nanmin(levels):.0f} to {np.nanmax(levels):.0f} m within "
        f"{_ACROSS[-1]:.0f} m of the dike, so their unit is probably cm or mm."
    )
    if others:
        cause += f" So it is with {others} more tiles."
    mend = 'Set [terrain] level_unit = "cm" or "mm"; or nodata, if one value marks the gaps.'
    if header.states_unit:
        cause += f" The file itself says {header.unit}, which wins over level_unit."
        mend = "Convert the levels, or correct the unit or the vertical CRS in the file."
    problems.error(header.source, "", cause, mend)

import numpy as np
import pytest
import rasterio
from rasterio.transform import from_origin

from reach_assess.terrain.ground.grid import Grid
from reach_assess.terrain.ground.pages import MOST_PAGES, PAGE_CELLS
from reach_assess.terrain.ground.rasters import RasterGround
from reach_assess.terrain.ground.tiles import Tile


def test_a_plane_comes_back_across_tiles_and_more_pages_than_are_held(tmp_path):
    height, width = 3 * PAGE_CELLS + 5, (MOST_PAGES // 4 + 3) * PAGE_CELLS // 2 + 7
    tiles = []
    for left in (-width, 0):
        path = tmp_path / f"{left}.tif"
        x, y = np.arange(left, left + width) + 0.5, -np.arange(height)[:, None] - 0.5
        with rasterio.open(
            path, "w", "GTiff", width, height, 1, None, from_origin(left + 0.5, 9, 1, 1), "float32"
        ) as raster:
            raster.write(x / 64 + y / 8, 1)
        tiles.append(Tile(str(path), "GTiff", left, 0, width, height, (), 1.0, 0.0, False, ()))
    ground = RasterGround((Grid((1.0, 0.0, 0.0, 0.0, -1.0, 0.0), None, 1.0, tuple(tiles)),))
    random = np.random.default_rng(1)
    x, y = random.uniform(1 - width, width - 1, 50_000), random.uniform(1 - height, -1, 50_000)
    assert ground.levels_at(x, y) == pytest.approx(x / 64 + y / 8, abs=1e-5)
    assert np.isnan(ground.levels_at([width + 0.1, np.nan, np.inf], [-5, -5, -5])).all()

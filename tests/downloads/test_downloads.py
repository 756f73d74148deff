import json

import numpy as np
import pyogrio
import pytest
import rasterio
import shapely

from reach_assess import InputError, assess
from reach_assess.downloads import service
from reach_assess.downloads.strip import tiles_of
from reach_assess.downloads.terrain import download_terrain
from reach_assess.downloads.trajectory import download_trajectory
from tests.projects import DIKE, X0, Y0, run_command, write_project
from tests.services import Services, complaint, geotiff, serving, trajectory

LINE = [[X0, Y0], [X0 + 300, Y0]]
LAYER = "nbpw:nbpw_dijktrajecten_formeel"


@pytest.fixture
def services(monkeypatch):
    monkeypatch.setattr(service, "PAUSES", (0.001, 0.001))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    features = [
        trajectory("48-1", LINE),
        trajectory("48-2", LINE, 3000),
        trajectory("9-1", [[5, 52], [6, 52]]),
    ]
    with serving(Services(lambda x, y: np.interp(Y0 - y, *DIKE), features)) as running:
        yield running


def test_from_a_number_to_a_result(services, tmp_path):
    line, url = tmp_path / "line.gpkg", services.url
    done = run_command("download", "trajectory", "48-1", "-o", line, "--url", f"{url}/old/wfs")
    assert done.returncode == 0 and "Warning" not in done.stdout, done.stderr
    project = write_project(
        tmp_path,
        mechanisms=["overflow"],
        dike={"centreline": "line.gpkg", "id_field": "TRAJECT_ID"},
        terrain={"rasters": ["ahn"]},
        standard=dict.fromkeys(("signal", "lower_limit", "trajectory_length")),
        parameters={"entry_distance": None},
    )
    address = f"{url}/wcs?request=GetCapabilities&service=WCS"
    done = run_command("download", "terrain", project, "--url", address, "--progress", "json")
    events = [json.loads(text) for text in done.stdout.splitlines()]
    assert [event["event"] for event in events] == ["progress"] * 5 + ["done"], done.stderr
    boxes = [shapely.box(*rasterio.open(file).bounds) for file in (tmp_path / "ahn").iterdir()]
    assert shapely.union_all(boxes).equals(shapely.box(X0 - 150, Y0 - 150, X0 + 450, Y0 + 150))
    result = assess(project)
    assert list(result.sections.crest_level) == pytest.approx([7] * 3)
    assert result.reaches.lower_limit[0] == 1e-4


def fetch_tiles(services, folder, width=50):
    tiles = tiles_of(write_project(folder, 300), width)
    return download_terrain(tiles, folder / "ahn", f"{services.url}/wcs", lambda *_: None)


FLAT = np.zeros((100, 100))
FAULTS = {
    "status 503": lambda status, body: (503, b"Busy"),
    "cut short": lambda status, body: (200, body[:-20], len(body)),
    "damaged": lambda status, body: (200, body[: len(body) // 2]),
    "no GeoTIFF": lambda status, body: (200, b"<html>Please log in</html>"),
    "other ground": lambda status, body: (200, geotiff(FLAT, X0, Y0)),
    "not in RD New": lambda status, body: (200, geotiff(FLAT, X0 - 50, Y0, crs="EPSG:3857")),
    "levels in metres": lambda status, body: (200, geotiff(FLAT + 700, X0 - 50, Y0)),
    "ground levels": lambda status, body: (200, geotiff(FLAT, X0 - 50, Y0, kind="uint8")),
}


@pytest.mark.parametrize("words", FAULTS)
def test_a_bad_reply_is_tried_again_and_never_kept(services, tmp_path, words):
    services.faults = [FAULTS[words]] * 3
    with pytest.raises(InputError, match=words):
        fetch_tiles(services, tmp_path)
    assert not list(tmp_path.glob("ahn/*"))
    services.faults = [FAULTS[words]] * 2
    assert fetch_tiles(services, tmp_path) == (0, [])


def test_a_second_run_carries_on_and_mends_a_damaged_tile(services, tmp_path):
    refusal = complaint("InvalidParameterValue", "size", "No more than MAXSIZE=4000.")
    services.faults = [None, None, lambda status, body: (400, refusal)]
    with pytest.raises(InputError, match="MAXSIZE=4000"):
        fetch_tiles(services, tmp_path)
    first, _ = sorted(tmp_path.glob("ahn/*"))
    assert len(services.requests) == 3
    first.write_bytes(first.read_bytes()[:-100])
    assert fetch_tiles(services, tmp_path)[0] == 1
    assert fetch_tiles(services, tmp_path, width=30)[0] == 4
    assert len(services.requests) == 6
    assert fetch_tiles(services, tmp_path, width=80)[0] == 0


def test_only_water_gets_a_warning(services, tmp_path):
    services.ground = lambda x, y: np.full(x.shape, np.nan)
    [warning] = fetch_tiles(services, tmp_path)[1]
    assert "No tile has any level" in warning.cause


def test_a_long_dike_is_cut_within_the_services_limit_and_a_foreland_widens_the_strip(tmp_path):
    tiles = tiles_of(write_project(tmp_path, 30_000), None)
    assert max(max(t.east - t.west, t.north - t.south) for t in tiles) <= 2000
    assert max(tile.north for tile in tiles) == Y0 + 410


@pytest.mark.parametrize(
    ("name", "path", "layer", "words"),
    [
        ("84-1", "/wfs", LAYER, "no trajectory '84-1'. Did you mean"),
        ("9-1", "/wfs", LAYER, "no line in the Netherlands"),
        ("48-1", "/wfs", "wvp:other", "Unknown typeNames"),
        ("48-1", "/gone", LAYER, "status 404"),
    ],
)
def test_a_trajectory_that_cannot_be_had(services, tmp_path, name, path, layer, words):
    with pytest.raises(InputError, match=words):
        download_trajectory(name, tmp_path / "a.gpkg", services.url + path, layer, overwrite=False)
    assert not list(tmp_path.iterdir()) and len(services.requests) == 1


def test_a_changed_norm_is_named_and_a_file_is_not_replaced_unasked(services, tmp_path):
    file, url = tmp_path / "line.geojson", f"{services.url}/wfs"
    [warning] = download_trajectory("48-2", file, url, LAYER, overwrite=False)[:1]
    assert "NORM_SW, 3000 years" in warning.cause
    assert list(pyogrio.read_dataframe(file).TRAJECT_ID) == ["48-2"]
    with pytest.raises(InputError, match="overwrite"):
        download_trajectory("48-1", file, url, LAYER, overwrite=False)


def test_a_server_that_has_stopped(services, tmp_path):
    with serving(Services()) as stopped:
        url = f"{stopped.url}/wfs"
    with pytest.raises(InputError, match="cannot be reached"):
        download_trajectory("48-1", tmp_path / "a.gpkg", url, LAYER, overwrite=False)

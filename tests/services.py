"""Loopback stand-ins for the trajectory WFS and the AHN WCS, with their documented limits."""

import json
import re
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pyogrio
import rasterio
import shapely
from rasterio.io import MemoryFile
from rasterio.transform import from_origin
from scipy.ndimage import map_coordinates

NODATA = 3.4028235e38


def complaint(code, locator, text):
    return (
        '<?xml version="1.0"?><ows:ExceptionReport xmlns:ows="http://www.opengis.net/ows/2.0">'
        f'<ows:Exception exceptionCode="{code}" locator="{locator}"><ows:ExceptionText>{text}'
        "</ows:ExceptionText></ows:Exception></ows:ExceptionReport>"
    ).encode()


def geotiff(levels, west, north, cell=0.5, crs="EPSG:28992", kind="float32"):
    with MemoryFile() as memory:
        with memory.open(
            driver="GTiff", width=levels.shape[1], height=levels.shape[0], count=1, crs=crs,
            transform=from_origin(west, north, cell, cell), dtype=kind, compress="deflate",
            nodata=NODATA if kind == "float32" else None,
        ) as raster:  # fmt: skip
            raster.write(np.nan_to_num(levels, nan=NODATA).astype(kind), 1)
        return memory.read()


class Services:
    """`ground` takes x and y. Each of `faults` spoils one reply: from status and body to others."""

    def __init__(self, ground=None, features=()):
        self.ground, self.features = ground, list(features)
        self.requests, self.faults, self.url = [], [], ""

    def reply(self, path, query):
        self.requests.append(query)
        status, body = self._coverage(query) if path == "/wcs" else self._features(query)
        if path not in ("/wcs", "/wfs"):
            status, body = 404, b"<html>Not found</html>"
        fault = self.faults.pop(0) if self.faults else None
        return fault(status, body) if fault else (status, body)

    def _coverage(self, query):
        usual = {"service": "WCS", "version": "2.0.1", "request": "GetCoverage"}
        usual |= {"coverageId": "dtm_05m", "format": "image/tiff"}
        if wrong := [key for key in usual if query.get(key) != [usual[key]]]:
            return 400, complaint("InvalidParameterValue", wrong[0], f"Wrong {wrong[0]}.")
        box = {s[0]: [int(n) for n in re.findall(r"[-\d.]+", s)] for s in query["subset"]}
        (west, east), (south, north) = box["x"], box["y"]
        if max(east - west, north - south) > 2000:
            return 400, complaint("InvalidParameterValue", "size", "Out of range, MAXSIZE=4000.")
        x, y = np.meshgrid(np.arange(west, east, 0.5) + 0.25, np.arange(north, south, -0.5) - 0.25)
        return 200, geotiff(self.ground(x, y), west, north)

    def _features(self, query):
        usual = {"service": "WFS", "version": "2.0.0", "request": "GetFeature"}
        usual |= {"typeNames": "nbpw:nbpw_dijktrajecten_formeel", "srsName": "EPSG:28992"}
        usual |= {"outputFormat": "application/json"}
        if wrong := [key for key in usual if query.get(key) != [usual[key]]]:
            return 200, complaint("InvalidParameterValue", wrong[0], f"Unknown {wrong[0]}.")
        return 200, json.dumps({"type": "FeatureCollection", "features": self.features}).encode()


def trajectory(name, points, signal=30000, lower_limit=10000):
    return {
        "type": "Feature",
        "properties": {"TRAJECT_ID": name, "NORM_SW": signal, "NORM_OG": lower_limit},
        "geometry": {"type": "MultiLineString", "coordinates": [points]},
    }


def rhine(shared):
    """The kilometre of 48-1 that has terrain stands for the whole trajectory."""
    folder = shared / "data/rhine_48-1"
    with rasterio.open(folder / "dtm_INTERPOLATED.tif") as raster:
        levels, to_cells = raster.read(1, masked=True).filled(np.nan), ~raster.transform
    [line] = pyogrio.read_dataframe(folder / "centreline.gpkg").geometry

    def ground(x, y):
        column, row = to_cells * (x, y)
        return map_coordinates(levels, [row - 0.5, column - 0.5], order=1, cval=np.nan)

    return Services(ground, [trajectory("48-1", shapely.get_coordinates(line).tolist())])


@contextmanager
def serving(services):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            parts = urlsplit(self.path)
            if parts.path.startswith("/old"):
                self.send_response(301)
                self.send_header("Location", self.path.removeprefix("/old"))
                self.end_headers()
                return
            status, body, *promised = services.reply(parts.path, parse_qs(parts.query))
            self.send_response(status)
            self.send_header("Content-Length", str(promised[0] if promised else len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        services.url = f"http://127.0.0.1:{server.server_port}"
        thread = threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True)
        thread.start()
        try:
            yield services
        finally:
            server.shutdown()

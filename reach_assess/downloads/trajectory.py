"""The official line of a trajectory, from the national register's WFS."""

import json
from pathlib import Path
from typing import Any

import geopandas as gpd
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from reach_assess.downloads.service import BadReplyError, fetch
from reach_assess.output.files import check_target, refusal, replacing
from reach_assess.problems import InputError, Problem, suggest
from reach_assess.standards.national import AS_OF, national_trajectories

RD_NEW = "EPSG:28992"
NETHERLANDS = shapely.box(-20_000, 280_000, 310_000, 650_000)
_ID = "TRAJECT_ID"
_NORMS = {"NORM_SW": "signal", "NORM_OG": "lower_limit"}
_DRIVERS = {".gpkg": "GPKG", ".geojson": "GeoJSON", ".json": "GeoJSON"}

_Line = tuple[dict[str, Any], shapely.Geometry]


def download_trajectory(
    name: str, output: Path, url: str, layer: str, *, overwrite: bool
) -> list[Problem]:
    """Gives the warnings. Raises InputError."""
    if output.suffix.lower() not in _DRIVERS:
        raise refusal(output, "A line cannot be saved under this name.", "End it in .gpkg.")
    check_target(output, overwrite=overwrite)
    query = {"service": "WFS", "version": "2.0.0", "request": "GetFeature", "typeNames": layer}
    query |= {"outputFormat": "application/json", "srsName": RD_NEW}
    lines = fetch(url, list(query.items()), _lines_in)
    own = [line for line in lines if line[0][_ID].casefold() == name.strip().casefold()]
    if not own:
        mend = suggest(name, {fields[_ID] for fields, _ in lines})
        raise InputError(Problem(url, "", f"There is no trajectory '{name}'.", mend))
    if not all(line.length and NETHERLANDS.contains(line) for _, line in own):
        cause = f"Trajectory {name} is no line in the Netherlands, in RD New."
        raise InputError(Problem(url, "", cause, "Check the address."))
    rows = [{key: fields.get(key) for key in (_ID, *_NORMS)} for fields, _ in own]
    frame = gpd.GeoDataFrame(rows, geometry=[line for _, line in own], crs=RD_NEW)
    driver = _DRIVERS[output.suffix.lower()]
    # QGIS releases that are still in use warn about version 1.4.
    options = {"VERSION": "1.3"} if driver == "GPKG" else {}
    with replacing(output) as draft:
        frame.to_file(draft, driver, layer="trajectory", engine="pyogrio", dataset_options=options)
    return _changed_norms(rows[0], output)


def _lines_in(body: bytes) -> list[_Line]:
    try:
        features = json.loads(body)["features"]
        lines = [
            ({**fields, _ID: str(fields[_ID]).strip()}, shape(feature["geometry"]))
            for feature in features
            if feature["geometry"]
            for fields in [{key.upper(): value for key, value in feature["properties"].items()}]
        ]
    except (ValueError, KeyError, TypeError, AttributeError, ShapelyError) as error:
        raise BadReplyError("The reply is no GeoJSON with trajectories.") from error
    if not lines:
        raise BadReplyError("The reply holds no trajectories.")
    return lines


def _changed_norms(row: dict[str, Any], output: Path) -> list[Problem]:
    listed, warnings = national_trajectories().get(row[_ID].casefold()), []
    for field, key in _NORMS.items():
        known, years = getattr(listed, key, None), row[field]
        if isinstance(years, int | float) and years and not (known and round(1 / known) == years):
            cause = f"Its {field}, {years:g} years, is not that of the national table of {AS_OF}."
            mend = f'To use it, give {key} = {{ field = "{field}" }} in [standard].'
            warnings.append(Problem(str(output), "", cause, mend))
    return warnings

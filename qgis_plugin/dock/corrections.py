"""Saving the points that the user moved, in the corrections file that the project names."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from qgis.core import (
    QgsCoordinateTransform,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsProject,
    QgsVectorLayer,
)

from .. import project_file
from ..about import PluginError
from ..language import tr
from ..results.result_file import ResultFile

_TABLE, _KEY = "profiles", "corrections"
_COLUMNS = ("profile_id", "kind", "offset_m", "x", "y")
_HEADER = re.compile(r"\bkind\b", re.I)


@dataclass(frozen=True)
class Correction:
    profile_id: str
    kind: str
    offset: float


def default_corrections(project: Path) -> Path:
    return project.with_name(f"{project.stem}.corrections.csv")


def find_project(result: ResultFile) -> Path:
    """In a folder that was copied or moved, the project beside the result is the one meant."""
    recorded = Path(result.info.get("project_file", "").replace("\\", "/"))
    beside = result.path.parent / recorded.name
    if beside.is_file() and (
        not recorded.is_file()
        or project_file.read_text(beside)[0].split() == result.info["project_text"].split()
    ):
        return beside
    if not recorded.is_file():
        raise PluginError(
            tr("The project file {file} is gone. Put it beside the result.", file=recorded)
        )
    return recorded


def save_corrections(project: Path, corrections: Sequence[Correction], result: ResultFile) -> None:
    named = project_file.named_file(project, _TABLE, _KEY)
    if named is None:
        file, (text, encoding) = default_corrections(project), project_file.read_text(project)
        amended = project_file.with_key(text, _TABLE, _KEY, file.name)
        _append_rows(file, corrections, result)
        project_file.write_text(project, amended, encoding)
    elif named[0].suffix.lower() in (".csv", ".txt"):
        _append_rows(named[0], corrections, result)
    else:
        _add_points(f"{named[0]}{named[1]}", corrections, result)


def _profiles(result: ResultFile) -> QgsVectorLayer:
    return QgsVectorLayer(f"{result.path}|layername=profiles", "", "ogr")


def _places(corrections: Sequence[Correction], profiles: QgsVectorLayer) -> list[QgsPointXY]:
    """A profile's name goes to another place when the sections change, and a point must not."""
    wanted = {correction.profile_id for correction in corrections}
    lines = {f["profile_id"]: f for f in profiles.getFeatures() if f["profile_id"] in wanted}
    places = []
    for correction in corrections:
        line = lines[correction.profile_id]
        start, end = line.geometry().asPolyline()
        places.append(start.project(correction.offset - line["start_offset_m"], start.azimuth(end)))
    return places


def _append_rows(file: Path, corrections: Sequence[Correction], result: ResultFile) -> None:
    """The engine takes the last row of a profile and kind, so earlier ones stay as a record."""
    text, encoding = project_file.read_text(file) if file.is_file() else ("", "utf-8-sig")
    text = text.rstrip("\r\n") or ",".join(_COLUMNS)
    header = next((line for line in text.splitlines() if _HEADER.search(line)), "")
    separator = max(",;\t", key=header.count)
    names = [re.sub(r"\W+", "_", name.lower()).strip("_") for name in header.split(separator)]
    if "kind" not in names:
        raise _unfit(file)
    # An older file gains the columns that it lacks, which its own rows leave empty.
    lacking = [name for name in _COLUMNS if name not in names]
    text = text.replace(header, separator.join([header, *lacking]), 1)
    # Excel saves decimal commas where it saves semicolons.
    has_points = separator == "," or re.search(r"(?m)(^|[;\t])-?\d+\.\d+\r?([;\t]|$)", text)
    rows = io.StringIO()
    newline = project_file.newline_of(text)
    writer = csv.DictWriter(rows, names + lacking, delimiter=separator, lineterminator=newline)
    for correction, place in zip(corrections, _places(corrections, _profiles(result))):
        numbers = (correction.offset, place.x(), place.y())
        cells = (f"{number:.2f}".replace(".", "." if has_points else ",") for number in numbers)
        writer.writerow(dict(zip(_COLUMNS, (correction.profile_id, correction.kind, *cells))))
    project_file.write_text(file, text + newline + rows.getvalue(), encoding)


def _add_points(source: str, corrections: Sequence[Correction], result: ResultFile) -> None:
    layer = QgsVectorLayer(source, "", "ogr")
    names = {name.lower(): name for name in layer.fields().names()} if layer.isValid() else {}
    if not (layer.isSpatial() and {"kind", "profile_id"} <= set(names) and layer.startEditing()):
        raise _unfit(source)
    profiles = _profiles(result)
    transform = QgsCoordinateTransform(profiles.crs(), layer.crs(), QgsProject.instance())
    replaced = {(correction.profile_id, correction.kind) for correction in corrections}
    for feature in list(layer.getFeatures()):
        if (str(feature[names["profile_id"]]), str(feature[names["kind"]])) in replaced:
            layer.deleteFeature(feature.id())
    for correction, point in zip(corrections, _places(corrections, profiles)):
        feature = QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromPointXY(transform.transform(point)))
        values = {"profile_id": correction.profile_id, "kind": correction.kind, "origin": "user"}
        for key in values.keys() & names.keys():
            feature[names[key]] = values[key]
        layer.addFeature(feature)
    if not layer.commitChanges():
        raise project_file.unwritable(source, " ".join(layer.commitErrors()))


def _unfit(file: object) -> PluginError:
    return PluginError(
        tr(
            "Points cannot be added to {file}. It must be a CSV file with profile_id, kind and "
            "offset_m, or a point layer with profile_id and kind.",
            file=file,
        )
    )

"""Reads toe and crest lines: the user's own, or an edited copy of the result's `dike_lines`."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from reach_assess.formats.tables import heading_key
from reach_assess.formats.vectors import as_name, find_field, read_features
from reach_assess.problems import InputError, Problem, Problems, suggest
from reach_assess.project.dike.layout import Layout
from reach_assess.terrain.detection.drawn_lines import DrawnLines
from reach_assess.terrain.detection.single_profile import BODY_ORDER

_KINDS = [kind.value for kind in BODY_ORDER]
_UNMOVED_M = 0.05
_LONGEST_PIECE_M = 10.0
_FURTHEST_MOVE_M = 1000.0
_MOST_MESSAGES = 20


def read_dike_lines(
    path: Path, layer: str | None, layout: Layout, search: float, problems: Problems
) -> DrawnLines | None:
    """The parts that the user drew, moved or pinned. None if there are none."""
    features = read_features(path, layer, layout.crs)
    if features:
        find_field("kind", features[0].attributes, path)
    kinds, lines, found = [], [], Problems()
    for feature in features:
        fields = {name.strip().lower(): as_name(each) for name, each in feature.attributes.items()}
        place = f"feature {feature.number}"
        with found.collecting():
            line = _users_part(path, place, feature.geometry, fields)
            kinds.append(_kind(path, place, fields["kind"]))
            lines.append(line)
    if found.errors:
        raise InputError(*found.errors[:_MOST_MESSAGES])
    if shapely.is_empty(np.array(lines, dtype=object)).all():
        mend = "Move a line, or set its origin to 'user', and save the edits."
        problems.warn(path, "", "No line in it was moved or drawn, so it changes nothing.", mend)
        return None
    drawn = _in_pieces(kinds, lines, layout)
    if drawn.distances.min() > search:
        cause = f"None of the lines that you moved or drew comes within {search:g} m of the dike."
        raise InputError(Problem(str(path), "", cause, "Check the file, and its CRS."))
    return drawn


def _kind(path: Path, place: str, word: str) -> str:
    if heading_key(word) not in _KINDS:
        cause = f"'{word}' is not a kind of line." if word else "It has no kind."
        raise InputError(Problem(str(path), place, cause, suggest(word, _KINDS)))
    return heading_key(word)


def _users_part(
    path: Path, place: str, line: BaseGeometry, fields: Mapping[str, str]
) -> BaseGeometry:
    """A copied line remembers where it lay, so this holds whatever the profiles are by now."""
    if "Line" not in line.geom_type:
        cause = f"It is a {line.geom_type}."
        raise InputError(Problem(str(path), place, cause, "Choose a layer of lines."))
    if fields.get("origin", "").lower() not in ("detected", "neighbours"):
        return line
    written = shapely.from_wkt(fields.get("as_written") or None, on_invalid="ignore")
    if written is None or not written.dwithin(line, _FURTHEST_MOVE_M):
        cause = "Its field as_written is missing or damaged, so it is not known what you moved."
        mend = "Copy the layer to a GeoPackage, not a shapefile; or set origin to 'user'."
        raise InputError(Problem(str(path), place, cause, mend))
    return line.difference(written.buffer(_UNMOVED_M))


def _in_pieces(kinds: list[str], lines: list[BaseGeometry], layout: Layout) -> DrawnLines:
    parts, feature = shapely.get_parts(
        shapely.segmentize(np.array(lines), _LONGEST_PIECE_M), return_index=True
    )
    coordinates, part = shapely.get_coordinates(parts, return_index=True)
    dikes = shapely.STRtree([each.line for reach in layout.reaches for each in reach.sections])
    _, distances = dikes.query_nearest(
        shapely.points(coordinates), return_distance=True, all_matches=False
    )
    places = coordinates[:, 0] + 1j * coordinates[:, 1]
    first = np.flatnonzero(part[1:] == part[:-1])
    return DrawnLines(
        np.array(kinds)[feature[part[first]]],
        places[first],
        places[first + 1],
        np.maximum(distances[first], distances[first + 1]),
    )

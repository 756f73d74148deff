"""From the features of the centreline to trajectories, each with its chainage and water side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from reach_assess.arrays import Array
from reach_assess.formats.vectors import Feature, VectorLayer, as_name, find_field
from reach_assess.problems import InputError, Problem, Problems, suggest
from reach_assess.project.settings.dike import SIDES, DikeSettings
from reach_assess.terrain.line.alignment import Alignment, Stretch, as_vertices
from reach_assess.terrain.line.chaining import Link, chain, join, longest, part_length

SHORTEST_LINE_M = 0.1
_WATER_PROBE_M = 10.0
_WATER_PROBES = 50
_FARTHEST_WATER_M = 5_000.0
_CLEAR_MAJORITY = 2 / 3


@dataclass(frozen=True, eq=False)
class Centreline:
    reach_id: str
    alignment: Alignment
    attributes: Mapping[str, Any]


def select_features(layer: VectorLayer, dike: DikeSettings, problems: Problems) -> VectorLayer:
    """The layer with only the trajectories that are to be assessed."""
    if not layer.features:
        raise InputError(Problem(str(layer.path), "", "It holds no lines.", "Check it in QGIS."))
    if layer.without_geometry:
        place = f"feature {', '.join(map(str, layer.without_geometry[:10]))}"
        problems.warn(layer.path, place, "It has no geometry, and is left out.")
    if not (dike.reaches and dike.id_field):
        return layer
    field = find_field(dike.id_field, layer.features[0].attributes, layer.path)
    names = [as_name(feature.attributes[field]) for feature in layer.features]
    if missing := [name for name in dike.reaches if name not in names]:
        raise InputError(
            *(
                Problem(str(layer.path), field, f"There is no '{name}'.", suggest(name, set(names)))
                for name in missing
            )
        )
    chosen = [f for f, name in zip(layer.features, names, strict=True) if name in dike.reaches]
    return replace(layer, features=chosen)


def make_centrelines(
    features: Sequence[Feature],
    dike: DikeSettings,
    water: Sequence[Feature],
    file: Path,
    problems: Problems,
) -> list[Centreline]:
    side_field = dike.water_side_field and find_field(
        dike.water_side_field, features[0].attributes, file
    )
    water_index = shapely.STRtree([feature.geometry for feature in water])
    centrelines = []
    for reach_id, own in _by_trajectory(features, dike.id_field, file, problems).items():
        with problems.collecting():
            parts = _Parts.of(own, file)
            stretches: list[Stretch] = []
            for run in parts.runs:
                start_m = stretches[-1].end_m if stretches else 0.0
                stretch = Stretch(join(parts.vertices, run), start_m, dike.water_side == "left")
                if side_field:
                    stretch = replace(stretch, water_on_left=parts.stated_side(run, side_field))
                elif dike.water_layer:
                    left = _water_is_left(stretch, water_index, file, reach_id)
                    stretch = replace(stretch, water_on_left=left)
                stretches.append(stretch)
            if len(stretches) > 1 and dike.water_side:
                _warn_of_gaps(parts, stretches, reach_id, problems)
            centrelines.append(Centreline(reach_id, Alignment(tuple(stretches)), _merged(own)))
    return centrelines


def line_parts(feature: Feature, file: Path) -> list[Array]:
    """The vertices of each part of a line that has a length. Raises InputError."""
    parts = shapely.get_parts(shapely.get_parts(feature.geometry))
    place = f"feature {feature.number}"
    if any(part.geom_type != "LineString" for part in parts):
        cause = f"It is a {feature.geometry.geom_type}, and not a line."
        raise InputError(Problem(str(file), place, cause, "Choose a layer of lines."))
    lines = [as_vertices(part) for part in parts if part.length >= SHORTEST_LINE_M]
    if not lines:
        mend = "Delete it, or check the CRS of the layer."
        raise InputError(Problem(str(file), place, "The line has no length.", mend))
    return lines


@dataclass(frozen=True)
class _Parts:
    file: Path
    vertices: list[Array]
    owners: list[Feature]
    runs: list[list[Link]]

    @classmethod
    def of(cls, features: Sequence[Feature], file: Path) -> "_Parts":
        distinct: dict[bytes, tuple[Array, Feature]] = {}
        for feature in features:
            for part in line_parts(feature, file):
                # A part that stands twice would double the length of the dike.
                key = min(part.tobytes(), part[::-1].tobytes())
                distinct.setdefault(key, (part, feature))
        vertices = [part for part, _ in distinct.values()]
        return cls(file, vertices, [owner for _, owner in distinct.values()], chain(vertices))

    def stated_side(self, run: Sequence[Link], field: str) -> bool:
        """Whether the features in a run have the water on its left."""
        links = {link.part: link for each in self.runs for link in each}
        on_left = {}
        for feature in dict.fromkeys(self.owners[link.part] for link in run):
            text = as_name(feature.attributes[field])
            if text.lower() not in SIDES:
                cause = f"'{text}' in {field} is not a side."
                mend = "Write left, right, links, rechts, L or R."
                raise InputError(Problem(str(self.file), f"feature {feature.number}", cause, mend))
            own = [index for index, owner in enumerate(self.owners) if owner is feature]
            main = links[own[longest([self.vertices[index] for index in own])]]
            on_left[(SIDES[text.lower()] == "left") != main.is_reversed] = feature.number
        if len(on_left) > 1:
            place = f"features {on_left[True]} and {on_left[False]}"
            cause = "They form one line, but have the water on opposite sides of it."
            mend = f"Mend {field}, which is seen along each feature's own direction."
            raise InputError(Problem(str(self.file), place, cause, mend))
        return True in on_left


def _by_trajectory(
    features: Sequence[Feature], id_field: str | None, file: Path, problems: Problems
) -> dict[str, list[Feature]]:
    if id_field is None:
        return {file.stem: list(features)}
    field = find_field(id_field, features[0].attributes, file)
    groups: dict[str, list[Feature]] = {}
    for feature in features:
        if name := as_name(feature.attributes[field]):
            groups.setdefault(name, []).append(feature)
        else:
            mend = "Fill in the name of its trajectory."
            problems.error(file, f"feature {feature.number}", f"Its {field} is empty.", mend)
    return groups


def _merged(features: Sequence[Feature]) -> dict[str, Any]:
    """Attributes that differ become text such as '1000 or 3000', which is no valid norm."""
    merged = {}
    for name in features[0].attributes:
        values = {as_name(each.attributes[name]): each.attributes[name] for each in features}
        values.pop("", None)
        merged[name] = " or ".join(values) if len(values) > 1 else next(iter(values.values()), None)
    return merged


def _water_is_left(stretch: Stretch, water: shapely.STRtree, file: Path, reach_id: str) -> bool:
    chainages = stretch.spread((stretch.end_m - stretch.start_m) / _WATER_PROBES)
    leftward = replace(stretch, water_on_left=False).landward(chainages)
    probes = (stretch.position(chainages) + np.outer([1, -1], leftward) * _WATER_PROBE_M).ravel()
    (found, _), nearest = water.query_nearest(
        shapely.points(probes.real, probes.imag),
        max_distance=_FARTHEST_WATER_M,
        return_distance=True,
    )
    distances = np.full(len(probes), _FARTHEST_WATER_M)
    distances[found] = nearest
    from_left, from_right = distances.reshape(2, -1)
    # Water that lies ahead, rather than to one side, has no vote.
    left = int((from_right - from_left > _WATER_PROBE_M / 2).sum())
    right = int((from_left - from_right > _WATER_PROBE_M / 2).sum())
    if max(left, right) <= _CLEAR_MAJORITY * (left + right):
        place = f"trajectory {reach_id}, {stretch.start_m:.0f} to {stretch.end_m:.0f} m"
        cause = (
            f"The water layer does not show the water side: it is nearer on the left at {left} "
            f"places along the line, and on the right at {right}."
        )
        mend = "Keep only the outer water along this dike in the layer, or give water_side."
        raise InputError(Problem(str(file), place, cause, mend))
    return left > right


def _warn_of_gaps(
    parts: _Parts, stretches: Sequence[Stretch], reach_id: str, problems: Problems
) -> None:
    turned = [
        f"{stretch.start_m:.0f} to {stretch.end_m:.0f} m"
        for stretch, run in zip(stretches, parts.runs, strict=True)
        if max(run, key=lambda link: part_length(parts.vertices[link.part])).is_reversed
    ]
    cause = f"The line is in {len(stretches)} pieces. The gaps are not assessed."
    mend = "If they are separate trajectories, give each its own name in id_field."
    if turned:
        cause += f" Turned to follow the longest piece: {', '.join(turned[:10])}."
        mend = f"Check the water side there. {mend}"
    problems.warn(parts.file, f"trajectory {reach_id}", cause, mend)

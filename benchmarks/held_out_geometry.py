"""The detection on a site that it was not tuned on: the Waal dike of 38-1.

    python -m benchmarks.held_out_geometry [DATA]

The assessment's D-Stability files hold ground lines from lidar. Their daily phreatic line has a
vertex under each of its characteristic points, and those are the labels. Do not tune on this site:
its figures would no longer be those of unseen ground.
"""

import sys
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from benchmarks.geometry_accuracy import (
    DEFAULT_DATA,
    INNER_TOE,
    TOLERANCES_M,
    Labelled,
    outer_toe_levels,
    score_of,
    survey_site,
)
from reach_assess.arrays import Array
from reach_assess.formats.programs.stix import read_stix
from reach_assess.mechanisms.slope_stability.layered.strips import ground_line, strips_of
from reach_assess.project.settings.dike import DikeSettings
from reach_assess.project.settings.terrain import TerrainSettings
from reach_assess.terrain.model import PointKind, Profile

_X, _Y, _APART_M = 1e5, 4e5, 1000
"""The places lie too far apart to help each other, and so they do here."""
_NAME_OF_THE_PLACE = slice(10)


def _places(data: Path) -> Iterator[tuple[str, Array, list[float]]]:
    """Of each place's first file, the ground and the offsets of the phreatic line's vertices."""
    files = sorted((data / "waal_38-1" / "stix").glob("*.stix"), reverse=True)
    for name, file in sorted({each.name[_NAME_OF_THE_PLACE]: each for each in files}.items()):
        section = read_stix(file)[0].section
        phreatic = section[0].phreatic_line
        assert phreatic is not None
        yield name, ground_line(strips_of(section)).round(3), phreatic[1:-1, 0].tolist()


def _labels(vertices: list[float]) -> tuple[dict[PointKind, float], float]:
    """The toes and crests, and the foot of the upper inner slope.

    The outer crest lies at about 0. After the inner crest come the start and the edge of a berm, if
    there is one, then the toe, and then a ditch. They lie on half metres; other vertices are where
    the water meets the ground.
    """
    vertices = [each for each in vertices if abs(each - round(2 * each) / 2) < 0.01]
    at = int(np.abs(vertices).argmin())
    behind = vertices[at + 2 :]
    toe = behind[2 if len(behind) > 2 else 0]
    return dict(zip(TOLERANCES_M, [*vertices[at - 1 : at + 2], toe], strict=True)), behind[0]


def _surveyed(grounds: Mapping[str, Array]) -> Mapping[str, Profile]:
    points = pd.concat(
        pd.DataFrame({"profile": name, "x": _X + x, "y": _Y + n * _APART_M, "z": z})
        for n, (name, ground) in enumerate(grounds.items())
        for x, z in [ground.T]
    )
    line = shapely.LineString([(_X, _Y - 50), (_X, points.y.max() + 50)])
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        points.drop_duplicates(["x", "y"]).to_csv(folder / "ground.csv", index=False)
        gpd.GeoSeries([line], crs=28992).to_file(folder / "line.gpkg")
        dike = DikeSettings(centreline="line.gpkg", water_side="left")
        return survey_site(folder, dike, TerrainSettings(surface_lines="ground.csv"))


def waal_site(data: Path) -> tuple[Mapping[PointKind, Labelled], Labelled]:
    """By kind of point; and with the inner toe or the start of the berm, whichever is nearer."""
    places = list(_places(data))
    profiles = _surveyed({name: ground for name, ground, _ in places})
    site: dict[PointKind, Labelled] = {kind: [] for kind in TOLERANCES_M}
    either: Labelled = []
    for name, _, vertices in places:
        profile, (labels, upper_foot) = profiles[name], _labels(vertices)
        for kind, offset in labels.items():
            site[kind].append((profile, offset))
        feet, toe = np.array([upper_foot, labels[INNER_TOE]]), profile.point(INNER_TOE)
        either.append((profile, feet.item(np.abs(feet - (toe.offset if toe else 0)).argmin())))
    return site, either


def main() -> None:
    site, either = waal_site(Path(sys.argv[1]) if len(sys.argv) > 1 else DEFAULT_DATA)
    print("| point | profiles | within | share | median error | misses while `good` |")
    print("|---|---|---|---|---|---|")
    rows = [(kind.replace("_", " "), kind, labelled) for kind, labelled in site.items()]
    for name, kind, labelled in [*rows, ("inner toe, or the berm's start", INNER_TOE, either)]:
        score = score_of("Waal", kind, labelled, 0)
        print(
            f"| {name} | {score.count} | {TOLERANCES_M[kind]} m | {score.percent_within:.1f} % "
            f"| {score.median_error_m:.2f} m | {score.misses_while_good} |"
        )
    print(f"\nLevel of the outer toe: {outer_toe_levels(site)}")


if __name__ == "__main__":
    main()

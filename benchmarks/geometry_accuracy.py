"""Compares the detected crests and toes with those that two water boards have labelled.

    python benchmarks/geometry_accuracy.py [DATA]

DATA holds the folders rhine_48-1, wieringermeer_12-2 and national. All settings are the defaults.
"""

import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from reach_assess.problems import Problems
from reach_assess.project.dike.layout import load_layout
from reach_assess.project.dike.surveyor import load_surveyor
from reach_assess.project.settings.dike import DikeSettings
from reach_assess.project.settings.profiles import ProfileSettings
from reach_assess.project.settings.terrain import TerrainSettings
from reach_assess.terrain.model import PointKind, Profile
from reach_assess.terrain.survey.plan import survey

DEFAULT_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
OUTER_TOE, INNER_TOE = PointKind.OUTER_TOE, PointKind.INNER_TOE
OUTER_CREST, INNER_CREST = PointKind.OUTER_CREST, PointKind.INNER_CREST
TOLERANCES_M = {OUTER_TOE: 2, OUTER_CREST: 2, INNER_CREST: 2, INNER_TOE: 3}
RHINE_TARGETS = {OUTER_TOE: 92, OUTER_CREST: 95, INNER_CREST: 95, INNER_TOE: 70}
WIERINGERMEER_TARGETS = {OUTER_CREST: 95, INNER_CREST: 95, INNER_TOE: 85}
DUTCH_LABELS = {
    OUTER_CREST: "Kruin buitentalud",
    INNER_CREST: "Kruin binnentalud",
    INNER_TOE: "Teen dijk binnenwaarts",
}

Labelled: TypeAlias = list[tuple[Profile, float]]
"""Profiles, each with the offset of one label."""


@dataclass(frozen=True)
class Score:
    site: str
    kind: PointKind
    count: int
    percent_within: float
    target: float
    median_error_m: float


def scores(data: Path) -> list[Score]:
    return [*_rhine_scores(data), *_wieringermeer_scores(data)]


def _rhine_scores(data: Path) -> Iterator[Score]:
    dike = DikeSettings(centreline="rhine_48-1/centreline.gpkg", water_side="right")
    labels = pd.read_csv(data / "rhine_48-1" / "labels.csv")
    lidar = survey_site(data, dike, TerrainSettings(surface_lines="rhine_48-1/profiles.csv"))
    grid = survey_site(data, dike, TerrainSettings(rasters=["rhine_48-1/dtm_INTERPOLATED.tif"]))
    for kind, target in RHINE_TARGETS.items():
        own = labels[labels.label == kind]
        on_lines = [
            (lidar[name], _offset(lidar[name], x, y))
            for name, x, y in zip(own.profile, own.x, own.y, strict=True)
        ]
        yield _score("Rhine, lidar profiles", kind, on_lines, target)
        # The grid's profiles lie between the labelled ones, so the labels are joined by lines.
        along = sorted((each.ground.transect.chainage_m, offset) for each, offset in on_lines)
        chainages, offsets = np.transpose(along)
        between = [
            (each, float(np.interp(each.ground.transect.chainage_m, chainages, offsets)))
            for each in grid.values()
        ]
        yield _score("Rhine, 0.5 m grid", kind, between, target)


def _wieringermeer_scores(data: Path) -> Iterator[Score]:
    dike = DikeSettings(
        centreline="national/dijktrajecten.shp",
        id_field="TRAJECT_ID",
        reaches=["12-2"],
        water_side="left",
    )
    lines = "wieringermeer_12-2/surfacelines.csv"
    profiles = survey_site(data, dike, TerrainSettings(surface_lines=lines))
    rows = (row.split(";") for row in (data / lines).read_text().splitlines()[1:])
    starts = {row[0]: _offset(profiles[row[0]], float(row[1]), float(row[2])) for row in rows}
    labels = pd.read_csv(data / "wieringermeer_12-2" / "labels_PAIRED.csv")
    for kind, target in WIERINGERMEER_TARGETS.items():
        own = labels[labels.label == DUTCH_LABELS[kind]]
        labelled = [
            (profiles[name], starts[name] + distance)
            for name, distance in zip(own.profile, own.distance, strict=True)
        ]
        yield _score("Wieringermeer", kind, labelled, target)


def survey_site(
    data: Path, dike: DikeSettings, terrain: TerrainSettings, wants_channel: bool = False
) -> Mapping[str, Profile]:
    """The profiles of the first trajectory, by name."""
    problems, project_file = Problems(), data / "project.toml"
    layout = load_layout(dike, terrain, project_file, problems)
    surveyor = load_surveyor(ProfileSettings(), layout, project_file, problems) if layout else None
    problems.raise_errors()
    assert layout is not None and surveyor is not None
    reach = layout.reaches[0]
    found = survey(surveyor.plan(reach, reach.sections, wants_channel)).profiles
    return {each.ground.transect.profile_id: each for own in found.values() for each in own}


def _offset(profile: Profile, x: float, y: float) -> float:
    transect = profile.ground.transect
    return (x - transect.x) * transect.landward_x + (y - transect.y) * transect.landward_y


def _score(site: str, kind: PointKind, labelled: Labelled, target: float) -> Score:
    """A point that was not found counts as a miss."""
    errors = np.array(
        [abs(p.offset - label) if (p := each.point(kind)) else np.inf for each, label in labelled]
    )
    within = 100 * float(np.mean(errors <= TOLERANCES_M[kind]))
    return Score(site, kind, len(errors), within, target, float(np.median(errors)))


def main() -> None:
    results = scores(Path(sys.argv[1]) if len(sys.argv) > 1 else DEFAULT_DATA)
    print("| site | point | profiles | within | share | target | median error |")
    print("|---|---|---|---|---|---|---|")
    for score in sorted(results, key=lambda score: score.site):
        print(
            f"| {score.site} | {score.kind.replace('_', ' ')} | {score.count} "
            f"| {TOLERANCES_M[score.kind]} m | {score.percent_within:.1f} % | {score.target} % "
            f"| {score.median_error_m:.2f} m |"
        )


if __name__ == "__main__":
    main()

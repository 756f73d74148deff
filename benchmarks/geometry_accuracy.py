"""Compares the detected crests and toes with labels, and counts their jumps along the dike.

    python -m benchmarks.geometry_accuracy [DATA]

DATA holds the folders that are named below. All settings are the defaults.
"""

import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from benchmarks.made_sea_dikes import made_sea_dikes
from reach_assess.problems import Problems
from reach_assess.project.dike.layout import load_layout
from reach_assess.project.dike.surveyor import load_surveyor
from reach_assess.project.settings.dike import DikeSettings
from reach_assess.project.settings.profiles import ProfileSettings
from reach_assess.project.settings.terrain import TerrainSettings
from reach_assess.terrain.detection.along_dike import Chain
from reach_assess.terrain.detection.single_profile import detect, level_under
from reach_assess.terrain.detection.user_geometry import UserGeometry
from reach_assess.terrain.model import PointKind, Profile
from reach_assess.terrain.survey.plan import survey
from reach_assess.terrain.survey.profiles import Circumstances, make_profile
from reach_assess.terrain.survey_rules import SurveyRules

DEFAULT_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
OUTER_TOE, INNER_TOE = PointKind.OUTER_TOE, PointKind.INNER_TOE
OUTER_CREST, INNER_CREST = PointKind.OUTER_CREST, PointKind.INNER_CREST
TOLERANCES_M = {OUTER_TOE: 2, OUTER_CREST: 2, INNER_CREST: 2, INNER_TOE: 3}
RHINE_TARGETS = {OUTER_TOE: 92, OUTER_CREST: 95, INNER_CREST: 95, INNER_TOE: 85}
WIERINGERMEER_TARGETS = {OUTER_CREST: 95, INNER_CREST: 95, INNER_TOE: 90}
UNLABELLED = {
    "Sea dike 13-5": ("13-5", "sea_dike_13-5/surfacelines.csv", None),
    "Meuse 36-2": ("36-2", "maas_36/surface_points_36-2.csv", None),
    "Rozenburg 19-1": ("19-1", "rozenburg_19-1/profiles.csv", 0.0),
}
JUMP_M, TOE_LEVEL_M = 10, 1.5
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
    misses_while_good: int


@dataclass(frozen=True)
class ToeLevels:
    count: int
    percent_within: float
    too_high_while_good: int
    flagged: int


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
        yield score_of("Rhine, lidar profiles", kind, on_lines, target)
        # The grid's profiles lie between the labelled ones, so the labels are joined by lines.
        along = sorted((each.ground.transect.chainage_m, offset) for each, offset in on_lines)
        chainages, offsets = np.transpose(along)
        between = [
            (each, float(np.interp(each.ground.transect.chainage_m, chainages, offsets)))
            for each in grid.values()
        ]
        yield score_of("Rhine, 0.5 m grid", kind, between, target)


def _wieringermeer_scores(data: Path) -> Iterator[Score]:
    dike = _national("12-2", "left")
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
        # Six inner toes lie past the end of the profile that they were paired with.
        on_profile = [(each, at) for each, at in labelled if at <= each.ground.covered[1]]
        yield score_of("Wieringermeer", kind, on_profile, target)


def _national(reach: str, side: Literal["left", "right"]) -> DikeSettings:
    lines = "national/dijktrajecten.shp"
    return DikeSettings(centreline=lines, id_field="TRAJECT_ID", reaches=[reach], water_side=side)


def unlabelled_site(data: Path, site: str) -> Mapping[str, Profile]:
    reach, lines, nodata = UNLABELLED[site]
    terrain = TerrainSettings(surface_lines=lines, nodata=nodata)
    return survey_site(data, _national(reach, "right"), terrain)


def jumps(profiles: Iterable[Profile], kind: PointKind) -> tuple[int, int]:
    """How often a point jumps between neighbours, and how often both are `good` all the same."""
    flags = [
        one.quality == other.quality == "good"
        for one, other in pairwise(profiles)
        if (here := one.point(kind))
        and (there := other.point(kind))
        and abs(here.offset - there.offset) > JUMP_M
    ]
    return len(flags), sum(flags)


def made_site(count: int, seed: int) -> Mapping[PointKind, Labelled]:
    """Invented sea dikes, each read on its own."""
    alone = Circumstances(SurveyRules(), UserGeometry())
    labelled = defaultdict(list)
    for ground, labels in made_sea_dikes(count, seed):
        detection = detect(ground, (), alone.user_geometry, alone.rules)
        profile = make_profile(detection, Chain(()).choose(detection.candidates), ((), ()), alone)
        for kind, offset in labels.items():
            labelled[kind].append((profile, offset))
    return labelled


def outer_toe_levels(site: Mapping[PointKind, Labelled]) -> ToeLevels:
    labelled = site[OUTER_TOE]
    errors = np.array(
        [
            toe.level - level_under(each.ground, label + 0.5)
            if (toe := each.point(OUTER_TOE))
            else np.inf
            for each, label in labelled
        ]
    )
    good = np.array([each.quality == "good" for each, _ in labelled])
    within = 100 * float(np.mean(np.abs(errors) <= TOE_LEVEL_M))
    return ToeLevels(
        len(errors), within, int((good & (errors > TOE_LEVEL_M)).sum()), int((~good).sum())
    )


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


def score_of(site: str, kind: PointKind, labelled: Labelled, target: float) -> Score:
    """A point that was not found counts as a miss."""
    errors = np.array(
        [abs(p.offset - label) if (p := each.point(kind)) else np.inf for each, label in labelled]
    )
    within = 100 * float(np.mean(errors <= TOLERANCES_M[kind]))
    good = np.array([each.quality == "good" for each, _ in labelled])
    unflagged = int((good & (errors > TOLERANCES_M[kind])).sum())
    return Score(site, kind, len(errors), within, target, float(np.median(errors)), unflagged)


def main() -> None:
    data = Path(sys.argv[1]) if len(sys.argv) > 1 else DEFAULT_DATA
    print(
        "| site | point | profiles | within | share | target | median error | misses while `good` |"
    )
    print("|---|---|---|---|---|---|---|---|")
    for score in sorted(scores(data), key=lambda score: score.site):
        print(
            f"| {score.site} | {score.kind.replace('_', ' ')} | {score.count} "
            f"| {TOLERANCES_M[score.kind]} m | {score.percent_within:.1f} % | {score.target} % "
            f"| {score.median_error_m:.2f} m | {score.misses_while_good} |"
        )
    print(
        "\n| site | profiles | two readings | outer toe | outer crest | inner crest | inner toe |"
    )
    print("|---|---|---|---|---|---|---|")
    for site in UNLABELLED:
        profiles = unlabelled_site(data, site).values()
        counts = " | ".join("{} ({})".format(*jumps(profiles, kind)) for kind in TOLERANCES_M)
        unsure = sum(bool(each.alternatives) for each in profiles)
        print(f"| {site} | {len(profiles)} | {unsure} | {counts} |")
    made = made_site(600, seed=3)
    print(f"\nInvented sea dikes: {outer_toe_levels(made)}")
    for kind, labelled in made.items():
        score = score_of("", kind, labelled, 0)
        print(f"{kind}: {score.percent_within:.1f} %, {score.misses_while_good} misses while good")


if __name__ == "__main__":
    main()

"""Ground that is drawn from its corners, so that the right points are known beforehand."""

import numpy as np

from reach_assess.problems import Problems
from reach_assess.project.dike.surveyor import load_surveyor
from reach_assess.project.settings.profiles import ProfileSettings
from reach_assess.terrain.detection.along_dike import Chain
from reach_assess.terrain.detection.single_profile import detect
from reach_assess.terrain.detection.user_geometry import UserGeometry
from reach_assess.terrain.model import GroundLine, Transect
from reach_assess.terrain.survey.plan import survey
from reach_assess.terrain.survey.profiles import Circumstances, make_profile
from reach_assess.terrain.survey_rules import SurveyRules
from tests.project.gis_files import X0, Y0, load, write_raster

DIKE = [(-18, 1), (-3, 6), (3, 6), (21, 0)]
"""Slopes of 1:3, a crest of 6 m at level 6, the foreland at 1 and the polder at 0."""
DITCH = [(30, 0), (32, -1.5), (34, -1.5), (36, 0)]
TRANSECT = Transect("p", 0, 0, 0, 1, 0)


def levels_of(corners, offsets):
    return np.interp(offsets, *np.transpose(corners))


def ground_line(corners=DIKE, holes=(), noise=0.0, seed=0, start=-400, resolution=0.5, **rest):
    offsets = np.arange(start, 130.5, 0.5)
    levels = levels_of(corners, offsets) + np.random.default_rng(seed).normal(
        0, noise, len(offsets)
    )
    for first, last in holes:
        levels[(offsets > first) & (offsets < last)] = np.nan
    return GroundLine(
        TRANSECT, offsets, levels, resolution, rest.pop("covered", (start, 130)), **rest
    )


def profile_of(
    ground,
    marks=(),
    neighbours=((), ()),
    rules=None,
    user_geometry=None,
    lend=True,
    **circumstances,
):
    rules, user_geometry = rules or SurveyRules(), user_geometry or UserGeometry()
    hands = [
        [detect(each, (), user_geometry, rules).detected for each in row] for row in neighbours
    ]
    neighbours = [[each.readings[0].body for each in hand if each.readings] for hand in hands]
    detection = detect(ground, marks, user_geometry, rules)
    bodies = Chain([*hands[0][::-1], *hands[1]]).choose(detection.candidates)
    circumstances = Circumstances(rules, user_geometry, **circumstances)
    return make_profile(detection, bodies, neighbours if lend else ((), ()), circumstances)


def offsets_of(profile):
    return {point.kind.value: point.offset for point in profile.points}


def write_dike(
    folder, change=lambda along, offset, levels: levels, corners=DIKE + DITCH, **options
):
    """A raster under the eastward line, with the water to the north."""

    def ground(x, y):
        return change(x - X0, Y0 - y, levels_of(corners, Y0 - y))

    # Cell centres fall on the samples, so that corners stay sharp.
    bounds = (-20.25, -140.25, 220.25, 90.25)
    write_raster(folder / "dtm.tif", bounds, **{"cell": 0.5, **options}, ground=ground)


def surveyor_of(folder, dike=None, **settings):
    layout = load(folder, {"rasters": "dtm.tif"}, **{"section_length": 50, **(dike or {})})
    problems = Problems()
    surveyor = load_surveyor(ProfileSettings(**settings), layout, folder / "project.toml", problems)
    return surveyor, problems


def survey_of(folder, dike=None, **settings):
    surveyor, problems = surveyor_of(folder, dike, **settings)
    problems.raise_errors()
    reach = surveyor.layout.reaches[0]
    return survey(surveyor.plan(reach, reach.sections, wants_channel=False))


def by_name(result):
    return {p.ground.transect.profile_id: p for own in result.profiles.values() for p in own}


def shelved(width, level=1.0):
    """DIKE with level ground of this width on its water side, and then a step down of 3 m."""
    knee = -3 - 3 * (6 - level)
    return ground_line(
        [(knee - width - 9, level - 3), (knee - width, level), (knee, level), *DIKE[1:]]
    )

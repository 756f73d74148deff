"""A project's trajectory, ready to be designed."""

from reach_assess.assessment.chunk import make_job, section_inputs
from reach_assess.design.section import SectionDesign
from reach_assess.design.variant import Trajectory
from reach_assess.project.loading import load_project
from reach_assess.terrain.survey.plan import survey

NO_OPTIONS = {
    **{name: [] for name in ("crest_raise", "inner_slope", "outer_slope", "berm_width")},
    **{name: [] for name in ("foreland_cover", "ditch_shift", "cut_off_depth")},
    "toe_drain": False,
}


def trajectory_of(file):
    project = load_project(file)
    (reach,) = project.layout.reaches
    job = make_job(project, reach, reach.sections)
    sections = [SectionDesign(inputs) for inputs in section_inputs(job, survey(job.plan))]
    return Trajectory(project, reach, sections)


def no_tick():
    pass

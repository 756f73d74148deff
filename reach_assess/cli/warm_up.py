"""Compiles the inner loops ahead of the first run: python -m reach_assess.cli.warm_up

numba compiles a loop for the types that it meets, so the surest way is to assess some real input.
"""

from reach_assess.assessment.chunk import assess_chunk, make_job
from reach_assess.project.loading import load_project
from reach_assess.project.sample import sample_folder
from reach_assess.terrain.survey.plan import survey

_SECTIONS = slice(5, 6)


def warm_up() -> None:
    project = load_project(sample_folder() / "project.toml", cache=False)
    [reach] = project.layout.reaches
    job = make_job(project, reach, reach.sections[_SECTIONS])
    assess_chunk(job, survey(job.plan))


if __name__ == "__main__":
    warm_up()

"""Some sections and mechanisms of a project, for the studies that look closer than a run does."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace

from reach_assess.assessment.chunk import chunks_of, make_job, section_inputs
from reach_assess.assessment.section.inputs import SectionInputs
from reach_assess.problems import Problems, suggest
from reach_assess.project.loading import Project
from reach_assess.terrain.survey.plan import survey


def check_names(
    asked: Sequence[str], known: Collection[str], option: str, source: object, problems: Problems
) -> None:
    for name in asked:
        if name not in known:
            cause = f"There is no {option} '{name}' here."
            problems.error(source, f"--{option}", cause, suggest(name, known))


class Selection:
    """No names stands for all of them."""

    def __init__(
        self, project: Project, sections: Sequence[str] = (), mechanisms: Sequence[str] = ()
    ) -> None:
        problems, settings = Problems(), project.settings
        known = [s.section_id for reach in project.layout.reaches for s in reach.sections]
        check_names(sections, set(known), "section", project.file, problems)
        names = [mechanism.name for mechanism in settings.mechanisms]
        check_names(mechanisms, names, "mechanism", project.file, problems)
        if not names:
            mend = "Add a line such as [mechanisms.piping]."
            problems.error(project.file, "[mechanisms]", "No mechanism is chosen.", mend)
        problems.raise_errors()
        kept = tuple(m for m in settings.mechanisms if m.name in (mechanisms or names))
        self.project = replace(project, settings=replace(settings, mechanisms=kept))
        self.section_ids = set(sections or known)

    def inputs(self, progress: Callable[[int, int], None] | None = None) -> Iterator[SectionInputs]:
        """Surveyed in the chunks of a run, so that they are the same as there."""
        project, done = self.project, 0
        for reach in project.layout.reaches:
            for chunk in chunks_of(project, reach):
                if self.section_ids.isdisjoint(section.section_id for section in chunk):
                    continue
                job = make_job(project, reach, chunk)
                for inputs in section_inputs(job, survey(job.plan)):
                    if inputs.section.section_id in self.section_ids:
                        yield inputs
                        done += 1
                        if progress:
                            progress(done, len(self.section_ids))

"""Joins each section's survived flood and observed boils."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from reach_assess.formats.paths import locate
from reach_assess.formats.vectors import vector_files
from reach_assess.problems import Problems
from reach_assess.project.dike.layout import Layout
from reach_assess.project.history.boil_files import read_boils
from reach_assess.project.history.model import SectionHistory
from reach_assess.project.history.survived_floods import check_one_level, survived_floods
from reach_assess.project.settings.document import Settings
from reach_assess.project.water.model import WaterLevels
from reach_assess.terrain.model import Section


@dataclass(frozen=True)
class History:
    by_section: Mapping[str, SectionHistory] = field(default_factory=dict)
    input_files: tuple[Path, ...] = ()

    def of(self, section: Section) -> SectionHistory:
        return self.by_section.get(section.section_id) or SectionHistory()

    def for_sections(self, sections: Collection[Section]) -> "History":
        return History({section.section_id: self.of(section) for section in sections})


def load_history(
    settings: Settings, layout: Layout, levels: WaterLevels | None, file: Path, problems: Problems
) -> History:
    histories: dict[str, SectionHistory] = {}
    files: list[Path] = []
    if survived := settings.survived:
        with problems.collecting():
            table = locate(file.parent, survived.table) if survived.table else None
            files += table[:1] if table else ()
            histories = survived_floods(survived, table, layout)
            if levels:
                check_one_level(survived, levels, layout, file)
    if observations := settings.observations:
        with problems.collecting():
            path, layer = locate(file.parent, observations.boils)
            files += vector_files(path)
            found = read_boils(path, layer, observations.max_distance, layout, problems)
            for name, boils in found.items():
                histories[name] = replace(histories.get(name, SectionHistory()), boils=tuple(boils))
    return History(histories, tuple(files))

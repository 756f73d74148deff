"""The `[evidence]` table: how far a profile reaches, and the doubts that the user has settled."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from reach_assess.catalogue import CATALOGUE
from reach_assess.catalogue.doubts import DoubtKind
from reach_assess.problems import Problems, suggest
from reach_assess.settings_table import SettingsTable
from reach_assess.terrain.model import Reach, Section

_NAMES = (*map(str, DoubtKind), *CATALOGUE)


class Confirmation(SettingsTable):
    """Your word that something doubtful is meant. Without a place it holds everywhere."""

    what: str
    """A parameter, such as `crest_level`, or a kind of doubt, such as `unseen_foreland`."""
    reason: str = Field(min_length=1)
    """How you know. The result records it."""
    trajectory: str | None = None
    """Only on this trajectory."""
    sections: list[str] = Field(default_factory=list)
    """Only on these sections."""
    from_m: float | None = Field(None, ge=0, strict=True)
    """Only from this chainage on."""
    to_m: float | None = Field(None, ge=0, strict=True)
    """Only up to this chainage."""

    @field_validator("sections", mode="before")
    @classmethod
    def _one_or_many(cls, names: Any) -> Any:
        return [names] if isinstance(names, str) else names

    @field_validator("what")
    @classmethod
    def _is_known(cls, name: str) -> str:
        if name == DoubtKind.FIRST_LOOK:
            raise ValueError("A guess cannot be confirmed. Give the values themselves.")
        if name not in _NAMES:
            raise ValueError(f"'{name}' is no parameter or kind of doubt. {suggest(name, _NAMES)}")
        return name

    @model_validator(mode="after")
    def _range_rises(self) -> Self:
        if self.to_m is not None and self.to_m <= (self.from_m or 0.0):
            raise ValueError("to_m must be more than from_m.")
        return self

    def holds_at(self, section: Section, chainage: float) -> bool:
        return (
            self.trajectory in (None, section.reach_id)
            and (not self.sections or section.section_id in self.sections)
            and (self.from_m or 0.0) <= chainage
            and (self.to_m is None or chainage <= self.to_m)
        )


class EvidenceSettings(SettingsTable):
    """What a pass may rest on."""

    profile_reach: float = Field(150.0, ge=5, le=2000, strict=True)
    """How far along the dike, to either side, a measured profile stands for it, in m."""
    confirmed: list[Confirmation] = Field(default_factory=list)
    """The doubts that you have settled, each as a table `[[evidence.confirmed]]`."""


def check_confirmations(
    settings: EvidenceSettings, reaches: Sequence[Reach], file: Path, problems: Problems
) -> None:
    reach_ids = [reach.reach_id for reach in reaches]
    section_ids = {section.section_id for reach in reaches for section in reach.sections}
    for number, confirmation in enumerate(settings.confirmed, start=1):
        place = f"[[evidence.confirmed]] {number}"
        if (name := confirmation.trajectory) is not None and name not in reach_ids:
            cause = f"There is no trajectory '{name}'."
            problems.error(file, place, cause, suggest(name, reach_ids))
        for name in sorted(set(confirmation.sections) - section_ids):
            cause = f"There is no section '{name}'."
            problems.error(file, place, cause, suggest(name, section_ids))
        by_chainage = confirmation.from_m is not None or confirmation.to_m is not None
        has_home = confirmation.trajectory is not None or confirmation.sections
        if by_chainage and not has_home and len(reaches) > 1:
            cause = "Each trajectory has its own chainage."
            problems.error(file, place, cause, "Say which one is meant, with trajectory.")

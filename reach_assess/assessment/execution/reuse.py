"""What an earlier run has left of a chunk, and how much of it still holds."""

import hashlib
import pickle
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from reach_assess.assessment.chunk import ChunkJob, ChunkResult
from reach_assess.assessment.execution.fingerprint import (
    checksum,
    engine_fingerprint,
    file_stamp,
    value_fingerprint,
)
from reach_assess.layers.table import Table
from reach_assess.problems import Problem
from reach_assess.terrain.detection.user_geometry import UserGeometry
from reach_assess.terrain.survey.plan import Survey


class Keys(NamedTuple):
    survey: str
    """Of all that goes into measuring the profiles."""
    assessment: str
    """Of all else that goes into their results."""


def keys_of(job: ChunkJob) -> Keys:
    plan, settings = job.plan, job.settings
    survey = value_fingerprint(engine_fingerprint(), plan, _states(plan.files))
    # The user's points and lines reach the assessment only through the profiles.
    circumstances = replace(plan.circumstances, user_geometry=UserGeometry())
    without_points = replace(
        job,
        plan=replace(plan, ground=None, mapped=None, circumstances=circumstances),
        settings=replace(settings, profiles=settings.profiles.without_files()),
    )
    soil_files = (file for raster in job.soil.rasters for file in raster.ground.files)
    return Keys(
        survey, value_fingerprint(engine_fingerprint(), without_points, _states(soil_files))
    )


def _states(files: Iterable[Path]) -> list[object]:
    return [(str(file), file_stamp(file), checksum(file)) for file in files]


@dataclass(frozen=True)
class PackedSurvey:
    """A pickle for each section, which shows whether that section has changed."""

    sections: Mapping[str, bytes]
    warnings: list[Problem]

    @classmethod
    def of(cls, survey: Survey) -> "PackedSurvey":
        return cls(
            {name: pickle.dumps(own) for name, own in survey.profiles.items()}, survey.warnings
        )

    def unpacked(self) -> Survey:
        return Survey(
            {name: pickle.loads(own) for name, own in self.sections.items()}, self.warnings
        )

    def digests(self) -> dict[str, bytes]:
        return {name: hashlib.sha256(own).digest() for name, own in self.sections.items()}


@dataclass(frozen=True)
class KeptResult:
    survey_key: str
    digests: Mapping[str, bytes]
    """Of each section's profiles."""
    result: bytes


def spliced(job: ChunkJob, earlier: ChunkResult, new: ChunkResult) -> ChunkResult:
    """The earlier result, with the sections of the new one put in."""
    order = {section.section_id: number for number, section in enumerate(job.sections)}
    redone = {summary.section_id for summary in new.summaries}
    tables = []
    for old, own in zip(earlier.tables, new.tables, strict=True):
        parts = [old.frame[~old.frame.section_id.isin(redone)], own.frame]
        frame = pd.concat([part for part in parts if not part.empty] or parts[:1])
        frame = frame.iloc[frame.section_id.map(order).to_numpy().argsort(kind="stable")]
        tables.append(Table(old.layer, frame.reset_index(drop=True)))
    summaries = {each.section_id: each for each in (*earlier.summaries, *new.summaries)}
    warnings = {name: each for name, each in earlier.section_warnings.items() if name not in redone}
    warnings.update(new.section_warnings)
    in_order = {name: warnings[name] for name in order if name in warnings}
    return ChunkResult(tuple(tables), tuple(summaries.values()), new.warnings, in_order)

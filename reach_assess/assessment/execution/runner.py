"""Gets each chunk's result: from the cache if it is there, or else from a worker."""

import gc
import pickle
from collections.abc import Generator, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from reach_assess.assessment.chunk import ChunkJob, ChunkResult, assess_chunk, failed_chunk
from reach_assess.assessment.execution.cores import usable_cores
from reach_assess.assessment.execution.reuse import KeptResult, Keys, PackedSurvey, keys_of, spliced
from reach_assess.assessment.execution.workers import Workers
from reach_assess.assessment.section.assessment import describe_fault, noting_faults
from reach_assess.cache import Cache
from reach_assess.terrain.ground.rasters import open_tiles
from reach_assess.terrain.quality import Quality
from reach_assess.terrain.survey.plan import Survey, survey

_MOST_WORKERS = 16
_TOUCHED_BY_A_POINT = 2
"""Chunks: its own, and the next if it lies in that one's margin."""


@dataclass(frozen=True)
class Execution:
    """How to run. None of it changes the result."""

    workers: int | None = 1
    """None: as many as the cores that it may use, or chunks if those are fewer."""
    scheduler: str | None = None
    cache_folder: Path | None = None

    def worker_count(self, chunks: int) -> int:
        useful = min(usable_cores(), _MOST_WORKERS)
        return max(1, min(self.workers or useful, chunks))


@dataclass(frozen=True)
class _Task:
    """Surveys and results travel as pickles, so that only this process needs the cache."""

    job: ChunkJob
    keys: Keys | None = None
    survey: bytes | None = None
    earlier: KeptResult | None = None

    @property
    def is_done(self) -> bool:
        return bool(self.keys and self.earlier and self.earlier.survey_key == self.keys.survey)


@dataclass(frozen=True)
class _Done:
    result: bytes
    sections_assessed: int
    new_survey: bytes | None = None
    digests: Mapping[str, bytes] | None = None
    """None if the result is not to be kept."""


@contextmanager
def _without_collecting() -> Iterator[None]:
    """A chunk makes many small objects and few cycles, so looking for those can wait for it."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_collecting()
def _work(task: _Task) -> _Done:
    if task.earlier and task.is_done:
        return _Done(task.earlier.result, 0)
    try:
        with open_tiles() as pages, noting_faults() as faults:
            damaged = len(pages.damaged_tiles)
            measured, packed = _measured(task)
            digests = packed.digests() if packed else {}
            result, count = _assessed(task, measured, digests)
            # A tile that could not be read may well be there next time, and so may memory.
            is_sound = len(pages.damaged_tiles) == damaged and not faults
    except Exception as fault:
        return _failed(task, describe_fault(fault))
    if packed is None or not (is_sound and _is_sound(task.job, measured)):
        return _Done(pickle.dumps(result), count)
    return _Done(
        pickle.dumps(result), count, None if task.survey else pickle.dumps(packed), digests
    )


def _measured(task: _Task) -> tuple[Survey, PackedSurvey | None]:
    if task.survey:
        packed = pickle.loads(task.survey)
        return packed.unpacked(), packed
    measured = survey(task.job.plan)
    return measured, PackedSurvey.of(measured) if task.keys else None


def _assessed(
    task: _Task, measured: Survey, digests: Mapping[str, bytes]
) -> tuple[ChunkResult, int]:
    """With the number of sections that had to be assessed."""
    job, earlier = task.job, task.earlier
    changed = [name for name in digests if earlier and digests[name] != earlier.digests[name]]
    if earlier is not None and len(changed) < len(job.sections):
        known: ChunkResult = pickle.loads(earlier.result)
        if not changed:
            return replace(known, warnings=tuple(measured.warnings)), 0
        new = assess_chunk(job.only(changed), measured)
        if len(new.tables) == len(known.tables):  # After a fault they come a section at a time.
            return spliced(job, known, new), len(changed)
    return assess_chunk(job, measured), len(job.sections)


def _is_sound(job: ChunkJob, measured: Survey) -> bool:
    profiles = (profile for own in measured.profiles.values() for profile in own)
    return job.plan.ground is None or not any(
        profile.ground.fault or profile.quality == Quality.UNREADABLE for profile in profiles
    )


def _failed(task: _Task, cause: str) -> _Done:
    return _Done(pickle.dumps(failed_chunk(task.job, cause)), len(task.job.sections))


def _lost(task: _Task) -> _Done:
    cause = "the worker crashed each time; a damaged tile or a lack of memory can do that"
    return _failed(task, cause)


class ChunkRunner:
    def __init__(self, execution: Execution, chunks: int) -> None:
        self._cache = Cache(execution.cache_folder) if execution.cache_folder else None
        count = execution.worker_count(chunks)
        self._workers = Workers(_work, _lost, count, execution.scheduler, self._is_quick)
        self._touched = 0
        self.resumed = 0
        self.surveys_reused = 0
        self.sections_assessed = 0

    def results(self, jobs: Iterable[ChunkJob]) -> Generator[ChunkResult, None, None]:
        for task, done in self._workers.map(map(self._task, jobs)):
            self.sections_assessed += done.sections_assessed
            # A tile that was changed while it was read must not be filed under its old self.
            if self._cache and done.digests is not None and task.keys == keys_of(task.job):
                if done.new_survey:
                    self._cache.put(task.keys.survey, done.new_survey)
                kept = KeptResult(task.keys.survey, done.digests, done.result)
                self._cache.put(task.keys.assessment, pickle.dumps(kept))
            yield pickle.loads(done.result)

    def finish(self) -> None:
        if self._cache:
            self._cache.prune()

    def _task(self, job: ChunkJob) -> _Task:
        if self._cache is None:
            return _Task(job)
        keys = keys_of(job)
        kept = self._cache.get(keys.assessment)
        task = _Task(job, keys, earlier=pickle.loads(kept) if kept else None)
        if task.is_done:
            self.resumed += 1
            return task
        measured = self._cache.get(keys.survey)
        self.surveys_reused += measured is not None
        return replace(task, survey=measured)

    def _is_quick(self, task: _Task) -> bool:
        """A moved point is dealt with sooner than a worker starts."""
        self._touched += task.earlier is not None and not task.is_done
        return task.is_done or (task.earlier is not None and self._touched <= _TOUCHED_BY_A_POINT)

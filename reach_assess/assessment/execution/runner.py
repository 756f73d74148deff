"""Gets each chunk's result: from the cache if it is there, or else from a worker."""

import gc
import pickle
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from reach_assess.assessment.chunk import ChunkJob, ChunkResult, assess_chunk, failed_chunk
from reach_assess.assessment.execution.cores import usable_cores
from reach_assess.assessment.execution.fingerprint import (
    checksum,
    engine_fingerprint,
    file_stamp,
    value_fingerprint,
)
from reach_assess.assessment.execution.workers import Workers
from reach_assess.assessment.section.assessment import describe_fault
from reach_assess.cache import Cache
from reach_assess.terrain.survey.plan import survey

_MOST_WORKERS = 16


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
    keys: tuple[str, str] | None = None
    survey: bytes | None = None
    result: bytes | None = None


@dataclass(frozen=True)
class _Done:
    result: bytes
    new_survey: bytes | None = None
    worth_keeping: bool = False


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
    if task.result is not None:
        return _Done(task.result)
    try:
        measured = pickle.loads(task.survey) if task.survey else survey(task.job.plan)
        result = assess_chunk(task.job, measured)
    except Exception as fault:
        return _Done(pickle.dumps(failed_chunk(task.job, describe_fault(fault))))
    # A tile that could not be read may well be there next time.
    faults = (p.ground.fault for profiles in measured.profiles.values() for p in profiles)
    sound = task.job.plan.ground is None or not any(faults)
    keep = sound and task.keys is not None
    new_survey = pickle.dumps(measured) if keep and task.survey is None else None
    return _Done(pickle.dumps(result), new_survey, keep)


def _lost(task: _Task) -> _Done:
    cause = "the worker crashed each time; a damaged tile or a lack of memory can do that"
    return _Done(pickle.dumps(failed_chunk(task.job, cause)))


def _survey_key(job: ChunkJob) -> str:
    files = [(str(file), file_stamp(file), checksum(file)) for file in job.plan.files]
    return value_fingerprint(engine_fingerprint(), job.plan, files)


class ChunkRunner:
    def __init__(self, execution: Execution, chunks: int) -> None:
        self._cache = Cache(execution.cache_folder) if execution.cache_folder else None
        self._workers = Workers(_work, _lost, execution.worker_count(chunks), execution.scheduler)
        self._result_keys: list[str] = []
        self.resumed = 0
        self.surveys_reused = 0

    def results(self, jobs: Iterable[ChunkJob]) -> Generator[ChunkResult, None, None]:
        for task, done in self._workers.map(map(self._task, jobs)):
            # A tile that was changed while it was read must not be filed under its old self.
            if (
                self._cache
                and task.keys
                and done.worth_keeping
                and _survey_key(task.job) == task.keys[0]
            ):
                if done.new_survey:
                    self._cache.put(task.keys[0], done.new_survey)
                self._cache.put(task.keys[1], done.result)
            yield pickle.loads(done.result)

    def finish(self) -> None:
        """Finished chunks are only for resuming; the measured profiles stay."""
        if self._cache:
            for key in self._result_keys:
                self._cache.drop(key)
            self._cache.prune()

    def _task(self, job: ChunkJob) -> _Task:
        if self._cache is None:
            return _Task(job)
        survey_key = _survey_key(job)
        result_key = value_fingerprint(survey_key, job)
        self._result_keys.append(result_key)
        result = self._cache.get(result_key)
        measured = self._cache.get(survey_key) if result is None else None
        self.resumed += result is not None
        self.surveys_reused += measured is not None
        return _Task(job, (survey_key, result_key), measured, result)

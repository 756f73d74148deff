"""Runs jobs in this process, on local processes, or on a Dask cluster, and keeps their order."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import ExitStack
from typing import Any, Generic, TypeVar

from reach_assess.assessment.execution.fingerprint import engine_fingerprint
from reach_assess.problems import InputError, Problem

Job = TypeVar("Job")
Done = TypeVar("Done")

_JOBS_AHEAD = 2
"""For each worker: enough to keep it busy, and few enough to keep memory flat."""
_CONNECT_SECONDS = 10


class Workers(Generic[Job, Done]):
    """`work` must be a module-level function. `lost` answers for a job that kills its worker.

    A job that `is_quick` is done here, so that no worker starts if all are.
    """

    def __init__(
        self,
        work: Callable[[Job], Done],
        lost: Callable[[Job], Done],
        count: int = 1,
        scheduler: str | None = None,
        is_quick: Callable[[Job], bool] = lambda job: False,
    ) -> None:
        self._is_quick = is_quick
        self._work, self._lost, self._count, self._scheduler = work, lost, count, scheduler
        self._open = ExitStack()
        self._crashes: tuple[type[BaseException], ...] = (BrokenExecutor,)

    def map(self, jobs: Iterable[Job]) -> Iterator[tuple[Job, Done]]:
        if self._count == 1 and self._scheduler is None:
            yield from ((job, self._work(job)) for job in jobs)
            return
        waiting: deque[tuple[Job, Future[Done]]] = deque()
        with self._open:
            self._executor = self._start()
            for job in jobs:
                is_quick = self._is_quick(job)
                waiting.append((job, self._do_here(job) if is_quick else self._submit(job)))
                if len(waiting) > _JOBS_AHEAD * self._count:
                    yield self._next(waiting)
            while waiting:
                yield self._next(waiting)

    def _start(self) -> Executor:
        if self._scheduler is not None:
            return self._connect(self._scheduler)
        # Windows can only spawn, and GDAL is not safe to fork.
        pool = ProcessPoolExecutor(
            self._count, multiprocessing.get_context("spawn"), _follow_parent
        )
        self._open.callback(pool.shutdown, cancel_futures=True)
        return pool

    def _connect(self, address: str) -> Executor:
        client = self._open.enter_context(_dask_client(address))
        from distributed import KilledWorker

        self._crashes += (KilledWorker,)
        self._count = sum(client.nthreads().values())
        return client.get_executor(pure=False)

    def _do_here(self, job: Job) -> Future[Done]:
        done: Future[Done] = Future()
        done.set_result(self._work(job))
        return done

    def _submit(self, job: Job) -> Future[Done]:
        try:
            return self._executor.submit(self._work, job)
        except BrokenExecutor as error:
            failed: Future[Done] = Future()
            failed.set_exception(error)
            return failed

    def _next(self, waiting: deque[tuple[Job, Future[Done]]]) -> tuple[Job, Done]:
        job, future = waiting.popleft()
        try:
            return job, future.result()
        except self._crashes:
            if self._scheduler is not None:  # Dask has already tried it on several workers.
                return job, self._lost(job)
        # One death breaks the whole pool. Running this job alone shows whether it was the cause.
        self._restart()
        try:
            done = self._submit(job).result()
        except BrokenExecutor:
            done = self._lost(job)
            self._restart()
        for number, (other, _) in enumerate(list(waiting)):
            waiting[number] = (other, self._submit(other))
        return job, done

    def _restart(self) -> None:
        self._open.close()
        self._executor = self._start()


def _follow_parent() -> None:
    """A worker leaves Ctrl+C to its parent, and ends as soon as that does, even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _dask_client(address: str) -> Any:
    def refusal(cause: str, mend: str) -> InputError:
        return InputError(Problem("", f"--scheduler {address}", cause, mend))

    try:
        from distributed import Client
    except ImportError:
        mend = 'In the checkout, run: pip install ".[cluster]"'
        raise refusal("Dask is not installed.", mend) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise refusal(f"No scheduler answers: {error}", "Start it, or check the address.") from None
    try:
        client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        engines = set(client.run(engine_fingerprint).values())
    except (TimeoutError, ImportError) as error:
        client.close()
        mend = "Start `dask worker` with reach-assess installed."
        raise refusal(f"It has no worker that can do the work: {error}", mend) from None
    if engines != {engine_fingerprint()}:
        client.close()
        mend = "Install the same versions of reach-assess and its libraries everywhere."
        raise refusal("A worker runs another version of the engine.", mend)
    return client

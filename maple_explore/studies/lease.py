"""Telling the tasks that run on an executor's workers that nobody waits for them any more.

An executor cannot cancel a task that has begun, so each task looks for a sign between its slices of work.
"""

import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import NamedTuple

_seen: set[str] = set()  # the folders that this process has found, so it shares a disk with their owners


class Abandoned(Exception):
    """The study that asked for this row has ended."""


class Lease(NamedTuple):
    """A folder that exists for as long as the study runs. A worker on another machine may never see it."""

    path: str
    is_on_this_machine: bool

    def has_ended(self) -> bool:
        if os.path.exists(self.path):
            _seen.add(self.path)
            return False
        return self.is_on_this_machine or self.path in _seen


@contextmanager
def lease_for(executor: Executor) -> Iterator[Lease]:
    with tempfile.TemporaryDirectory(prefix="maple-explore-study-") as path:
        yield Lease(path, isinstance(executor, ProcessPoolExecutor | ThreadPoolExecutor))


def _dask_cancellation() -> Callable[[], bool]:
    """Dask tells a worker on any machine that its task was cancelled, but lets the task run on."""
    if (distributed := sys.modules.get("distributed")) is not None:
        with suppress(ValueError, KeyError):  # not in a task of Dask's
            worker = distributed.get_worker()
            task = worker.state.tasks[worker.get_current_task()]
            return lambda: task.state == "cancelled"
    return lambda: False


def watchdog(lease: Lease | None) -> Callable[[], None]:
    """In a task: a function that raises `Abandoned` once the study has ended."""
    is_cancelled = _dask_cancellation()

    def check() -> None:
        if lease is not None and (lease.has_ended() or is_cancelled()):
            raise Abandoned

    return check

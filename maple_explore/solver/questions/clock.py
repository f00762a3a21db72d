"""The time limit and the progress bar of a question whose answer is right only when it is whole."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from maple_explore.solver.arguments import checked_seconds
from maple_explore.solver.progress import Progress, ProgressSetting


class Clock:
    def __init__(self, time_limit: float | None, progress: ProgressSetting) -> None:
        self.limit = checked_seconds(time_limit)
        self.progress = progress
        self.outlook: Callable[[], tuple[float, str]] = lambda: (0.0, "preparing")  # share done, and status
        self._bar = Progress(progress)
        self._started = time.perf_counter()

    @property
    def seconds_left(self) -> float:
        return max(self.limit - (time.perf_counter() - self._started), 0.0)

    def expired(self) -> TimeoutError:
        return TimeoutError(
            f"The time limit of {self.limit:g} s passed before the answer was complete. "
            "Allow more time, or ask an easier question: a smaller k, or larger k-plexes."
        )

    def check(self) -> None:
        """Between two slices of work: stop at the time limit, and show progress."""
        seconds = time.perf_counter() - self._started
        if seconds >= self.limit:
            raise self.expired()
        if self._bar.is_due(seconds):
            self._bar.show(seconds, *self.outlook())

    @contextmanager
    def running(self) -> Iterator[None]:
        """Start the clock, and take the bar away when the block ends."""
        self._started = time.perf_counter()
        try:
            yield
        finally:
            self._bar.close()


@contextmanager
def keeping(partial: Callable[[], object], meaning: str) -> Iterator[None]:
    """If the block is stopped, put what it has found on the error, where nobody takes it for the answer."""
    try:
        yield
    except (KeyboardInterrupt, TimeoutError, MemoryError) as error:
        error.partial = partial()  # type: ignore[union-attr]
        error.add_note(f"This error's `partial` holds {meaning}.")
        raise

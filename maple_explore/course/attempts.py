"""Calling a student's function, so that its faults become feedback and an endless loop ends."""

import copy
import inspect
import sys
import sysconfig
import time
import traceback
import weakref
from collections.abc import Callable
from pathlib import Path
from types import FrameType
from typing import Any

import networkx as nx
from matplotlib.figure import Figure

from maple_explore.course.feedback import Rejected

PATIENCE = 5.0  # seconds of processor time for one call, so a busy machine does not matter
_LINES_BETWEEN_LOOKS = 100  # the clock starts at the first look, when imports and compiling are over
_LIBRARIES = (
    "<frozen",
    str(Path(__file__).parents[1]),
    *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")),
)

# Told of each "call" and each "return" of the student's own code, with the value returned.
Observer = Callable[[FrameType, str, Any], None]


class Stopped(BaseException):
    """Ends a student's function from outside. It is no Exception, so that few functions catch it."""


def is_students(filename: str) -> bool:
    return not filename.startswith(_LIBRARIES)


class _Supervisor:
    """A trace function that follows the student's own lines, for the length of a ``with`` block."""

    def __init__(self, observer: Observer | None) -> None:
        self._observer = observer
        self._lines = 0
        self._deadline: float | None = None
        self._reason_to_stop: str | None = None

    def __enter__(self) -> None:
        self._before, self._is_active = sys.gettrace(), True
        sys.settrace(self._on_event)

    def __exit__(self, *_error: object) -> None:
        self._is_active = False
        sys.settrace(self._before)

    def _on_event(self, frame: FrameType, event: str, argument: Any) -> Any:
        try:
            if event == "line":
                self._on_line()
            elif self._observer and event in ("call", "return") and not self._reason_to_stop:
                self._observer(frame, event, argument)
        except Stopped as stopped:
            # Python stops tracing now, but a bare except or a generator's clean-up may drop the exception.
            self._reason_to_stop = str(stopped)
            weakref.finalize(stopped, self._resume)
            raise
        return self._on_event if event != "call" or is_students(frame.f_code.co_filename) else None

    def _on_line(self) -> None:
        if self._reason_to_stop:
            raise Stopped(self._reason_to_stop)
        self._lines += 1
        if self._lines % _LINES_BETWEEN_LOOKS == 0:
            self._deadline = self._deadline or time.thread_time() + PATIENCE
            if time.thread_time() > self._deadline:
                raise Stopped(
                    f"was stopped after {PATIENCE:g} seconds. If it has a loop, does every round change "
                    "what the loop tests? If it tries very many cases, it needs a cheaper idea."
                )

    def _resume(self) -> None:
        if self._is_active:
            sys.settrace(self._on_event)
            for frame, _line in traceback.walk_stack(sys._getframe()):
                if frame.f_code is Attempt._supervised.__code__:
                    break
                if is_students(frame.f_code.co_filename):
                    frame.f_trace = self._on_event


def _copied(argument: Any) -> Any:
    if isinstance(argument, nx.Graph):
        return argument.copy()
    return set(argument) if isinstance(argument, frozenset) else copy.copy(argument)


def _described(error: Exception) -> str:
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if is_students(frame.filename)]
    line = frames[-1].line if frames else None
    return f"{type(error).__name__}: {error}" + (f", at: {line}" if line else "")


class Attempt:
    """A student's function. It gets copies of its arguments, and what it raises becomes feedback."""

    def __init__(self, function: Any, parameters: str, observer: Observer | None = None) -> None:
        if not callable(function):
            raise Rejected(f"Pass the function itself, without brackets, not a {type(function).__name__}.")
        try:
            inspect.signature(function).bind(*parameters.split(", "))
        except TypeError:
            raise Rejected(f"Your function must take the arguments ({parameters}).") from None
        except ValueError:
            pass  # some built-in functions have no signature
        self._function: Callable[..., Any] = function
        self._observer = observer
        self._has_answered = False

    def _supervised(self, arguments: list[Any]) -> Any:
        with _Supervisor(self._observer):
            answer = self._function(*arguments)
            return list(answer) if inspect.isgenerator(answer) else answer

    def run(self, *arguments: Any, case: str, picture: Callable[[], Figure | None] = lambda: None) -> Any:
        """What the function returns, be it None."""
        try:
            return self._supervised([_copied(argument) for argument in arguments])
        except Stopped as stopped:
            raise Rejected(f"{case}, your function {stopped}", picture()) from None
        except RecursionError:
            advice = "calls itself without end. Each call must get a smaller problem."
            raise Rejected(f"{case}, your function {advice}", picture()) from None
        except Exception as error:
            raise Rejected(f"{case}, your function raises {_described(error)}", picture()) from error

    def __call__(
        self, *arguments: Any, case: str, picture: Callable[[], Figure | None] = lambda: None
    ) -> Any:
        """What the function returns, which must be something."""
        answer = self.run(*arguments, case=case, picture=picture)
        if answer is None or answer is ...:
            if self._has_answered:
                raise Rejected(f"{case}, your function returns nothing. Is a return missing?", picture())
            raise Rejected("Your function returns nothing so far.", status="open")
        self._has_answered = True
        return answer

"""What a student is told, and calling a student's function so that its faults become feedback."""

import copy
import html
import inspect
import traceback
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

import networkx as nx
from IPython.display import display
from matplotlib.figure import Figure

from maple_explore.views.palette import colours

Status = Literal["correct", "wrong", "open"]
_HEADINGS = {
    "correct": ("Correct.", "best"),
    "wrong": ("Not yet.", "pivot"),
    "open": ("Your turn.", "link"),
}


@dataclass(frozen=True, repr=False, eq=False)
class Feedback:
    """The verdict on an answer. It is true if the answer is correct, so it can be asserted.

    Attributes
    ----------
    status : {"correct", "wrong", "open"}
        ``"open"`` means that there is no attempt yet.
    message : str
    figure : matplotlib.figure.Figure or None
        The case in which the answer fails.
    """

    status: Status
    message: str
    figure: Figure | None = None

    def __bool__(self) -> bool:
        return self.status == "correct"

    def __repr__(self) -> str:
        return f"{_HEADINGS[self.status][0]} {self.message}"

    def _repr_html_(self) -> str:
        heading, colour = _HEADINGS[self.status]
        style = f"border-left:4px solid {colours('light')[colour]};padding:4px 10px;line-height:1.45"
        return (
            f'<div class="tex2jax_ignore" style="{style}"><b>{heading}</b> {html.escape(self.message)}</div>'
        )

    def _ipython_display_(self) -> None:
        # Two outputs, so that nbval compares the words and skips the pixels.
        display({"text/plain": repr(self), "text/html": self._repr_html_()}, raw=True)
        if self.figure is not None:
            display(self.figure)


class Rejected(Exception):
    """Raised by a checker at the first fault that it finds."""

    def __init__(self, message: str, figure: Figure | None = None, status: Status = "wrong") -> None:
        super().__init__(message)
        self.feedback = Feedback(status, message, figure)


def listed(vertices: Iterable[Any]) -> str:
    """A set as a student would write it, in the same order on every run."""
    ordered = sorted(vertices, key=lambda vertex: (len(str(vertex)), str(vertex)))
    return "{" + ", ".join(map(str, ordered)) + "}"


class Attempt:
    """A student's function. It gets copies of its arguments, and what it raises becomes feedback."""

    def __init__(self, function: Any, parameters: str) -> None:
        if not callable(function):
            raise Rejected(f"Pass the function itself, without brackets, not a {type(function).__name__}.")
        try:
            inspect.signature(function).bind(*parameters.split(", "))
        except TypeError:
            raise Rejected(f"Your function must take the arguments ({parameters}).") from None
        except ValueError:
            pass  # some built-in functions have no signature
        self._function: Callable[..., Any] = function
        self._has_answered = False

    def __call__(
        self, *arguments: Any, case: str, picture: Callable[[], Figure | None] = lambda: None
    ) -> Any:
        copies = [each.copy() if isinstance(each, nx.Graph) else copy.copy(each) for each in arguments]
        try:
            answer = self._function(*copies)
            if inspect.isgenerator(answer):
                answer = list(answer)
        except Exception as error:
            raise Rejected(f"{case}, your function raises {self._describe(error)}", picture()) from error
        if answer is None or answer is ...:
            if self._has_answered:
                raise Rejected(f"{case}, your function returns nothing. Is a return missing?", picture())
            raise Rejected("Your function returns nothing so far.", status="open")
        self._has_answered = True
        return answer

    def _describe(self, error: Exception) -> str:
        source = getattr(getattr(self._function, "__code__", None), "co_filename", None)
        lines = [
            frame.line for frame in traceback.extract_tb(error.__traceback__) if frame.filename == source
        ]
        return f"{type(error).__name__}: {error}" + (f", at: {lines[-1]}" if lines and lines[-1] else "")

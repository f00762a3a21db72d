"""What a student is told."""

import html
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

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

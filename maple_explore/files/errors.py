"""The error for a file that cannot be read as a graph, and the warning for one that may be misread."""

import inspect
import json
import warnings
from collections.abc import Iterable
from typing import Any


class GraphFormatError(ValueError):
    """A file does not hold one unambiguous graph.

    Attributes
    ----------
    cause : str
        What is wrong, and the option or change that settles it.
    line : int or None
        The line, counted from 1, where one is to blame.
    path : str or None
        The file, followed by the member's name if it is an archive.
    """

    def __init__(self, cause: str, line: int | None = None, path: str | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.line = line
        self.path = path

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.path, f"line {self.line}" if self.line else None]))
        return f"{place}: {self.cause}" if place else self.cause


class NotAGraphError(GraphFormatError):
    """A sound file that holds something else, such as a table of the vertices' attributes."""


class Ambiguity(GraphFormatError):
    """A file has several readings, each a description and the options that select it, the likeliest first."""

    def __init__(self, cause: str, line: int | None, *readings: tuple[str, dict[str, Any]]) -> None:
        super().__init__(cause, line)
        self.readings = readings


class GraphWarning(UserWarning):
    """A graph was read, but may not be the one that was meant. ``Graph.doubts`` keeps the text."""


def spelled(options: dict[str, Any]) -> str:
    """Spell options as they are typed."""
    return ", ".join(
        f"{name}={json.dumps(value, ensure_ascii=False) if isinstance(value, str) else value}"
        for name, value in options.items()
    )


def warn_of(doubts: Iterable[str], place: object = None) -> None:
    """Warn of each doubt, at the line of the caller's own code."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("maple_explore."):
        frame, level = frame.f_back, level + 1
    for doubt in doubts:
        warnings.warn(f"{place}: {doubt}" if place else doubt, GraphWarning, stacklevel=level)

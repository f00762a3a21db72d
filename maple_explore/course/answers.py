"""What an exercise is, and reading the forms that answers take."""

import reprlib
from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from maple_explore.course.feedback import Rejected, listed
from maple_explore.course.instances import Network
from maple_explore.files.inputs import as_graph

Checker = Callable[[Any], str]


@dataclass(frozen=True)
class Exercise:
    """A checker, which returns its praise or raises `Rejected`, and hints. A notebook states the task."""

    check: Checker
    hints: tuple[str, ...]


def exercise(*hints: str) -> Callable[[Checker], Exercise]:
    """Make a checker an exercise. Its name, with hyphens, is also its heading in solutions.md."""
    return lambda check: Exercise(check, hints)


def as_number(answer: Any) -> int:
    is_whole = isinstance(answer, Integral) or (isinstance(answer, float) and answer.is_integer())
    if isinstance(answer, bool) or not is_whole:
        raise Rejected(f"Expected a whole number, not {answer!r}.")
    return int(answer)


def as_truth(answer: Any) -> bool:
    if not isinstance(answer, bool | np.bool_):
        raise Rejected(f"Expected True or False, not {answer!r}.")
    return bool(answer)


def as_vertices(answer: Any, graph: Network) -> list[Hashable]:
    if not isinstance(answer, Iterable):
        advice = " Its `.vertices` is one." * hasattr(answer, "vertices")
        raise Rejected(
            f"Expected a list or a set of vertices, not a value of type {type(answer).__name__}.{advice}"
        )
    vertices = list(answer)
    for vertex in vertices:
        if vertex not in graph:
            raise Rejected(f"The graph has no vertex {vertex!r}.")
    return vertices


def as_network(answer: Any, most_vertices: int) -> Network:
    try:
        if isinstance(answer, str):
            raise TypeError("This is text.")
        graph = as_graph(answer)
    except (TypeError, ValueError) as error:
        raise Rejected(f"Expected a networkx graph. {error}") from None
    if not 0 < graph.n_vertices <= most_vertices:
        raise Rejected(f"Your graph has {graph.n_vertices:,} vertices. It may have 1 to {most_vertices}.")
    return graph.to_networkx()


def difference(given: Iterable[Hashable], right: Iterable[Hashable]) -> str:
    """How a set departs from the right one, or nothing."""
    given, right = set(given), set(right)
    faults = {"wrongly includes": given - right, "leaves out": right - given}
    return " and ".join(f"{fault} {listed(vertices)}" for fault, vertices in faults.items() if vertices)


def as_pair(answer: Any, expected: str) -> tuple[Iterable[Any], Iterable[Any]]:
    """Two collections, in an order."""
    is_ordered = isinstance(answer, Iterable) and not isinstance(answer, str | Set | Mapping)
    parts = list(answer) if is_ordered else []
    if len(parts) != 2 or not all(isinstance(part, Iterable) for part in parts):
        raise Rejected(f"{expected}, not {reprlib.repr(answer)}.")
    return parts[0], parts[1]

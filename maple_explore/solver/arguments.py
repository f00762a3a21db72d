"""Checks on what callers pass, with messages that name the fix."""

import numbers
import os
from collections.abc import Hashable, Iterable

from maple_explore.graphs import Graph


def whole_number(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, not {value!r}.")
    if int(value) < least:
        raise ValueError(f"{name} must be at least {least}, not {value}.")
    return int(value)


def checked_k(k: object) -> int:
    return whole_number("k", k, 1)


def checked_seconds(time_limit: object) -> float:
    if time_limit is None:
        return float("inf")
    if isinstance(time_limit, bool) or not isinstance(time_limit, numbers.Real):
        raise TypeError(f"time_limit must be a number of seconds or None, not {time_limit!r}.")
    if not float(time_limit) >= 0:
        raise ValueError(f"time_limit must be at least 0 seconds, or None for no limit, not {time_limit}.")
    return float(time_limit)


def thread_count(threads: object) -> int:
    count = whole_number("threads", threads, -1)
    if count == 0:
        raise ValueError("threads must be at least 1, or -1 for all cores, not 0.")
    if count > 0:
        return count
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def vertex_numbers(graph: Graph, vertices: Iterable[Hashable]) -> list[int]:
    """The sorted numbers of the vertices with these labels."""
    wanted = set(vertices)
    found = {label: number for number, label in enumerate(graph.labels) if label in wanted}
    for label in wanted - found.keys():
        example = f" Its labels look like {graph.labels[0]!r}." if graph.n_vertices else ""
        raise ValueError(f"The graph has no vertex {label!r}.{example}")
    return list(found.values())

"""A result as plain values, under the names that `Result` gives them."""

import math
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from maple_explore.solver.result import Result


def sorted_labels(labels: Iterable[Hashable]) -> list[Any]:
    """Numbers in rising order, then all other labels by their text."""
    plain = (label.item() if isinstance(label, np.number) else label for label in labels)
    return sorted(plain, key=lambda label: (0, label) if _is_number(label) else (1, str(label)))


def json_labels(labels: Iterable[Hashable]) -> list[Any]:
    """The sorted labels, with text in place of those that JSON cannot hold."""
    return [label if _is_number(label) else str(label) for label in sorted_labels(labels)]


def _is_number(label: object) -> bool:
    return isinstance(label, int) or (isinstance(label, float) and math.isfinite(label))


def summarise(result: Result) -> dict[str, Any]:
    """The question, the answer and its cost, without anything that takes time to compute."""
    return {
        "k": result.k,
        "method": result.method.name,
        "min_size": result.min_size,
        "n_vertices": result._graph.n_vertices,
        "n_edges": result._graph.n_edges,
        "size": result.size,
        "upper_bound": result.upper_bound,
        "optimal": result.optimal,
        "stop_reason": result.stop_reason,
        "degeneracy": result.degeneracy,
        "gap": result.gap,
        "seconds": result.seconds,
        "nodes": result.stats.nodes,
        "branching_factor": result.stats.branching_factor,
    }

"""A result as plain values, under the names that `Result` gives them."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from maple_explore.solver.result import Result, first_few, is_number, sorted_labels


def json_labels(labels: Iterable[Hashable]) -> list[Any]:
    """The sorted labels, with text in place of those that JSON cannot hold."""
    plain = (label.item() if isinstance(label, np.number) else label for label in labels)
    return [label if is_number(label) else str(label) for label in sorted_labels(plain)]


def sought(result: Result) -> str:
    """What was looked for, such as "connected 2-plex that holds {1, 5}"."""
    holding = f" that holds {first_few(result.containing)}" if result.containing else ""
    return f"{'connected ' * result.connected}{result.k}-plex{holding}"


def restrictions(containing: Iterable[Hashable], connected: bool) -> dict[str, Any]:
    return {"containing": json_labels(containing), "connected": connected}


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

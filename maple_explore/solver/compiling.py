"""The solver's kernels, loaded or compiled before any clock starts."""

from collections.abc import Callable, Iterable
from typing import Any

from maple_explore.compiler.loading import load_kernels
from maple_explore.engine import adjacency, heuristics, peeling, search, trimming

ORDERING = (peeling.sort_queue, peeling.degeneracy_order, adjacency.count_remaining, adjacency.renumber)
EDGE_ORDERING = (adjacency.count_triangles, peeling.number_edges, peeling.community_order)
SEARCHING = (
    adjacency.truss,
    adjacency.copy_supported,
    trimming.trim,
    trimming.induce,
    heuristics.local_search,
    search.search,
    search.give_away,
)


def ensure_compiled(kernels: Iterable[Callable[..., Any]] = ORDERING + EDGE_ORDERING + SEARCHING) -> None:
    load_kernels(kernels)

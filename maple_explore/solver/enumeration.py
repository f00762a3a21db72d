"""Listing the maximal k-plexes, with the same search and rules."""

from collections.abc import Hashable, Iterator

import numpy as np

from maple_explore.compiler.structs import Int32s
from maple_explore.engine.events import Rule
from maple_explore.engine.search import Pause
from maple_explore.files.inputs import GraphLike, as_graph
from maple_explore.solver import ordering
from maple_explore.solver.compiling import ensure_compiled
from maple_explore.solver.method import Method
from maple_explore.solver.preparation import Ordered, prune
from maple_explore.solver.run import Run
from maple_explore.solver.worker import Worker, shared_cells

_METHOD = Method().without("degeneracy-suffix", "local-search").with_rules("low-degree")
_BATCH_CELLS = 1 << 14


def batches(run: Run) -> Iterator[Iterator[Int32s]]:
    """Run the enumeration, and yield what each slice of it finds."""
    ensure_compiled()
    if run.min_size > run.graph.n_vertices:
        return
    run.aim(run.min_size, Rule.FLOOR)
    graph = prune(run, Ordered(ordering.peel(ordering.adjacency_of(run.graph), run.check)))
    worker = Worker(ordering.vertex_schedule(graph), shared_cells(run.p), run.k, run.method, run.hooks)
    s = worker.state
    s.enumerating, s.found_room = True, _BATCH_CELLS
    s.found = np.empty(_BATCH_CELLS + graph.size + 1, np.int32)
    pause = Pause.NONE
    while pause != Pause.FINISHED:
        pause = worker.advance(s.work + ordering.SLICE)
        if s.n_found:
            yield worker.take_found()


def start(graph: GraphLike, k: int, min_size: int) -> Run:
    """Check the arguments now, not at the first ``next``."""
    run = Run(as_graph(graph), k, _METHOD, min_size=min_size)
    if min_size < 2 * k - 1:
        raise ValueError(
            f"min_size must be at least 2k - 1 = {2 * k - 1}, not {min_size}: smaller k-plexes need not be "
            f"connected, and there are far too many. Use min_size={2 * k - 1} or a smaller k."
        )
    return run


def maximal_kplexes(graph: GraphLike, k: int, min_size: int) -> Iterator[frozenset[Hashable]]:
    """Yield, once each, the k-plexes of at least ``min_size`` vertices that no vertex can be added to.

    The sets are found as they are asked for, in bounded memory. ``min_size`` must be at least 2k - 1.

    Examples
    --------
    >>> import networkx as nx
    >>> sorted(sorted(plex) for plex in maximal_kplexes(nx.karate_club_graph(), 1, 5))
    [[0, 1, 2, 3, 7], [0, 1, 2, 3, 13]]
    """
    run = start(graph, k, min_size)
    label = run.graph.labels.__getitem__
    return (frozenset(map(label, plex.tolist())) for batch in batches(run) for plex in batch)

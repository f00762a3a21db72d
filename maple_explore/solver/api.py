"""The functions that users call to find k-plexes."""

import warnings
from collections.abc import Hashable, Iterable
from typing import Any

from maple_explore.files.inputs import GraphLike, as_graph
from maple_explore.solver.arguments import whole_number
from maple_explore.solver.driver import maximise
from maple_explore.solver.method import MethodLike
from maple_explore.solver.progress import ProgressSetting
from maple_explore.solver.result import Result
from maple_explore.solver.run import Run
from maple_explore.solver.spreading import plain_executor


def solve(
    graph: GraphLike,
    k: int,
    *,
    method: MethodLike = "fast",
    min_size: int = 1,
    time_limit: float | None = None,
    node_limit: int | None = None,
    threads: int = 1,
    hooks: Iterable[object] = (),
    progress: ProgressSetting = "auto",
    executor: Any = None,
    containing: Iterable[Hashable] = (),
    connected: bool = False,
) -> Result:
    """Find a maximum k-plex: a largest set in which each vertex misses at most k - 1 of the others.

    A limit or Ctrl-C returns the best k-plex so far, with a valid upper bound and ``optimal=False``.

    Parameters
    ----------
    graph : Graph, networkx or igraph graph, adjacency matrix, edge DataFrame or path
    k : int
        At least 1, which asks for a clique.
    method : str or Method
        ``fast``, or the paper's ``maple``, ``maple-com``, ``maple-hyb``, ``maple-ngr``, ``maple-nbd``.
    min_size : int
        Smaller k-plexes are of no interest. ``2 * k - 1`` asks the paper's question, which on a
        large sparse graph can be far easier than the true maximum.
    time_limit : float, optional
        In seconds.
    node_limit : int, optional
        The most tree nodes to visit.
    threads : int
        -1 uses all cores. With more than one, the size is the same but the set may differ between runs.
    hooks : list of objects
        Each with any of ``on_node``, ``on_reduction``, ``on_cut``, ``on_anchor``, ``on_incumbent``
        and ``on_events``. Raising `StopSearch` in one ends the search.
    progress : "auto", True or False
        ``"auto"`` shows a bar once the run has lasted a second.
    executor : concurrent.futures.Executor or dask.distributed.Client, optional
        Spread the anchors over its workers.
    containing : list of labels
        Only k-plexes that hold these vertices count. If there is none, the result is empty, and proved.
    connected : bool
        Only connected k-plexes count. One of 2k - 1 vertices or more always is.

    Returns
    -------
    Result

    Examples
    --------
    >>> import networkx as nx
    >>> result = solve(nx.karate_club_graph(), 2)
    >>> result.size, result.optimal, result.gap
    (6, True, 0)

    References
    ----------
    Wang, Zhou, Luo, Xiao and Hao, "Fast Maximum k-Plex Algorithms Parameterized by Small Degeneracy Gaps".
    """
    run = Run(
        as_graph(graph),
        k,
        method,
        min_size=min_size,
        time_limit=time_limit,
        node_limit=node_limit,
        threads=threads,
        hooks=hooks,
        progress=progress,
        executor=executor,
        containing=containing,
        connected=connected,
    )
    if executor is not None:
        plain_executor(executor)  # refuse a wrong one even if the search turns out not to need it
    keep_in_order(run)
    return maximise(run)


def keep_in_order(run: Run) -> None:
    if run.hooks.listening and (run.threads > 1 or run.executor is not None):
        warnings.warn("Traces and hooks need events in order, so this search uses one thread.", stacklevel=3)
        run.threads, run.executor = 1, None


def decide(graph: GraphLike, k: int, p: int, method: MethodLike = "fast") -> frozenset[Hashable] | None:
    """Return a k-plex of at least p vertices, or None if the graph has none.

    With ``method="maple"`` this is the paper's KPLEX (Algorithm 1), and with ``"maple-com"`` its
    KPLEX_com (Algorithm 3), each with the reductions of Algorithm 4.

    Examples
    --------
    >>> import networkx as nx
    >>> sorted(decide(nx.cycle_graph(5), 3, 5)), decide(nx.cycle_graph(5), 2, 4)
    ([0, 1, 2, 3, 4], None)
    """
    run = Run(as_graph(graph), k, method, min_size=whole_number("p", p, 0), progress="auto")
    run.enough = min(run.enough, run.min_size)
    result = maximise(run)
    if not result.optimal:
        raise KeyboardInterrupt  # None would claim a proof
    return result.vertices if result.size >= p else None

"""The test bench for a student's lower bound."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from numbers import Real
from typing import Any

from maple_explore.course.feedback import Attempt, Feedback, Rejected, listed
from maple_explore.course.instances import Instance, instance_at, small_instances
from maple_explore.graphs.graph import counted
from maple_explore.solver.deletion import dbdd
from maple_explore.tracing.trace import Trace
from maple_explore.views.feed import checked_trace

MOST_BRANCHINGS = 5_000
_ROUNDING = 1e-9  # so that 2.0000000001 from a division does not claim three deletions


@dataclass(frozen=True, repr=False, eq=False)
class Trial(Feedback):
    """The verdict on a bound. It is true if no counterexample was found.

    Attributes
    ----------
    nodes, saved : int
        The nodes of the trace, and those that the bound would have saved; 0 if it is refuted.
    counterexample : tuple or None
        The arguments ``(graph, d, candidates)`` for which the bound is too high.
    """

    nodes: int = 0
    saved: int = 0
    counterexample: Instance | None = None


class _Refuted(Exception):
    def __init__(self, instance: Instance) -> None:
        self.instance = instance


class _Bench:
    def __init__(self, bound: Any) -> None:
        self._attempt = Attempt(bound, "graph, d, candidates")

    def _claim(self, instance: Instance) -> int:
        case = f"On a graph of {counted(len(instance.graph), 'vertex', 'vertices')} with d = {instance.d}"
        value = self._attempt(*instance, case=case, picture=instance.picture)
        if not isinstance(value, Real) or isinstance(value, bool) or math.isnan(value):
            raise Rejected(f"A bound is a number of deletions, but your function returns {value!r}.")
        return math.ceil(min(max(float(value) - _ROUNDING, 0), len(instance.graph) + 1))

    @staticmethod
    def _fewer_than(claim: int, instance: Instance) -> frozenset[Hashable] | None:
        graph, d, candidates = instance
        return dbdd(graph, d, claim - 1, candidates, method="fast") if claim else None

    def checked_claim(self, instance: Instance) -> int:
        """The bound's value, once an exact search has found no smaller deletion set."""
        claim = self._claim(instance)
        if self._fewer_than(claim, instance) is not None:
            raise _Refuted(instance)
        return claim

    def _shrunk(self, instance: Instance) -> Instance:
        """Take vertices away for as long as the bound stays wrong."""
        for vertex in list(instance.graph) if len(instance.graph) > 1 else []:
            graph = instance.graph.copy()
            graph.remove_node(vertex)
            try:
                self.checked_claim(Instance(graph, instance.d, instance.candidates - {vertex}))
            except _Refuted as smaller:
                return self._shrunk(smaller.instance)
        return instance

    def refutation(self, instance: Instance, nodes: int) -> Trial:
        instance = self._shrunk(instance)
        claim = self._claim(instance)
        deleted = instance.candidates
        while (fewer := self._fewer_than(len(deleted), instance)) is not None:
            deleted = fewer
        remedy = f"deleting {listed(deleted)} is enough" if deleted else "no degree is above d as it stands"
        message = (
            f"Here, with d = {instance.d}, your bound demands at least {counted(claim, 'deletion')}, but "
            f"{remedy}. A bound that is too high cuts off solutions."
        )
        return Trial("wrong", message, instance.picture(deleted=deleted), nodes, counterexample=instance)


def _branchings(trace: Trace) -> list[tuple[int, int, int]]:
    """The number, the step of the branching and the subtree's size, for each DBDD node that branches."""
    nodes, events = checked_trace(trace).nodes, trace.events
    steps = events[events["kind"] == "branch"].reset_index().set_index("node")["step"]
    nodes = nodes[(nodes["kind"] == "dbdd") & (nodes["outcome"] == "branch")]
    if nodes.empty:
        raise ValueError("DBDD never branches in this trace. Record a harder graph with method='maple-nbd'.")
    if len(nodes) > MOST_BRANCHINGS:
        raise ValueError(
            f"A bound is tried on at most {MOST_BRANCHINGS:,} branchings, not {len(nodes):,}. "
            f"Record a smaller graph, or pass node_limit={MOST_BRANCHINGS} to mx.trace."
        )
    return list(zip(nodes.index, steps[nodes.index], nodes["subtree_size"], strict=True))


def try_bound(bound: Callable[..., float], trace: Trace) -> Trial:
    """Run a lower bound on a recorded search, and return a counterexample or the nodes that it saves.

    The bound is asked wherever DBDD branches, and on small graphs. An exact search checks each value.
    Where the value exceeds the budget t, the node would have been cut, and its descendants are saved.

    Parameters
    ----------
    bound : function of (graph, d, candidates)
        Returns a number of candidates that must be deleted, at least, before no degree in ``graph`` is
        above ``d``. The graph is a networkx graph: the complement of the subproblem.
    trace : Trace
        ``method="maple-nbd"`` records a search that has no bound of its own.

    Examples
    --------
    >>> import maple_explore as mx
    >>> t = mx.trace(mx.datasets.example("partition"), 2, method="maple-nbd")
    >>> try_bound(lambda graph, d, candidates: 0, t).saved
    0
    >>> try_bound(lambda graph, d, candidates: sum(n > d for _, n in graph.degree), t).status
    'wrong'
    """
    branchings, nodes = _branchings(trace), len(trace.nodes)
    saved = cuts = first_uncut = 0
    try:
        bench = _Bench(bound)
        try:
            for instance in sorted(small_instances(), key=lambda small: small.d != trace.result.k - 1):
                bench.checked_claim(instance)
            for node, step, subtree_size in branchings:
                state = trace.state_at(step)
                assert state.t is not None
                if bench.checked_claim(instance_at(trace, state)) > state.t and node >= first_uncut:
                    saved, cuts, first_uncut = saved + subtree_size - 1, cuts + 1, node + subtree_size
        except _Refuted as refuted:
            return bench.refutation(refuted.instance, nodes)
    except Rejected as rejected:
        fault = rejected.feedback
        return Trial(fault.status, fault.message, fault.figure, nodes)
    message = (
        f"No counterexample among the small graphs and {counted(len(branchings), 'recorded state')}. "
        f"Your bound makes {counted(cuts, 'cut')} and saves {saved:,} of {counted(nodes, 'node')} "
        f"({saved / nodes:.0%})."
    )
    return Trial("correct", message, None, nodes, saved)

"""The problems on which a student's code is tried: small ones of our own, and those of a trace."""

import random
from collections.abc import Iterator
from functools import cache
from itertools import combinations, product

import networkx as nx
import pandas as pd

from maple_explore.course.instances import Instance, Problem, instance_at, small_instances
from maple_explore.engine.events import Kind
from maple_explore.tracing.trace import Trace, replay_of
from maple_explore.views.feed import checked_trace

MOST_NODES = 5_000
_SAMPLED_STATES = 30
_LARGEST_OPTIMISED = 60  # vertices; beyond, the least budget may be far harder to find than the trace was


def _larger_instances() -> Iterator[Instance]:
    """Sparse enough that DBDD has to branch, and with every limit up to 3."""
    chance = random.Random(7)
    for size in range(6, 15):
        for d in (0, 1, 1, 2, 2, 3):
            for share in (0, 0.25):
                graph = nx.empty_graph(size)
                density = (d + chance.uniform(1, 2.5)) / (size - 1)
                graph.add_edges_from(e for e in combinations(range(size), 2) if chance.random() < density)
                yield Instance(graph, d, frozenset(v for v in graph if chance.random() >= share))


def _hubs() -> Iterator[Instance]:
    """A hub beside several stars. Random graphs seldom let one deletion repair so much, or so little."""
    for d, stars, spare, step in product(range(4), (2, 3), (0, 1), (1, -1)):
        arms = nx.disjoint_union_all([nx.star_graph(d + spare)] * stars)
        graph = nx.empty_graph(range(len(arms) + 1)[::step])
        graph.add_edges_from(
            [*arms.edges, *((len(arms), v) for v in range(0, len(arms), d + spare + 1))][::step]
        )
        yield Instance(graph, d, frozenset(graph))


def _tightest(instance: Instance) -> list[Problem]:
    """The instance with the least budget that solves it, where a wrong step is the most likely to show."""
    best = instance.least_deletion()
    return [] if best is None else [Problem(instance.graph, instance.d, len(best), instance.candidates)]


@cache
def _small_problems() -> list[Problem]:
    instances = sorted([*small_instances(), *_larger_instances(), *_hubs()], key=lambda each: len(each.graph))
    return [problem for instance in instances for problem in _tightest(instance)]


def small_problems(d: int) -> list[Problem]:
    """Problems of up to 16 vertices with no budget to spare: first those with this limit, smallest first."""
    return sorted(_small_problems(), key=lambda problem: problem.d != d)


def problem_at(trace: Trace, step: int) -> Problem:
    state = trace.state_at(step)
    assert state.t is not None
    return Problem(instance_at(trace, state).graph, state.d, state.t, state.candidates)


def entry_step(trace: Trace, node: int) -> int:
    """The step at which a node has made its decisions, and no rule has yet acted."""
    step, kinds = int(replay_of(trace).outline.node_step[node]), trace.array["kind"]
    while step + 1 < len(kinds) and kinds[step + 1] == Kind.DECISION:
        step += 1
    return step


def unfolded_nodes(trace: Trace) -> pd.DataFrame:
    nodes = checked_trace(trace).nodes
    if "folded" in nodes and nodes["folded"].any():
        raise ValueError("This trace is folded. Record a smaller search without fold=True.")
    return nodes


def recorded_problems(trace: Trace) -> list[Problem]:
    """What each start of DBDD in a trace was given."""
    nodes = unfolded_nodes(trace)
    inner = nodes[nodes["kind"] == "dbdd"]
    if inner.empty:
        raise ValueError(
            "DBDD never starts in this trace. Record one with mx.trace_dbdd(graph, d, t, method='maple-nbd')."
        )
    if len(inner) > MOST_NODES:
        raise ValueError(
            f"Your code is tried on at most {MOST_NODES:,} nodes of DBDD, not {len(inner):,}. "
            "Record a smaller graph, or a smaller budget."
        )
    roots = inner.index[~inner["parent"].isin(inner.index)]
    return [problem_at(trace, entry_step(trace, root)) for root in roots]


def recorded_states(trace: Trace) -> Iterator[Problem]:
    """Some of the states at which the trace branches, each with the least budget that solves it."""
    nodes, outline = trace.nodes, replay_of(trace).outline
    branching = nodes.index[(nodes["kind"] == "dbdd") & (nodes["outcome"] == "branch")]
    for node in branching[:: 1 + len(branching) // _SAMPLED_STATES]:
        problem = problem_at(trace, int(outline.node_outcome[node]))
        if len(problem.graph) <= _LARGEST_OPTIMISED:
            yield from _tightest(problem.instance)

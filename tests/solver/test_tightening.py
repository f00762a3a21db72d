"""The bound of a run that is stopped."""

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maple_explore as mx
from maple_explore.solver.driver import maximise
from maple_explore.solver.forecast import upper_bound
from maple_explore.solver.run import Run
from maple_explore.solver.run.control import Control
from maple_explore.solver.run.question import checked_question
from tests import oracles
from tests.oracles import HEURISTICS, random_adjacency

HARD = mx.datasets.gnp(150, 0.7, seed=0)


def peeling_bound(graph, k):
    return min(mx.degeneracy(graph) + k, mx.community_degeneracy(graph) + 2 * k)


@settings(max_examples=300)
@given(oracles.adjacencies(14, 8), st.integers(1, 5), oracles.methods, st.integers(0, 3), st.integers(1, 9))
@pytest.mark.usefixtures("on_both_paths")
def test_every_bound_after_a_stop_holds_and_can_be_checked(adjacency, k, method, limit, min_size):
    trace = mx.trace(adjacency, k, method=method.without(*HEURISTICS), node_limit=limit, min_size=min_size)
    result = trace.result
    assert result.size <= oracles.maximum_size(adjacency, k) <= result.upper_bound
    assert oracles.is_kplex(adjacency, result.vertices, k)
    assert trace.verify_bound().claim == f"no {k}-plex has more than {result.upper_bound} vertices."
    if not result.optimal and result.size >= 2 * k - 1:
        assert result.upper_bound <= result.size + 1  # a graph this small is within reach


def test_a_false_bound_is_refused():
    trace = mx.trace(mx.datasets.example("wide-gap"), 2, method="maple", node_limit=0)
    lying = mx.Trace(trace.graph, replace(trace.result, upper_bound=7), [trace.array], False)
    with pytest.raises(mx.VerificationError, match="2-plex of 8 vertices"):
        lying.verify_bound()
    with pytest.raises(ValueError, match="no bound to check"):
        mx.trace_dbdd(nx.star_graph(4), 1, 1).verify_bound()


def test_a_node_limit_gives_the_same_tight_bound_each_time():
    first, second = (mx.solve(HARD, 3, node_limit=20_000, progress=shown) for shown in (False, True))
    assert (first.vertices, first.upper_bound, first.stats) == (
        second.vertices,
        second.upper_bound,
        second.stats,
    )
    assert first.stats.nodes == 20_000 and first.upper_bound < peeling_bound(HARD, 3) - 5


def test_a_short_descent_in_a_dense_graph_is_not_spent_on_peeling_it():
    graph = mx.datasets.gnp(400, 0.7)
    halfway = (mx.degeneracy(graph) + 3 + peeling_bound(graph, 3)) / 2
    assert mx.solve(graph, 3, node_limit=200_000).upper_bound < halfway


@pytest.fixture
def spells(monkeypatch):
    """The seconds that each descent is allowed. It counts work, so that a busy machine changes nothing."""
    allowed, start = [], upper_bound._Descent.__init__

    def start_counting_work(self, run, seconds, counts_work=False):
        allowed.append(seconds)
        start(self, run, 0.1, counts_work=True)
        self._clock._parent = None

    monkeypatch.setattr(upper_bound._Descent, "__init__", start_counting_work)
    return allowed


def test_a_time_limit_that_will_be_hit_gives_the_bound_its_turn(spells):
    graph = random_adjacency(0, 200, 0.75)
    result = mx.solve(graph, 3, time_limit=1.5, progress=False)
    assert len(spells) == 1 and spells[0] < 1.5 * 0.6
    assert result.stop_reason == "time_limit" and result.upper_bound <= peeling_bound(graph, 3)


def test_ctrl_c_gives_the_bound_under_a_second(spells):
    run = Run(checked_question(HARD, 3))

    def interrupt():
        if run.sweep and not spells:
            raise KeyboardInterrupt

    run.control.observers.append(interrupt)
    result = maximise(run)
    assert result.stop_reason == "interrupted" and result.upper_bound < peeling_bound(HARD, 3)
    assert len(spells) == 1 and spells[0] < 1


def test_a_run_without_limits_or_far_within_them_pays_nothing(spells):
    graph = random_adjacency(0, 110, 0.6)
    assert mx.solve(graph, 3).stats == mx.solve(graph, 3, time_limit=10**400).stats
    assert spells == []


def test_a_failing_executor_leaves_the_incumbent_on_the_error():
    class Failing(ThreadPoolExecutor):
        def submit(self, *_):
            future = Future()
            future.set_exception(ConnectionError("the cluster is gone"))
            return future

    with pytest.raises(ConnectionError, match="cluster") as caught:
        mx.solve(HARD, 3, executor=Failing())
    result = caught.value.result
    assert (result.optimal, result.stop_reason) == (False, "error")
    assert 15 < result.size < result.upper_bound and mx.is_kplex(HARD, result.vertices, 3)


def test_numbers_of_any_type_and_size_are_taken_at_their_value():
    graph = nx.karate_club_graph()
    huge = {"time_limit": 10**400, "node_limit": 10**400}
    assert mx.solve(graph, np.int8(100), min_size=np.uint8(2), threads=np.int8(2), **huge).size == 34
    assert mx.dbdd(graph, np.int8(127), np.uint64(0)) == frozenset()
    assert Control(threads=10**400).threads == 1024
    with pytest.raises(ValueError, match="at least 0 seconds"):
        mx.solve(graph, 2, time_limit=-(10**400))
    with pytest.raises(TypeError, match="number of seconds"):
        mx.solve(graph, 2, time_limit=np.timedelta64(5, "ms"))

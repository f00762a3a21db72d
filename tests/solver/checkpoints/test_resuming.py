"""Searches that are stopped and resumed, against brute force and against the same search in one call."""

import _thread
import random
import shutil
import tempfile
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maple_explore as mx
from maple_explore.solver.forecast import upper_bound
from maple_explore.solver.run import control, remote
from maple_explore.solver.run.control import Control
from maple_explore.tracing.folding import recorder, resuming
from maple_explore.tracing.live import LiveSearch
from tests import oracles
from tests.oracles import HEURISTICS, random_adjacency
from tests.solver.checkpoints.graphs import MEDIUM
from tests.solver.test_constraints import largest

SAMPLES = Path(__file__).parents[1] / "samples"
BARE = mx.Method().without(*HEURISTICS)


class StopAfter:
    """A hook that stops at any kind of event, also in the middle of a node."""

    def __init__(self, batches):
        self.batches = batches

    def on_node(self, _):
        """So that the kernel takes one step at a time."""

    def on_events(self, _):
        self.batches -= 1
        if self.batches < 0:
            raise mx.StopSearch


def stop_at_check(patch, number):
    """Ctrl-C comes between two slices, which are so short that this can be anywhere."""
    check, left = Control.check, [number]

    def counting(self, *work):
        if not self.has_ended and self.is_checkpointed:
            left[0] -= 1
            if left[0] == 0:
                _thread.interrupt_main()
        check(self, *work)

    patch.setattr(control, "SLICE", 40)
    patch.setattr(upper_bound, "_AFTER_CTRL_C", 0.001)
    patch.setattr(Control, "check", counting)


def stopped_at_random(call, rng, may_spread=False):
    """The outcome of each call, with ever later stops until one finishes."""
    outcomes = []
    while not outcomes or not getattr(outcomes[-1], "result", outcomes[-1]).optimal:
        point, how = rng.randint(1, 3 + 2 * len(outcomes) ** 2), rng.choice(["nodes", "hook", "signal"])
        options = {"node_limit": point} if how == "nodes" else {"hooks": [StopAfter(point)] * (how == "hook")}
        with pytest.MonkeyPatch.context() as patch, ThreadPoolExecutor(2) as pool:
            if how == "signal":
                stop_at_check(patch, point)
            if may_spread and how != "hook":
                patch.setattr(remote, "_JOB_SECONDS", 0)
                options |= rng.choice([{}, {"threads": 3}, {"executor": pool}])
            outcomes.append(call(progress=False, **options))
    return outcomes


questions = st.fixed_dictionaries(
    {"method": oracles.methods},
    optional={
        "min_size": st.integers(0, 8),
        "connected": st.booleans(),
        "containing": st.sets(st.integers(0, 7), max_size=2),
    },
)


def expected_size(adjacency, k, question):
    size = largest(adjacency, k, question.get("containing", set()), question.get("connected", False))
    return size, size if size >= question.get("min_size", 0) else 0


@settings(max_examples=150)
@given(oracles.adjacencies(14, 9), st.integers(1, 5), questions, st.integers(0, 10**6))
def test_solve_finds_the_optimum_however_it_is_stopped_and_resumed(adjacency, k, question, seed):
    best, answer = expected_size(adjacency, k, question)
    with tempfile.TemporaryDirectory() as folder:
        question = question | {"checkpoint": Path(folder, "search")}
        results = stopped_at_random(
            lambda **how: mx.solve(adjacency, k, **question, **how), random.Random(seed), True
        )
    assert results[-1].size == answer and oracles.is_kplex(adjacency, results[-1].vertices, k)
    assert all(result.size <= best <= result.upper_bound for result in results)
    for rising in (
        [r.size for r in results],
        [r.seconds for r in results],
        [-r.upper_bound for r in results],
    ):
        assert rising == sorted(rising)


@settings(max_examples=200)
@given(
    oracles.adjacencies(14, 9),
    st.integers(1, 5),
    questions,
    st.integers(0, 10**6),
    st.sampled_from([5, 10**6]),
)
def test_a_resumed_trace_is_one_proof_of_the_optimum(adjacency, k, question, seed, max_events):
    with tempfile.TemporaryDirectory() as folder:
        options = question | {"checkpoint": Path(folder, "search"), "fold": True, "max_events": max_events}
        traces = stopped_at_random(
            lambda **how: mx.trace(adjacency, k, **options, **how), random.Random(seed)
        )
        again = mx.trace(adjacency, k, **options)
    assert traces[-1].result.size == expected_size(adjacency, k, question)[1]
    assert traces[-1].verify().nodes == traces[-1].result.stats.nodes
    assert again.array.tobytes() == traces[-1].array.tobytes() and again.complete


@pytest.mark.parametrize("method", ["fast", "maple", "maple-hyb"])
def test_a_resumed_trace_visits_the_very_nodes_of_one_call_and_stays_small(method, tmp_path, monkeypatch):
    monkeypatch.setattr(recorder, "_LEAST_ALLOWANCE", 200_000)
    graph = random_adjacency(2, *((90, 0.65) if method == "fast" else (64, 0.78)))
    question = {"method": method, "min_size": mx.solve(graph, 3).size + 1, "fold": True}
    whole, calls = mx.trace(graph, 3, **question), 1
    limit = whole.result.stats.nodes // 12
    assert limit > 20
    while not (
        resumed := mx.trace(graph, 3, **question, node_limit=limit, checkpoint=tmp_path / "c")
    ).complete:
        assert resumed.result.stats.nodes == calls * limit
        calls += 1
    assert calls >= 12 and resumed.result.stats == whole.result.stats
    assert resumed.nodes.folded.any() and len(resumed) < 1.5 * len(whole)
    resumed.save(tmp_path / "trace")
    assert mx.load_trace(tmp_path / "trace").verify() == whole.verify()


@pytest.mark.parametrize("method", ["fast", BARE, "maple"])
def test_ten_stops_cost_at_most_a_tenth_more_nodes(method, tmp_path):
    whole = mx.solve(MEDIUM, 3, method=method)
    limit, calls = whole.stats.nodes // 11, 1
    assert limit > 20
    while not (
        resumed := mx.solve(MEDIUM, 3, method=method, node_limit=limit, checkpoint=tmp_path / "c")
    ).optimal:
        calls += 1
    assert calls > 5 and resumed.size == whole.size and resumed.stats.nodes <= 1.1 * whole.stats.nodes


def test_a_stop_in_the_search_for_small_kplexes_is_resumed_there(tmp_path):
    graph, question = nx.random_regular_graph(4, 70, seed=1), {"method": "maple", "fold": True}
    whole = mx.trace(graph, 5, **question)
    assert whole.result.size < 9 and whole.result.stats.nodes > 40
    traces = stopped_at_random(
        lambda **how: mx.trace(graph, 5, checkpoint=tmp_path / "c", **question, **how), random.Random(0)
    )
    assert len(traces) > 3 and traces[-1].result.size == whole.result.size and traces[-1].verify()


def test_a_finished_checkpoint_answers_at_once_and_is_not_written_again(tmp_path):
    path = tmp_path / "c"
    first, before = mx.trace(MEDIUM, 2, fold=True, checkpoint=path).result, path.stat().st_mtime_ns
    again = mx.solve(MEDIUM, 2, checkpoint=path, time_limit=0, node_limit=0)
    assert (again.vertices, again.optimal, again.stats, again.seconds) == (
        first.vertices,
        True,
        first.stats,
        first.seconds,
    )
    assert again.gap == first.gap and path.stat().st_mtime_ns == before


def test_a_known_kplex_can_be_given_to_a_resumed_search(tmp_path):
    best, question = (
        mx.solve(MEDIUM, 3).vertices,
        {"method": "maple", "fold": True, "checkpoint": tmp_path / "c"},
    )
    mx.trace(MEDIUM, 3, node_limit=5, **question)
    resumed = mx.trace(MEDIUM, 3, initial=best, **question)
    assert len(resumed.result.vertices) == len(best) and resumed.verify()


def test_a_watched_search_goes_on_without_a_file():
    search, whole, calls = LiveSearch(MEDIUM, 3, method=BARE, node_limit=2000), mx.solve(MEDIUM, 3), 1
    while search.wait() and not search.result.optimal:
        assert search.error is None and search.result.stats.nodes == 2000 * calls
        search, calls = search.continued(), calls + 1
        assert search.snapshot(0).result.stats.nodes >= 2000 * (calls - 1)
    assert calls > 2 and search.result.size == whole.size and search.trace.verify()


def test_watch_and_trace_share_a_checkpoint(tmp_path):
    view = mx.watch(MEDIUM, 3, node_limit=500, checkpoint=tmp_path / "c")
    assert view.wait().stats.nodes == 500
    view.close()
    assert mx.trace(MEDIUM, 3, fold=True, checkpoint=tmp_path / "c").verify().nodes > 500


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(2, 4), oracles.methods, st.floats(0, 1.2))
def test_another_release_keeps_the_finished_anchors_of_a_trace(seed, k, method, share):
    graph = random_adjacency(seed, 22, 0.55)
    whole = mx.solve(graph, k, method=method)
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        question = {"method": method, "fold": True, "checkpoint": Path(folder, "search"), "max_events": 50}
        mx.trace(graph, k, node_limit=int(share * whole.stats.nodes), **question)
        patch.setattr(resuming, "THIS_ENGINE", "the next release")
        patch.setattr(recorder, "THIS_ENGINE", "the next release")
        mx.trace(graph, k, node_limit=1, **question)
        resumed = mx.trace(graph, k, **question)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert resumed.verify() and resumed.result.size == whole.size
    assert all("another release's checkpoint" in str(each.message) for each in caught)


@pytest.mark.parametrize("name", ["solve", "solve-finished", "trace", "trace-finished"])
@pytest.mark.filterwarnings("ignore:This search was resumed from another release")
def test_the_samples_of_version_1_open_and_go_on(name, tmp_path):
    """They are of this question, stopped after 150 nodes or finished."""
    graph, path = nx.paley_graph(37).to_undirected(), shutil.copy(SAMPLES / f"v1-{name}.checkpoint", tmp_path)
    graph = nx.to_numpy_array(graph, nodelist=range(37), dtype=int)
    size = mx.solve(graph, 3).size
    question = {"k": 3, "method": "maple-hyb", "checkpoint": path}
    stored = (
        mx.solve(graph, node_limit=0, **question)
        if "solve" in name
        else mx.trace(graph, node_limit=0, fold=True, **question).result
    )
    assert stored.optimal == ("finished" in name) and stored.stats.nodes >= 150
    if "trace" in name:
        assert mx.trace(graph, fold=True, **question).verify().claim.endswith(f"has {size} vertices.")
    assert mx.solve(graph, **question).size == size


@pytest.mark.parametrize("seed", range(3))
def test_a_folded_trace_verifies_if_an_incumbent_came_just_before_a_dbdd_root(tmp_path, seed):
    graph = mx.datasets.gnp(30, 0.7, seed=seed)
    method = mx.Method(two_hop="subsets").without("local-search", "degeneracy-suffix")
    options = {"method": method, "fold": True, "checkpoint": tmp_path / "run"}
    assert not mx.trace(graph, 1, node_limit=1, **options).result.optimal
    resumed = mx.trace(graph, 1, **options)
    assert resumed.result.size == mx.solve(graph, 1).size
    resumed.verify()

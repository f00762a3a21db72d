from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maple_explore as mx
from maple_explore.engine.events import Kind, Rule
from maple_explore.solver.method import PRESETS
from maple_explore.tracing.folding import unfolding
from maple_explore.tracing.trace import folds_of, replay_of, unfolded
from tests import oracles
from tests.oracles import HEURISTICS, random_adjacency

pytestmark = pytest.mark.filterwarnings("error")
tiny = st.sampled_from([1, 100, 400])


def fully_opened(trace):
    while len(folds_of(trace)):
        trace = unfolded(trace, np.flatnonzero(replay_of(trace).outline.node_fold >= 0))
    return trace


def counts(trace, kind, table):
    """By rule: what the events and the folds add up to."""
    log, folded = trace.array, getattr(folds_of(trace), table).sum(axis=0)
    total = folded + np.bincount(log["rule"][log["kind"] == kind], minlength=len(folded))
    return {Rule(rule).label: int(total[rule]) for rule in np.flatnonzero(total)}


def assert_folds_of(folded, plain):
    stats, nodes = folded.result.stats, folded.nodes
    assert (folded.result.vertices, stats) == (plain.result.vertices, plain.result.stats)
    assert nodes.subtree_size[nodes.parent.isna()].sum() == stats.nodes
    assert counts(folded, Kind.REDUCTION, "reductions") == stats.reductions
    assert counts(folded, Kind.CUT, "cuts") == stats.cuts
    assert not plain.complete or folded.verify(threads=2) == plain.verify()
    assert fully_opened(folded).array.tobytes() == plain.array.tobytes()


@settings(max_examples=80)
@given(oracles.adjacencies(24, 12), st.integers(1, 5), oracles.methods, tiny)
def test_expanding_every_fold_gives_the_plain_trace(adjacency, k, method, room):
    options = {"method": method, "node_limit": 120}
    assert_folds_of(
        mx.trace(adjacency, k, fold=True, max_events=room, **options), mx.trace(adjacency, k, **options)
    )


@pytest.mark.parametrize("method", [*PRESETS, mx.Method().without(*HEURISTICS)], ids=str)
def test_so_it_does_after_saving_where_matrices_shrink_and_incumbents_come_late(method, tmp_path):
    adjacency, options = random_adjacency(1, 150, 0.45), {"method": method, "node_limit": 6_000}
    mx.trace(adjacency, 3, fold=True, max_events=3_000, **options).save(tmp_path / "t")
    folded = mx.load_trace(tmp_path / "t")
    assert folded.nodes.folded.any()
    assert_folds_of(folded, mx.trace(adjacency, 3, **options))


def test_so_it_does_where_the_path_decides_whether_a_node_colours():
    adjacency, options = random_adjacency(1, 150, 0.5), {"method": mx.Method().without(*HEURISTICS)}
    plain = mx.trace(adjacency, 2, node_limit=3_000, **options)
    assert plain.result.stats.cuts["colour-bound"] > 0
    assert_folds_of(mx.trace(adjacency, 2, fold=True, max_events=3_000, node_limit=3_000, **options), plain)


@pytest.fixture(scope="module")
def pair():
    adjacency, method = random_adjacency(0, 48, 0.6), mx.Method().without(*HEURISTICS)
    return mx.trace(adjacency, 3, method=method, fold=True, max_events=1500), mx.trace(
        adjacency, 3, method=method
    )


def test_a_subtree_is_a_trace_of_its_own(pair, tmp_path):
    folded, plain = pair
    outline = replay_of(folded).outline
    node = folded.nodes.query("folded and depth > 0").subtree_size.idxmax()
    part, same = folded.expand(node), plain.expand(outline.node_number[node])
    assert len(part.nodes) == folded.nodes.subtree_size[node] > 3 and part.nodes.parent.isna().sum() == 1
    assert part.events.equals(same.events) and part.nodes.equals(same.nodes)
    assert f"nodes={len(part.nodes)}," in repr(part)
    part.save(tmp_path / "t")
    loaded, first = mx.load_trace(tmp_path / "t"), plain.nodes.step[outline.node_number[node]]
    for step in range(0, len(part), 7):
        state, expected = loaded.state_at(step), plain.state_at(first + step)
        assert (state.step, state.node) == (step, part.events.node[step])
        assert (state.live, state.fixed, state.sentence) == (expected.live, expected.fixed, expected.sentence)
        assert state.edges == expected.edges
    with pytest.raises(IndexError, match="no node"):
        part.expand(len(part.nodes))


def test_states_after_a_run_of_anchors_are_those_of_the_plain_trace():
    adjacency = random_adjacency(2, 60, 0.4)
    folded, plain = (
        mx.trace(adjacency, 2, method="maple-hyb", **more)
        for more in ({"fold": True, "max_events": 3000}, {})
    )
    outline, nodes = replay_of(folded).outline, folded.nodes
    later = nodes[(nodes.kind == "anchor-run").cummax() & (nodes.kind != "anchor-run")]
    assert len(later)
    for node, step in later.step.iloc[::5].items():
        state, expected = folded.state_at(step), plain.state_at(plain.nodes.step[outline.node_number[node]])
        assert (state.live, state.fixed, state.edges) == (expected.live, expected.fixed, expected.edges)
    run = (nodes.kind == "anchor-run").idxmax()
    assert "folded" in folded.state_at(nodes.step[run] - 1).sentence
    assert folded.expand(run).events.kind[0] == "anchor"


def test_a_large_fold_is_folded_again_and_memory_stays_bounded():
    adjacency = random_adjacency(0, 120, 0.6)
    folded = mx.trace(adjacency, 2, method="maple", fold=True, max_events=20_000)
    assert folded.complete and folded.result.stats.nodes > 200 * len(folded.nodes) and len(folded) < 40_000
    part = folded.expand(folded.nodes.query("folded").subtree_size.idxmax())
    assert part.nodes.folded.any()


@pytest.mark.parametrize("after", [1, 40, 333])
def test_a_run_that_a_hook_stops_inside_a_node(after):
    class Stop:
        seen = 0

        def on_reduction(self, _):
            self.seen += 1
            if self.seen == 2500 + after:
                raise mx.StopSearch

    adjacency = random_adjacency(0, 60, 0.7)
    folded = mx.trace(adjacency, 3, fold=True, max_events=200, hooks=[Stop()])
    assert folded.result.stop_reason == "hook" and not folded.complete
    assert_folds_of(folded, mx.trace(adjacency, 3, hooks=[Stop()]))


def test_a_fold_from_another_engine_opens_with_a_warning(pair, monkeypatch):
    folded, _ = pair
    other = replace(folded.result, method=folded.result.method.without("weighted-bound", "lookahead"))
    start = unfolding.Walker.__init__
    monkeypatch.setattr(unfolding.Walker, "__init__", lambda self, replay, _: start(self, replay, other))
    node = folded.nodes.query("folded and depth > 1").subtree_size.idxmax()
    with pytest.warns(UserWarning, match="other steps than were recorded"):
        part = folded.expand(node)
    assert part.nodes.depth[0] == folded.nodes.depth[node] < part.nodes.depth[1:].min()
    assert part.state_at(0).live == folded.state_at(folded.nodes.step[node]).live
    assert set(part.nodes.outcome) <= {"branch", "cut", "fold"}


def test_a_full_plain_trace_points_to_folding():
    with pytest.warns(UserWarning, match="fold=True"):
        mx.trace(random_adjacency(0, 30, 0.5), 2, max_events=10)

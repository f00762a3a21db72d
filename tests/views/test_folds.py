"""Folded traces in the explorer, its exported page, comparisons and figures."""

from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

import maple_explore as mx
from maple_explore.tracing.trace import Trace, folds_of
from maple_explore.views import differences, open_folds
from tests.views.support import ask, assert_shows, folded_trace, open_export, open_fold, sampled_steps


def _folds(trace):
    return trace.nodes.index[trace.nodes.folded].tolist()


def _largest_fold(trace):
    return int(trace.nodes.subtree_size[trace.nodes.folded & (trace.nodes.kind != "anchor-run")].idxmax())


def _situation(view):
    state = view.trace.state_at(view.step)
    return state.sentence, state.live, state.fixed


@pytest.mark.parametrize("method", ["maple", "fast"])
def test_opening_every_fold_gives_the_plain_trace_and_the_step_keeps_its_event(method):
    trace = folded_trace(method)
    view = mx.explore(trace, step=int(trace.events.index[trace.events.kind == "branch"][-1]))
    situation = _situation(view)
    assert len(_folds(trace)) > 3
    while folds := _folds(view.trace):
        open_fold(view, folds[len(folds) // 2])
        assert _situation(view) == situation and view.selected == view.trace.state_at(view.step).node
    assert np.array_equal(view.trace.array, folded_trace(method, fold=False).array)
    assert view._opening["series"] == 1


def test_the_horizon_keeps_its_event_and_a_stale_request_opens_nothing():
    view = mx.explore(folded_trace(), step=-3)
    view.horizon = -2
    open_fold(view, _largest_fold(view.trace))
    length = len(view.trace)
    assert length > len(folded_trace()) and view.horizon == length - 2
    ask(view, edition=view._edition - 1, open=int(folds_of(view.trace).step[0]), step=0)
    assert len(view.trace) == length


def test_folds_elsewhere_close_again_but_an_export_holds_them_all(page, tmp_path, monkeypatch):
    trace = folded_trace()
    roomy, tight = mx.explore(trace), mx.explore(trace)
    chosen = trace.nodes.subtree_size[trace.nodes.folded].nlargest(3).index.sort_values()[::-1]
    for node in chosen:
        open_fold(roomy, node)
    monkeypatch.setattr(open_folds, "MOST_OPENED_EVENTS", 0)
    for node in chosen:
        open_fold(tight, node)
    assert len(trace) < len(tight.trace) < len(roomy.trace)
    driver = open_export(page, tight, tmp_path)
    assert driver.get("player.last") == len(roomy.trace) - 1
    assert driver.read()["sentence"] == tight.trace.state_at(tight.step).sentence


@pytest.mark.parametrize("method", ["maple-com", "fast"])
def test_an_export_plays_the_top_and_the_opened_folds_and_says_so_at_the_others(page, tmp_path, method):
    view = mx.explore(folded_trace(method))
    open_fold(view, _folds(view.trace)[1])
    trace, driver = view.trace, open_export(page, view, tmp_path)
    for shown in driver.visit(sampled_steps(trace, 15)):
        assert_shows(shown, trace)
    assert driver.get("player.run.tree.nodesUnder(0, Infinity)") == trace.result.stats.nodes
    shares = driver.get("player.run.tree.cutShares(0, player.run.tree.count).map(([r, s]) => [r.name, s])")
    cuts = trace.result.stats.cuts
    assert dict(shares).keys() == cuts.keys()
    driver.go(step := int(folds_of(trace).step[-1]))
    driver.press("x")
    expect(driver.root.locator(".mx-notice")).to_contain_text("not opened before the export")
    driver.press("ArrowRight")
    driver.reaches(step + 1)


def test_counts_beyond_32_bits_are_drawn_and_coloured_by_depth(page, tmp_path):
    small = folded_trace()
    folds = replace(folds_of(small), nodes=folds_of(small).nodes * 10**10)
    trace = Trace(small.graph, small.result, [small.array], True, _folds=folds)
    driver = open_export(page, mx.explore(trace, step=int(trace.nodes.step.iloc[-1])), tmp_path)
    total = trace.nodes.subtree_size[trace.nodes.depth == 0].sum()
    assert total > 2**40 and driver.texts("tree")[-1]["text"].startswith(f"{total:,} nodes in view")
    driver.go(int(trace.nodes.step[_largest_fold(trace)]))
    assert_shows(driver.read(), trace)
    by_rule = driver.canvas("tree").screenshot()
    driver.press("d")
    deepest = folded_trace(fold=False).nodes.depth.max()
    expect(driver.root.locator(".mx-tree .mx-legend")).to_contain_text(f"Reaches depth 0{deepest}")
    assert driver.canvas("tree").screenshot() != by_rule


@pytest.mark.parametrize("kind", ["node", "run"])
def test_an_expanded_part_counts_its_own_steps_and_nodes(page, tmp_path, kind):
    whole = folded_trace()
    nodes = whole.nodes[(whole.nodes.kind == "anchor-run") == (kind == "run")]
    part = whole.expand(nodes.subtree_size.idxmax())
    view = mx.explore(part)
    view.selected = len(part.nodes) - 1
    assert view.step == part.nodes.step.iloc[-1]
    open_fold(view, _largest_fold(part))
    assert len(view.trace) > len(part)
    assert view.trace.nodes.query("parent.isna()").subtree_size.sum() == nodes.subtree_size.max()
    driver = open_export(page, view, tmp_path)
    driver.reaches(view.step)
    for shown in driver.visit(sampled_steps(view.trace, 0)[::2]):
        assert_shows(shown, view.trace)
    assert "step 1 " in " ".join(text.get_text() for text in mx.plots.step(part, 1).axes[0].texts)
    with pytest.raises(ValueError, match="whole runs"):
        mx.compare(part, whole)


def test_a_comparison_finds_the_difference_that_folds_hide():
    plain = mx.compare(folded_trace(fold=False), folded_trace("maple-nbd", fold=False))
    a, b = folded_trace(), folded_trace("maple-nbd")
    view = mx.compare(a, b)
    for side, step, plain_step in zip("ab", view._parting, plain.divergence, strict=True):
        found, expected = (
            view._feeds[side].trace.state_at(step),
            plain._feeds[side].trace.state_at(plain_step),
        )
        assert (found.sentence, found.live) == (expected.sentence, expected.live)
    assert a.events.rule[view.divergence[0]] in ("fold", "anchor-run")
    assert view.rules.extra_nodes.to_dict() == plain.rules.extra_nodes.to_dict()
    assert view.anchors.sum().tolist() == plain.anchors.sum().tolist()
    assert mx.compare(a, folded_trace(fold=False)).divergence is None


def test_a_comparison_says_if_it_gave_up_opening_folds(monkeypatch):
    monkeypatch.setattr(differences, "_MOST_OPENINGS", 0)
    assert not mx.compare(folded_trace(), folded_trace("maple-nbd"))._facts()["isExact"]


def test_figures_show_folds():
    trace = folded_trace()
    figure = mx.plots.tree(trace)
    words = {text.get_text() for axes in figure.axes for text in axes.texts}
    assert trace.result.stats.cuts.keys() <= words
    node = _largest_fold(trace)
    texts = mx.plots.tree(trace, node=node).axes[1].texts
    assert f"{trace.nodes.subtree_size[node]:,} nodes" in [text.get_text() for text in texts]
    for step in folds_of(trace).step[[0, -1]]:
        assert "is folded" in mx.plots.step(trace, int(step)).alt

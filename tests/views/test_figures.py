from itertools import combinations

import matplotlib as mpl
import networkx as nx
import pytest
from matplotlib.figure import Figure
from PIL import Image

import maple_explore as mx
from tests.views.support import HOSTILE, example_trace, hostile_trace, large_trace, sampled_steps, steps_of

NO_RULES = mx.Method(rules=[])


def _texts(figure):
    return [text for axes in figure.axes for text in axes.texts if text.get_text()]


def _words(figure):
    return [" ".join(text.get_text().split()) for text in _texts(figure)]


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_figures_are_saved_in_each_format(tmp_path, suffix, start):
    trace = example_trace("two-pivots")
    for figure in (mx.plots.tree(trace), mx.plots.step(trace, -30, theme="dark")):
        figure.savefig(tmp_path / f"figure.{suffix}")
        assert (tmp_path / f"figure.{suffix}").read_bytes().startswith(start)


def test_the_tree_names_every_decision_and_cut_and_no_labels_overlap():
    trace = example_trace("two-pivots")
    figure = mx.plots.tree(trace)
    words, nodes = _words(figure), trace.nodes
    decided = trace.events[trace.events.kind == "decision"].node.nunique()
    assert sum(word.startswith(("keep ", "delete ")) for word in words) == decided
    for rule, count in nodes.rule[nodes.outcome == "cut"].value_counts()[lambda counts: counts > 0].items():
        assert words.count(rule) == count + 1  # and once in the legend
    boxes = [text.get_window_extent() for text in _texts(figure)]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_a_subtree_or_an_earlier_step_shows_less():
    trace = example_trace("two-pivots")
    whole = set(_words(mx.plots.tree(trace)))
    part = set(_words(mx.plots.tree(trace, node=5)))
    assert part - whole == {"size 7 · 15 nodes · subtree of node 5"} and len(part) < len(whole)
    assert set(_words(mx.plots.tree(trace, int(trace.nodes.step[3])))) < whole


def test_a_large_tree_is_an_icicle_on_the_callers_axes():
    figure = Figure()
    axes = figure.subplots(1, 2)[1]
    assert mx.plots.tree(large_trace(), ax=axes) is figure
    assert axes.images and len(axes.texts) < 200


def test_a_shallow_icicle_leaves_its_legend_free():
    trace = mx.trace(nx.florentine_families_graph(), 5, containing=["Pazzi", "Medici"], method=NO_RULES)
    axes = mx.plots.step(trace, -1).axes[1]
    key = next(text for text in axes.texts if text.get_text() == "anchor")
    assert axes.images[-1].get_extent()[2] < key.get_position()[1] - 4


@pytest.mark.parametrize(
    "make",
    [
        lambda: example_trace("reductions"),
        large_trace,
        lambda: mx.trace(nx.barbell_graph(4, 2), 5, containing=[4, 5], connected=True, method=NO_RULES),
        lambda: mx.trace_dbdd(nx.petersen_graph(), 1, 3),
        lambda: mx.trace(nx.gnm_random_graph(500, 1500, seed=1), 2, method="maple-com"),
    ],
)
def test_a_step_shows_its_sentence_and_counts(make):
    trace = make()
    for step in sampled_steps(trace, 0)[::3]:
        state, words = trace.state_at(step), _words(mx.plots.step(trace, step))
        assert state.sentence in words
        assert {f"{len(state.deleted):,} deleted", f"{len(state.deleted):,} taken out"} & set(words)


def test_hostile_names_stay_text(tmp_path):
    trace = hostile_trace()
    with mpl.rc_context({"svg.fonttype": "none"}):
        mx.plots.step(trace, steps_of(trace, "anchor")[-1]).savefig(tmp_path / "step.svg")
        mx.plots.tree(trace).savefig(tmp_path / "tree.svg")
    step, tree = ((tmp_path / name).read_text(encoding="utf-8") for name in ("step.svg", "tree.svg"))
    assert HOSTILE[0].replace("<", "&lt;").replace(">", "&gt;") in step and "<img" not in step + tree
    assert ">keep $x^2$<" in tree and ">delete &lt;/script&gt;<" in tree


def test_a_gif_has_one_frame_for_each_step(tmp_path):
    trace = example_trace("two-pivots")
    mx.plots.gif(trace, tmp_path / "run.gif", trace.nodes.step[:4], fps=4)
    with Image.open(tmp_path / "run.gif") as image:
        assert (image.n_frames, image.info["duration"]) == (4, 250)


def test_bad_input_is_refused_before_anything_is_written(tmp_path):
    trace, path = example_trace("two-pivots"), tmp_path / "run.gif"
    with pytest.raises(ValueError, match="steps=range"):
        mx.plots.gif(large_trace(), path)
    with pytest.raises(ValueError, match="fps"):
        mx.plots.gif(trace, path, [0], fps=0)
    with pytest.raises(IndexError, match="out of range"):
        mx.plots.gif(trace, path, [0, len(trace)])
    with pytest.raises(ValueError, match="Unknown theme"):
        mx.plots.tree(trace, theme="sepia")
    assert not list(tmp_path.iterdir())

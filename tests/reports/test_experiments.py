"""The experiments' numbers against independent searches, and their budget, limits and Ctrl-C."""

import json
import re
import time
from dataclasses import replace
from itertools import count

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maple_explore as mx
from maple_explore.files.inputs import as_graph
from maple_explore.reports.experiments import budget, costs, rewiring, running
from maple_explore.reports.experiments.counts import Count, roughly
from maple_explore.reports.experiments.rules import FAMILIES
from maple_explore.reports.verdict import verdict
from maple_explore.solver.method import PRESETS, SWITCHES
from tests.oracles import largest_restricted_size

pytestmark = pytest.mark.usefixtures("small_budget")
DENSE = mx.datasets.gnp(45, 0.8).to_networkx()
NAMES = {"sizes", "rules", "rewired", "finding", "core"}


def nodes(graph, k, **options):
    return mx.solve(graph, k, progress=False, **options).stats.nodes


def carry_on():
    pass


def test_every_rule_is_in_one_family():
    assert sorted(rule for rules in FAMILIES.values() for rule in rules) == sorted(SWITCHES)


def test_the_counts_are_those_of_solve():
    report = mx.explain(DENSE, 2)
    found, above = report.experiments, report.result.size + 1
    assert not found.left_out and found.sizes.exact.all() and found.sizes.index[0] == above
    assert found.sizes.nodes.to_dict() == {p: nodes(DENSE, 2, min_size=p) for p in found.sizes.index}
    assert list(found.rules.index) == list(FAMILIES)
    for family, row in found.rules.iterrows():
        assert row.without == nodes(DENSE, 2, method=mx.Method().without(*FAMILIES[family]))
        if row.alone_status == "exact" and row.alone < 1e6:
            assert row.alone == nodes(DENSE, 2, method=mx.Method(rules=FAMILIES[family] & mx.Method().rules))
    proof = found.sizes.nodes[above]
    assert found.finding == max(1 - proof / report.result.stats.nodes, 0)
    part = nx.Graph(DENSE)
    part.remove_nodes_from(set(DENSE) - found.core)
    assert len(part) < len(DENSE) and 2 * nodes(part, 2, min_size=above) >= proof > 0
    positive = found.sizes.nodes[found.sizes.nodes > 0]
    assert found.base == pytest.approx(np.exp(-np.polyfit(positive.index, np.log(positive), 1)[0]), abs=1e-3)


def test_a_method_that_counts_down_refutes_each_size_alone():
    report = mx.explain(DENSE, 2, method="maple")
    sizes = report.experiments.sizes
    down_to = [nodes(DENSE, 2, method="maple", min_size=p) for p in sizes.index]
    assert sizes.nodes.iloc[0] < down_to[0] and sizes.nodes.iloc[0] == pytest.approx(
        down_to[0] - down_to[1], rel=0.2
    )
    assert list(report.experiments.rules.index) == ["heuristics", "pruning", "reductions", "partition"]


@pytest.mark.slow
def test_a_users_own_rules_are_a_family_too():
    def neediest(node):
        return node.degree[node.fixed].max() - node.d

    graph, plain = mx.datasets.gnp(24, 0.7), mx.Method(rules=["overfull"])
    report = mx.explain(graph, 2, method=plain.with_bound(neediest), ablation=True)
    rules = report.experiments.rules
    assert list(rules.index) == ["reductions", "own"]
    assert rules.without["own"] == report.ablation["neediest"].stats.nodes == nodes(graph, 2, method=plain)
    assert rules.without["own"] > report.result.stats.nodes
    assert report.to_dict()["experiments"]["without_rules"]["nodes"] == nodes(
        graph, 2, method=mx.Method(rules=())
    )


@settings(max_examples=40)
@given(
    n=st.integers(1, 9),
    seed=st.integers(0, 999),
    k=st.integers(1, 4),
    containing=st.sampled_from([set(), set(), {0}]),
    connected=st.booleans(),
    method=st.sampled_from(list(PRESETS)),
    min_size=st.sampled_from([0, 1, 1, 5]),
    node_limit=st.sampled_from([None, None, 0]),
    threads=st.sampled_from([1, 1, 2]),
)
def test_every_kind_of_question_gets_sound_experiments(n, seed, k, **options):
    graph = nx.gnp_random_graph(n, seed % 10 / 9, seed)
    report = mx.explain(graph, k, **options)
    data = json.loads(json.dumps(report.to_dict(), allow_nan=False))["experiments"]
    assert {name for name in NAMES if data[name] is None} == set(data["left_out"])
    best = largest_restricted_size(graph, k, options["containing"], options["connected"])
    assert data["sizes"][0]["p"] == max(best + 1, options["min_size"])
    assert all(row["exact"] for row in data["sizes"])
    assert " ".join(report.verdict.split()) in " ".join(str(report).split())
    assert "None" not in str(report).replace("None has", "")


@settings(max_examples=60)
@given(st.integers(2, 70), st.floats(0, 1), st.integers(0, 99), st.booleans())
def test_rewiring_keeps_the_degrees_and_makes_a_simple_graph(n, density, seed, hashes):
    graph = mx.datasets.gnp(n, density, seed=seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rewiring, "_LARGEST_MATRIX", 0 if hashes else 100)
        random = rewiring.rewired(graph, seed, carry_on)
    assert random == rewiring.rewired(graph, seed, carry_on)  # The two kinds of set agree.
    assert random is None or (np.array_equal(random.indptr, graph.indptr) and not random.notes)
    assert random is not None or n < 12 or not 0.2 < density < 0.8


def test_rewiring_leaves_as_few_triangles_as_chance_does():
    graph = nx.connected_watts_strogatz_graph(1000, 12, 0, seed=1)
    first, second = (rewiring.rewired(as_graph(graph), seed, carry_on) for seed in (0, 1))
    # A random 12-regular graph has about 11^3 / 6 = 222 triangles, where the ring has 15,000.
    assert first != second and 170 < sum(nx.triangles(first.to_networkx()).values()) / 3 < 280


@pytest.mark.parametrize("graph", [nx.complete_graph(8), nx.star_graph(5)])
def test_degrees_that_allow_no_other_graph_are_not_compared_with_chance(graph):
    assert "hardly any other graph" in mx.explain(graph, 1).experiments.left_out["rewired"]


@pytest.mark.parametrize("method", ["fast", "maple"])
def test_a_search_that_is_too_long_is_estimated_and_marked(method):
    graph = mx.datasets.gnp(110, 0.72) if method == "fast" else mx.datasets.gnp(70, 0.72)
    question = costs.checked_question(graph, 2, method)
    whole = costs.search(question)
    measured = costs.cost(question, whole.work // 2, carry_on)
    assert measured.count.status == "estimate" and str(measured.count).startswith("about ")
    assert measured.count.nodes == pytest.approx(whole.count.nodes, rel=0.6)
    assert measured.work < 0.6 * whole.work


def test_a_hopeless_search_gets_a_modest_lower_bound():
    question = costs.checked_question(mx.datasets.gnp(200, 0.9), 3, mx.Method(rules=()))
    measured = costs.cost(question, 30_000_000, carry_on).count
    assert measured.status == "at least" and 10_000 < measured.nodes <= 10**12


def test_no_effect_is_claimed_within_the_error_of_an_estimate_or_from_a_lower_bound():
    assert Count(40_000).exceeds(Count(10_000), 3) and not Count(900).exceeds(Count(1), 3)
    assert not Count(40_000, "estimate", 1.5).exceeds(Count(10_000), 3)
    assert Count(40_000, "at least").exceeds(Count(10_000), 3)
    assert not Count(40_000).exceeds(Count(10, "at least"), 3)
    assert [roughly(n) for n in (4.24, 17_840, 999_700, 2.91e9)] == [
        "4.2",
        "18,000",
        "1 million",
        "2.9 billion",
    ]


def test_the_words_do_not_depend_on_the_clock(monkeypatch):
    graph = mx.datasets.gnp(90, 0.7)
    first = mx.explain(graph, 2, progress=False).to_dict()
    ticks = count()
    monkeypatch.setattr(time, "perf_counter", lambda: 0.01 * next(ticks))
    second = mx.explain(graph, 2, progress=False).to_dict()
    assert "estimate" in json.dumps(first["experiments"])
    assert (first["verdict"], first["experiments"]) == (second["verdict"], second["experiments"])


def test_the_experiments_do_not_depend_on_threads():
    graph = mx.datasets.gnp(75, 0.75)
    alone, shared = (mx.explain(graph, 2, threads=threads, progress=False) for threads in (1, 2))
    assert (alone.experiments.rules.alone_status != "exact").any()  # These counts depend on the budget.
    assert alone.to_dict()["experiments"] == shared.to_dict()["experiments"]
    assert alone.verdict.split(". ")[:2] == shared.verdict.split(". ")[:2]


def test_the_verdict_says_why_its_nodes_are_not_those_of_the_threads():
    report = mx.explain(DENSE, 2, threads=2)
    same, other = (
        replace(report._facts, measured=replace(report._facts.measured, baseline=Count(nodes)))
        for nodes in (report.result.stats.nodes, report.result.stats.nodes + 1)
    )
    assert "one thread" in verdict(other) and "one thread" not in verdict(same)


def test_a_search_without_nodes_or_an_answer_is_told_in_plain_words():
    assert "takes no node even with all of its rules off" in mx.explain(nx.empty_graph(5), 2).verdict
    graph = nx.les_miserables_graph()
    said = mx.explain(graph, 2, min_size=mx.solve(graph, 2).size + 1).verdict
    assert "No 2-plex has" in said and "finds it" not in said


def test_auto_keeps_to_its_budget_and_names_what_it_left_out(monkeypatch):
    spent, spend = [], budget.Budget.spend
    monkeypatch.setattr(budget.Budget, "spend", lambda self, work: [spent.append(work), spend(self, work)])
    monkeypatch.setattr(running, "LEAST_BUDGET", 40_000_000)
    graph = mx.datasets.planted_kplex(6_000, 8, size=30, k=2)
    report = mx.explain(graph, 2)
    assert sum(spent) < 1.2 * 40_000_000
    assert report.experiments.rules is None and report.experiments.sizes is not None
    assert "budget" in report.experiments.left_out["rules"]
    assert all(
        re.search(r"Left out: [\w, ]*rules \(over the budget", page)
        for page in (str(report), report.to_html())
    )
    monkeypatch.setattr(running, "LEAST_BUDGET", 1)
    assert not mx.explain(graph, 2, experiments=True).experiments.left_out


def test_a_stopped_search_is_explained_by_its_proof():
    report = mx.explain(mx.datasets.gnp(108, 0.75), 2, node_limit=100, progress=False)
    found = report.experiments
    assert "too long" in found.left_out["finding"] and found.sizes.index[0] > report.result.size
    assert (
        f"for ruling out size {found.sizes.index[0]}, and assume that no 2-plex is so large" in report.verdict
    )
    assert found.sizes.status.iloc[0] == "estimate" and found.base > 1.2


def test_what_the_experiments_learn_of_a_stopped_search_is_told(monkeypatch):
    def too_long(*_):
        raise budget.LeftOut("too long")

    monkeypatch.setattr(running._Series, "_search_again", too_long)
    report, best = mx.explain(DENSE, 2, method="maple", node_limit=0), mx.solve(DENSE, 2).size
    assert report.result.size < best
    assert f"The experiments found a 2-plex of {best} vertices." in report.verdict
    assert f"ruling out size {best + 1}. That proof ended, so no 2-plex is so large." in report.verdict


def test_a_figure_marks_the_numbers_that_are_not_exact():
    report = mx.explain(mx.datasets.gnp(110, 0.75), 2, node_limit=100, progress=False)
    labels = [text.get_text() for text in mx.plots.experiment(report, "sizes").axes[0].texts]
    assert [label[0].isdigit() for label in labels] == report.experiments.sizes.exact.tolist()
    assert not report.experiments.sizes.exact.all()


def test_a_stopped_search_that_can_end_is_run_to_its_end():
    report, whole = mx.explain(DENSE, 2, node_limit=3), mx.explain(DENSE, 2)
    ours, theirs = (each.to_dict()["experiments"] for each in (report, whole))
    assert report.kind == "unfinished" and all(
        ours[key] == theirs[key] for key in ("baseline", "sizes", "finding")
    )
    assert "a rerun that was allowed to end" in report.verdict


def test_ctrl_c_keeps_the_experiments_that_have_finished(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(running, "switch_families", interrupt)
    report = mx.explain(DENSE, 2)
    assert report.result.optimal and report.experiments.sizes is not None and report.experiments.core
    assert report.experiments.left_out == dict.fromkeys(
        ["rewired", "rules"], "Ctrl-C stopped the experiments"
    )


def test_the_time_limit_keeps_the_experiments_that_have_finished(monkeypatch):
    clock, switch_families = time.perf_counter, running.switch_families

    def an_hour_later(*arguments):
        monkeypatch.setattr(time, "perf_counter", lambda: clock() + 3600)
        return switch_families(*arguments)

    monkeypatch.setattr(running, "switch_families", an_hour_later)
    found = mx.explain(DENSE, 2, time_limit=600, progress=False).experiments
    assert found.sizes is not None and found.left_out["rules"] == "the time limit was reached"
    assert set(mx.explain(DENSE, 2, time_limit=0).experiments.left_out) == NAMES


@pytest.mark.parametrize("choice", ["all", 1, None, ["rules"]])
def test_a_wrong_choice_is_refused(choice):
    with pytest.raises(ValueError, match="experiments must be 'auto', True or False"):
        mx.explain(DENSE, 2, experiments=choice)

import json
import math
from dataclasses import replace
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maple_explore as mx
from maple_explore.reports.explanation import Explanation
from maple_explore.reports.neighbourhood import neighbourhood
from maple_explore.reports.verdict import verdict, worst_case
from maple_explore.solver.method import PRESETS


def explain(shared, name, k, **options):
    return mx.explain(shared / "graphs" / f"{name}.mtx.gz", k, progress=False, **options)


def test_heuristic_and_bound_settle_the_karate_club():
    report = mx.explain(nx.karate_club_graph(), 2)
    assert report.kind == "heuristic"
    assert "the bound d(G) + k = 6 proves it" in report.verdict


def test_reductions_settle_a_collaboration_graph(shared):
    report = explain(shared, "ca-HepPh", 2)
    assert report.kind == "reductions"
    assert "has 239 vertices" in report.verdict
    assert "The gap explains it: g = 1," in report.verdict


def test_a_wide_gap_only_permits_a_large_search(shared):
    report = explain(shared, "soc-slashdot", 5)
    assert report.kind == "small search"
    assert "only permits a large search: g = 18 allows (k+1)^g = 1.0e14" in report.verdict
    assert f"a factor of {report.result.stats.nodes ** (1 / 18):.2f} in nodes, against 6" in report.verdict
    assert "cg = 3" in report.verdict


def test_no_verdict_denies_the_gap_on_graphs_whose_cost_follows_it():
    graphs = [graph for graph in mx.datasets.gap_collection().values() if graph.n_vertices == 600]
    verdicts = [mx.explain(graph, 2, method="maple", progress=False).verdict for graph in graphs]
    roles = {role for role in ("explains it", "only permits", "does not explain") if role in str(verdicts)}
    assert roles == {"explains it", "only permits"}


def test_the_gap_does_not_explain_more_nodes_than_it_allows():
    result = mx.solve(mx.datasets.example("two-pivots"), 2, method="maple")
    nodes = 3**result.gap + 200_000
    stats = replace(result.stats, nodes=nodes, subset_nodes=nodes - 1)
    said = verdict(Explanation(replace(result, stats=stats), {}))
    assert "The gap does not explain the time" in said and "Most nodes choose the set S" in said


def test_a_dense_symmetric_graph_is_hard():
    report = mx.explain(mx.datasets.johnson(8, 4, 4), 2, method="maple", node_limit=150_000, progress=False)
    assert report.kind == "hard"
    assert "pruning removes nothing" in report.verdict and "short of a cut" in report.verdict


def test_a_wide_gap_explains_a_hard_search():
    report = mx.explain(mx.datasets.gap_collection()["n200-random140"], 2, method="maple", progress=False)
    assert report.kind == "hard"
    assert "The gap explains it: g = 42 is above log2 |V| = 7.6" in report.verdict


def test_a_search_before_the_last_pruning_is_told_as_such():
    said = mx.explain(nx.triangular_lattice_graph(12, 24, periodic=True), 7).verdict
    assert "pruning removes all 144 vertices. Before that, " in said


def test_a_time_limit_gives_intervals(shared):
    report = explain(shared, "keller4", 2, time_limit=0.3, method="maple")
    data = report.to_dict()
    (low, high), bound = data["intervals"]["size"], data["degeneracy"] + 2
    assert (data["gap"], data["optimal"]) == (None, False)
    assert low <= 15 < high
    assert data["intervals"]["gap"] == [bound - high, bound - low]
    assert f"time limit stopped the run, a maximum 2-plex was known to have {low} to {high}" in report.verdict


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"node_limit": 3}])
def test_a_run_that_barely_started_is_not_called_hard(limit):
    assert mx.explain(mx.datasets.johnson(8, 4, 4), 2, **limit).kind == "unfinished"


def brute_force(graph, k):
    sets = (part for size in range(len(graph), -1, -1) for part in combinations(graph, size))
    return next(len(s) for s in sets if all(len(set(graph[v]) & set(s)) >= len(s) - k for v in s))


@settings(max_examples=150)
@given(
    n=st.integers(0, 10),
    seed=st.integers(0, 999),
    k=st.integers(1, 5),
    method=st.sampled_from(list(PRESETS)),
    min_size=st.sampled_from([0, 1, 5, 12]),
    node_limit=st.sampled_from([None, None, 0, 2]),
)
def test_every_figure_is_true_of_small_graphs(n, seed, k, method, min_size, node_limit):
    graph = nx.gnp_random_graph(n, seed % 10 / 9, seed)
    report = mx.explain(graph, k, method=method, min_size=min_size, node_limit=node_limit)
    data = json.loads(json.dumps(report.to_dict(), allow_nan=False))
    best, d = brute_force(graph, k), max(nx.core_number(graph).values(), default=0)
    cd = max((t - 2 for t in range(2, n + 1) if nx.k_truss(graph, t).number_of_edges()), default=0)
    for name, value in {"size": best, "gap": d + k - best, "community_gap": cd + 2 * k - best}.items():
        low, high = data["intervals"][name]
        assert low <= value <= high
        assert low == high or not data["optimal"] or best < min_size
    assert sum(data["anchors"].values()) == report.result.stats.anchors
    assert min(data["anchors"].values()) >= 0
    assert " ".join(report.verdict.split()) in " ".join(str(report).split())
    assert "None" not in str(report)


def test_ablation_reruns_each_rule_and_names_the_costliest():
    graph = mx.datasets.gnp(45, 0.5)
    report = mx.explain(graph, 3, ablation=True)
    method = report.result.method
    assert set(report.ablation) == method.rules
    rule, costliest = next(iter(report.ablation.items()))
    assert costliest.stats.nodes == max(run.stats.nodes for run in report.ablation.values())
    assert costliest.method == method.without(rule)
    assert {run.size for run in report.ablation.values() if run.optimal} == {report.result.size}
    assert rule in report.verdict
    assert "With one rule off" in str(report)
    assert not mx.explain(graph, 3).ablation


def test_worst_case_is_rounded_without_overflow():
    facts = Explanation(mx.solve(nx.path_graph(3), 2), {})
    assert [worst_case(facts, gap) for gap in (0, 7, 41)] == ["1", "2,187", "3.6e19"]
    assert worst_case(facts, 10_000) == f"1.6e{math.floor(10_000 * math.log10(3))}"


def test_a_huge_k_and_odd_labels_export():
    graph = nx.Graph([((1, 2), "a, b"), ("a, b", 2.5), (2.5, frozenset([1]))])
    report = mx.explain(graph, 10**30)
    assert report.to_dict()["vertices"] == [2.5, "(1, 2)", "a, b", "frozenset({1})"]
    assert '"a, b"' in str(report)


def test_the_neighbourhood_holds_the_best_linked_outsiders():
    graph = nx.gnp_random_graph(60, 0.3, seed=1)
    result = mx.solve(graph, 2)
    around = neighbourhood(result)
    boundary = nx.node_boundary(graph, result.vertices)
    links = sorted((len(set(graph[v]) & result.vertices) for v in boundary), reverse=True)
    assert around.n_neighbours == len(boundary) > len(around.neighbours)
    assert around.outside.sum(axis=1).tolist() == links[: len(around.neighbours)]
    assert (around.inside == nx.to_numpy_array(graph, around.members)).all()

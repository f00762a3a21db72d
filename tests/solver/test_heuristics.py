import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maple_explore as mx
from maple_explore.engine.events import Rule
from maple_explore.engine.whole_graph import local_search, ordering
from maple_explore.solver.run import Run, sweep
from maple_explore.solver.run.question import checked_question
from tests import oracles
from tests.oracles import adjacencies, random_adjacency


def climbed(graph, k, work, at_a_time=None, is_long=False):
    """The k-plexes that local search finds, from no incumbent."""
    run, found = Run(checked_question(graph, k)), []
    whole, check = ordering.adjacency_of(run.question.graph), run.control.check
    search = local_search.LocalSearch(ordering.renumbered(ordering.peel(whole, check), 0, check), k, 0)
    if is_long:
        search.add_tabu_search()
    for _ in range(0, work, at_a_time or work):
        while (vertices := search.find(run.wanted_sizes, at_a_time or work)) is not None:
            assert len(vertices) > len(run.state.best)
            run.offer(vertices, Rule.LOCAL_SEARCH)
            found.append(run.state.best.tolist())
    return found


@pytest.mark.parametrize("n", [65, 127, 128, 129, 200])
@pytest.mark.parametrize(("density", "k"), [(0.15, 1), (0.15, 9), (0.5, 2), (0.9, 3), (0.98, 5), (1, 1)])
def test_all_that_local_search_finds_are_kplexes(n, density, k):
    matrix = random_adjacency(n, n, density)
    found = climbed(matrix, k, 1_000_000)
    assert found and all(oracles.is_kplex(matrix, plex, k) and len(set(plex)) == len(plex) for plex in found)


@settings(max_examples=150)
@given(adjacencies(least=2), st.integers(1, 5))
def test_the_walk_reaches_the_optimum_of_a_small_graph(matrix, k):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(local_search, "_MATRIX_SIZES", range(99))
        patch.setattr(local_search, "_LEAST_DENSITY", 0)
        best = climbed(matrix, k, 300_000)[-1]
    assert oracles.is_kplex(matrix, best, k)
    assert len(best) >= min(oracles.maximum_size(matrix, k), len(matrix) - 1)


def tabu_search(matrix, k, seed=0):
    whole = ordering.adjacency_of(checked_question(matrix, k).graph)
    return local_search._MatrixTabuSearch(local_search._MatrixWalk(whole, k, seed).state)


def climbed_by_tabu_search(matrix, k, work, at_a_time=None):
    search, found = tabu_search(matrix, k), []
    search.state.target = 1
    while search.state.work < work and search.state.target < len(matrix):
        if (members := search.advance(min(search.state.work + (at_a_time or work), work))) is not None:
            assert len(members) >= search.state.target
            found.append(members.tolist())
            search.state.target = len(members) + 1
    return found


@pytest.mark.parametrize("n", [63, 64, 65, 127, 128, 129, 200])
@pytest.mark.parametrize(
    ("density", "k"), [(0.15, 1), (0.15, 9), (0.5, 2), (0.9, 3), (0.98, 5), (1, 1), (0.3, 70)]
)
def test_all_that_tabu_search_finds_are_kplexes(n, density, k):
    matrix = random_adjacency(n, n, density)
    found = climbed_by_tabu_search(matrix, k, 2_000_000)
    assert found and all(max(plex) < n and oracles.is_kplex(matrix, plex, k) for plex in found)


def test_tabu_search_holds_the_last_vertex_and_the_largest_counts():
    n = local_search.MOST_VERTICES
    matrix = np.zeros((n, n), bool)
    matrix[-30:, -30:] = ~np.eye(30, dtype=bool)
    for k, target, size in [(2, 30, 30), (3000, 3000, 3000)]:
        search = tabu_search(matrix, k)
        search.state.target = target
        members = search.advance(500_000_000)
        assert len(members) == size and oracles.is_kplex(matrix, members.tolist(), k)
        assert k > 2 or members[-1] == n - 1


@pytest.mark.parametrize("n", [64, 65, 129])
def test_tabu_search_keeps_its_counts_right(n):
    matrix, k = random_adjacency(1, n, 0.7), 3
    search, missed = tabu_search(matrix, k), ~(matrix.astype(bool) | np.eye(n, dtype=bool))
    state = search.state
    state.target = 35  # out of reach, so there are always conflicts
    for until in range(50_000, 1_500_000, 50_000):
        assert search.advance(until) is None
        members = local_search._vertices_of(state.members)
        misses = missed[:, members].sum(axis=1)
        assert len(members) == state.size and (state.misses[:n] == misses).all()
        for counts, least in [(state.saturated_misses, k - 1), (state.violated_misses, k)]:
            assert (counts[:n] == missed[:, members[misses[members] >= least]].sum(axis=1)).all()
    assert state.starts > 2


@settings(max_examples=150)
@given(adjacencies(least=2), st.integers(1, 5))
def test_tabu_search_reaches_the_optimum_of_a_small_graph(matrix, k):
    best = climbed_by_tabu_search(matrix, k, 300_000)[-1]
    assert oracles.is_kplex(matrix, best, k)
    assert len(best) >= min(oracles.maximum_size(matrix, k), len(matrix) - 1)


def test_slicing_does_not_change_tabu_search():
    matrix = random_adjacency(0, 300, 0.6)
    whole = climbed_by_tabu_search(matrix, 3, 3_000_000)
    assert len(whole) > 2 and whole == climbed_by_tabu_search(matrix, 3, 3_000_000, 1_000)


@pytest.mark.parametrize(
    ("name", "k", "best_known"), [("C250.9", 3, 65), ("C500.9", 5, 104), ("keller5", 3, 45)]
)
def test_a_long_local_search_reaches_sizes_in_print(shared, name, k, best_known):
    graph = mx.read_graph(shared / "dense" / f"{name}.mtx.gz")
    best = climbed(graph, k, 600_000_000, ordering.SLICE, is_long=True)[-1]
    assert len(best) >= best_known and mx.is_kplex(graph, np.array(graph.labels)[best].tolist(), k)


def test_slicing_does_not_change_the_walk():
    matrix = random_adjacency(0, 300, 0.6)
    whole, sliced = climbed(matrix, 3, 3_000_000), climbed(matrix, 3, 30_000_000, 10_000)
    assert len(whole) > 2 and sliced[: len(whole)] == whole


def test_local_search_reaches_the_best_known_sizes_of_the_dense_graphs(shared):
    folders = shared / "hard", shared / "graphs"
    for row in oracles.rows(shared, "../hard/instances.csv"):
        if row["set"] in ("cliques", "frontier"):
            paths = [folder / f"{row['graph']}.mtx.gz" for folder in folders]
            graph = mx.read_graph(next(filter(lambda path: path.exists(), paths)))
            best = climbed(graph, int(row["k"]), 150_000_000)[-1]
            assert len(best) >= int(row["at_least"]), row
            assert mx.is_kplex(graph, np.array(graph.labels)[best].tolist(), int(row["k"]))


def test_two_threads_never_share_a_local_search(monkeypatch):
    """Its state has no lock, so they could make it report a set that is no k-plex."""
    given, start = [], sweep._OnThread.__init__

    def noting(self, run, schedule, local_search):
        given.append(local_search)
        start(self, run, schedule, local_search)

    monkeypatch.setattr(sweep._OnThread, "__init__", noting)
    assert mx.solve(mx.datasets.gnp(80, 0.7), 3, threads=4).optimal
    assert [each is not None for each in given] == [True, False, False, False]

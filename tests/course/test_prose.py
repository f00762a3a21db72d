"""Each algorithm that the notebooks state, against brute force."""

from collections import Counter
from itertools import combinations

import networkx as nx
from hypothesis import example, given, settings
from hypothesis import strategies as st

import maple_explore as mx
from tests.course.support import deletion_sets, is_solvable, solved, solves, taught

KS = st.integers(1, 4)
SEARCHES = [taught(3)["star_search"], solved("own-search")["search"]]
brute_force, maple = taught(1)["brute_force"], taught(4)["maple"]
partition_bound, cover, peel = taught(5)["partition_bound"], taught(9)["cover"], solved("peel")["peel"]
graphs = st.builds(
    nx.gnp_random_graph, st.integers(1, 9), st.sampled_from([0.25, 0.5, 0.7, 0.85]), seed=st.integers(0, 999)
)


def is_plex(graph, group, k):
    return all(len(group - set(graph[v])) <= k for v in group)


def plexes(graph, k):
    sets = (set(group) for size in range(len(graph), 0, -1) for group in combinations(graph, size))
    return (group for group in sets if is_plex(graph, group, k))


def common(graph, members):
    return set(graph).intersection(*(graph[v] for v in members))


@given(graphs, KS)
@example(nx.Graph(["AB", "BC", "CA", "DE"]), 3)
def test_brute_force_the_peelings_bound_and_maple(graph, k):
    size, order = len(next(plexes(graph, k))), peel(graph)
    assert len(brute_force(graph, k)[0]) == size
    assert size <= max(len(set(graph[v]) & set(order[i:])) for i, v in enumerate(order)) + k
    found = maple(graph, k)
    assert is_plex(graph, found, k) and len(found) == (size if size >= 2 * k - 1 else 0)


@given(graphs, st.integers(0, 2), st.integers(0, 4), st.sets(st.integers(0, 8), max_size=3))
def test_the_searches_and_the_partition_and_colour_bounds(graph, d, t, fixed):
    candidates = set(graph) - fixed
    best = next(deletion_sets(graph, d, t, candidates), None)
    for search in SEARCHES if len(graph) > t else ():
        found = search(graph, d, t, candidates)
        assert (found is None) == (best is None)
        assert found is None or (len(found) <= t and found <= candidates and solves(graph, d, found))
    assert best is None or partition_bound(graph, d, candidates) <= len(best)
    classes = nx.greedy_color(nx.complement(graph.subgraph(candidates))).values()
    assert best is None or sum(max(size - d - 1, 0) for size in Counter(classes).values()) <= len(best)
    assert cover(list(graph.edges), t, []) == is_solvable(graph, 0, t, set(graph))


@given(graphs, KS)
def test_the_table_of_common_neighbours(graph, k):
    plex = next(plexes(graph, k))
    for members in (each for s in (1, 2, 3, 4) for each in combinations(plex, s)):
        lacking = sum(not graph.has_edge(*pair) for pair in combinations(members, 2))
        assert len(common(graph, members) & plex) >= len(plex) - len(members) * k + 2 * lacking


def by_anchors(graph, k, is_hybrid):
    """Notebook 6: the largest k-plex in any anchor's subproblems."""
    rest, best = graph.copy(), 0
    while rest.edges:
        vertex = min(rest, key=rest.degree)
        edge = min(rest.edges, key=lambda edge: len(common(rest, edge)))
        is_vertex = is_hybrid and rest.degree[vertex] + k <= len(common(rest, edge)) + 2 * k
        anchor = {vertex} if is_vertex else set(edge)
        candidates = common(rest, anchor)
        for size in range(len(anchor) * (k - 1) + 1):
            for subset in combinations(set(rest) - anchor - candidates, size):
                piece = nx.complement(graph.subgraph({*anchor, *subset, *candidates}))
                if (
                    len(piece) > best
                    and (gone := mx.dbdd(piece, k - 1, len(candidates), candidates)) is not None
                ):
                    best = max(
                        best, len(piece) - len(next(deletion_sets(piece, k - 1, len(gone), candidates)))
                    )
        rest.remove_node(vertex) if is_vertex else rest.remove_edge(*edge)
    return best


@settings(max_examples=40)
@given(graphs, st.integers(1, 3), st.booleans())
def test_edge_anchors_and_the_hybrid(graph, k, is_hybrid):
    size = len(next(plexes(graph, k)))
    assert size <= solved("peel-edges")["community_degeneracy"](graph) + 2 * k
    assert size < max(2 * k - 1, 2) or by_anchors(graph, k, is_hybrid) == size

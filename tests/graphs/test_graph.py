import os
import pickle
import subprocess
import sys

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import maple_explore
from maple_explore.files.inputs import as_graph
from maple_explore.graphs import Graph, building, from_edges, rows
from tests.graphs.support import content, expected, has_note


@given(
    st.sampled_from([1, 2, 9, 64, 65, 70_000]).flatmap(
        lambda n: st.tuples(st.just(n), st.lists(st.tuples(*[st.integers(0, n - 1)] * 2), max_size=40))
    )
)
def test_rows_are_the_sorted_neighbours(both_paths, case):
    n, edges = case
    graph = from_edges([u for u, _ in edges], [v for _, v in edges], n)
    arcs = sorted({arc for u, v in edges if u != v for arc in [(u, v), (v, u)]})
    assert list(zip(rows.row_owners(graph.indptr).tolist(), graph.indices.tolist(), strict=True)) == arcs
    assert (graph.indptr.dtype, graph.indices.dtype, graph.n_vertices) == (np.int64, np.int32, n)


@pytest.mark.parametrize(("n", "threads"), [(2, 4), (300, 3), (2**16, 2), (5_000_000, 1), (5_000_000, 4)])
def test_a_large_skewed_graph_matches_scipy(monkeypatch, n, threads):
    monkeypatch.setattr(rows, "_EDGES_PER_THREAD", 1)
    monkeypatch.setattr(os, "cpu_count", lambda: threads)
    ends = (np.random.default_rng(n).random((2, building.COMPILED_FROM)) ** 4 * n).astype(np.int64)
    graph = from_edges(*ends, n)
    ends = ends[:, ends[0] != ends[1]]
    matrix = scipy.sparse.csr_array((np.ones(ends.size), (ends.ravel(), ends[::-1].ravel())), (n, n))
    assert np.array_equal(graph.indptr, matrix.indptr)
    assert np.array_equal(graph.indices, matrix.indices)


def test_repr_shows_what_was_changed(both_paths):
    assert repr(from_edges([0, 1, 2, 1], [1, 0, 2, 0], 3, notes=["mine"])).splitlines() == [
        "Graph(3 vertices, 1 edge)",
        "  note: mine",
        "  note: dropped 1 self-loop",
        "  note: merged 2 duplicate edges",
    ]


def test_a_graph_cannot_be_changed(both_paths):
    original = from_edges([0], [1], 2, np.array([7, 3]), ["kept"])
    for graph in (original, pickle.loads(pickle.dumps(original))):
        assert (graph, graph.notes, [type(label) for label in graph.labels]) == (
            original,
            ("kept",),
            [int, int],
        )
        for array in (graph.indptr, graph.indices):
            with pytest.raises(ValueError, match="WRITEABLE"):
                array.flags.writeable = True
        with pytest.raises(AttributeError):
            graph.indices = np.array([5, 5])


@pytest.mark.parametrize(
    ("indptr", "indices"),
    [
        ([], []),
        ([1, 1], [0]),
        ([0, 2, 1, 2], [1, 2]),
        ([0, 1, 2], [2, 0]),
        ([0, 1, 2], [-1, 0]),
        ([0, 1, 2], [2**32 + 1, 0]),
        ([0, 1, 1], [1]),
        ([0, 1], [0]),
        ([0, 2, 4], [1, 1, 0, 0]),
        ([0, 2, 3, 4], [2, 1, 0, 0]),
    ],
)
def test_the_constructor_refuses_broken_rows(indptr, indices):
    with pytest.raises(ValueError, match=r"indptr|indices|rows"):
        Graph(indptr, indices)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0], [2], 2), "holds 2"),
        (([-1], [0], 2), "holds -1"),
        (([0.5], [1], 2), "integers"),
        (([0, 1], [1], 2), "both ends"),
        (([], [], 2**31), "between 0 and"),
        (([0], [1], 2, ["a"]), "1 labels for 2"),
        (([0], [1], 2, ["a", "a"]), "several vertices"),
        (([0], [1], 2, np.array([4, 4])), "several vertices"),
        (([0], [1], 2, [[1], [2]]), "hashable"),
    ],
)
def test_from_edges_names_the_fault(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        from_edges(*arguments)


def test_networkx_labels_of_any_kind_come_back():
    edges = [((0, 1), "a"), ("a", 2.5), (2.5, frozenset({3})), ("a", (0, 1)), (7, 7)]
    graph = as_graph(nx.MultiGraph(edges))
    assert content(graph) == expected(edges)
    assert content(as_graph(graph.to_networkx())) == expected(edges)


PATH = np.array([[0, 1, 0, 0], [1, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 0]])


@pytest.mark.parametrize(
    "convert",
    [
        lambda matrix: matrix,
        lambda matrix: np.triu(matrix) * 2.5,
        lambda matrix: matrix.astype(bool),
        scipy.sparse.csr_array,
        scipy.sparse.lil_matrix,
        lambda _: scipy.sparse.coo_array(([1, 1, 0, 1, -1], ([0, 1, 2, 0, 0], [1, 2, 3, 3, 3])), (4, 4)),
        pd.DataFrame,
        lambda matrix: igraph.Graph.Adjacency(matrix.tolist(), mode="undirected"),
    ],
)
def test_adjacency_of_every_kind(convert):
    assert content(as_graph(convert(PATH))) == expected([(0, 1), (1, 2)], [3])


def test_frames_and_igraph_keep_their_names():
    edges = [("007", "7"), ("7", "NA")]
    frame = pd.DataFrame({"weight": [1, 2], "To": ["7", "NA"], "From": ["007", "7"]})
    adjacency = nx.to_pandas_adjacency(nx.Graph(edges)).iloc[:, ::-1]
    for source in (frame, pd.DataFrame(edges).astype("category"), adjacency, igraph.Graph.TupleList(edges)):
        assert content(as_graph(source)) == expected(edges)
    assert has_note(as_graph(frame), "'From' and 'To'")
    assert content(as_graph(pd.DataFrame([(5, 6), (6, 7)]))) == expected([(5, 6), (6, 7)])


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (nx.DiGraph([(0, 1)]), r"to_undirected\(\)"),
        (igraph.Graph([(0, 1)], directed=True), r"as_undirected\(\)"),
        (np.zeros((3, 2)), "square"),
        (np.array([[0, np.nan], [0, 0]]), "NaN"),
        (pd.DataFrame({"a": ["x", None], "b": ["y", "z"]}), "Row 1"),
        (pd.DataFrame({"a": [1]}), "two columns"),
        ([(0, 1)], "networkx.Graph"),
    ],
)
def test_what_is_no_graph_is_refused_with_the_fix(source, message):
    with pytest.raises((ValueError, TypeError), match=message):
        as_graph(source)


def test_small_graphs_load_no_heavy_module(tmp_path):
    (tmp_path / "edges.csv").write_text("source,target\na,b\n")
    script = (
        "import sys, maple_explore; maple_explore.read_graph(sys.argv[1]);"
        "print([name for name in sys.modules"
        " if name in ('networkx', 'pandas', 'scipy.sparse', 'openpyxl') or 'numba' in name])"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", script, tmp_path / "edges.csv"], text=True) == "[]\n"
    )


@pytest.mark.parametrize("unit", ["ns", "D"])
@pytest.mark.parametrize("kind", ["timedelta64", "datetime64"])
def test_times_come_back_from_solve_as_they_went_in(kind, unit):
    times = np.array([5, 6], f"{kind}[{unit}]")
    for graph in (nx.Graph([tuple(times)]), from_edges([0], [1], 2, times)):
        assert sorted(map(repr, maple_explore.solve(graph, 1).vertices)) == list(map(repr, times))


def test_doubts_stay_apart_from_notes():
    graph = pickle.loads(pickle.dumps(Graph([0, 0], [], notes="tidied", doubts=["unsure"])))
    assert (graph.notes, graph.doubts) == (("tidied",), ("unsure",))
    assert repr(graph).splitlines()[1:] == ["  note: tidied", "  doubt: unsure"]

import math
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

from maple_explore.files.reading import read_graph
from maple_explore.graphs import generators


def edges(graph):
    return {tuple(sorted(edge)) for edge in graph.to_networkx().edges}


def pairs_where(items, joined):
    return {(i, j) for (i, a), (j, b) in combinations(enumerate(items), 2) if joined(a, b)}


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(generators, "_BLOCK", 500)


@pytest.mark.parametrize("name", ["hamming6-2", "hamming6-4", "hamming8-2", "johnson8-2-4", "johnson8-4-4"])
def test_codes_are_the_dimacs_graphs(shared, name):
    generate = getattr(generators, name[:7])
    made = generate(*map(int, name[7:].split("-")))
    published = read_graph(shared / "graphs" / f"{name}.mtx.gz")
    assert np.array_equal(made.indptr, published.indptr)
    assert np.array_equal(made.indices, published.indices)


@pytest.mark.parametrize("bits", range(8))
def test_codes_follow_their_definition(bits):
    for distance in range(1, bits + 2):

        def far(a, b, distance=distance):
            return (a ^ b).bit_count() >= distance

        assert edges(generators.hamming(bits, distance)) == pairs_where(range(2**bits), far)
        for weight in range(bits + 1):
            words = [word for word in range(2**bits) if word.bit_count() == weight]
            assert edges(generators.johnson(bits, weight, distance)) == pairs_where(words, far)


@pytest.mark.parametrize(("shape", "unknowns"), [((1, 1, 1), 1), ((3, 1, 4), 2), ((4, 3, 3), 3)])
def test_mesh_follows_its_definition(shape, unknowns):
    vertices = list(product(*map(range, shape), range(unknowns)))
    expected = pairs_where(vertices, lambda a, b: all(abs(a[axis] - b[axis]) <= 1 for axis in range(3)))
    assert edges(generators.stencil_mesh(shape, unknowns)) == expected


@pytest.mark.parametrize(("n", "degree"), [(2, 1), (300, 0.5), (300, 12), (60, 59)])
def test_geometric_joins_exactly_the_close_points(n, degree):
    points = np.random.default_rng(5).random((2, n)).T
    radius = math.sqrt(degree / (math.pi * (n - 1)))
    expected = nx.empty_graph(n)
    expected.add_edges_from(pairs_where(points.tolist(), lambda a, b: math.dist(a, b) <= radius))
    made = generators.random_geometric(n, degree, seed=5).to_networkx()
    assert nx.faster_could_be_isomorphic(made, expected)
    assert sorted(nx.triangles(made).values()) == sorted(nx.triangles(expected).values())


def test_gnp_gives_every_pair_the_same_chance():
    counts = sum(nx.to_numpy_array(generators.gnp(6, 0.3, seed=seed).to_networkx()) for seed in range(1000))
    assert np.all(np.abs(counts[np.triu_indices(6, 1)] - 300) < 60)


@pytest.mark.parametrize(
    ("n", "p", "count"), [(0, 0.5, 0), (1, 1, 0), (50, 0, 0), (50, 1, 1225), (50, 1e-300, 0)]
)
def test_gnp_extremes(n, p, count):
    graph = generators.gnp(n, p)
    assert (graph.n_vertices, graph.n_edges) == (n, count)


def test_sparse_gnp_does_not_visit_every_pair():
    assert generators.gnp(10**6, 2e-8).n_edges == pytest.approx(10_000, rel=0.05)


def test_planted_vertices_miss_as_many_as_they_may():
    for size in range(1, 12):
        for k in range(1, size + 1):
            planted = generators.planted_kplex(30, 8, size, k).to_networkx().subgraph(range(size))
            spare = size * (k - 1) % 2
            assert (
                sorted(d for _, d in planted.degree) == [size - k] * (size - spare) + [size - k + 1] * spare
            )


@pytest.mark.parametrize("exponent", [2.3, 3.0])
def test_background_degrees_follow_the_power_law(exponent):
    degrees = np.diff(generators.planted_kplex(50_000, 10, 2, 1, exponent=exponent).indptr)
    assert degrees.mean() == pytest.approx(10, rel=0.02)
    assert 1 + math.log2(np.sum(degrees >= 30) / np.sum(degrees >= 60)) == pytest.approx(exponent, abs=0.3)


@pytest.mark.parametrize(
    ("generate", "arguments"),
    [
        (generators.gnp, (40, 0.3)),
        (generators.planted_kplex, (40, 5, 8, 2)),
        (generators.random_geometric, (40, 5)),
    ],
)
def test_the_seed_decides_the_graph(generate, arguments):
    assert generate(*arguments) == generate(*arguments, seed=0) != generate(*arguments, seed=1)
    assert generate(*arguments).notes == ()


@pytest.mark.parametrize(
    ("generate", "arguments", "message"),
    [
        (generators.gnp, (5, float("nan")), "probability"),
        (generators.gnp, (-1, 0.5), "vertices"),
        (generators.planted_kplex, (5, 2, 6, 2), "size <= n"),
        (generators.random_geometric, (5, 9), "average_degree"),
        (generators.stencil_mesh, ((2, 2),), "three"),
        (generators.hamming, (40, 2), "bits"),
        (generators.johnson, (4, 5, 2), "weight"),
    ],
)
def test_bad_arguments_are_named(generate, arguments, message):
    with pytest.raises(ValueError, match=message):
        generate(*arguments)


def test_a_graph_beyond_memory_is_refused_before_it_is_built():
    with pytest.raises(MemoryError, match="smaller"):
        generators.gnp(10**7, 0.5)

"""Where the vertices of a small graph are drawn."""

from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from maple_explore.graphs import Graph

LARGEST_DRAWING = 60  # vertices; more are shown as a matrix
LARGEST_MATRIX = 400  # vertices of a whole graph; more are shown as the profile of their peeling
_LARGEST_SPARSE_RING = 12
_RING_DENSITY = 0.35

Positions = Mapping[Hashable, Sequence[float]]


def ring(count: int) -> np.ndarray:
    """Points in the unit square, clockwise from the top. No line between two of them meets a third."""
    angles = np.arange(count) * 2 * np.pi / max(count, 1)
    return np.column_stack([1 + np.sin(angles), 1 - np.cos(angles)]) / 2


def _normalised(points: np.ndarray) -> np.ndarray:
    extent = np.ptp(points, axis=0)
    return np.where(extent > 0, (points - points.min(axis=0)) / np.where(extent > 0, extent, 1), 0.5)


def _spread(points: np.ndarray) -> np.ndarray:
    """Push apart the vertices that would cover each other."""
    room = 0.72 / np.sqrt(len(points))
    points = points + 1e-3 * ring(len(points))
    for _ in range(80):
        offsets = points[:, None] - points
        distances = np.maximum(np.linalg.norm(offsets, axis=2, keepdims=True), 1e-9)
        push = (offsets / distances * np.maximum(room - distances, 0)).sum(axis=1)
        points = np.clip(points + push / 3, 0, 1)
    return points


def _by_distance(graph: Graph) -> np.ndarray:
    import networkx as nx
    from scipy.sparse import csgraph, csr_array

    n = graph.n_vertices
    matrix = csr_array(
        (np.ones(len(graph.indices)), graph.indices.copy(), graph.indptr.astype(np.int32)), (n, n)
    )
    hops = csgraph.shortest_path(matrix, unweighted=True)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    distances = {vertex: dict(enumerate(row)) for vertex, row in enumerate(hops)}
    places = nx.kamada_kawai_layout(nx.empty_graph(n), dist=distances)
    return _spread(_normalised(np.array([places[vertex] for vertex in range(n)])))


def _given(graph: Graph, pos: Positions) -> np.ndarray:
    for label in graph.labels:
        if label not in pos:
            raise ValueError(f"pos has no place for vertex {label!r}. Give an (x, y) for every vertex.")
    points = np.array([pos[label] for label in graph.labels], float)
    if points.shape != (graph.n_vertices, 2) or not np.isfinite(points).all():
        raise ValueError("pos must give two finite numbers, (x, y), for every vertex.")
    return _normalised(points * [1, -1])


def arranged(graph: Graph) -> np.ndarray:
    """A point in the unit square for each vertex: on a ring if the graph is tiny or dense."""
    n = graph.n_vertices
    is_dense = 2 * graph.n_edges >= _RING_DENSITY * n * (n - 1)
    return ring(n) if n <= _LARGEST_SPARSE_RING or is_dense else _by_distance(graph)


def positions(graph: Graph, pos: Positions | None = None) -> np.ndarray | None:
    """A point in the unit square (y downward) for each vertex, or None if the graph is too large to draw."""
    if graph.n_vertices > LARGEST_DRAWING:
        return None
    return _given(graph, pos) if pos is not None and graph.n_vertices else arranged(graph)

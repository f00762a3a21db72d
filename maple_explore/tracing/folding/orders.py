"""Between the engine's schedules and the orders that a file can hold."""

import numpy as np

from maple_explore.engine.adjacency import Adjacency, Schedule
from maple_explore.engine.events import NOBODY
from maple_explore.engine.peeling import STAYS
from maple_explore.graphs import from_edges
from maple_explore.graphs.rows import row_owners
from maple_explore.tracing.folds import Order


def order_of(schedule: Schedule) -> Order:
    ids = np.append(schedule.graph.ids, np.int32(NOBODY))
    anchors = np.column_stack([ids[schedule.vertex], ids[schedule.partner], schedule.degree])
    return Order(ids[:-1], anchors[: schedule.size])


def _places(vertices: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    place = np.full(max(vertices.max(initial=0), wanted.max(initial=0)) + 2, NOBODY, np.int32)
    place[vertices] = np.arange(len(vertices))
    return place[wanted]


def numbered(vertices: np.ndarray, edges: np.ndarray) -> Adjacency:
    """The graph on these vertices, numbered in their order."""
    ends = _places(vertices, edges)
    ends = ends[(ends != NOBODY).all(axis=1)]
    graph = from_edges(ends[:, 0], ends[:, 1], len(vertices))
    later = graph.indptr[1:] - np.bincount(ends.min(axis=1), minlength=len(vertices))
    ids = np.array(vertices, np.int32)
    return Adjacency(size=len(ids), start=graph.indptr, neighbours=graph.indices, later=later, ids=ids)


def schedule_of(order: Order, edges: np.ndarray, has_edges: bool) -> Schedule:
    """The schedule of an order, given the edges of the pruned graph."""
    graph, size = numbered(order.vertices, edges), len(order.anchors)
    vertex, partner = (_places(order.vertices, ends) for ends in order.anchors.T[:2])
    schedule = Schedule(graph=graph, size=size, vertex=vertex, partner=partner, has_edges=has_edges)
    schedule.degree = np.array(order.anchors[:, 2], np.int32)
    if has_edges:
        turns, is_edge = np.arange(size), partner != NOBODY
        schedule.last = last = np.full(graph.size, STAYS, np.int32)
        last[vertex[~is_edge]] = turns[~is_edge]
        tails, heads = row_owners(graph.start), graph.neighbours
        schedule.leaves = np.minimum(last[tails], last[heads])
        arcs = np.append(tails.astype(np.int64) << 32 | heads, 2**62)
        for tail, head in ((vertex, partner), (partner, vertex)):
            wanted = tail[is_edge].astype(np.int64) << 32 | head[is_edge]
            found = np.searchsorted(arcs, wanted)
            exists = arcs[found] == wanted
            schedule.leaves[found[exists]] = turns[is_edge][exists]
    return schedule

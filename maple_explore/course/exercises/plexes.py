"""The exercises of notebooks 0 to 2: k-plexes, peeling and the gap."""

from collections.abc import Hashable
from functools import partial
from itertools import product
from typing import Any

import networkx as nx

from maple_explore.course.answers import (
    as_network,
    as_number,
    as_truth,
    as_vertices,
    difference,
    exercise,
)
from maple_explore.course.attempts import Attempt
from maple_explore.course.drawing import draw, draw_order
from maple_explore.course.feedback import Rejected, listed
from maple_explore.course.instances import Network, small_graphs
from maple_explore.graphs.graph import counted
from maple_explore.solver import measures
from maple_explore.solver.api import solve


def _most_missing(graph: Network, members: set[Hashable]) -> tuple[Hashable, set[Hashable]]:
    """The member that misses the most others, and those others."""
    missed = {v: members - {v, *graph[v]} for v in graph if v in members}
    return max(missed.items(), key=lambda item: len(item[1]), default=(None, set()))


def _as_kplex(answer: Any, graph: Network, k: int) -> set[Hashable]:
    members = set(as_vertices(answer, graph))
    vertex, missed = _most_missing(graph, members)
    if len(missed) >= k:
        raise Rejected(
            f"This is no {k}-plex: vertex {vertex} misses {listed(missed)}; the limit is k − 1 = {k - 1}.",
            draw(graph, members),
        )
    return members


@exercise(
    "`mx.solve` takes the graph and k.",
    "The result has `.size` and `.vertices`. The exercise asks for the vertices.",
)
def largest_plex(answer: Any) -> str:
    graph = nx.karate_club_graph()
    members, best = _as_kplex(answer, graph, 4), solve(graph, 4).size
    if len(members) < best:
        raise Rejected(
            f"That is a 4-plex of size {len(members)}, but there is a larger one. Did you use k = 4?"
        )
    return f"Each of these {best} members misses at most three of the others, and no larger group does."


@exercise(
    "A k-plex is also a (k + 1)-plex, so the size never falls as k grows.",
    "Loop over k = 1, 2, 3, … and print `mx.solve(karate, k).size`.",
)
def smallest_k(answer: Any) -> str:
    graph, k = nx.karate_club_graph(), as_number(answer)
    if k < 1:
        raise Rejected("k is at least 1, which asks for a clique.")
    if k > 10:
        raise Rejected("Any ten vertices form a 10-plex, so a smaller k will do.")
    if (size := solve(graph, k).size) < 10:
        raise Rejected(f"With k = {k} the largest k-plex has only {size} members.")
    if solve(graph, k - 1).size >= 10:
        raise Rejected(f"k = {k} allows ten members, but so does a smaller k.")
    return f"With k = {k} a member may be a stranger to {k - 1} of the other nine: hardly a close group."


@exercise(
    "Only neighbours inside the set count. `set(graph[v]) & vertices` gives those of v.",
    "Every member needs at least `len(vertices) - k` of them. `all(...)` tests that in one line.",
)
def is_kplex(answer: Any) -> str:
    attempt = Attempt(answer, "graph, vertices, k")
    for graph, k, spare in product(small_graphs(), (1, 2, 3), (0, 1, 2)):
        members = set(list(graph)[spare:])
        case, picture = f"For the set {listed(members)} and k = {k}", partial(draw, graph, members)
        said = as_truth(attempt(graph, members, k, case=case, picture=picture))
        vertex, missed = _most_missing(graph, members)
        if said and len(missed) >= k:
            reason = (
                f"vertex {vertex} misses {listed(missed)}, and may miss only k − 1 = {k - 1} of the others"
            )
            raise Rejected(f"{case}, you say True, but {reason}.", picture())
        if not said and len(missed) < k:
            reason = (
                f"no member misses more than {len(missed)} of the others, and k − 1 = {k - 1} are allowed"
            )
            raise Rejected(f"{case}, you say False, but {reason}.", picture())
    return "Your function agrees with the definition on every test graph."


@exercise(
    "In a 4-plex of six vertices, each needs 6 − 4 = 2 neighbours.",
    "What is the smallest graph in which every vertex has two neighbours? Take two copies.",
)
def split_plex(answer: Any) -> str:
    graph = as_network(answer, 6)
    if len(graph) < 6:
        raise Rejected(f"Your graph has {counted(len(graph), 'vertex', 'vertices')}, and needs six.")
    _as_kplex(graph, graph, 4)
    if nx.is_connected(graph):
        raise Rejected("That is a 4-plex, but it is connected.", draw(graph))
    return "With 2k − 2 vertices a k-plex can fall apart, so the threshold 2k − 1 cannot be lowered."


@exercise(
    "Start far from the densest part, and add vertices for as long as the set stays a 2-plex.",
    "By heredity it is enough to try one more vertex at a time: `mx.is_kplex(karate, group | {v}, 2)`.",
)
def maximal_plex(answer: Any) -> str:
    graph = nx.karate_club_graph()
    members, best = _as_kplex(answer, graph, 2), solve(graph, 2).size
    for vertex in graph:
        if vertex not in members and measures.is_kplex(graph, members | {vertex}, 2):
            raise Rejected(
                f"It is not maximal: vertex {vertex} can still join.",
                draw(graph, {"your set": members, "can join": [vertex]}),
            )
    if len(members) == best:
        raise Rejected(f"It is maximal, but with {best} members it is also maximum. Find a smaller one.")
    return f"Nobody can join these {len(members)}, yet the maximum is {best}. Greedy growth can get stuck."


@exercise(
    "Work on a copy, and remove each vertex from it once it is in the order.",
    "`min(rest, key=rest.degree)` is a vertex of least degree in what is left.",
)
def peel(answer: Any) -> str:
    attempt = Attempt(answer, "graph")
    for graph in small_graphs():
        order = as_vertices(attempt(graph, case="On this graph", picture=partial(draw, graph)), graph)
        if len(order) != len(graph) or len(set(order)) != len(graph):
            raise Rejected(f"Your order {order} must list every vertex once.", draw(graph))
        rest = graph.copy()
        for vertex in order:
            least = min(rest, key=rest.degree)
            if rest.degree[vertex] > rest.degree[least]:
                raise Rejected(
                    f"You take vertex {vertex} when it has {counted(rest.degree[vertex], 'neighbour')} "
                    f"left, but vertex {least} has only {rest.degree[least]}. Degrees fall as vertices go.",
                    draw_order(graph, order),
                )
            rest.remove_node(vertex)
    return "Every order that you return is a degeneracy order."


@exercise(
    "A member of a k-plex of size p has at least p − k neighbours in it.",
    "One removal lowers other degrees, so repeat until no vertex has fewer than p − k neighbours left.",
)
def prune(answer: Any) -> str:
    attempt = Attempt(answer, "graph, k, p")
    for graph, (k, p) in product(small_graphs(), ((1, 3), (2, 4), (2, 5), (3, 7))):
        case, right = f"For k = {k} and p = {p}", set(nx.k_core(graph, p - k))
        kept = set(as_vertices(attempt(graph, k, p, case=case, picture=partial(draw, graph)), graph))
        if fault := difference(kept, right):
            advice = f"A vertex stays if it has p − k = {p - k} neighbours or more among those that stay."
            if kept == {vertex for vertex in graph if graph.degree[vertex] >= p - k}:
                advice = "You stop after one pass, but each removal lowers the degrees of other vertices."
            raise Rejected(f"{case}, your set {fault}. {advice}", draw(graph, {"you keep": kept}))
    return "What you keep is the (p − k)-core. Every k-plex of p vertices lies inside it."


@exercise(
    "You need high degrees everywhere, yet no large dense set. Avoid triangles.",
    "A bipartite graph has no triangle, however many edges it has. See `nx.complete_bipartite_graph`.",
)
def wide_gap(answer: Any) -> str:
    graph = as_network(answer, 12)
    result = solve(graph, 2)
    facts = f"d(G) = {result.degeneracy} and a largest 2-plex has {result.size}: the gap is {result.gap}."
    if (result.gap or 0) < 4:
        raise Rejected(f"Here {facts} It must be at least 4.", draw(graph, result.vertices))
    return f"Here {facts}"

"""The exercises of notebooks 3 to 6: DBDD, anchors, reductions and bounds."""

from collections.abc import Sequence
from functools import partial
from itertools import combinations, product
from typing import Any

import networkx as nx

from maple_explore.course.bounds import try_bound
from maple_explore.course.drawing import draw, draw_order, later_neighbours
from maple_explore.course.exercises.answers import as_number, as_truth, as_vertices, difference, exercise
from maple_explore.course.feedback import Attempt, Rejected, listed
from maple_explore.course.instances import small_graphs, small_instances
from maple_explore.graphs.generators import gnp
from maple_explore.graphs.graph import counted
from maple_explore.solver import measures
from maple_explore.tracing.recording import trace

_SHARE_TO_SAVE = 0.5


@exercise(
    "Every vertex has degree 3, so each vertex that stays must lose two of its neighbours.",
    "What stays is separate edges and single vertices. Look for three edges with no edge between them.",
)
def deletion_set(answer: Any) -> str:
    graph = nx.petersen_graph()
    deleted = set(as_vertices(answer, graph))
    rest = graph.subgraph(set(graph) - deleted)
    for vertex in sorted(rest):
        if rest.degree[vertex] > 1:
            raise Rejected(
                f"Vertex {vertex} keeps the neighbours {listed(rest[vertex])}, and d = 1 allows one.",
                draw(graph, {"deleted": deleted, "degree too high": [vertex]}),
            )
    if len(deleted) > 4:
        raise Rejected(
            f"No degree is above 1, but you delete {len(deleted)} vertices and the budget is t = 4."
        )
    return "The six vertices that stay are a 2-plex of the Petersen graph's complement."


@exercise(
    "A vertex that stays loses at most t neighbours, and must end with at most d.",
    "Only candidates can be deleted, and a degree of exactly d + t can still be repaired.",
)
def high_degree(answer: Any) -> str:
    attempt = Attempt(answer, "graph, d, t, candidates")
    for instance, t in product(small_instances(), (1, 2)):
        graph, d, candidates = instance
        case = f"For d = {d} and t = {t}"
        said = set(as_vertices(attempt(graph, d, t, candidates, case=case, picture=instance.picture), graph))
        if fault := difference(said, [v for v in candidates if graph.degree[v] > d + t]):
            advice = f"A candidate must go if t deletions cannot bring its degree down to {d}."
            if said - candidates:
                advice = "A fixed vertex cannot be deleted."
            elif any(graph.degree[vertex] == d + t for vertex in said):
                advice = f"A vertex of degree exactly d + t = {d + t} can stay, if {t} of its neighbours go."
            raise Rejected(f"{case}, your set {fault}. {advice}", instance.picture(yours=said))
    return "That is the rule high-degree."


@exercise(
    "Count the pivot's fixed neighbours, f. If the pivot stays, it has room for d − f more.",
    "Staying gives d − f + 1 cases, or none if f > d. A candidate has one more case: it is deleted.",
)
def children(answer: Any) -> str:
    attempt = Attempt(answer, "graph, d, candidates, pivot")
    for instance in small_instances():
        graph, d, candidates = instance
        for pivot in (vertex for vertex in graph if graph.degree[vertex] > d):
            role = "candidate" if pivot in candidates else "fixed"
            case, picture = (
                f"For d = {d} and the {role} pivot {pivot}",
                partial(instance.picture, pivot=[pivot]),
            )
            said = as_number(attempt(*instance, pivot, case=case, picture=picture))
            if said != (right := instance.children(pivot)):
                taken = instance.fixed_neighbours(pivot)
                reason = "it cannot stay at all" if taken > d else f"it has room for {d - taken} more"
                reason += "; deleting it is one case" if pivot in candidates else "; it cannot be deleted"
                raise Rejected(
                    f"{case}, you count {said}, not {right}. "
                    f"With {counted(taken, 'fixed neighbour')}, {reason}.",
                    picture(),
                )
    return "Never more than d + 2 = k + 1: the base of the running time."


def _shuffled(graph: Any) -> list[Any]:
    """An order that differs from that of the labels, so that comparing labels is caught."""
    vertices = list(graph)
    return vertices[1::2] + vertices[::2]


@exercise(
    "`order[order.index(anchor) + 1:]` holds the later vertices. Nothing else matters.",
    "Collect the later neighbours of the anchor's later neighbours, then take the latter out again.",
)
def subproblem(answer: Any) -> str:
    attempt = Attempt(answer, "graph, order, anchor")
    for graph, place in product(small_graphs(), (0, 1, 2)):
        order = _shuffled(graph)
        anchor, picture = order[place], partial(draw_order, graph, order)
        case = f"For the anchor {anchor} in the order shown"
        said = attempt(graph, order, anchor, case=case, picture=picture)
        if not isinstance(said, Sequence) or len(said) != 2:
            raise Rejected("Return two sets: the later neighbours, then the two-hop vertices.")
        hops = nx.single_source_shortest_path_length(graph.subgraph(order[place:]), anchor)
        for distance, name, given in zip((1, 2), ("neighbours", "two-hop vertices"), said, strict=True):
            if fault := difference(as_vertices(given, graph), [v for v in hops if hops[v] == distance]):
                raise Rejected(
                    f"{case}, your set of {name} {fault}. It should hold the vertices at distance exactly "
                    f"{distance}, once all that come before the anchor are gone.",
                    picture(),
                )
    return "These two sets and the anchor hold every large k-plex that starts at the anchor."


@exercise(
    "Besides its later neighbours, a subproblem holds the anchor and at most k − 1 vertices of S.",
    "So t is at most `later + k - p`. Leave out the anchors for which that is negative; 0 is still a budget.",
)
def budgets(answer: Any) -> str:
    attempt = Attempt(answer, "graph, order, k, p")
    for graph, (k, p) in product(small_graphs(), ((2, 3), (2, 5), (3, 6))):
        order = _shuffled(graph)
        case, picture = f"For k = {k} and p = {p}", partial(draw_order, graph, order)
        said = attempt(graph, order, k, p, case=case, picture=picture)
        if not isinstance(said, dict):
            raise Rejected(f"Return a dict from anchor to budget, not a {type(said).__name__}.")
        as_vertices(said, graph)
        for anchor, later in later_neighbours(graph, order).items():
            t = len(later) + k - p
            if said.get(anchor) != (t if t >= 0 else None):
                yours = f"the budget {said[anchor]}" if anchor in said else "no budget"
                raise Rejected(
                    f"{case}, you give anchor {anchor} {yours}. With its "
                    f"{counted(len(later), 'later neighbour')} and a full S, there are {len(later) + k} "
                    f"vertices, of which {p} must stay" + ("." if t >= 0 else ": leave it out."),
                    picture(),
                )
    return "In a degeneracy order no anchor has more than d later neighbours, so no budget exceeds d + k − p."


@exercise(
    "Besides u and v the k-plex has p − 2 members. How many of those can u miss, and how many can v?",
    "Each may miss k − 1, or only k − 2 if they already miss each other. The rest are common neighbours.",
)
def second_order(answer: Any) -> str:
    attempt = Attempt(answer, "graph, u, v, k, p")
    for graph, (k, p) in product(small_graphs(), ((2, 4), (2, 5), (2, 6), (3, 7))):
        for u, v in combinations(list(graph)[:3], 2):
            common, is_edge = set(nx.common_neighbors(graph, u, v)), graph.has_edge(u, v)
            case = f"For u = {u}, v = {v}, k = {k} and p = {p}"
            picture = partial(draw, graph, {"u and v": [u, v], "common neighbours": common})
            said, spare = as_truth(attempt(graph, u, v, k, p, case=case, picture=picture)), k - 2 + is_edge
            if said != (len(common) >= p - 2 - 2 * spare):
                raise Rejected(
                    f"{case}, you say {said}. They are {'' if is_edge else 'not '}adjacent, so each may miss "
                    f"{spare} of the other {p - 2} members. They need {p - 2 - 2 * spare} in common, "
                    f"and have {len(common)}.",
                    picture(),
                )
    return "Adjacent vertices need p − 2k common neighbours, and others two more."


@exercise(
    "A vertex with d + 1 of its neighbours forms a star, and at least one vertex of the star must go.",
    "Stars that share no vertex need one deletion each. Take a star, remove it from the graph, and repeat.",
    "To save even more, start with the fixed vertices as the partition bound does, then pack stars.",
)
def own_bound(answer: Any) -> str:
    trial = try_bound(answer, trace(gnp(26, 0.8, seed=1), 2, method="maple-nbd", progress=False))
    if not trial:
        raise Rejected(trial.message, trial.figure, trial.status)
    if trial.saved < _SHARE_TO_SAVE * trial.nodes:
        raise Rejected(f"{trial.message} The aim is {_SHARE_TO_SAVE:.0%}.")
    return trial.message


@exercise(
    "It is vertex peeling with edges in place of vertices, and common neighbours in place of degrees.",
    "Remove an edge with the fewest `nx.common_neighbors`, and remember the largest such number.",
)
def peel_edges(answer: Any) -> str:
    attempt = Attempt(answer, "graph")
    for graph in small_graphs():
        said = as_number(attempt(graph, case="On this graph", picture=partial(draw, graph)))
        if said != (right := measures.community_degeneracy(graph)):
            advice = (
                "Did you count in the whole graph? Triangles vanish as their edges are peeled."
                if said > right
                else "Keep the largest count of all steps, not the first or the last."
            )
            raise Rejected(f"On this graph you return {said}, but cd = {right}. {advice}", draw(graph))
    return "That is the community degeneracy."


@exercise(
    "Solve d + k ≤ cd + 2k for k. `mx.degeneracy` and `mx.community_degeneracy` give the two numbers.",
    "The answer is their difference, except that k is never below 1.",
)
def crossover(answer: Any) -> str:
    attempt = Attempt(answer, "graph")
    for graph in (nx.complete_bipartite_graph(4, 4), *small_graphs(), nx.empty_graph(3)):
        k = as_number(attempt(graph, case="On this graph", picture=partial(draw, graph)))
        d, cd = measures.degeneracy(graph), measures.community_degeneracy(graph)
        if k != max(d - cd, 1):
            fault = f"d + k = {d + k} is still above cd + 2k = {cd + 2 * k}"
            fault = "k is at least 1" if k < 1 else "a smaller k will do" if k > d - cd else fault
            raise Rejected(f"Here d = {d} and cd = {cd}. You return k = {k}, but {fault}.", draw(graph))
    return "Edge anchors have the tighter bound only while k is below d − cd."

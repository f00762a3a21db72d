"""The exercises of notebooks 9 and 10: recurrences, and hard instances."""

import math
from dataclasses import replace
from itertools import accumulate, product
from operator import mul
from typing import Any

from maple_explore.course.answers import as_network, as_number, exercise
from maple_explore.course.attempts import Attempt
from maple_explore.course.drawing import draw
from maple_explore.course.feedback import Rejected
from maple_explore.graphs.generators import gnp
from maple_explore.graphs.graph import counted
from maple_explore.solver.api import solve
from maple_explore.tracing.recording import trace_dbdd


@exercise(
    "L(t) is 1 if t ≤ 0, and otherwise the sum of L(t − a) for each a of the vector.",
    "Plain recursion visits every leaf. Fill a table of L(1), L(2), … from the bottom up instead.",
)
def leaf_count(answer: Any) -> str:
    attempt = Attempt(answer, "vector, t")
    for t, vector in product((0, 1, 2, 3, 4, 7, 60), ((1, 1), (1, 2), (1, 1, 3), (2, 5))):
        leaves: dict[int, int] = {}
        for budget in range(1, t + 1):
            leaves[budget] = sum(leaves.get(budget - spent, 1) for spent in vector)
        case = f"For the vector {vector} and t = {t}"
        if (said := as_number(attempt(vector, t, case=case))) != leaves.get(t, 1):
            terms = " + ".join(str(leaves.get(t - spent, 1)) for spent in vector)
            reason = f"its children have {terms} leaves" if t else "the root is itself a leaf"
            advice = "An overdrawn child is a leaf too. If you remember results, do so for each vector."
            if math.isclose(said, leaves.get(t, 1)):
                advice = "You are off by rounding: count with Python's integers, not with floats."
            raise Rejected(f"{case}, you count {said}, but {reason}. {advice}")
    return "Each unit of budget multiplies the leaves by the root, in the long run."


@exercise(
    "Every pivot must have the vector (1, 1, 1): degree 2, and no fixed neighbour. And there is no solution.",
    "In the tree for vertex cover, the edges were separate. What is the smallest graph with a degree of 2?",
)
def worst_case(answer: Any) -> str:
    graph = as_network(answer, 20)
    run = trace_dbdd(graph, 1, 4, method="maple-nbd", progress=False)
    if (leaves := int((run.nodes["children"] == 0).sum())) < 3**4:
        reason = "Some nodes spend more than 1, in a branching or through high-degree."
        reason = reason if run.deleted is None else "It stops at a solution."
        raise Rejected(f"The tree has {counted(leaves, 'leaf', 'leaves')}, not 81. {reason}", draw(graph))
    return f"The tree has {leaves} leaves, so no better base than k + 1 holds for Algorithm 2."


@exercise(
    "The first level has 1 node. Each further level has as many as the one above, times its children.",
    "Keep two numbers as you go down: the width of the level, and the sum of all widths so far.",
)
def knuth_estimate(answer: Any) -> str:
    attempt = Attempt(answer, "children")
    for children in ([2], [3, 2, 4], [], [1, 1, 5], [2] * 10):
        widths, case = list(accumulate(children, mul, initial=1)), f"For the children {children}"
        if (said := as_number(attempt(children, case=case))) != sum(widths):
            raise Rejected(
                f"{case}, you count {said}, but the levels have {widths} nodes. All of them count."
            )
    return "Over all walks, weighted by their chances, the mean of this is exactly the size of the tree."


@exercise(
    "A k-plex that was found is a yes, whether or not the search finished.",
    "It is a no if `upper_bound` is below p, which even a stopped search can show. Otherwise it is open.",
)
def read_the_bounds(answer: Any) -> str:
    attempt, graph = Attempt(answer, "result, p"), gnp(60, 0.8)
    finished = solve(graph, 2, progress=False)
    stopped = replace(finished, upper_bound=finished.size + 3, stop_reason="node_limit")
    nothing = solve(graph, 2, min_size=finished.size + 1, progress=False)
    cases = [(finished, 0), (nothing, 1), (stopped, 0), (stopped, -1)]
    cases += [(replace(stopped, vertices=frozenset(), min_size=finished.size + up), up) for up in (1, 3, 4)]
    for result, above in cases:
        p = finished.size + above
        case = f"For p = {p} and a result with size = {result.size} and upper_bound = {result.upper_bound}"
        right, reason = "unknown", "nothing of that size was found, and the bound still allows it"
        if result.size >= p:
            right, reason = "True", "a k-plex of that size was found"
        elif result.upper_bound < p:
            right, reason = "False", "the bound rules that size out"
        if str(said := attempt(result, p, case=case)) != right:
            raise Rejected(f"{case}, you say {said!r}, but {reason}.")
    return "A stopped search answers every question outside the range between its two bounds."

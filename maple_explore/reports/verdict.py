"""The few sentences that answer "why is this graph easy?". They use counts only, so they never vary."""

import math

from maple_explore.graphs.graph import counted
from maple_explore.reports.explanation import Explanation
from maple_explore.reports.spending import holding_half, quantile
from maple_explore.reports.summary import sought
from maple_explore.solver.measures import is_kplex
from maple_explore.solver.result import STOPS

HEADLINES = {
    "heuristic": "Settled by heuristic and bound",
    "reductions": "Settled by reductions",
    "small search": "Settled by a small search",
    "hard": "Hard",
    "unfinished": "Stopped too early to tell",
}
_WRITTEN_OUT = 9  # digits


def worst_case(facts: Explanation, gap: int) -> str:
    """(k + 1)^gap in full, or rounded if it is long."""
    exponent = facts.log10_worst_case(gap)
    if exponent < _WRITTEN_OUT:
        return f"{(facts.result.k + 1) ** gap:,}"
    digits, carry = f"{10 ** (exponent % 1):.1e}".split("e")
    return f"{digits}e{math.floor(exponent) + int(carry)}"


def verdict(facts: Explanation) -> str:
    """The answer, what settled it or made it hard, and whether the gap accounts for that."""
    sentences = [f"{HEADLINES[facts.kind]}.", _answer(facts), *_causes(facts), *_role_of_gap(facts)]
    return " ".join([*sentences, *_most_valuable_rule(facts)])


def _vertices(count: int) -> str:
    return counted(count, "vertex", "vertices")


def _answer(facts: Explanation) -> str:
    result, optimum, plex = facts.result, facts.optimum, sought(facts.result)
    if not result.optimal:
        stop = f"When {STOPS[result.stop_reason]} stopped the run"
        if result.containing and not optimum.low:
            return f"{stop}, no {plex} had been found. None has more than {_vertices(optimum.high)}."
        return f"{stop}, a maximum {plex} was known to have {optimum} vertices."
    if facts.is_impossible:
        return f"There is no {plex}."
    if not result.size and facts.graph.n_vertices:
        return f"No {plex} has min_size = {result.min_size} vertices or more."
    return f"A maximum {plex} has {_vertices(result.size)}."


def _causes(facts: Explanation) -> list[str]:
    result, stats = facts.result, facts.result.stats
    if facts.kind == "unfinished":
        return [f"It had visited only {counted(stats.nodes, 'node')}. Allow it more to get a verdict."]
    if facts.is_impossible and not is_kplex(facts.graph, result.containing, result.k):
        return [f"Among themselves, one of those vertices already misses more than k - 1 = {result.k - 1}."]
    if facts.kind == "heuristic":
        bound = f"d(G) + k = {facts.degeneracy_bound}"
        if facts.graph.n_vertices < facts.degeneracy_bound:
            bound = f"|V| = {facts.graph.n_vertices}"
        if result.size < min(facts.degeneracy_bound, facts.graph.n_vertices):
            return [f"The bound {bound} proves that without any search."]
        return [f"A heuristic finds it and the bound {bound} proves it, so nothing is searched."]
    search = _search(facts)
    if stats.anchors and not stats.funnel[-1][1]:  # the pruning that emptied the graph came last
        search = f"Before that, {search[0].lower()}{search[1:]}"
    sentences = [_pruning(facts), search, *_spending(facts)]
    if facts.kind == "hard" and 2 * stats.subset_nodes > stats.nodes:
        sentences.append("Most nodes choose the set S, which the paper counts in its polynomial factor.")
    if stats.nodes and facts.optimum.high < 2 * result.k - 1:
        loose = "long and thin" if result.connected else "disconnected"
        sentences.append(
            f"Below 2k - 1 = {2 * result.k - 1} vertices a k-plex may be {loose}, so the search cannot "
            f"keep to two hops; min_size={2 * result.k - 1} skips that stage."
        )
    return sentences


def _pruning(facts: Explanation) -> str:
    result, graph = facts.result, facts.graph
    found = result.stats.heuristic_size
    start = "A heuristic finds it" if result.optimal and found == result.size else f"Heuristics reach {found}"
    start = start if found else "No heuristic finds one"
    _, vertices, edges = result.stats.funnel[-1]
    if (vertices, edges) == (graph.n_vertices, graph.n_edges):
        density = graph.n_edges / max(math.comb(graph.n_vertices, 2), 1)
        link = "but" if found else "and"
        return f"{start}, {link} pruning removes nothing from this graph of density {density:.2g}."
    if not vertices:
        return f"{start}, and pruning removes all {_vertices(graph.n_vertices)}."
    return (
        f"{start}, and pruning leaves {vertices:,} of {_vertices(graph.n_vertices)} "
        f"and {edges:,} of {counted(graph.n_edges, 'edge')}."
    )


def _search(facts: Explanation) -> str:
    stats = facts.result.stats
    if not stats.anchors:
        return "That leaves nothing to search."
    if not stats.nodes:
        return f"Degrees and reductions close {_all(stats.anchors)} without a search tree."
    searched = f"{stats.anchors_searched:,} of {counted(stats.anchors, 'anchor')}"
    if stats.anchors_searched == stats.anchors:
        searched = _all(stats.anchors)
    so_far = "" if facts.result.optimal else " that it reached"
    budgets = f", with deletion budgets up to t = {max(stats.budgets)}" if stats.budgets else ""
    return f"The search takes {counted(stats.nodes, 'node')} for {searched}{so_far}{budgets}."


def _spending(facts: Explanation) -> list[str]:
    anchors, depths, _ = facts.profile
    if not anchors or not facts.shortfalls:
        return []
    half = counted(holding_half(anchors), "anchor vertex", "anchor vertices")
    return [
        *[f"Half of the nodes lie under {half}."] * (len(anchors) > 2),
        f"The median node is at depth {quantile(depths, 0.5)}, and at the median branching the bounds are "
        f"{counted(quantile(facts.shortfalls, 0.5), 'deletion')} short of a cut.",
    ]


def _all(anchors: int) -> str:
    return {1: "the one anchor", 2: "both anchors"}.get(anchors, f"all {anchors:,} anchors")


def _role_of_gap(facts: Explanation) -> list[str]:
    result, gap = facts.result, facts.gap
    if facts.kind == "unfinished" or not result.size:
        return []
    if not facts.has_gaps:
        return ["The gap is measured from the graph's own maximum, so it is no guide to this search."]
    scale = f"log2 |V| = {facts.log2_vertices:.1f}"
    if not gap.is_exact:
        beside = "above" if gap.low > facts.log2_vertices else "within"
        if gap.low <= facts.log2_vertices < gap.high:
            beside = "on either side of"
        return [f"The gap g lies between {gap.low} and {gap.high}, {beside} {scale}."]
    g, is_small = gap.low, gap.low <= facts.log2_vertices
    worst, allowed = f"(k+1)^g = {worst_case(facts, g)}", facts.log10_worst_case(g)
    nodes = math.log10(max(result.stats.nodes, 1))
    if facts.kind == "hard":
        if nodes > allowed:
            return [f"The gap does not explain the time: with g = {g}, the nodes exceed {worst}, which "
                    "bounds one tree but not the number of trees."]  # fmt: skip
        if is_small:
            return [f"The gap g = {g} is within {scale}, but at this k it still allows {worst} nodes."]
        return [f"The gap explains it: g = {g} is above {scale} and allows {worst} nodes.", *_growth(facts)]
    if allowed <= math.log10(facts.small_search):
        return [f"The gap explains it: g = {g}, so even the worst case is only {worst} for each tree."]
    sentences = [f"A wide gap only permits a large search: g = {g} allows {worst} nodes.", *_growth(facts)]
    if facts.has_community and facts.community_gap.low <= min(facts.log2_vertices, g / 2):
        sentences.append(f"The community gap cg = {facts.community_gap} is the better guide here.")
    return sentences


def _growth(facts: Explanation) -> list[str]:
    """The base c for which c^g is the nodes that were visited."""
    result = facts.result
    if result.stats.nodes < 2 or not result.optimal:
        return []
    base = result.stats.nodes ** (1 / facts.gap.low)
    return [f"Here each unit of gap cost a factor of {base:.2f} in nodes, against {result.k + 1} at worst."]


def _most_valuable_rule(facts: Explanation) -> list[str]:
    if not facts.ablation or not facts.result.optimal:
        return []
    rule, rerun = next(iter(facts.ablation.items()))
    if not rerun.optimal:
        rules = [rule for rule, rerun in facts.ablation.items() if not rerun.optimal]
        return [f"Without {' or without '.join(rules)}, the search outgrows the limit of a rerun."]
    if rerun.stats.nodes <= facts.result.stats.nodes:
        return ["Switching off any one rule adds no node."]
    return [f"The rule that saves most is {rule}: without it the search takes {rerun.stats.nodes:,} nodes."]

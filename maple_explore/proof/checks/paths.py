"""The checks of the rules that follow paths, which matter below 2k - 1 vertices."""

from maple_explore.compiler.bits import ones
from maple_explore.compiler.decorators import helper, inline
from maple_explore.engine.events import Kind, Rule
from maple_explore.proof.checks.anchors import ANCHOR, list_vertex, require_ungathered, unlist
from maple_explore.proof.checks.registry import CUT, DELETE, Scope, checks
from maple_explore.proof.checks.remains import is_present, remove_vertex, tidy
from maple_explore.proof.checks.state import (
    COMMON,
    GROUP,
    LIVE,
    Stage,
    State,
    add,
    count,
    holds,
    missed_by,
    numbers,
    put,
    require,
    require_fixed,
    word_of,
)
from maple_explore.proof.checks.whole_graph import degree_of_vertex, note_pruning, require_stage
from maple_explore.proof.faults import Fault


@inline
def _require_connected(s: State) -> None:
    require(s, s.connected != 0, Fault.MAY_BE_DISCONNECTED)


@helper
def _require_radius(s: State, radius: int) -> None:
    """No shortest path inside a k-plex of p or more vertices may take ``radius + 1`` steps.

    Its first vertex would miss ``radius`` others. And those of its vertices that are three or more steps
    apart would each have p - k neighbours of their own, with up to two vertices of the path to spare.
    """
    apart, spare = 1 + (radius + 1) // 3, (radius + 1) % 3
    is_too_long = radius >= s.k or (radius >= 2 and apart * (s.p - s.k + 1) + spare > s.p)
    require(s, is_too_long, Fault.RADIUS_TOO_SMALL)


@helper
def _spread(s: State, n_touched: int, steps: int) -> int:
    """Extend ``touched`` by so many steps, through vertices that lack a mark in ``shared``, and mark them."""
    g, first = s.graph, 0
    while steps > 0 and first < n_touched:
        stop = n_touched
        for index in range(first, stop):
            tidy(g, s.touched[index])
            for arc in range(g.start[s.touched[index]], g.end[s.touched[index]]):
                if is_present(g, g.entries[arc]) and s.shared[g.entries[arc]] == 0:
                    s.touched[n_touched], s.shared[g.entries[arc]] = g.entries[arc], 1
                    n_touched += 1
        first, steps = stop, steps - 1
    return n_touched


@helper
def _unmark_low_degrees(s: State, n_touched: int) -> bool:
    """One pass over the marked vertices. Return whether one of them had too few marked neighbours."""
    g, has_changed = s.graph, False
    for index in range(n_touched - 1, -1, -1):
        vertex, degree = s.touched[index], 0
        for arc in range(g.start[vertex], g.end[vertex] if s.shared[vertex] else 0):
            degree += g.entries[arc] >= 0 and s.shared[g.entries[arc]] != 0
        g.work += 4 + g.degree[vertex] * s.shared[vertex]
        if s.shared[vertex] and degree < s.limit:
            s.shared[vertex], has_changed = 0, True
    return has_changed


@checks(DELETE, Rule.LOCAL_CORE, scope=Scope.GRAPH)
@helper
def local_core(s: State) -> None:
    """The vertex's piece of a k-plex would lie in its ball, and survive the peeling of that ball."""
    require_stage(s, Stage.PRUNING)
    numbers(s, s.value, s.p - s.k)
    _require_radius(s, s.value)
    steps = s.value if degree_of_vertex(s) >= s.limit else 0
    s.touched[0], s.shared[s.vertex] = s.vertex, 1
    n_touched = _spread(s, 1, steps)
    while s.shared[s.vertex] and _unmark_low_degrees(s, n_touched):
        pass
    require(s, s.shared[s.vertex] == 0, Fault.IN_LOCAL_CORE)
    for index in range(n_touched):
        s.shared[s.touched[index]] = 0
    remove_vertex(s.graph, s.vertex)
    note_pruning(s)


@checks(Kind.GATHER, Rule.REACH, scope=Scope.CASE)
@helper
def reach(s: State) -> None:
    """A path from the anchor to any other member starts at a live neighbour, and meets no deleted one."""
    require_ungathered(s)
    _require_connected(s)
    _require_radius(s, s.limit)
    n_touched = 0
    for u in range(1, s.n_listed):
        s.touched[n_touched], s.shared[s.listed[u]] = s.listed[u], 1
        n_touched += holds(s, LIVE, u)
    n_touched = _spread(s, n_touched, s.limit - 1)
    for u in range(1, s.n_listed):
        s.shared[s.listed[u]] = 0
    unlist(s)
    for index in range(n_touched):
        list_vertex(s, s.touched[index])
        s.shared[s.touched[index]] = 0
    numbers(s, n_touched - s.size, s.limit)
    s.gathered = True


@checks(CUT, Rule.COMPONENT)
@checks(DELETE, Rule.COMPONENT)
@helper
def component(s: State) -> None:
    """GROUP is what paths in the case reach from the anchor, and COMMON is what they have been through."""
    _require_connected(s)
    require_fixed(s, ANCHOR)
    require_fixed(s, s.u if s.kind == Kind.CUT else ANCHOR)
    for word in range(s.words):
        put(s, GROUP, word, 0)
        put(s, COMMON, word, 0)
    add(s, GROUP, ANCHOR)
    while count(s, COMMON) < count(s, GROUP):
        for block in range(s.words):
            for u in ones(word_of(s, GROUP, block) & ~word_of(s, COMMON, block), block):
                add(s, COMMON, u)
                for word in range(s.words):
                    neighbours = word_of(s, LIVE, word) & ~missed_by(s, u, word)
                    put(s, GROUP, word, word_of(s, GROUP, word) | neighbours)
    s.graph.work += s.size * s.words
    numbers(s, count(s, GROUP), 0)
    require(s, not holds(s, GROUP, s.u), Fault.JOINED)

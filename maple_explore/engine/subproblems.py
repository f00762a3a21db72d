"""From an anchor to its bit matrix: first the anchor's neighbours, then the vertices two hops away."""

from maple_explore.compiler.bits import bit, first_bits, ones, popcount, prefetch, short_range, squeeze
from maple_explore.compiler.decorators import helper, inline
from maple_explore.compiler.lanes import set_lanes
from maple_explore.compiler.structs import Int64s
from maple_explore.engine.events import NOBODY, Action, Kind, Rule
from maple_explore.engine.state import (
    FULL_RATE,
    Outcome,
    Search,
    cell,
    cut,
    header,
    is_on,
    record,
    write_event,
)

_TAKEN = -(2**30)  # as a tally: the vertex is listed already, or deleted


@inline
def _is_present(s: Search, arc: int) -> bool:
    return not s.schedule.has_edges or s.schedule.leaves[arc] >= s.anchor


@inline
def _earliest(s: Search) -> int:
    """The lowest vertex that has not left with an earlier anchor."""
    return 0 if s.schedule.has_edges else s.anchor


@inline
def _list(s: Search, vertex: int) -> None:
    s.listed[s.n_listed] = vertex
    s.n_listed += 1


@inline
def degree_bound(s: Search, neighbours: int) -> Outcome:
    """Cut if the anchor's (common) neighbours and k vertices for each of its ends make fewer than p."""
    rule = Rule.DEGREE_BOUND if s.anchor_size == 1 else Rule.SUPPORT_BOUND
    least = s.p - s.anchor_size * (s.d + 1)
    return (
        cut(s, rule, NOBODY, neighbours, least) if neighbours < least and is_on(s, rule) else Outcome.NOTHING
    )


@helper
def open_anchor(s: Search) -> Outcome:
    """Announce the anchor and, unless its degree rules it out, list it and its first end's neighbours."""
    schedule, graph = s.schedule, s.schedule.graph
    first, partner, degree = schedule.vertex[s.anchor], schedule.partner[s.anchor], schedule.degree[s.anchor]
    s.anchor_size = 1 if partner == NOBODY else 2
    s.work += 8
    if s.tracing:
        head = header(Kind.ANCHOR, Action.NONE, Rule.VERTEX_ANCHOR if partner == NOBODY else Rule.EDGE_ANCHOR)
        write_event(
            s, head, graph.ids[first], NOBODY if partner == NOBODY else graph.ids[partner], degree, s.p
        )
    if degree_bound(s, degree) == Outcome.CLOSED:
        return Outcome.CLOSED
    s.n_listed = 0
    _list(s, first)
    if partner != NOBODY:
        _list(s, partner)
    for arc in range(
        graph.start[first] if schedule.has_edges else graph.later[first], graph.start[first + 1]
    ):
        if _is_present(s, arc) and graph.neighbours[arc] != partner:
            _list(s, graph.neighbours[arc])
            prefetch(graph.neighbours, graph.later[graph.neighbours[arc]])
    return Outcome.NOTHING


@helper
def list_survivors(s: Search) -> int:
    """List only what is left of the neighbourhood. All of it is ``touched``, and their number returned."""
    n_touched = s.n_listed
    for index in range(n_touched):
        s.touched[index] = s.listed[index]
        s.tally[s.listed[index]] = _TAKEN
    s.n_listed = 0
    for word in short_range(s.words):
        for index in ones(s.live[word], word):
            _list(s, s.touched[index])
    return n_touched


@helper
def two_hop(s: Search) -> None:
    """List the surviving neighbours, then the other vertices that share enough of them with the anchor."""
    graph, tally, touched = s.schedule.graph, s.tally, s.touched
    least = s.p - 2 * s.d if is_on(s, Rule.SECOND_ORDER) else min(s.p - 2 * s.d, 1)
    n_touched, earliest = list_survivors(s), _earliest(s)
    n_near = s.n_listed
    if least > 0:
        for index in range(1, n_near):
            first, arc = graph.start[s.listed[index]], graph.start[s.listed[index] + 1] - 1
            while arc >= first and graph.neighbours[arc] >= earliest:
                if _is_present(s, arc):
                    touched[n_touched] = graph.neighbours[arc]
                    n_touched += tally[graph.neighbours[arc]] == 0
                    tally[graph.neighbours[arc]] += 1
                arc -= 1
            s.work += 2 * (graph.start[s.listed[index] + 1] - arc)
    else:
        for vertex in range(earliest, graph.size):
            touched[n_touched] = vertex
            n_touched += tally[vertex] == 0 and (
                not s.schedule.has_edges or s.schedule.last[vertex] >= s.anchor
            )
        s.work += 2 * graph.size
    for index in range(n_touched):
        vertex = touched[index]
        s.listed[s.n_listed] = vertex
        s.n_listed += (tally[vertex] >= least) & (earliest <= vertex)
        tally[vertex] = 0
    record(s, Kind.GATHER, Rule.TWO_HOP, 0, s.n_listed - n_near, least)


@helper
def _start_matrix(s: Search) -> None:
    """Make the listed vertices the subproblem, with the anchor fixed."""
    s.words = (s.n_listed + 63) >> 6
    s.matrix_at = s.ids_at = s.cursor = 0
    s.colour_rate = FULL_RATE
    s.size, s.n_fixed, s.fixed_changed = s.n_listed, s.anchor_size, True
    for word in short_range(s.words):
        s.live[word] = first_bits(s.n_listed - (word << 6))
        s.fixed[word] = first_bits(s.anchor_size - (word << 6))
        s.uncovered[word] = 0
        set_lanes(s.weights, word, 0)
    for index in range(s.n_listed):
        s.place[s.listed[index]] = index + 1
        s.ids[index] = s.listed[index]


@helper
def _clear_column(s: Search, word: int) -> None:
    """Set one word of every row as if the graph had no edges."""
    blank = 0 if s.schedule.complemented else first_bits(s.n_listed - (word << 6))
    column = cell(s, 0, word)
    for vertex in range(s.words << 6):
        s.matrix[column + vertex] = blank
    for vertex in ones(blank, word):
        s.matrix[column + vertex] ^= bit(vertex)
    s.work += 32 + 16 * s.words


@helper
def _link_rows(s: Search, block: int) -> None:
    """Enter the edges from 64 listed vertices to their later neighbours."""
    graph, place, hits = s.schedule.graph, s.place, s.touched
    for vertex in ones(first_bits(s.n_listed - (block << 6)), block):
        first, stop = graph.later[s.listed[vertex]], graph.start[s.listed[vertex] + 1]
        n_hits = 0
        for arc in range(first, stop):
            hits[n_hits] = place[graph.neighbours[arc]]
            n_hits += (hits[n_hits] != 0) & _is_present(s, arc)
        for index in range(n_hits):
            other = hits[index] - 1
            s.matrix[cell(s, vertex, other >> 6)] ^= bit(other)
            s.matrix[cell(s, other, block)] ^= bit(vertex)
        s.work += 8 + stop - first + 2 * n_hits


@helper
def build_matrix_step(s: Search) -> bool:
    """Fill a little more of the listed vertices' matrix, and tell whether it is complete."""
    if s.cursor == NOBODY:
        _start_matrix(s)
    if s.cursor < s.words:
        _clear_column(s, s.cursor)
    else:
        _link_rows(s, s.cursor - s.words)
    s.cursor += 1
    return s.cursor == 2 * s.words


@helper
def finish_matrix(s: Search) -> None:
    for index in range(s.n_listed):
        s.place[s.listed[index]] = 0


@inline
def _pack(s: Search, source: Int64s, at: int, step: int, target: Int64s, to: int, to_step: int) -> None:
    """Copy a set's live bits, closing the gaps. The target may be the source."""
    packed = filled = 0
    for word in short_range(s.words):
        bits, count = squeeze(source[at + word * step], s.chosen[word]), popcount(s.chosen[word])
        packed |= bits << filled
        filled += count
        if filled >= 64:
            target[to] = packed
            to += to_step
            filled -= 64
            packed = bits >> (count - filled) & first_bits(filled) if filled > 0 else 0
    if filled > 0:
        target[to] = packed


@helper
def compact(s: Search) -> None:
    """Move to a smaller matrix over the live vertices alone, if that saves a quarter of the words."""
    words = (s.size + 63) >> 6
    if 4 * words > 3 * s.words:
        return
    matrix_at, ids_at, row = s.matrix_at + (s.words * s.words << 6), s.ids_at + (s.words << 6), 0
    for word in short_range(s.words):
        s.chosen[word] = s.live[word]
    for word in short_range(s.words):
        for vertex in ones(s.chosen[word], word):
            _pack(s, s.matrix, cell(s, vertex, 0), s.words << 6, s.matrix, matrix_at + row, words << 6)
            s.ids[ids_at + row] = s.ids[s.ids_at + vertex]
            s.weights[ids_at + row] = s.weights[s.ids_at + vertex]
            s.slack[row], s.degree[row] = s.slack[vertex], s.degree[vertex]
            row += 1
    _pack(s, s.fixed, 0, 1, s.fixed, 0, 1)
    _pack(s, s.rest, 0, 1, s.rest, 0, 1)
    _pack(s, s.uncovered, 0, 1, s.uncovered, 0, 1)
    s.work += 4 * s.size * s.words
    s.words, s.matrix_at, s.ids_at = words, matrix_at, ids_at
    for word in range(words):
        s.live[word] = first_bits(s.size - (word << 6))

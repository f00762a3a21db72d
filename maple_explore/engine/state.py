"""The state of one search, and the few operations from which every rule is written.

The subproblem is held as its complement: row ``v`` of the bit matrix is the set of vertices that
``v`` misses. A node of the search is nothing but the two sets ``live`` and ``fixed``; all counts are
taken afresh, 64 vertices at a time, so backtracking has nothing to undo.
"""

from enum import IntEnum

from maple_explore.compiler.bits import bit, lowest, popcount, short_range
from maple_explore.compiler.decorators import helper, inline
from maple_explore.compiler.lanes import Lanes, lanes, largest, overlaps, set_lanes, where
from maple_explore.compiler.structs import Int32s, Int64s, Struct
from maple_explore.engine.adjacency import Schedule
from maple_explore.engine.events import EVENT_CELLS, NOBODY, Action, Kind, Rule
from maple_explore.engine.guides import Ledger, Plan, Sampler
from maple_explore.engine.slots import slot

MOST_WEIGHTED_WORDS = 32  # beyond this, 32-bit sums leave the weighted bound too few digits
FULL_RATE = 256


class Outcome(IntEnum):
    """What a rule did."""

    NOTHING = 0
    CHANGED = 1
    CLOSED = 2
    SOLVED = 3


class Stack(Struct):
    """The branchings on the path to the current node, by depth.

    A frame holds all that a child inherits. So a node depends only on its path and on p, never on what
    was searched before it, and any subtree can be searched again alone.
    """

    rule: Int32s
    pivot: Int32s
    children: Int32s
    next_child: Int32s
    words: Int32s
    size: Int32s
    n_fixed: Int32s
    colour_rate: Int32s
    matrix_at: Int64s
    ids_at: Int64s
    sets_at: Int64s
    sets: Int64s  # a word of live, a word of fixed, and so on; for cliques, then ``uncovered``
    weights_at: Int64s
    weights: Int32s
    symmetries: Int64s  # the set of those that have kept the fixed set so far
    is_symmetric: Int32s  # whether there are any


class Search(Struct):
    """One thread's search."""

    # The question.
    schedule: Schedule
    next_anchor: int
    anchor_stop: int
    d: int
    p: int
    target: int  # what p becomes at the next node or anchor
    enabled: int  # one bit for each rule's slot
    chooses_subset: bool
    binary: bool
    probing: bool  # only peel each anchor's neighbourhood, as a heuristic

    # What accompanies the search.
    guide: int
    ledger: Ledger
    plan: Plan
    sampler: Sampler
    turn: int  # pause between two nodes once ``work`` has reached this

    # The subproblem. Word w of row v is matrix[matrix_at + w * words * 64 + v].
    anchor: int
    anchor_size: int  # its vertices come first
    capacity: int
    listed: Int32s
    n_listed: int
    place: Int32s  # for each vertex of the graph: 1 + its place in ``listed``, or 0
    tally: Int32s
    touched: Int32s
    words: int
    matrix: Int64s
    matrix_at: int
    ids: Int32s
    ids_at: int

    # The node.
    stage: int
    cursor: int
    unlinked: bool
    depth: int
    base_depth: int  # the branchings above this are not continued
    stack: Stack
    in_subset: bool
    starts_dbdd: bool  # the node is a root of DBDD
    live: Int64s
    fixed: Int64s
    size: int  # of ``live``
    n_fixed: int
    fixed_changed: bool
    degree: Int32s  # how many live vertices each vertex misses
    slack: Int32s  # how many more it may miss, after the fixed ones
    uncovered: Int64s  # for cliques: no candidates, or some of which one must stay
    colour_rate: int  # the deletions that the last colouring on the path forced, per FULL_RATE vertices

    # Room for the rules to work in.
    chosen: Int64s
    rest: Int64s
    owners: Int64s
    counts: Int32s
    scores: Int32s
    weights: Int32s  # placed like ``ids``
    excess: Int32s
    own: Int32s
    direction: Int32s
    contenders: Int32s
    parts: Int32s
    part_sizes: Int32s
    n_parts: int
    coloured: Int32s  # the members of the colour classes, one class after another
    class_starts: Int32s
    class_caps: Int32s  # how many members of each can stay
    n_classes: int
    needed: int  # the deletions that the parts and classes force
    group: Int64s
    losses: Int32s  # how far their bound would fall if each candidate were fixed
    knows_losses: bool
    class_of: Int32s
    class_sizes: Int32s  # or 0, once a conflict has used the class
    class_left: Int32s  # its members that are not struck out
    conflict_of: Int32s  # by class; they are numbered from 1
    reasons: Int32s  # the class that struck each vertex out
    roles: Int32s  # by the graph's numbers

    # A user's own rules. An address is 0 if there is no such rule.
    own_bound: int
    own_reduction: int
    own_pivot: int
    own_rule: int  # the one that is being called
    own_turns: int  # of its loops, in this call
    own_work: int  # their part of ``work``
    own_members: Int64s
    own_listed: bool  # ``own_members`` is up to date
    own_candidates: Int64s
    own_deleted: Int64s
    own_kept: Int64s

    # What comes out.
    work: int
    nodes: int
    node_limit: int
    subset_nodes: int
    branchings: int
    children: int
    anchors: int
    skipped_anchors: int
    searched_anchors: int
    root_budgets: Int64s  # how many roots of DBDD had each budget
    depths: Int64s  # how many nodes had each depth
    shortfalls: Int64s  # how many branchings had each budget left over by the bounds
    anchor_nodes: Int64s  # by the anchor's first vertex
    reductions: Int64s  # by slot
    cuts: Int64s
    found: Int32s  # the vertices of the last k-plex
    n_found: int
    tracing: bool
    events: Int32s
    recorded: int
    event_room: int


@inline
def is_on(s: Search, rule: Rule) -> bool:
    return s.enabled >> slot(rule) & 1 != 0


@inline
def budget(s: Search) -> int:
    """The paper's t: how many more vertices may be deleted."""
    return s.size - s.p


@inline
def candidates(s: Search, word: int) -> int:
    return s.live[word] & ~s.fixed[word]


@inline
def cell(s: Search, vertex: int, word: int) -> int:
    return s.matrix_at + (word * s.words << 6) + vertex


@inline
def missed_by(s: Search, vertex: int, word: int) -> int:
    return s.matrix[cell(s, vertex, word)]


@inline
def neighbours_of(s: Search, vertex: int, word: int) -> int:
    return s.live[word] & ~missed_by(s, vertex, word) & ~(bit(vertex) if word == vertex >> 6 else 0)


@inline
def holds(vertices: Int64s, vertex: int) -> bool:
    return vertices[vertex >> 6] & bit(vertex) != 0


@inline
def count_missed(s: Search, vertex: int, among: Int64s) -> int:
    """How many vertices of a set one vertex misses."""
    count = 0
    for word in short_range(s.words):
        count += popcount(missed_by(s, vertex, word) & among[word])
    return count


@inline
def count_block_missed(s: Search, block: int, among: Int64s) -> Lanes:
    """How many vertices of a set each of the 64 vertices of one word misses."""
    missed = overlaps(s.matrix, cell(s, block << 6, 0), among[0])
    for word in range(1, s.words):
        if among[word] != 0:
            missed = missed + overlaps(s.matrix, cell(s, block << 6, word), among[word])
    s.work += 4 + 6 * s.words
    return missed


@helper
def count_all_missed(s: Search, among: Int64s, counts: Int32s) -> None:
    """How many vertices of a set each vertex misses."""
    for block in short_range(s.words):
        set_lanes(counts, block, count_block_missed(s, block, among))


@helper
def highest(s: Search, values: Int32s, among: Int64s) -> int:
    """The first vertex of a set with the highest value, or NOBODY. No value may be negative."""
    best, best_value = NOBODY, -1
    for word in short_range(s.words):
        masked = where(among[word], lanes(values, word), -1)
        value = largest(masked)
        if value > best_value:
            best, best_value = (word << 6) + lowest(masked >= value), value
    return best


@inline
def caller_id(s: Search, vertex: int) -> int:
    """The number, in the caller's graph, of a vertex of the subproblem."""
    return NOBODY if vertex == NOBODY else s.schedule.graph.ids[s.ids[s.ids_at + vertex]]


@inline
def header(kind: Kind, action: Action, rule: Rule) -> int:
    return kind | action << 8 | rule << 16


@inline
def write_event(s: Search, head: int, vertex: int, other: int, value: int, limit: int) -> None:
    at = s.recorded * EVENT_CELLS
    s.events[at], s.events[at + 1], s.events[at + 2] = head, vertex, other
    s.events[at + 3], s.events[at + 4] = value, limit
    s.recorded += 1


@inline
def record(s: Search, kind: Kind, rule: Rule, vertex: int, value: int, limit: int) -> None:
    """Trace an event that changes nothing."""
    if s.tracing:
        write_event(s, header(kind, Action.NONE, rule), caller_id(s, vertex), NOBODY, value, limit)


@inline
def record_reduction(
    s: Search, action: Action, rule: Rule, vertex: int, other: int, value: int, limit: int
) -> None:
    head = header(Kind.REDUCTION, action, rule)
    write_event(s, head, caller_id(s, vertex), caller_id(s, other), value, limit)


@inline
def cut(s: Search, rule: Rule, vertex: int, value: int, limit: int) -> Outcome:
    s.cuts[slot(rule)] += 1
    record(s, Kind.CUT, rule, vertex, value, limit)
    return Outcome.CLOSED


@inline
def delete(s: Search, rule: Rule, word: int, doomed: int) -> None:
    count = popcount(doomed)
    s.reductions[slot(rule)] += count
    s.size -= count
    s.live[word] &= ~doomed


@inline
def keep(s: Search, rule: Rule, word: int, kept: int) -> None:
    count = popcount(kept)
    s.reductions[slot(rule)] += count
    s.n_fixed += count
    s.fixed[word] |= kept
    s.fixed_changed |= count


@inline
def changed_if(condition: bool) -> Outcome:
    return Outcome.CHANGED if condition else Outcome.NOTHING

"""The search loop. Every step is short and leaves a state from which the next call can go on."""

from enum import IntEnum

from maple_explore.compiler.bits import ones, short_range
from maple_explore.compiler.decorators import helper, inline, kernel
from maple_explore.engine.branching import binary_branch, load_frame, make_child, pivot_branch, subset_branch
from maple_explore.engine.common_neighbours import unlink_pairs
from maple_explore.engine.connectivity import component, containing, must_connect, reach
from maple_explore.engine.events import NOBODY, Kind, Rule
from maple_explore.engine.guides import Guide
from maple_explore.engine.ledger import next_in_plan, step_over_anchors, write_row
from maple_explore.engine.nodes import bound_round, dbdd_round, neighbourhood_round, probe_round, reduce_round
from maple_explore.engine.own_rules import own_branch, own_round
from maple_explore.engine.sampling import charge, samples_anchor, samples_node
from maple_explore.engine.state import (
    Outcome,
    Search,
    budget,
    caller_id,
    is_on,
    record,
)
from maple_explore.engine.subproblems import build_matrix_step, compact, finish_matrix, open_anchor, two_hop

LARGEST_FOR_EDGE_RULES = 2048  # they take time cubic in the size of the subproblem


class Stage(IntEnum):
    """What the next step does."""

    NEXT_ANCHOR = 0
    BUILD_NEIGHBOURHOOD = 1
    REDUCE_NEIGHBOURHOOD = 2
    BUILD_SUBPROBLEM = 3
    REDUCE_VERTICES = 4
    REDUCE_EDGES = 5
    BUILD_GIVEN = 6  # Python has listed the vertices, and fixes some before the root
    ROOT = 7
    EXAMINE = 8
    NEXT_CHILD = 9
    GIVEN_CHILD = 10  # Python has pointed the stack at it


class Pause(IntEnum):
    """Why the kernel returned."""

    NONE = 0
    WORK = 1
    EVENTS = 2
    FOUND = 3
    MEMORY = 4
    BUILT = 5
    NODE_LIMIT = 6
    FINISHED = 7
    TURN = 8
    GUIDE = 9  # the ledger is full, or the plan is at its end


@helper
def _next_anchor(s: Search) -> Pause:
    if s.next_anchor >= s.anchor_stop:
        return Pause.FINISHED
    s.anchor, s.next_anchor = s.next_anchor, s.next_anchor + 1
    if s.guide == Guide.LEDGER:
        write_row(s, 0)
    elif s.guide == Guide.PLAN:
        folded = next_in_plan(s)
        if folded > 0:
            step_over_anchors(s, folded)
            return Pause.NONE
    elif s.guide == Guide.SAMPLER and not samples_anchor(s):
        return Pause.NONE
    s.anchors += 1
    if open_anchor(s) == Outcome.NOTHING:
        s.stage, s.cursor = Stage.BUILD_NEIGHBOURHOOD, NOBODY
    else:
        s.skipped_anchors += 1
    return Pause.NONE


@helper
def _build(s: Search) -> Pause:
    if s.cursor == NOBODY and s.n_listed > s.capacity:
        return Pause.MEMORY
    if not build_matrix_step(s):
        return Pause.NONE
    is_closed = s.stage == Stage.BUILD_SUBPROBLEM and containing(s) == Outcome.CLOSED
    finish_matrix(s)
    s.unlinked = is_on(s, Rule.SECOND_ORDER_EDGE) or is_on(s, Rule.HIGHER_ORDER_EDGE)
    s.stage = Stage.NEXT_ANCHOR.value if is_closed else s.stage + 1
    return Pause.BUILT if s.stage == Stage.ROOT else Pause.NONE


@helper
def _reduce_anchor(s: Search) -> None:
    if s.stage == Stage.REDUCE_EDGES:
        unlink_pairs(s, s.cursor)
        s.cursor += 1
        if s.cursor == s.words << 6:
            s.stage = Stage.REDUCE_VERTICES
        return
    outcome = neighbourhood_round(s) if s.stage == Stage.REDUCE_NEIGHBOURHOOD else reduce_round(s)
    if outcome == Outcome.CLOSED:
        s.stage = Stage.NEXT_ANCHOR
    elif outcome == Outcome.CHANGED:
        return
    elif s.probing:
        s.stage = Stage.EXAMINE
    elif s.stage == Stage.REDUCE_NEIGHBOURHOOD:
        if must_connect(s):
            reach(s)
        else:
            two_hop(s)
        s.stage, s.cursor = Stage.BUILD_SUBPROBLEM, NOBODY
    elif s.unlinked and s.size <= LARGEST_FOR_EDGE_RULES:
        compact(s)
        s.stage, s.cursor, s.unlinked, s.fixed_changed = Stage.REDUCE_EDGES, 0, False, True
    else:
        s.searched_anchors += 1
        s.stage, s.in_subset, s.starts_dbdd = Stage.ROOT, s.chooses_subset, not s.chooses_subset


@inline
def _enter_node(s: Search) -> None:
    is_root, is_skipped = s.stage == Stage.ROOT, False
    if s.guide == Guide.LEDGER:
        write_row(s, s.depth + 1)
    elif s.guide == Guide.PLAN:
        is_skipped = next_in_plan(s) > 0
    child = 0 if is_root else s.stack.next_child[s.depth - 1]
    if not is_root:
        load_frame(s, s.depth - 1)
    record(s, Kind.NODE, Rule.SUBSET if s.in_subset else Rule.DBDD, NOBODY, s.depth, child)
    if not is_root:
        make_child(s, s.depth - 1)
    if is_skipped or (s.guide == Guide.SAMPLER and not samples_node(s, child)):
        record(s, Kind.FOLD, Rule.FOLD, NOBODY, 0, s.p)
        s.stage = Stage.NEXT_CHILD
        return
    s.nodes += 1
    s.subset_nodes += s.in_subset
    s.depths[s.depth] += 1
    s.anchor_nodes[s.ids[0]] += 1
    s.work += 32
    if s.starts_dbdd:
        s.root_budgets[max(budget(s), 0)] += 1
    s.stage, s.fixed_changed = Stage.EXAMINE, True


@inline
def _guide_needs_python(s: Search) -> bool:
    if s.guide == Guide.LEDGER:
        return s.ledger.n_rows >= s.ledger.room
    return s.guide == Guide.PLAN and s.plan.cursor == s.plan.stop


@helper
def _move_on(s: Search) -> Pause:
    """Go to the next node or anchor. Only here can the target change."""
    if s.stage == Stage.NEXT_CHILD:
        while s.depth > s.base_depth and s.stack.next_child[s.depth - 1] == s.stack.children[s.depth - 1]:
            s.depth -= 1
        if s.depth == s.base_depth:
            s.stage = Stage.NEXT_ANCHOR
    if s.work >= s.turn:
        return Pause.TURN
    if _guide_needs_python(s):
        return Pause.GUIDE
    s.p = s.target
    if s.stage == Stage.NEXT_ANCHOR:
        return _next_anchor(s)
    if s.nodes >= s.node_limit:
        return Pause.NODE_LIMIT
    _enter_node(s)
    return Pause.NONE


@helper
def _report(s: Search) -> Pause:
    record(s, Kind.SOLUTION, Rule.BOUNDED_DEGREE, NOBODY, s.size, s.p)
    s.n_found = 0
    for word in short_range(s.words):
        for vertex in ones(s.live[word], word):
            s.found[s.n_found] = caller_id(s, vertex)
            s.n_found += 1
    return Pause.FOUND


@inline
def _examine(s: Search) -> Pause:
    outcome = probe_round(s) if s.probing else reduce_round(s) if s.in_subset else dbdd_round(s)
    if outcome == Outcome.NOTHING and s.in_subset:
        outcome = bound_round(s)
    if must_connect(s) and outcome in (Outcome.NOTHING, Outcome.SOLVED):
        apart = component(s)
        outcome = outcome if apart == Outcome.NOTHING else apart
    if outcome == Outcome.NOTHING and s.own_bound | s.own_reduction != 0:
        outcome = own_round(s)
    if outcome == Outcome.CHANGED:
        return Pause.NONE
    s.stage = Stage.NEXT_CHILD
    if outcome == Outcome.SOLVED:
        return _report(s)
    if outcome == Outcome.NOTHING:
        s.shortfalls[max(budget(s) - s.needed, 0)] += 1
        compact(s)
        if s.in_subset:
            subset_branch(s)
        elif s.own_pivot != 0 and own_branch(s):
            pass
        elif s.binary:
            binary_branch(s)
        else:
            pivot_branch(s)
    return Pause.NONE


@kernel
def search(s: Search, until: int) -> int:
    """Search until ``work`` reaches ``until`` or Python is needed, and return a :class:`Pause`."""
    pause = Pause.NONE
    while pause == Pause.NONE:
        if s.work >= until:
            pause = Pause.WORK
        elif s.recorded > s.event_room:
            pause = Pause.EVENTS
        elif s.stage == Stage.EXAMINE:
            pause = _examine(s)
        elif s.stage >= Stage.ROOT or s.stage == Stage.NEXT_ANCHOR:
            pause = _move_on(s)
        elif s.stage in (Stage.BUILD_NEIGHBOURHOOD, Stage.BUILD_SUBPROBLEM, Stage.BUILD_GIVEN):
            pause = _build(s)
        else:
            _reduce_anchor(s)
    if s.guide == Guide.SAMPLER:
        charge(s)
    return pause.value


@kernel
def give_away(s: Search, depth: int) -> None:
    """Make the next child at this depth the current node, for another worker to take. Call between nodes."""
    load_frame(s, depth)
    make_child(s, depth)

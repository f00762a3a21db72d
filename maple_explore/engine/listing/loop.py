"""The listing loop. Like the search's, each of its steps is short and leaves a state to go on from."""

from enum import IntEnum

from maple_explore.compiler.bits import first_bits, ones, short_range
from maple_explore.compiler.decorators import helper, inline, kernel
from maple_explore.engine.events import NOBODY
from maple_explore.engine.listing.branching import branch, resume
from maple_explore.engine.listing.gathering import gather
from maple_explore.engine.listing.rules import listing_round
from maple_explore.engine.listing.state import Goal, Listing
from maple_explore.engine.nodes import neighbourhood_round, reduce_round
from maple_explore.engine.search import Pause
from maple_explore.engine.state import Outcome, caller_id
from maple_explore.engine.subproblems import build_matrix_step, finish_matrix, open_anchor


class Step(IntEnum):
    """What the loop does next."""

    NEXT_ANCHOR = 0
    BUILD_NEIGHBOURHOOD = 1
    REDUCE_NEIGHBOURHOOD = 2
    BUILD_SUBPROBLEM = 3  # also of a node that another thread gave up
    REDUCE_SUBPROBLEM = 4
    EXAMINE = 5
    RESUME = 6


@helper
def _next_anchor(job: Listing) -> Pause:
    s = job.search
    job.bottom = job.top = 0
    if s.next_anchor >= s.anchor_stop:
        return Pause.FINISHED
    s.anchor, s.next_anchor = s.next_anchor, s.next_anchor + 1
    if open_anchor(s) == Outcome.NOTHING:
        job.step, s.cursor = Step.BUILD_NEIGHBOURHOOD, NOBODY
        job.listed_fixed, job.listed_live = 1, s.n_listed
    return Pause.NONE


@helper
def _build(job: Listing) -> Pause:
    s = job.search
    if s.cursor == NOBODY and s.n_listed > s.capacity:
        return Pause.MEMORY
    if build_matrix_step(s):
        finish_matrix(s)
        s.size, s.n_fixed = job.listed_live, job.listed_fixed
        for word in short_range(s.words):
            s.live[word] = first_bits(s.size - (word << 6))
            s.fixed[word] = first_bits(s.n_fixed - (word << 6))
            job.excluded[word] = first_bits(s.n_listed - (word << 6)) & ~s.live[word]
        job.step += 1
    return Pause.NONE


@helper
def _reduce_anchor(job: Listing) -> None:
    s = job.search
    outcome = neighbourhood_round(s) if job.step == Step.REDUCE_NEIGHBOURHOOD else reduce_round(s)
    if outcome == Outcome.CLOSED:
        job.step = Step.NEXT_ANCHOR
    elif outcome == Outcome.NOTHING and job.step == Step.REDUCE_NEIGHBOURHOOD:
        gather(job)
        job.step = Step.BUILD_SUBPROBLEM if job.listed_fixed >= job.n_given else Step.NEXT_ANCHOR
        s.cursor = NOBODY
    elif outcome == Outcome.NOTHING:
        job.step, s.fixed_changed = Step.EXAMINE, True


@inline
def _report(job: Listing) -> Pause:
    s = job.search
    job.counts[s.size] += 1
    s.p = s.size + 1 if job.goal == Goal.LARGER else s.p
    if not job.keeps_members:
        return Pause.NONE
    end = job.ends[job.n_kept]
    for word in short_range(s.words):
        for vertex in ones(s.live[word], word):
            job.members[end] = caller_id(s, vertex)
            end += 1
    job.n_kept += 1
    job.ends[job.n_kept] = end
    return Pause.FOUND if end > job.member_room else Pause.NONE


@inline
def _examine(job: Listing) -> Pause:
    job.search.work += 32
    outcome = listing_round(job)
    if outcome == Outcome.NOTHING:
        branch(job)
    elif outcome != Outcome.CHANGED:
        job.step = Step.RESUME
    return _report(job) if outcome == Outcome.SOLVED else Pause.NONE


@kernel
def list_maximal(job: Listing, until: int) -> int:
    """List until the search's ``work`` reaches ``until`` or Python is needed, and return a `Pause`."""
    pause = Pause.NONE
    while pause == Pause.NONE:
        if job.search.work >= until:
            pause = Pause.WORK
        elif job.step == Step.EXAMINE:
            pause = _examine(job)
        elif job.step == Step.RESUME and job.top > job.bottom:
            resume(job)
            job.step = Step.EXAMINE
        elif job.step in (Step.RESUME, Step.NEXT_ANCHOR):
            job.step = Step.NEXT_ANCHOR
            pause = _next_anchor(job)
        elif job.step in (Step.BUILD_NEIGHBOURHOOD, Step.BUILD_SUBPROBLEM):
            pause = _build(job)
        else:
            _reduce_anchor(job)
    return pause.value

"""What views say about one step, and about the symbols that they use."""

import re

from maple_explore.engine.events import NOBODY, Rule
from maple_explore.solver.method import Method
from maple_explore.tracing.replay import Frame
from maple_explore.tracing.trace import Trace, is_dbdd, replay_of
from maple_explore.views import summary

SPARE = "|V| − p"  # the name of the budget before it is DBDD's t
COLOURINGS = ("colour-bound",)  # each piece of their evidence puts a vertex in a class, which has a cap


def papers_t(trace: Trace, frame: Frame) -> int | None:
    """The budget, once DBDD has it. While S is being chosen, |V| - p is not yet the t that the gap bounds."""
    replay = replay_of(trace)
    in_dbdd = frame.node != NOBODY and replay.log["rule"][replay.outline.node_step[frame.node]] == Rule.DBDD
    is_dbdds = is_dbdd(trace) or in_dbdd or replay.log["rule"][frame.step] == Rule.SUBSET_COMPLETE
    return frame.t if is_dbdds else None


def sentence(trace: Trace, frame: Frame) -> str:
    """The event's sentence, which says t only where `papers_t` does."""
    text = replay_of(trace).sentence(frame)
    return re.sub(r"\bt = ", f"{SPARE} = ", text) if frame.anchor and papers_t(trace, frame) is None else text


def values(trace: Trace, frame: Frame) -> list[str]:
    """Such as "p = 7", for each of p, d and t that has a value."""
    named = {
        "p": frame.p,
        "limit d": trace.result.k - 1,
        "t": papers_t(trace, frame),
    }
    return [f"{name} = {value}" for name, value in named.items() if value is not None]


def symbols(method: Method, dbdd_only: bool) -> list[tuple[str, str]]:
    """The symbols of a method's pseudocode, and what they mean."""
    meanings = (
        [("d", "degree limit")] if dbdd_only else [("d", "= k − 1, degree limit"), ("d(G)", "degeneracy")]
    )
    is_bounded = dbdd_only or method.two_hop == "subsets"  # else two-hop vertices count too
    meanings += [("t", "deletions left" if is_bounded else "deletions left, may pass the gap")]
    if method.branching != "binary":
        meanings += [("b", "= d − the pivot's fixed nbrs, + 1 if it is a candidate")]
    return meanings


def description(trace: Trace, step: int | None) -> str:
    """The picture of a run, at a step of the whole or at its end, for those who cannot see it."""
    if step is None:
        return f"The search tree of: {summary.question(trace)}. The result: {summary.answer(trace)}."
    told = sentence(trace, replay_of(trace).frame(step))
    return f"The search tree and subproblem of: {summary.question(trace)}, at one step. {told}"

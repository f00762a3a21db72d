"""What the benches share: the verdict, and the hunt for a small counterexample."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from IPython.display import display
from matplotlib.figure import Figure

from maple_explore.course.benches.race import Race
from maple_explore.course.feedback import Feedback, Rejected
from maple_explore.course.instances import Instance, Problem


@dataclass(frozen=True, repr=False, eq=False)
class Trial(Feedback):
    """The verdict on a student's search or rule. It is true if no counterexample was found.

    Attributes
    ----------
    nodes, saved : int
        The engine's nodes, and how many fewer the student's code needs. ``saved`` is negative if it needs
        more, and 0 if it is refuted.
    counterexample : tuple or None
        The arguments for which the function is wrong.
    view : widget or None
        The student's tree beside the engine's. A notebook shows it below the verdict.
    """

    nodes: int = 0
    saved: int = 0
    counterexample: Instance | Problem | None = None
    view: Race | None = None

    def _ipython_display_(self) -> None:
        super()._ipython_display_()
        if self.view is not None:
            display(self.view)


class Fault(NamedTuple):
    """A problem on which a student's function is wrong."""

    problem: Problem
    message: str
    picture: Callable[[], Figure | None]


Judge = Callable[[Problem], Fault | None]


def _smaller(problem: Problem) -> Iterator[Problem]:
    graph, d, t, candidates = problem
    for vertex in graph if len(graph) > 1 else ():
        rest = graph.copy()
        rest.remove_node(vertex)
        for budget in range(max(t - 1, 0), t + 1):
            yield Problem(rest, d, budget, candidates - {vertex})
    for edge in graph.edges:
        rest = graph.copy()
        rest.remove_edge(*edge)
        yield Problem(rest, d, t, candidates)


def first_fault(judge: Judge, problems: Iterable[Problem]) -> Fault | None:
    return next(filter(None, map(judge, problems)), None)


def shrunk(judge: Judge, fault: Fault) -> Fault:
    """Take vertices and edges away for as long as the function stays wrong."""
    while smaller := first_fault(judge, _smaller(fault.problem)):
        fault = smaller
    return fault


def refutation(judge: Judge, fault: Fault, nodes: int) -> Trial:
    fault = shrunk(judge, fault)
    return Trial("wrong", fault.message, fault.picture(), nodes, counterexample=fault.problem)


def passed(trial: Trial) -> Trial:
    """For a checker: the trial, unless it failed."""
    if not trial:
        raise Rejected(trial.message, trial.figure, trial.status)
    return trial


def rejection(rejected: Rejected, nodes: int) -> Trial:
    feedback = rejected.feedback
    return Trial(feedback.status, feedback.message, feedback.figure, nodes)

"""One pass over the anchors for a k-plex of p vertices, in turns with local search."""

from contextlib import closing
from typing import Any

from maple_explore.compiler.structs import Int32s
from maple_explore.engine.adjacency import Schedule
from maple_explore.engine.events import Phase, Rule
from maple_explore.engine.search import Pause
from maple_explore.engine.whole_graph.local_search import LocalSearch
from maple_explore.engine.whole_graph.ordering import SLICE
from maple_explore.solver.method import uses
from maple_explore.solver.run import Run, remote
from maple_explore.solver.run.frontier import Frontier
from maple_explore.solver.run.scheduler import Job, Runner, Scheduler
from maple_explore.solver.run.worker import Worker

_FIRST_TURN = 2_000_000  # work after which local search gets another turn; each wait is twice the last
_FULL_TURN = 8_000_000  # it gets an eighth of the work so far, and beyond this much far less
_THREADS_PER_SLICE = 4  # more threads get longer slices, so that the scheduler keeps up with them


class _OnThread(Worker):
    """A worker of this process.

    Local search takes its turns at fixed amounts of work, so neither slicing nor tracing changes the search.
    """

    def __init__(self, run: Run, schedule: Schedule, local_search: LocalSearch | None) -> None:
        super().__init__(schedule, run.question.k, run.question.method, run.state.p, run.control.threads)
        self._run, self._local_search, self._needs_nodes = run, local_search, False
        self._nodes_after = self._work_before = self._turn_work = self._turn_slices = 0
        if run.recorder is not None:
            run.recorder.begin(self)
        if local_search is not None:
            self.turn = _FIRST_TURN
        self.report_to(run.control.hooks)

    def next_job(self, n_runners: int) -> Job | None:
        run, control = self._run, self._run.control
        if self._local_search is not None and self._turn_slices:
            return self._local_search.find, (run.wanted_sizes, self._turn_work)
        if self._needs_nodes and not control.nodes_left:
            return None
        nodes = control.take_nodes(n_runners)
        self._nodes_after, self._work_before = self.nodes + nodes, self.work
        self.aim(run.state.p)
        work = 1 if control.hooks.follows_closely else control.slice * -(-n_runners // _THREADS_PER_SLICE)
        return self.advance, (work, nodes, n_runners > 1)

    def collect(self, outcome: Any) -> None:
        (self._collect_local_search if self._turn_slices else self._collect_search)(outcome)

    def _collect_search(self, pause: Pause) -> None:
        run = self._run
        run.control.nodes_left += self._nodes_after - self.nodes
        run.control.spend(self.work - self._work_before)
        self._needs_nodes = pause == Pause.NODE_LIMIT
        if pause == Pause.FOUND:
            run.offer(self.found, Rule.BOUNDED_DEGREE)
        elif pause == Pause.TURN:
            work, self.turn = min(self.turn // 8, _FULL_TURN + self.turn // 64), 2 * self.turn
            self._turn_work, self._turn_slices = min(work, SLICE), -(-work // SLICE)
            run.charge_time_to(Phase.HEURISTIC)
        if run.recorder is not None:
            run.recorder.after_slice()

    def _collect_local_search(self, found: Int32s | None) -> None:
        self._run.control.spend(self._turn_work)
        if found is not None:
            self._run.offer(found, Rule.LOCAL_SEARCH)
            return
        self._turn_slices -= 1
        if not self._turn_slices:
            self._run.charge_time_to(Phase.SEARCH)


class _OnExecutor:
    """Sends its work to the executor, and hands back at once whatever returns unfinished."""

    def __init__(self, run: Run, problem: Any, local_search: LocalSearch | None) -> None:
        self._run, self._problem, self._local_search = run, problem, local_search
        self._work, self._nodes, self.is_busy = Frontier(), 0, False

    def adopt(self, work: Frontier) -> None:
        self._work, self.is_busy = work, True

    def give_away(self) -> Frontier:
        return Frontier()

    def unfinished(self) -> Frontier:
        return self._work

    def first_anchors(self) -> list[int]:
        return self._work.first_anchors()

    def next_job(self, n_runners: int) -> Job | None:
        self._nodes = self._run.control.take_nodes(n_runners)
        # What a job has done is lost if the time limit comes first, and it may have to wait for another.
        seconds = self._run.control.seconds_left / 3
        arguments = self._problem, self._work, self._run.state.p, self._nodes, seconds
        return (remote.search_briefly, arguments) if self._nodes else None

    def collect(self, outcome: remote.Outcome) -> Frontier:
        run = self._run
        run.control.nodes_left += self._nodes - outcome.counts["nodes", 0]
        run.state.counts.update(outcome.counts)
        run.offer(outcome.best, Rule.BOUNDED_DEGREE)
        search = self._local_search
        if search and outcome.unfinished and (found := search.find(run.wanted_sizes, SLICE)) is not None:
            run.offer(found, Rule.LOCAL_SEARCH)
        self._work, self.is_busy = Frontier(), False  # only now, so that an error above loses nothing
        return outcome.unfinished


def sweep(run: Run) -> None:
    """Search the state's frontier, or else every anchor, until that is done or the run is settled."""
    question, state, schedule, local_search = run.question, run.state, run.state.schedule, None
    assert schedule is not None
    if uses(question.method, Rule.LOCAL_SEARCH) and question.method.targets == "rising":
        seed = 0 if state.frontier is None else state.counts["work", 0]  # a resumed search walks elsewhere
        local_search = question.constraints.local_search(
            question.graph, question.k, schedule.graph, len(state.best), seed
        )
    problem = remote.Problem(schedule, question.k, question.method, run.ceiling)
    problem, is_complete = remote.sent_ahead(problem, run.control.executor), False
    unclaimed = iter([local_search])  # Its state has no lock, so only the first thread gets it.

    def new_runner() -> Runner:
        if run.control.executor is not None:
            return _OnExecutor(run, problem, local_search)
        return _OnThread(run, schedule, next(unclaimed, None))

    frontier = Frontier([range(schedule.size)]) if state.frontier is None else state.frontier
    if run.recorder is not None and state.frontier is not None:
        frontier = Frontier()  # the recorder takes its worker back to the very step at which it stopped
    run.sweep, work_before = Scheduler(frontier, run.control, new_runner), state.counts["work", 0]
    try:
        with closing(run.sweep.steps()) as steps:
            for _ in steps:
                if len(state.best) and run.is_settled:  # even p = 0 asks for a search
                    break
        state.frontier, is_complete = None, True
    except BaseException:
        _keep_what_is_known(run, run.sweep)
        raise
    finally:
        if run.recorder is not None and run.workers:
            run.recorder.end(is_complete)
        state.counts, run.sweep = run.counts, None
        run.control.searched_work += state.counts["work", 0] - work_before


def _keep_what_is_known(run: Run, scheduler: Scheduler) -> None:
    with run.control.hooks.muted():  # one of them may have stopped the run before it could take a k-plex
        for worker in run.workers:
            run.offer(worker.found, Rule.BOUNDED_DEGREE)
    if scheduler.runners and not run.control.stopped_mid_step:
        run.note_side_result(run.state.best, run.sweep_upper)
        if run.snapshot is not None:
            run.state.frontier = scheduler.unfinished()

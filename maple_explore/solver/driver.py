"""Algorithm 4's outer loops: from the degeneracy order down to the sweeps over the anchors."""

from maple_explore.engine.adjacency import Adjacency, Schedule
from maple_explore.engine.events import Phase, Rule
from maple_explore.solver import ordering
from maple_explore.solver.compiling import ensure_compiled
from maple_explore.solver.constraints import constrain, grown, schedule_holding
from maple_explore.solver.foresight.forecaster import Forecaster
from maple_explore.solver.foresight.tightening import Tightener
from maple_explore.solver.preparation import order_and_bound, prune
from maple_explore.solver.result import Result
from maple_explore.solver.run import Run
from maple_explore.solver.spreading import spread
from maple_explore.solver.sweep import Sweep, anchor_bounds


def maximise(run: Run) -> Result:
    """Find the largest k-plex, first among those of 2k - 1 vertices or more, which lie within two hops."""
    ensure_compiled()
    forecaster = Forecaster(run)
    tightener = Tightener(run, forecaster)
    run.errands += [forecaster.refresh, tightener.watch]
    try:
        with run.running():
            _both_stages(run)
    except Exception as error:
        error.result = result = run.result()  # type: ignore[attr-defined]
        error.add_note(f"This error's `result` holds the best k-plex so far, of {result.size} vertices.")
        raise
    finally:
        run.errands.clear()  # they refer to the run, whose memory would otherwise wait for the collector
    if run.stop_reason != "finished":
        tightener.after_stop(run.stop_reason)
        run.take_up_aside()
    return run.result()


def _both_stages(run: Run) -> None:
    if not run.constraints.are_none and not _has_a_start(run):
        return
    whole = order_and_bound(run)
    for floor in (max(run.least_size, 2 * run.k - 1), run.least_size):
        if (p := max(floor, len(run.best) + 1)) <= run.ceiling:
            run.begin(Phase.PRUNING)
            run.aim(p, Rule.FLOOR)
            run.schedule = None
            graph = prune(run, whole)
            if not run.is_settled:
                _search(run, constrain(_schedule(run, graph), run.constraints))


def _has_a_start(run: Run) -> bool:
    """Find a first answer under constraints. False if the required vertices are no k-plex."""
    run.begin(Phase.HEURISTIC)
    start, required = grown(run.graph, run.k, run.constraints), run.constraints.containing
    run.offer(start, Rule.GROWN)
    if len(start) < len(required):
        run.bound(0, Rule.CONTAINING)
    return len(start) >= len(required)


def _schedule(run: Run, graph: Adjacency) -> Schedule:
    if run.constraints.containing:
        return schedule_holding(graph, run.constraints.containing, run.check)
    if run.method.anchors == "vertex":
        return ordering.vertex_schedule(graph)
    return ordering.edge_schedule(graph, run.check, run.k if run.method.anchors == "hybrid" else None)


def _search(run: Run, schedule: Schedule) -> None:
    floor, descends = run.p, run.method.targets == "descending"
    run.floor, run.schedule = floor, schedule
    run.search_began = run.search_began or run.seconds - run.seconds_aside
    upper = max(floor - 1, int(anchor_bounds(schedule, run.k)[0]))
    starts_at_degeneracy_bound = descends and run.method.anchors == "vertex"  # as Algorithm 4 is printed
    if upper < run.upper and not starts_at_degeneracy_bound and not run.constraints.containing:
        run.bound(upper, Rule.ANCHOR_BOUND)
    while max(floor, len(run.best) + 1) <= run.ceiling:
        run.begin(Phase.SEARCH)
        run.aim(run.ceiling if descends else floor, Rule.SWEEP)
        if run.executor is None:
            Sweep(run, schedule).finish()
        else:
            spread(run, schedule)
        if len(run.best) < run.p:
            run.bound(run.p - 1, Rule.EXHAUSTED)

"""Running the local-core rule on a whole graph."""

import numpy as np

from maple_explore.engine.adjacency import Adjacency
from maple_explore.engine.events import Action, Kind, Rule
from maple_explore.engine.local_cores import GONE, LocalCores, local_cores
from maple_explore.solver import ordering
from maple_explore.solver.method import uses
from maple_explore.solver.run import Run

KERNELS = (local_cores,)

# Work for each edge. That tests all of a mesh, but only a few vertices where each ball is most of the graph.
_PATIENCE = 400


def locally_dense(run: Run, graph: Adjacency) -> Adjacency:
    """The graph without the vertices that the rule deletes, or ``graph`` itself if there are none."""
    if not uses(run.method, Rule.LOCAL_CORE) or not run.k + 2 <= run.p < 2 * run.k - 1 or run.is_settled:
        return graph
    n, patience = graph.size, _PATIENCE * max(ordering.n_edges(graph), 1000)
    job = LocalCores(graph=graph, k=run.k, p=run.p, stop=n, patience=patience, gives_up_at=patience)
    job.degree, job.ring = ordering.degrees_of(graph), np.arange(n, dtype=np.int32)
    job.is_waiting = np.ones(n, np.int32)
    job.ball, job.inside, job.doomed, job.deleted = np.zeros((4, n + 1), np.int32)
    ordering.finish(local_cores, run.check, job)
    deleted, least = graph.ids[job.deleted[: job.n_deleted]], run.p - run.k
    if not len(deleted):
        return graph
    rest = ordering.induced(graph, np.flatnonzero(job.degree != GONE).astype(np.int32), run.check)
    run.emit(
        Kind.REDUCTION, Rule.LOCAL_CORE, action=Action.DELETE, vertex=deleted, value=job.radius, limit=least
    )
    return rest

"""The solver's kernels, loaded or compiled before any clock starts."""

from maple_explore.compiler.loading import load_kernels
from maple_explore.engine import ledger, search
from maple_explore.solver import ordering, preparation


def ensure_compiled() -> None:
    whole_graph = ordering.VERTEX_KERNELS + ordering.EDGE_KERNELS + preparation.KERNELS
    load_kernels([*whole_graph, search.search, search.give_away, ledger.refold])

"""A collection of graphs in which size, degeneracy and gap can be told apart."""

import numpy as np

from maple_explore.graphs import Graph, from_edges
from maple_explore.graphs.generators import gnp, planted_kplex
from maple_explore.graphs.graph import edge_ends, with_notes

_SIZES = (200, 600, 2_000, 6_000, 20_000)
# The kind of core, its vertices, and the range of its density.
_CORES = [("random", size, (0.42, 0.48)) for size in (20, 40, 60, 80, 100, 120, 140)]
_CORES += [("tight", size, (0.98, 1.0)) for size in (25, 45, 70)]
_BACKGROUND_DEGREE = 4


def _with_core(n: int, core: int, densities: tuple[float, float], random: np.random.Generator) -> Graph:
    seeds = random.integers(2**31, size=2).tolist()
    background = planted_kplex(n, _BACKGROUND_DEGREE, 1, 1, exponent=3.5, seed=seeds[0])
    dense = gnp(core, random.uniform(*densities), seed=seeds[1])
    places = random.choice(n, core, replace=False)
    sources, targets = (
        np.concatenate([outer, places[inner]])
        for outer, inner in zip(edge_ends(background), edge_ends(dense), strict=True)
    )
    return with_notes(from_edges(sources, targets, n), ())


def gap_collection(seed: int = 0) -> dict[str, Graph]:
    """Return 50 graphs for `study`, whose gaps vary widely and independently of their size.

    Each is a sparse power-law graph of 200 to 20,000 vertices that hides a core, and every core meets
    every size. A random core, of density near 0.45, has a gap that grows with it. A tight core is
    nearly a clique: its degeneracy is as high, but its gap is small.

    Examples
    --------
    >>> graphs = gap_collection()
    >>> len(graphs), graphs["n2000-random60"].n_vertices, graphs["n200-tight45"].n_vertices
    (50, 2000, 200)
    """
    random = np.random.default_rng(seed)
    return {
        f"n{n}-{kind}{core}": _with_core(n, core, densities, random)
        for n in _SIZES
        for kind, core, densities in _CORES
    }

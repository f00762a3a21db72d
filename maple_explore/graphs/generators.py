"""Generated graphs, from classroom size to a hundred million edges.

Vertices are labelled 0 to n - 1. The same arguments give the same graph.
"""

import math
import operator
from collections.abc import Iterable, Iterator
from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray

from maple_explore.graphs.graph import Graph, checked_vertex_count, from_edges, with_notes
from maple_explore.graphs.memory import total_memory
from maple_explore.graphs.rows import offsets

__all__ = ["gnp", "hamming", "johnson", "planted_kplex", "random_geometric", "stencil_mesh"]

Edges = tuple[NDArray[np.integer], NDArray[np.integer]]

_BLOCK = 1 << 18
_BYTES_PER_EDGE = 24
_BYTES_PER_VERTEX = 48


def gnp(n: int, p: float, *, seed: int | None = 0) -> Graph:
    """Return a random graph in which each pair of ``n`` vertices is joined with probability ``p``.

    Examples
    --------
    >>> gnp(5, 1.0)
    Graph(5 vertices, 10 edges)

    References
    ----------
    Batagelj and Brandes, Efficient generation of large random networks, Phys. Rev. E 71 (2005).
    """
    n = checked_vertex_count(n)
    _require(0 <= p <= 1, f"p is a probability between 0 and 1, not {p}.")
    n_pairs = math.comb(n, 2)
    random = np.random.default_rng(seed)

    def blocks() -> Iterator[Edges]:
        # Number the pairs, and jump from one edge to the next. The sum of a block must fit 63 bits.
        count = min(_BLOCK, int(n_pairs * p) + 16, 2**62 // (n_pairs + 1))
        last = -1
        while p and last < n_pairs:
            pairs = last + np.cumsum(random.geometric(p, count).clip(1, n_pairs + 1))
            last = int(pairs[-1])
            pairs = pairs[pairs < n_pairs]
            higher = (0.5 + np.sqrt(0.25 + 2.0 * pairs)).astype(np.int64)
            higher -= higher * (higher - 1) // 2 > pairs
            higher += higher * (higher + 1) // 2 <= pairs
            yield pairs - higher * (higher - 1) // 2, higher

    return _assemble(n, n_pairs * p, blocks())


def planted_kplex(
    n: int, average_degree: float, size: int, k: int, *, exponent: float = 2.5, seed: int | None = 0
) -> Graph:
    """Return a power-law graph in which the vertices 0 to ``size - 1`` form a k-plex.

    Each planted vertex misses ``k - 1`` of the others (one misses ``k - 2`` if ``size`` and
    ``k - 1`` are both odd). The background may hold a larger k-plex.

    Parameters
    ----------
    n : int
        The number of vertices.
    average_degree : float
        The background is ``n * average_degree / 2`` random edges, less loops and repeats.
    size, k : int
        The planted k-plex, with ``k <= size <= n``.
    exponent : float
        The share of vertices of degree d falls as ``d ** -exponent``. Above 2.
    seed : int or None
        ``None`` gives a new graph each time.

    References
    ----------
    Chung and Lu, The average distances in random graphs with given expected degrees, PNAS 99 (2002).
    """
    n, size, k = checked_vertex_count(n), operator.index(size), operator.index(k)
    _require(1 <= k <= size <= n, f"Choose 1 <= k <= size <= n, not k={k}, size={size}, n={n}.")
    _require(2 < exponent < math.inf, f"exponent must be above 2, not {exponent}.")
    _check_average_degree(average_degree, n)
    n_draws = round(n * average_degree / 2)
    random = np.random.default_rng(seed)

    def blocks() -> Iterator[Edges]:
        yield from _tight_kplex(random.permutation(size), k)
        # The vertex of rank r has weight (r + start) ** (power - 1). This start keeps the largest
        # expected degree near the root of the degree sum, as the model requires.
        power = 1 - 1 / (exponent - 1)
        start = n * (power * math.sqrt(average_degree / n)) ** (exponent - 1)
        low, high = start**power, (n + start) ** power
        by_rank = random.permutation(n).astype(np.int32)
        for done in range(0, n_draws, _BLOCK):
            ranks = random.uniform(low, high, (2, min(_BLOCK, n_draws - done))) ** (1 / power) - start
            sources, targets = by_rank[ranks.astype(np.int64).clip(0, n - 1)]
            outside = (sources >= size) | (targets >= size)
            yield sources[outside], targets[outside]

    return _assemble(n, n_draws + math.comb(size, 2), blocks())


def random_geometric(n: int, average_degree: float, *, seed: int | None = 0) -> Graph:
    """Return ``n`` random points of the unit square, joined where they lie close together.

    The radius is ``sqrt(average_degree / (pi * (n - 1)))``, which gives that degree to points away
    from the border. Vertices are numbered strip by strip, so neighbours have close numbers.
    """
    n = checked_vertex_count(n)
    _check_average_degree(average_degree, n)

    def blocks() -> Iterator[Edges]:
        if not average_degree:
            return
        radius = math.sqrt(average_degree / (math.pi * (n - 1)))
        x, y = np.random.default_rng(seed).random((2, n))
        # Lay horizontal strips, at least one radius high, end to end with a gap between them.
        pitch, height = 4.0, max(radius, 1 / math.sqrt(n))
        places = np.floor(y / height) * pitch + x
        order = np.argsort(places)
        x, y, places = x[order], y[order], places[order]
        del order
        for points in _spans(n, height * radius * n * 3):
            here = places[points]
            for first, last in [
                (points + 1, here + radius),
                (np.searchsorted(places, here + (pitch - radius)), here + (pitch + radius)),
            ]:
                sources, targets = _runs(points, first, np.searchsorted(places, last, "right"))
                close = (x[sources] - x[targets]) ** 2 + (y[sources] - y[targets]) ** 2 <= radius**2
                yield sources[close], targets[close]

    return _assemble(n, n * average_degree / 2, blocks())


def stencil_mesh(shape: int | tuple[int, int, int], unknowns: int = 3) -> Graph:
    """Return the graph of a finite-element matrix: a 27-point stencil on a 3D grid.

    Each grid point has ``unknowns`` vertices. Two vertices are joined if their points differ by at
    most one step along every axis. ``shape`` gives the points along each axis, or one number for a
    cube. A large mesh has about ``13.5 * unknowns**2`` edges for each point.

    Examples
    --------
    >>> stencil_mesh(2, unknowns=1)
    Graph(8 vertices, 28 edges)
    """
    sides = [operator.index(side) for side in (shape if isinstance(shape, Iterable) else [shape] * 3)]
    unknowns = operator.index(unknowns)
    _require(len(sides) == 3 and min(sides) >= 1, f"shape is one or three positive integers, not {shape}.")
    _require(unknowns >= 1, f"unknowns must be at least 1, not {unknowns}.")
    n = checked_vertex_count(math.prod(sides) * unknowns)

    def blocks() -> Iterator[Edges]:
        grid = np.arange(n, dtype=np.int32).reshape(*sides, unknowns)
        lower, higher = np.triu_indices(unknowns, 1)
        yield grid[..., lower].ravel(), grid[..., higher].ravel()
        having_neighbour = {-1: slice(1, None), 0: slice(None), 1: slice(-1)}
        for step in product((-1, 0, 1), repeat=3):
            if step > (0, 0, 0):
                here = grid[tuple(having_neighbour[move] for move in step)]
                there = grid[tuple(having_neighbour[-move] for move in step)]
                yield np.repeat(here, unknowns, axis=-1).ravel(), np.tile(there, unknowns).ravel()

    return _assemble(n, (math.prod(3 * side - 2 for side in sides) * unknowns**2 - n) / 2, blocks())


def hamming(bits: int, distance: int) -> Graph:
    """Return the words of ``bits`` bits, joined where they differ in at least ``distance`` places.

    ``hamming(6, 4)`` is hamming6-4 of the second DIMACS challenge.

    Examples
    --------
    >>> hamming(6, 4)
    Graph(64 vertices, 704 edges)
    """
    bits, distance = operator.index(bits), operator.index(distance)
    _require(0 <= bits <= 30, f"bits must be between 0 and 30, not {bits}.")
    _require(distance >= 1, f"distance must be at least 1, not {distance}.")
    n = 1 << bits
    degree = sum(math.comb(bits, places) for places in range(distance, bits + 1))

    def blocks() -> Iterator[Edges]:
        ones = np.zeros(1, np.int8)
        for _ in range(bits):
            ones = np.concatenate([ones, ones + 1])
        flips = np.flatnonzero(ones >= min(distance, bits + 1))
        for words in _spans(n, degree):
            sources = np.repeat(words, degree)
            targets = sources ^ np.tile(flips, len(words))
            yield sources[sources < targets], targets[sources < targets]

    return _assemble(n, n * degree / 2, blocks())


def johnson(bits: int, weight: int, distance: int) -> Graph:
    """Return the words of ``bits`` bits with ``weight`` ones, joined as in `hamming`.

    ``johnson(8, 4, 4)`` is the graph that the second DIMACS challenge calls johnson8-4-4, and
    ``johnson(8, 2, 4)`` its johnson8-2-4.

    Examples
    --------
    >>> johnson(8, 4, 4)
    Graph(70 vertices, 1,855 edges)
    """
    bits, weight, distance = map(operator.index, (bits, weight, distance))
    _require(0 <= weight <= bits <= 4096, f"Choose 0 <= weight <= bits <= 4096, not {weight} and {bits}.")
    _require(distance >= 1, f"distance must be at least 1, not {distance}.")
    n = checked_vertex_count(math.comb(bits, weight))
    # A neighbour moves some of a word's ones to where its zeros were.
    moves = range((distance + 1) // 2, min(weight, bits - weight) + 1)
    degree = sum(math.comb(weight, moved) * math.comb(bits - weight, moved) for moved in moves)

    def blocks() -> Iterator[Edges]:
        if not degree:
            return
        # Swapping ones and zeros keeps distances and reverses the order, so list the rarer kind.
        rare = min(weight, bits - weight)
        words = bits - 1 - _subsets(bits, rare)[::-1, ::-1]
        templates = np.array(
            [
                stay + arrive
                for moved in moves
                for stay in combinations(range(rare), rare - moved)
                for arrive in combinations(range(rare, bits), moved)
            ]
        )
        # A word's number is the sum, over its i-th lowest one at each place, of comb(place, i).
        binomials = np.array([[math.comb(place, i + 1) for i in range(rare)] for place in range(bits)])
        for span in _spans(n, degree * rare + bits):
            is_zero = np.ones((len(span), bits), bool)
            np.put_along_axis(is_zero, words[span], False, axis=1)
            ones_then_zeros = np.argsort(is_zero, axis=1, kind="stable")
            neighbours = np.sort(ones_then_zeros[:, templates], axis=-1)
            sources = np.repeat(span, degree)
            targets = binomials[neighbours, np.arange(rare)].sum(axis=-1).ravel()
            sources, targets = sources[sources < targets], targets[sources < targets]
            yield (sources, targets) if rare == weight else (n - 1 - sources, n - 1 - targets)

    return _assemble(n, n * degree / 2, blocks())


def _require(condition: bool, message: str) -> None:
    if not condition:
        raise ValueError(message)


def _check_average_degree(degree: float, n: int) -> None:
    _require(0 <= degree <= max(n - 1, 0), f"average_degree must be between 0 and n - 1, not {degree}.")


def _subsets(n: int, size: int) -> NDArray[np.int16]:
    return np.fromiter(combinations(range(n), size), np.dtype((np.int16, (size,))), math.comb(n, size))


def _spans(n: int, work_each: float) -> Iterator[NDArray[np.int64]]:
    """Cut 0 to n - 1 into runs that each take about one block of work."""
    step = max(int(_BLOCK / max(work_each, 1)), 1)
    return (np.arange(start, min(start + step, n)) for start in range(0, n, step))


def _runs(owners: NDArray[np.int64], starts: NDArray[np.integer], stops: NDArray[np.integer]) -> Edges:
    """Pair each owner with every number from its start up to its stop."""
    lengths = stops - starts
    bounds = offsets(lengths)
    return np.repeat(owners, lengths), np.arange(bounds[-1]) + np.repeat(starts - bounds[:-1], lengths)


def _tight_kplex(ring: NDArray[np.int64], k: int) -> Iterator[Edges]:
    """Join all of a ring but each vertex's nearest ones and, if k is even, the one opposite."""
    size = len(ring)
    for span in _spans(size, size):
        first, second = _runs(span, span + 1, np.full(len(span), size))
        apart = second - first
        missing = np.minimum(apart, size - apart) <= (k - 1) // 2
        if k % 2 == 0:
            missing |= (apart == size // 2) & (first < size // 2)
        yield ring[first[~missing]], ring[second[~missing]]


def _assemble(n: int, expected_edges: float, blocks: Iterable[Edges]) -> Graph:
    needed = expected_edges * _BYTES_PER_EDGE + n * _BYTES_PER_VERTEX
    if needed > 1e8 and needed > total_memory():
        raise MemoryError(
            f"A graph of {n:,} vertices and about {expected_edges:,.0f} edges needs {needed / 1e9:,.0f} GB, "
            f"but there are {total_memory() / 1e9:,.0f} GB. Choose a smaller one."
        )
    ends = np.empty((2, int(expected_edges * 1.01) + 1024), np.int32)
    filled = 0
    for sources, targets in blocks:
        stop = filled + len(sources)
        if stop > ends.shape[1]:
            ends = np.pad(ends, [(0, 0), (0, stop)])
        ends[0, filled:stop], ends[1, filled:stop] = sources, targets
        filled = stop
    return with_notes(from_edges(ends[0, :filled], ends[1, :filled], n), ())

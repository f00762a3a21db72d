"""One pass over the anchors that lists or counts the maximal k-plexes, on one thread or several."""

from collections.abc import Generator, Hashable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import dataclass

import numpy as np

from maple_explore.compiler.loading import load_kernels
from maple_explore.engine.adjacency import Adjacency
from maple_explore.engine.events import Rule
from maple_explore.engine.listing.loop import list_maximal
from maple_explore.files.inputs import GraphLike, as_graph
from maple_explore.graphs import Graph
from maple_explore.solver import arguments, ordering, sifting
from maple_explore.solver.compiling import ensure_compiled
from maple_explore.solver.method import Method
from maple_explore.solver.ordering import SLICE, Peeled
from maple_explore.solver.preparation import Ordered, prune
from maple_explore.solver.questions.clock import Clock
from maple_explore.solver.questions.lister import Batch, Lister
from maple_explore.solver.run import Run
from maple_explore.solver.worker import Worker, shared_cells

# Named one by one: a rule that keeps only one of several equal answers would lose k-plexes here.
_RULES = (
    Rule.CORE,
    Rule.TRUSS,
    Rule.DEGREE_BOUND,
    Rule.FIRST_ORDER,
    Rule.SECOND_ORDER,
    Rule.HIGHER_ORDER,
    Rule.GREEDY_PARTITION,
    Rule.LOOKAHEAD,
    Rule.TIGHT_PARTITION,
)
_METHOD = Method(rules=frozenset(rule.label for rule in _RULES))
_WORTH_SIFTING = 20_000  # edges


@dataclass(frozen=True)
class Question:
    """Which maximal k-plexes are asked for."""

    graph: Graph
    k: int
    min_size: int
    connected: bool = False
    given: tuple[int, ...] = ()  # the numbers of the vertices that each must hold
    threads: int = 1

    @property
    def least_size(self) -> int:
        """The size to search for. Any k vertices are a k-plex, and any connected k + 1 are one."""
        n = self.graph.n_vertices
        return max(self.min_size, len(self.given), self.k + 1 if self.connected else min(self.k, n), 1)


def checked_question(
    graph: GraphLike, k: int, min_size: int, connected: bool, containing: Iterable[Hashable], threads: int
) -> Question:
    graph, k = as_graph(graph), arguments.checked_k(k)
    min_size, threads = arguments.whole_number("min_size", min_size, 0), arguments.thread_count(threads)
    given, connected = arguments.constraints(graph, containing, connected)
    return Question(graph, k, min_size, connected, given, threads)


def ensure_listing_compiled() -> None:
    ensure_compiled()
    load_kernels([list_maximal])


class _Pruning(Run):
    """The run that whole-graph pruning needs, stopped by a question's clock."""

    def __init__(self, question: Question, clock: Clock) -> None:
        super().__init__(question.graph, question.k, _METHOD)
        self._clock = clock
        self.aim(question.least_size, Rule.FLOOR)

    def check(self) -> None:
        self._clock.check()

    def pruned(self) -> Adjacency:
        """The part of the graph that can hold the k-plexes, numbered by its degeneracy order."""
        graph = ordering.adjacency_of(self.graph)
        if self.p > self.k and self.graph.n_edges >= _WORTH_SIFTING:
            graph = sifting.sifted(graph, self.p - self.k, max(self.p - 2 * self.k, 0), self.check).graph
        return prune(self, Ordered(ordering.peel(graph, self.check)))


class Enumeration:
    """Finds the answers to a question a slice at a time. ``counts`` is up to date between slices."""

    def __init__(self, question: Question, clock: Clock, keeps_members: bool) -> None:
        self._question = question
        self._clock = clock
        self._keeps_members = keeps_members
        self._listers: list[Lister] = []
        self._component_sizes = np.empty(0, np.int32)

    @property
    def counts(self) -> dict[int, int]:
        """How many k-plexes of each size have been found."""
        counts: dict[int, int] = {}
        for table in (np.bincount(self._component_sizes), sum(one.state.counts for one in self._listers)):
            sizes = np.flatnonzero(table)
            counts.update(zip(sizes.tolist(), np.take(table, sizes).tolist(), strict=True))
        return counts

    def batches(self) -> Generator[Batch, None, None]:
        """Yield what each slice finds. The batches are empty unless members are kept."""
        question = self._question
        if question.connected and question.min_size <= question.k:
            components = _small_components(question)
            self._component_sizes = np.diff(components.ends)
            yield components
        if question.least_size > question.graph.n_vertices:
            return
        self._hire_listers()
        self._clock.outlook = self._outlook
        if len(self._listers) > 1:
            yield from self._in_threads()
        elif self._listers:
            yield from self._alone(self._listers[0])

    def _hire_listers(self) -> None:
        question, run = self._question, _Pruning(self._question, self._clock)
        graph = run.pruned()
        is_given = np.isin(graph.ids, question.given)
        if not graph.size or is_given.sum() < len(question.given):
            return
        k, p = min(run.k, graph.size), run.p
        largest = min(int(ordering.later_degrees(graph).max()) + k, graph.size)
        if question.given:
            graph = _with_first(graph, is_given, self._clock)
        # A connected k-plex of p vertices has no longer shortest path. From 2k - 1 on, all are connected.
        radius = min(k, 2 * k + 1 - p) if question.connected and p < 2 * k - 1 else 0
        schedule, shared = ordering.vertex_schedule(graph), shared_cells(p)
        for _ in range(question.threads):
            search = Worker(schedule, shared, k, run.method, run.hooks).state
            search.p, search.anchor_stop = p, 1 if question.given else schedule.size
            self._listers.append(
                Lister(
                    search,
                    largest,
                    n_given=len(question.given),
                    radius=radius,
                    keeps_members=self._keeps_members,
                    n_listers=question.threads,
                )
            )

    def _outlook(self) -> tuple[float, str]:
        searches = [lister.state.search for lister in self._listers]
        done = min((min(s.anchor / s.anchor_stop, 1.0) for s in searches), default=1.0)
        return done, f"{sum(self.counts.values()):,} k-plexes so far"

    def _alone(self, lister: Lister) -> Iterator[Batch]:
        while lister.advance(SLICE):
            yield lister.take_found()
            self._clock.check()
        yield lister.take_found()

    def _in_threads(self) -> Iterator[Batch]:
        """Each thread runs one slice at a time, so none works on while the caller is not asking."""
        idle: list[Lister] = []
        with ThreadPoolExecutor(len(self._listers)) as pool:
            busy = {pool.submit(lister.advance, SLICE): lister for lister in self._listers}
            while busy:
                ended = wait(busy, return_when=FIRST_COMPLETED).done.pop()
                lister = busy.pop(ended)
                found = lister.take_found()
                while idle and (subtree := lister.give_away()) is not None:
                    taker = idle.pop()
                    taker.adopt(subtree)
                    busy[pool.submit(taker.advance, SLICE)] = taker
                if ended.result():
                    busy[pool.submit(lister.advance, SLICE // 8 if idle else SLICE)] = lister
                else:
                    idle.append(lister)
                yield found
                if busy:
                    self._clock.check()


def _with_first(graph: Adjacency, is_first: np.ndarray, clock: Clock) -> Adjacency:
    """The graph renumbered so that some vertices come first. No k-plex of vertex 0 has another anchor."""
    order = np.argsort(~is_first, kind="stable").astype(np.int32)
    place = np.argsort(order).astype(np.int32)
    return ordering.renumbered(Peeled(graph, order, place, ordering.degrees_of(graph)[order]), 0, clock.check)


def _small_components(question: Question) -> Batch:
    """The connected k-plexes of at most k vertices that cannot grow: those that are whole components."""
    from scipy.sparse import csgraph, csr_array

    graph, n = question.graph, question.graph.n_vertices
    matrix = csr_array((np.ones(len(graph.indices), np.int8), graph.indices, graph.indptr), (n, n))
    n_components, component = csgraph.connected_components(matrix, directed=False)
    sizes = np.bincount(component, minlength=n_components)
    given_inside = np.bincount(component[list(question.given)], minlength=n_components)
    is_wanted = (sizes >= min(question.min_size, n + 1)) & (sizes <= min(question.k, n))
    is_wanted &= given_inside == len(question.given)
    members = np.flatnonzero(is_wanted[component])
    members = members[np.argsort(component[members], kind="stable")]
    return Batch(members.astype(np.int32), np.append(0, np.cumsum(sizes[is_wanted])).astype(np.int32))

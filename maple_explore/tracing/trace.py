"""A recorded search."""

import operator
from collections.abc import Hashable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from maple_explore._files import PathLike
from maple_explore.engine.events import EVENT
from maple_explore.graphs import Graph
from maple_explore.proof.verifier import Proof, verify
from maple_explore.solver.deletion import deletion_set
from maple_explore.solver.result import Result
from maple_explore.tracing import storage
from maple_explore.tracing.replay import Replay, State

if TYPE_CHECKING:
    import pandas as pd


class Trace:
    """Every event of one search, with the graph that it ran on. Get one from `trace` or `load_trace`.

    Attributes
    ----------
    graph : Graph
        For `trace_dbdd`, the complement of the instance: its k-plexes are what the deletions leave.
    result : Result
    complete : bool
        Whether the search finished and all its events were recorded.
    """

    def __init__(
        self,
        graph: Graph,
        result: Result,
        batches: list[np.ndarray],
        complete: bool,
        given: tuple[int, ...] | None = None,
    ) -> None:
        self.graph, self.result, self.complete = graph, result, complete
        self._batches = batches
        self._given = given  # for a d-BDD instance, the vertices that may not be deleted

    @property
    def array(self) -> np.ndarray:
        """The events as one read-only structured array, in vertex numbers and rule ids."""
        if len(self._batches) != 1:
            joined = np.concatenate(
                [np.empty(0, np.int32), *(batch.view(np.int32) for batch in self._batches)]
            )
            self._batches = [joined.view(EVENT)]
        self._batches[0].flags.writeable = False
        return self._batches[0]

    @cached_property
    def _replay(self) -> Replay:
        return Replay(self.graph, self.result.k, self.array, is_dbdd(self))

    @cached_property
    def events(self) -> "pd.DataFrame":
        """One row for each event, indexed by step."""
        from maple_explore.tracing.tables import event_table

        return event_table(self._replay.outline, self.graph.labels)

    @cached_property
    def nodes(self) -> "pd.DataFrame":
        """One row for each tree node, in the order of the search."""
        from maple_explore.tracing.tables import node_table

        return node_table(self._replay.outline, self.graph.labels)

    @property
    def deleted(self) -> frozenset[Hashable] | None:
        """The vertices outside the answer, or None if there is no answer. This is what `dbdd` returns."""
        deleted = deletion_set(self.graph, self.result.vertices)
        if deleted is None and not self.result.optimal:
            raise ValueError(
                f"The search stopped ({self.result.stop_reason}) before it had an answer. Run it "
                "without the limit."
            )
        return deleted

    def __len__(self) -> int:
        return sum(map(len, self._batches))

    def state_at(self, step: int) -> State:
        """Return the state just after an event. Negative steps count from the end."""
        if not -len(self) <= operator.index(step) < len(self):
            raise IndexError(f"This trace has {len(self)} events, so step {step} is out of range.")
        return self._replay.state(operator.index(step) % len(self))

    def verify(self) -> Proof:
        """Check, without the engine, that the events prove the answer.

        Raises
        ------
        VerificationError
            Naming the first step that is not justified, or if the trace is incomplete.
        """
        return verify(self.graph, self.result, self.array, self.complete, self._given)

    def save(self, path: PathLike) -> None:
        """Write one compressed, self-contained file, which `load_trace` opens."""
        storage.save(
            path, storage.Contents(self.graph, self.result, [self.array], self.complete, self._given)
        )

    def __repr__(self) -> str:
        result = self.result
        sizes = f"size={result.size}, nodes={result.stats.nodes}, events={len(self)}"
        return f"Trace(method={result.method.name!r}, k={result.k}, {sizes}, complete={self.complete})"


def load_trace(path: PathLike) -> Trace:
    """Open a file that `Trace.save` wrote, in this or any earlier release.

    Raises
    ------
    TraceFormatError
        If the file is damaged, is no trace, or comes from a newer release.
    """
    return Trace(*storage.load(path))


def replay_of(trace: Trace) -> Replay:
    """The trace's states in vertex numbers, for views."""
    return trace._replay


def is_dbdd(trace: Trace) -> bool:
    """Whether `trace_dbdd` recorded it."""
    return trace._given is not None

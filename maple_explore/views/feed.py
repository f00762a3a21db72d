"""A trace cut into resources that the browser loads one at a time.

``run`` holds the catalogue and the rare events, ``tree`` the shape of the search, ``graph/N`` the graph
under the N-th pruning, ``page/N`` a stretch of events with the path that leads to it, and ``index``
which rules and vertices each page mentions. static/run/replay.js rebuilds any state from one page.
"""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np

from maple_explore.engine.events import NOBODY, RULE_SLOTS, Action, Kind, Phase, Rule
from maple_explore.graphs.graph import edge_ends
from maple_explore.tracing import catalogue
from maple_explore.tracing.pseudocode import pseudocode
from maple_explore.tracing.replay import PARTITIONS
from maple_explore.tracing.trace import Trace, is_dbdd, replay_of
from maple_explore.views import layout, summary
from maple_explore.views.packing import pack
from maple_explore.views.palette import N_SERIES, cut_colours
from maple_explore.views.tree import SearchTree, checked_node, search_tree

PAGE_EVENTS = 1 << 14
_NEVER = 0  # as the step at which a vertex or an edge goes; step 0 opens a phase and removes nothing


def checked_trace(trace: Trace) -> Trace:
    """Return what a caller gave, if it is a trace with something to show."""
    if not isinstance(trace, Trace):
        raise TypeError(f"Expected a Trace, not {type(trace).__name__}. Record one with mx.trace(graph, k).")
    if not len(trace):
        raise ValueError("This trace has no events to show: its search was stopped before it began.")
    return trace


class Feed:
    """The resources of a whole trace, or of the subtree of one node."""

    def __init__(self, trace: Trace, pos: layout.Positions | None = None, node: int | None = None) -> None:
        self.trace, self.pos, self._node = checked_trace(trace), pos, node
        self._replay = replay_of(trace)
        self._log, self.outline = self._replay.log, self._replay.outline
        self.positions = layout.positions(trace.graph, pos)
        self.steps = range(len(trace))
        if node is not None:
            self.steps = self.outline.subtree_steps(checked_node(self.outline, node))
        self._is_whole = node is None
        self._pages = range(self.steps[0] // PAGE_EVENTS, self.steps[-1] // PAGE_EVENTS + 1)
        targets = self.outline.steps(Kind.TARGET)
        self._floors = np.append(NOBODY, targets[self._log["rule"][targets] == Rule.FLOOR])

    @cached_property
    def tree(self) -> SearchTree:
        tree = search_tree(self.outline)
        return tree if self._is_whole else tree.around(self.steps[0])

    def names(self, step: int | None = None) -> Iterator[str]:
        """Every resource, beginning with the four that show this step."""
        steps = [self.steps[0] if step is None else step, self.steps[0], self.steps[-1]]
        graph, first, last = np.searchsorted(self._floors, steps, side="right") - 1
        page = steps[0] // PAGE_EVENTS
        yield from ("run", "tree", f"graph/{graph}", f"page/{page}")
        yield from (f"graph/{number}" for number in range(first, last + 1) if number != graph)
        yield from (f"page/{number}" for number in self._pages if number != page)
        yield "index"

    def resource(self, name: str) -> bytes:
        kind, _, number = name.partition("/")
        if number:
            return {"graph": self._graph, "page": self._page}[kind](int(number))
        return {"run": self._run, "tree": lambda: self._packed_tree, "index": self._index}[kind]()

    def _vocabulary(self) -> dict[str, Any]:
        colours, uses = (
            cut_colours(),
            sum(np.bincount(page["rule"], minlength=RULE_SLOTS) for page in self._page_events()),
        )
        worded = partial(catalogue.reworded, is_dbdd=is_dbdd(self.trace))
        rules = {
            rule.value: {
                "name": entry.name,
                "source": entry.source,
                "sentences": {kind: worded(text) for kind, text in entry.sentences.items()},
                "colour": colours.get(entry.name),
                "uses": int(np.take(uses, rule)),
                "usesEvidence": rule in catalogue.USES_EVIDENCE,
                "isPartition": rule in PARTITIONS,
            }
            for rule in Rule
            if (entry := catalogue.RULES.get(rule.label))
        }
        return {
            "rules": rules,
            "kinds": {kind.value: kind.label for kind in Kind},
            "actions": {action.value: action.label for action in Action},
            "phases": {phase.value: [phase.label, worded(catalogue.PHASES[phase.label])] for phase in Phase},
            "listing": [line._asdict() for line in pseudocode(self.trace.result.method, is_dbdd(self.trace))],
        }

    def _run(self) -> bytes:
        trace, labels = self.trace, self.trace.graph.labels
        is_counted = isinstance(labels, range) and labels.step == 1 and 0 <= labels.start < 2**31
        facts = self._vocabulary() | {
            "question": summary.question(trace),
            "answer": summary.answer(trace) + ("" if self._is_whole else f" · subtree of node {self._node}"),
            "settled": summary.settling_bounds(trace),
            "k": trace.result.k,
            "n": trace.graph.n_vertices,
            "isDbdd": is_dbdd(trace),
            "labels": labels[0] if is_counted and labels else list(map(str, labels)),
            "positions": None if self.positions is None else self.positions.round(4).tolist(),
            "first": self.steps[0],
            "last": self.steps[-1],
            "pageEvents": PAGE_EVENTS,
            "largestDrawing": layout.LARGEST_DRAWING,
            "largestMatrix": layout.LARGEST_MATRIX,
            "seriesCount": N_SERIES,
        }
        fields = {kind: ["value"] for kind in (Kind.PHASE, Kind.BOUND, Kind.INCUMBENT)}
        fields |= {Kind.TARGET: ["value", "rule"], Kind.PEEL: ["vertex", "value"]}
        fields |= {Kind.MEMBER: ["vertex"], Kind.ANCHOR: ["vertex", "other"]}
        columns = {"anchor.stop": self.outline.anchor_stop, "anchor.preludeStop": self.outline.prelude_stop}
        for kind, names in fields.items():
            columns[f"{kind.label}.step"] = steps = self.outline.steps(kind)
            columns |= {f"{kind.label}.{name}": self._log[name][steps] for name in names}
        return pack(facts, **columns)

    @cached_property
    def _packed_tree(self) -> bytes:
        tree, log, decisions = self.tree, self._log, self.outline.steps(Kind.DECISION)
        if not self._is_whole:
            decisions = decisions[decisions < tree.stop[np.searchsorted(tree.step, decisions, "right") - 1]]
        has_ended, endings, decided = tree.outcome != NOBODY, log.take(tree.outcome), log.take(decisions)
        return pack(
            type=tree.type,
            level=tree.level,
            step=tree.step,
            length=tree.stop - tree.step,
            numberOffset=np.arange(len(tree.step), dtype=np.int32) - tree.number,
            outcomeKind=endings["kind"] * has_ended,
            outcomeRule=endings["rule"] * has_ended,
            afterOutcome=(tree.stop - tree.outcome) * has_ended,
            decisionStop=np.searchsorted(decisions, tree.stop),
            decisionVertex=decided["vertex"],
            decisionAction=decided["action"],
        )

    def _graph(self, number: int) -> bytes:
        """The edges, and the step at which this pruning removes each vertex and edge."""
        graph, log, floor = self.trace.graph, self._log, int(self._floors[number])
        next_floor = int(np.append(self._floors, len(log))[number + 1])
        stop = min(int(self.outline.next_of((Kind.ANCHOR,), np.array([floor]))[0]), next_floor)
        steps = (
            floor + np.flatnonzero(log["kind"][floor:stop] == Kind.REDUCTION) if number else np.empty(0, int)
        )
        steps = steps[log["vertex"][steps] != NOBODY]
        vertex, other = log["vertex"][steps], log["other"][steps]
        is_edge = other != NOBODY
        vertex_gone = np.full(graph.n_vertices, _NEVER)
        vertex_gone[vertex[~is_edge]] = steps[~is_edge]
        is_large = graph.n_vertices > layout.LARGEST_MATRIX
        tails = heads = edge_gone = np.empty(0, int)
        if stop < next_floor or not is_large:
            tails, heads = edge_ends(graph)
            edge_gone = np.full(len(tails), _NEVER)
            removed = self._replay.edge_keys(vertex[is_edge], other[is_edge])
            edge_gone[np.searchsorted(self._replay.edge_keys(tails, heads), removed)] = steps[is_edge]
        if is_large:  # only its subproblems are drawn edge by edge
            stays = (edge_gone == _NEVER) & (vertex_gone[tails] == _NEVER) & (vertex_gone[heads] == _NEVER)
            tails, heads, edge_gone = tails[stays], heads[stays], edge_gone[stays]
        return pack(vertexGone=vertex_gone, tail=tails, head=heads, edgeGone=edge_gone)

    def _page_steps(self, number: int) -> tuple[int, int]:
        return max(number * PAGE_EVENTS, self.steps[0]), min((number + 1) * PAGE_EVENTS, self.steps.stop)

    def _page_events(self) -> list[np.ndarray]:
        return [self._log[slice(*self._page_steps(number))] for number in self._pages]

    def _page(self, number: int) -> bytes:
        first, stop = self._page_steps(number)
        # The layout of a subproblem depends on all of its anchor's own events, also those still to come.
        if (anchor := int(self.outline.anchor_at(stop - 1))) != NOBODY:
            stop = max(stop, int(self.outline.prelude_stop[anchor]))
        spans = [(start, min(end, first)) for start, end in self.outline.spans_to(first)]
        steps = np.concatenate([np.arange(*span) for span in [*spans, (first, stop)]])
        events = self._log.take(steps)
        return pack(None, step=steps, **{field: events[field] for field in events.dtype.names or ()})

    def _index(self) -> bytes:
        pages = self._page_events()
        found = {
            "rule": [np.unique(page["rule"]) for page in pages],
            "vertex": [np.union1d(page["vertex"], page["other"]) for page in pages],
        }
        columns = {f"{name}.id": np.concatenate(lists) for name, lists in found.items()}
        for name, lists in found.items():
            columns[f"{name}.page"] = np.repeat(self._pages, list(map(len, lists)))
        return pack(None, **columns)

"""The folds that the reader of one trace has opened."""

from typing import NamedTuple

import numpy as np

from maple_explore.tracing.outline import Outline, last_before
from maple_explore.tracing.trace import Trace, in_window, replay_of, unfolded

MOST_OPENED_EVENTS = 3_000_000  # beyond them, folds elsewhere close again, so that the next opens quickly


class _Name(NamedTuple):
    """What a fold is known by, whichever others are open."""

    number: int
    nodes: int
    run: tuple[int, ...]  # the event of its anchors, if it is a run of them

    def may_hold(self, other: "_Name") -> bool:
        return self.number <= other.number and other.number + other.nodes <= self.number + self.nodes


class Opened(NamedTuple):
    """Where a fold's events began before it was opened, and the steps that they now take, in the whole."""

    was: int
    first: int
    stop: int
    growth: int | None  # how far the later steps moved, or None if other folds closed

    def moved(self, step: int) -> int:
        """Where a step has gone."""
        if self.growth is None:
            return self.first
        if step < self.was:
            return step
        return step + self.growth if step + self.growth >= self.stop else self.first


def _name(outline: Outline, row: int) -> _Name:
    run = outline.log[outline.node_step[row] - 1].tolist() if outline.is_run[row] else ()
    return _Name(int(outline.node_number[row]), int(outline.weight[row]), run)


def _rows_of(trace: Trace, names: set[_Name]) -> list[int]:
    outline = replay_of(trace).outline
    is_likely = (outline.node_fold >= 0) & np.isin(outline.node_number, [name.number for name in names])
    return [row for row in np.flatnonzero(is_likely).tolist() if _name(outline, row) in names]


def same_node(row: int, source: Trace, target: Trace) -> int:
    """The row in the whole of ``target`` of a node of ``source``. Only their open folds differ."""
    return int(last_before(replay_of(target).outline.node_number, replay_of(source).outline.node_number[row]))


def same_step(step: int, source: Trace, target: Trace) -> int:
    """The step as far from the same node."""
    ours, theirs = replay_of(source).outline, replay_of(target).outline
    if (row := int(last_before(ours.node_step, step))) < 0:
        return step
    moved = step + theirs.node_step[same_node(row, source, target)] - ours.node_step[row]
    return int(min(moved, len(theirs.log) - 1))


class OpenFolds:
    """``trace`` is the given one with folds opened. Steps and rows count in the whole."""

    def __init__(self, trace: Trace) -> None:
        self.trace = self._given = trace
        self._names: set[_Name] = set()
        self._has_closed = False

    def _with(self, names: set[_Name]) -> Trace:
        trace = self._given
        while rows := _rows_of(trace, names):
            trace = unfolded(trace, rows)
        return in_window(trace, self._given)

    def everything(self) -> Trace:
        """The trace with every fold that was ever opened."""
        return self._with(self._names) if self._has_closed else self.trace

    def open(self, step: int, may_close: bool = True) -> Opened | None:
        """Open the fold whose events begin at this step, if there is one."""
        trace, outline = self.trace, replay_of(self.trace).outline
        folded = np.flatnonzero(outline.node_fold >= 0)
        found = folded[_first_steps(outline, folded) == step]
        if not len(found):
            return None
        row, name = int(found[0]), _name(outline, int(found[0]))
        closes = may_close and len(trace) - len(self._given) > MOST_OPENED_EVENTS
        if closes:
            trace = self._with({other for other in self._names - {name} if other.may_hold(name)})
            outline, row = replay_of(trace).outline, _rows_of(trace, {name})[0]
        self.trace = in_window(unfolded(trace, [row]), self._given)
        self._names.add(name)
        self._has_closed |= closes
        growth = len(self.trace) - len(trace)
        first, stop = int(_first_steps(outline, np.array([row]))[0]), int(outline.node_outcome[row]) + 1
        return Opened(step, first, stop + growth, None if closes else growth)


def _first_steps(outline: Outline, rows: np.ndarray) -> np.ndarray:
    """The first of the events that each fold's own replace: its last, or for a run its anchor's."""
    return np.where(outline.is_run[rows], outline.node_step[rows] - 1, outline.node_outcome[rows])

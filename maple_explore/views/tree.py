"""The tree that views draw: the search's nodes, under items for the run, its target sizes and its anchors."""

import operator
from collections.abc import Sized
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from maple_explore.engine.events import NOBODY, Kind, Rule
from maple_explore.tracing.outline import Outline, last_before

_MOST_SINGLE_ANCHORS = 16  # with more, neighbouring anchors that need no tree share one item
ROOT_LEVEL = 3  # of the nodes of depth 0


class Item(IntEnum):
    """What an item of the tree stands for."""

    RUN = 0
    TARGET = 1
    ANCHOR = 2
    ANCHORS = 3
    SUBSET = 4
    DBDD = 5


class SearchTree(NamedTuple):
    """Items in the order of the search, so the subtree of item ``i`` is ``range(i, end[i])``.

    ``step`` and ``stop`` enclose an item's own events, and ``outcome`` is the step of its branch, cut or
    solution, or -1. ``number`` is the target size, the (first) anchor's number or the node's place in
    the unfolded search. ``fold`` is its row in the table of folds, or -1. A run of anchors is one item.
    """

    type: np.ndarray
    level: np.ndarray
    step: np.ndarray
    stop: np.ndarray
    outcome: np.ndarray
    number: np.ndarray
    fold: np.ndarray
    end: np.ndarray

    def _only(self, is_kept: np.ndarray) -> "SearchTree":
        kept = SearchTree(*(column[is_kept] for column in self))
        return kept._replace(end=np.cumsum(is_kept)[kept.end - 1])

    def until(self, step: int) -> "SearchTree":
        """The items that exist after this step."""
        grown = self._only(self.step <= step)
        return grown._replace(outcome=np.where(grown.outcome <= step, grown.outcome, NOBODY))

    def around(self, steps: range) -> "SearchTree":
        """The items of these steps, with their ancestors."""
        return self._only((self.end > self.item_at(steps.start)) & (self.step < steps.stop))

    def item_at(self, step: int) -> int:
        """The item that a step belongs to: between anchors the target size, and before them the run."""
        item = int(last_before(self.step, step))
        return item if step < self.stop[item] else int(np.flatnonzero(self.level[: item + 1] <= 1)[-1])


def checked_step(trace: Sized, step: int) -> int:
    """Return a caller's step counted from the start, if the trace has that step."""
    if not -len(trace) <= operator.index(step) < len(trace):
        raise IndexError(f"This trace has {len(trace)} events, so step {step} is out of range.")
    return operator.index(step) % len(trace)


def _rows(kind: Item | np.ndarray, level: int, step: np.ndarray, *others: np.ndarray | int) -> np.ndarray:
    return np.array(np.broadcast_arrays(kind, level, step, *others), np.int32)


def _target_rows(outline: Outline) -> np.ndarray:
    targets, log = outline.steps(Kind.TARGET), outline.log
    is_shown = log["rule"][targets] == Rule.SWEEP
    is_shown[last_before(targets, outline.anchor_step)] = True
    targets = targets[is_shown]
    # A target that rises within an anchor heads only the anchors after that one.
    within = outline.anchor_at(targets)
    step = np.where(within == NOBODY, targets, np.append(outline.anchor_stop, 0)[within])
    return _rows(Item.TARGET, 1, step, step + 1, NOBODY, log["value"][targets], NOBODY)


def _anchor_rows(outline: Outline, target_steps: np.ndarray) -> np.ndarray:
    step, stop = outline.anchor_step, outline.prelude_stop
    outcome = outline.next_of((Kind.CUT,), step)
    outcome = np.where(outcome < stop, outcome, NOBODY)
    joins, fold = np.zeros(len(step), bool), np.full(len(step), NOBODY)
    runs = outline.node_anchor[outline.is_run]
    fold[runs] = outline.node_fold[outline.is_run]
    stop = stop.copy()
    stop[runs] = outline.node_outcome[outline.is_run] + 1
    if len(step) > _MOST_SINGLE_ANCHORS:
        is_closed, target = outcome != NOBODY, last_before(target_steps, step)
        joins[1:] = is_closed[1:] & is_closed[:-1] & (target[1:] == target[:-1])
    first = np.flatnonzero(~joins)
    last = np.append(first, len(step))[1:] - 1
    kind = np.where((first == last) & (outline.anchor_count[first] == 1), Item.ANCHOR, Item.ANCHORS)
    return _rows(kind, 2, step[first], stop[last], outcome[last], first, fold[first])


def search_tree(outline: Outline) -> SearchTree:
    """Build the tree of a whole trace."""
    targets, start = _target_rows(outline), np.zeros(1, int)
    run = _rows(Item.RUN, 0, start, 1, NOBODY, 0, NOBODY)
    groups = np.hstack([run, targets, _anchor_rows(outline, targets[2])])
    groups = groups[:, np.argsort(groups[2], kind="stable")]
    step, fold = outline.node_step, outline.node_fold
    kind = np.where(outline.log["rule"][step] == Rule.SUBSET, Item.SUBSET.value, Item.DBDD.value)
    outcome = np.where(fold == NOBODY, outline.node_outcome, NOBODY)
    nodes = [kind, outline.depth + ROOT_LEVEL, step, outline.node_stop, outcome]
    nodes += [outline.node_number, fold, outline.subtree_size]
    if outline.is_run.any():
        nodes = [column[~outline.is_run] for column in nodes]
    places = np.searchsorted(nodes[2], groups[2])
    narrow = np.int32 if outline.nodes_before[-1] < 2**31 else np.int64
    *columns, size = (
        np.insert(column.astype(narrow), places, inserted)
        for column, inserted in zip(nodes, [*groups, 0], strict=True)
    )
    end, places = size + np.arange(len(size), dtype=np.int32), places + np.arange(len(places))
    for level in range(ROOT_LEVEL):
        here, closers = places[groups[1] == level], np.append(places[groups[1] <= level], len(size))
        end[here] = closers[np.searchsorted(closers, here, side="right")]
    return SearchTree._make([*columns, end])

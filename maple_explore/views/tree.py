"""The tree that views draw: the search's nodes, under items for the run, its target sizes and its anchors."""

import operator
from collections.abc import Sized
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from maple_explore.engine.events import NOBODY, Kind, Rule
from maple_explore.tracing.outline import Outline, last_before

_MOST_SINGLE_ANCHORS = 16  # with more, neighbouring anchors that need no tree share one item
_ROOT_LEVEL = 3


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
    solution, or -1. ``number`` is the target size, the (first) anchor's number or the node's number.
    """

    type: np.ndarray
    level: np.ndarray
    step: np.ndarray
    stop: np.ndarray
    outcome: np.ndarray
    number: np.ndarray
    end: np.ndarray

    def _only(self, is_kept: np.ndarray) -> "SearchTree":
        kept = SearchTree(*(column[is_kept] for column in self))
        return kept._replace(end=np.cumsum(is_kept)[kept.end - 1])

    def until(self, step: int) -> "SearchTree":
        """The items that exist after this step."""
        grown = self._only(self.step <= step)
        return grown._replace(outcome=np.where(grown.outcome <= step, grown.outcome, NOBODY))

    def around(self, step: int) -> "SearchTree":
        """The item at this step, with its ancestors and its subtree."""
        item, items = self.item_at(step), np.arange(len(self.end))
        return self._only((self.end > item) & (items < self.end[item]))

    def item_at(self, step: int) -> int:
        """The item that a step belongs to: between anchors the target size, and before them the run."""
        item = int(last_before(self.step, step))
        return item if step < self.stop[item] else int(np.flatnonzero(self.level[: item + 1] <= 1)[-1])


def checked_step(trace: Sized, step: int) -> int:
    """Return a caller's step counted from the start, if the trace has that step."""
    if not -len(trace) <= operator.index(step) < len(trace):
        raise IndexError(f"This trace has {len(trace)} events, so step {step} is out of range.")
    return operator.index(step) % len(trace)


def checked_node(outline: Outline, node: int) -> int:
    """Return a caller's node number, if the trace has that node."""
    if not 0 <= operator.index(node) < len(outline.node_step):
        raise IndexError(f"This trace has {len(outline.node_step)} nodes, so node {node} is out of range.")
    return operator.index(node)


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
    return _rows(Item.TARGET, 1, step, step + 1, NOBODY, log["value"][targets])


def _anchor_rows(outline: Outline, target_steps: np.ndarray) -> np.ndarray:
    step, stop = outline.anchor_step, outline.prelude_stop
    outcome = outline.next_of((Kind.CUT,), step)
    outcome = np.where(outcome < stop, outcome, NOBODY)
    joins = np.zeros(len(step), bool)
    if len(step) > _MOST_SINGLE_ANCHORS:
        is_closed, target = outcome != NOBODY, last_before(target_steps, step)
        joins[1:] = is_closed[1:] & is_closed[:-1] & (target[1:] == target[:-1])
    first = np.flatnonzero(~joins)
    last = np.append(first, len(step))[1:] - 1
    kind = np.where(first == last, Item.ANCHOR, Item.ANCHORS)
    return _rows(kind, 2, step[first], stop[last], outcome[last], first)


def search_tree(outline: Outline) -> SearchTree:
    """Build the tree of a whole trace."""
    targets, start = _target_rows(outline), np.zeros(1, int)
    groups = np.hstack([_rows(Item.RUN, 0, start, 1, NOBODY, 0), targets, _anchor_rows(outline, targets[2])])
    groups = groups[:, np.argsort(groups[2], kind="stable")]
    step = outline.node_step
    kind = np.where(outline.log["rule"][step] == Rule.SUBSET, Item.SUBSET.value, Item.DBDD.value)
    nodes = [kind, outline.depth + _ROOT_LEVEL, step, outline.node_stop, outline.node_outcome]
    nodes += [np.arange(len(step)), outline.subtree_size]
    places = np.searchsorted(step, groups[2])
    *columns, size = (
        np.insert(column.astype(np.int32), places, inserted)
        for column, inserted in zip(nodes, [*groups, 0], strict=True)
    )
    end, places = size + np.arange(len(size), dtype=np.int32), places + np.arange(len(places))
    for level in range(_ROOT_LEVEL):
        here, closers = places[groups[1] == level], np.append(places[groups[1] <= level], len(size))
        end[here] = closers[np.searchsorted(closers, here, side="right")]
    return SearchTree._make([*columns, end])

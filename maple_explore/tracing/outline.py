"""The shape of a trace, as arrays: where its targets, anchors and nodes lie, and how the nodes nest."""

from functools import cached_property

import numpy as np

from maple_explore.engine.events import NOBODY, Kind, Rule

_ENDS_ANCHOR = (Kind.ANCHOR, Kind.PHASE, Kind.BOUND)
_OUTCOMES = (Kind.BRANCH, Kind.CUT, Kind.SOLUTION, Kind.FOLD)


def last_before(steps: np.ndarray, step: int | np.ndarray) -> np.ndarray:
    """The index of the last of the sorted ``steps`` that is at most ``step``, or -1."""
    return np.searchsorted(steps, step, side="right") - 1


class Outline:
    """Anchors and nodes are numbered from 0 in the order of their events, so a subtree is a range."""

    def __init__(self, log: np.ndarray, fold_nodes: np.ndarray | None = None) -> None:
        self.log = log
        self._fold_nodes = np.empty(0, np.int64) if fold_nodes is None else fold_nodes
        self._kinds = np.ascontiguousarray(log["kind"])
        self._steps: dict[tuple[Kind, ...], np.ndarray] = {}

    def steps(self, *kinds: Kind) -> np.ndarray:
        """The steps at which events of these kinds happen."""
        if kinds not in self._steps:
            is_rare = max(kinds) < Kind.NODE
            searched = self._kinds[self._rare_steps] if is_rare else self._kinds
            matches = searched == kinds[0].value
            for kind in kinds[1:]:
                matches |= searched == kind.value
            self._steps[kinds] = self._rare_steps[matches] if is_rare else np.flatnonzero(matches)
        return self._steps[kinds]

    @cached_property
    def _rare_steps(self) -> np.ndarray:
        """The events that frame the trees. One pass over a long trace finds all their kinds."""
        return np.flatnonzero(self._kinds < Kind.NODE.value)

    def latest(self, kind: Kind, step: int) -> int:
        """The step of the last such event up to ``step``, or -1."""
        index = int(last_before(self.steps(kind), step))
        return int(self.steps(kind)[index]) if index >= 0 else NOBODY

    def next_of(self, kinds: tuple[Kind, ...], steps: np.ndarray) -> np.ndarray:
        """The first event of these kinds after each step, or the length of the trace."""
        following = np.append(self.steps(*kinds), len(self.log))
        return following[np.searchsorted(following, steps, side="right")]

    @property
    def anchor_step(self) -> np.ndarray:
        return self.steps(Kind.ANCHOR)

    @cached_property
    def anchor_stop(self) -> np.ndarray:
        """The step after each anchor's last."""
        return self.next_of(_ENDS_ANCHOR, self.anchor_step)

    @cached_property
    def prelude_stop(self) -> np.ndarray:
        """The step after each anchor's own last, which is before its tree."""
        return np.minimum(self.next_of((Kind.NODE,), self.anchor_step), self.anchor_stop)

    @property
    def node_step(self) -> np.ndarray:
        return self.steps(Kind.NODE)

    @cached_property
    def node_anchor(self) -> np.ndarray:
        return last_before(self.anchor_step, self.node_step)

    @cached_property
    def node_stop(self) -> np.ndarray:
        """The step after each node's own last, which is before its children."""
        return np.minimum(np.append(self.node_step[1:], len(self.log)), self.anchor_stop[self.node_anchor])

    @cached_property
    def node_outcome(self) -> np.ndarray:
        """The step of the branch, cut, solution or fold that ends each node, or -1 if none does."""
        steps = self.next_of(_OUTCOMES, self.node_step)
        return np.where(steps < self.node_stop, steps, NOBODY)

    @cached_property
    def depth(self) -> np.ndarray:
        return self.log["value"][self.node_step]

    @cached_property
    def levels(self) -> list[np.ndarray]:
        """The nodes of each depth."""
        narrow = self.depth.astype(np.min_scalar_type(int(self.depth.max(initial=0))))  # sorts by radix
        return np.split(np.argsort(narrow, kind="stable"), np.cumsum(np.bincount(narrow))[:-1])

    @cached_property
    def parent(self) -> np.ndarray:
        """-1 for a root."""
        parent = np.full(len(self.depth), NOBODY)
        for above, level in zip(self.levels, self.levels[1:], strict=False):
            parent[level] = above[last_before(above, level)]
        return parent

    @cached_property
    def subtree_size(self) -> np.ndarray:
        """In rows, so a fold counts as one."""
        size = np.ones(len(self.depth), np.int64)
        for level in reversed(self.levels[1:]):
            np.add.at(size, self.parent[level], size[level])
        return size

    @cached_property
    def node_fold(self) -> np.ndarray:
        """Each node's row in the table of folds, or -1."""
        folds = np.full(len(self.node_step), NOBODY)
        folds[last_before(self.node_step, self.steps(Kind.FOLD))] = np.arange(len(self.steps(Kind.FOLD)))
        return folds

    @cached_property
    def is_run(self) -> np.ndarray:
        """Which nodes stand for a run of anchors."""
        return self.log["rule"][self.node_step] == Rule.ANCHOR_RUN.value

    @cached_property
    def nodes_before(self) -> np.ndarray:
        """For each row and the end, the nodes that the unfolded search visits before it."""
        return np.append(0, np.cumsum(np.append(self._fold_nodes, 1)[self.node_fold]))

    @property
    def node_number(self) -> np.ndarray:
        """Each node's place in the unfolded search."""
        return self.nodes_before[:-1]

    @cached_property
    def weight(self) -> np.ndarray:
        """The nodes of each subtree, those inside folds included."""
        return self.nodes_before[np.arange(len(self.depth)) + self.subtree_size] - self.node_number

    @cached_property
    def anchor_count(self) -> np.ndarray:
        """How many anchors each stands for: one, unless it is a run."""
        anchors = self.log[self.anchor_step]
        return np.where(anchors["rule"] == Rule.ANCHOR_RUN.value, anchors["value"], 1).astype(np.int64)

    @cached_property
    def anchor_place(self) -> np.ndarray:
        """How many anchors of its sweep came before each."""
        before, targets = np.append(0, np.cumsum(self.anchor_count)), self.steps(Kind.TARGET)
        sweeps = np.append(NOBODY, targets[self.log["rule"][targets] == Rule.SWEEP.value])
        first = np.searchsorted(self.anchor_step, sweeps[last_before(sweeps, self.anchor_step)])
        return before[:-1] - before[first]

    def anchor_at(self, step: int | np.ndarray) -> np.ndarray:
        """The anchor that each step belongs to, or -1."""
        anchor = last_before(self.anchor_step, step)
        return np.where(step < np.append(self.anchor_stop, 0)[anchor], anchor, NOBODY)

    def node_at(self, step: int | np.ndarray) -> np.ndarray:
        """The node that each step belongs to, or -1."""
        node = last_before(self.node_step, step)
        return np.where(step < self._padded_node_stop[node], node, NOBODY)

    @cached_property
    def _padded_node_stop(self) -> np.ndarray:
        return np.append(self.node_stop, 0)

    def path_to(self, node: int) -> list[int]:
        """The nodes from the root down to this one."""
        path = []
        while node != NOBODY:
            path.append(node)
            node = int(self.parent[node])
        return path[::-1]

    def spans_to(self, step: int) -> list[tuple[int, int]]:
        """The first and stop steps of what a state rests on: its anchor's own events, then its path's."""
        anchor = int(self.anchor_at(step))
        if anchor == NOBODY:
            return []
        spans = [(self.anchor_step[anchor], self.prelude_stop[anchor])]
        spans += [
            (self.node_step[node], self.node_stop[node]) for node in self.path_to(int(self.node_at(step)))
        ]
        return [(int(first), min(int(stop), step + 1)) for first, stop in spans]

    def subtree_steps(self, node: int) -> range:
        """The steps of a node and of all nodes below it."""
        return range(self.node_step[node], self.node_stop[node + self.subtree_size[node] - 1])

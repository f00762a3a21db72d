"""What both pictures of a search tree say about its items."""

from itertools import groupby

import numpy as np

from maple_explore.engine.events import NOBODY, Action, Kind, Rule
from maple_explore.tracing.replay import Replay
from maple_explore.views.figures.canvas import Glyph, shortened
from maple_explore.views.palette import cut_colours
from maple_explore.views.summary import counted
from maple_explore.views.tree import Item, SearchTree

SOLUTION: Glyph = ("*", "best", "none")


class TreeItems:
    """A tree as it stands after a step (None for the end)."""

    def __init__(self, replay: Replay, tree: SearchTree, step: int | None) -> None:
        self._replay, self.tree, self.folds = replay, tree, replay.folds
        self.step = len(replay.log) if step is None else step
        self.current = NOBODY if step is None else tree.item_at(step)
        has_ended, endings = tree.outcome != NOBODY, replay.log.take(tree.outcome)
        self.kinds = np.where(has_ended, endings["kind"], Kind.NODE.value)
        self.rules = np.where(has_ended, endings["rule"], Rule.NONE.value)
        self._cut_colours = cut_colours()

    def name(self, item: int) -> str:
        tree, outline, labels = self.tree, self._replay.outline, self._replay.graph.labels
        if tree.type[item] == Item.ANCHOR:
            event = self._replay.log[tree.step[item]]
            ends = [str(labels[end]) for end in (event["vertex"], event["other"]) if end != NOBODY]
            return shortened("\N{EN DASH}".join(ends)) or "all"
        if tree.type[item] == Item.ANCHORS:
            stop = np.searchsorted(outline.anchor_step, tree.stop[item])
            return counted(int(outline.anchor_count[tree.number[item] : stop].sum()), "anchor")
        return {Item.RUN: "graph", Item.TARGET: f"p = {tree.number[item]}"}.get(Item(tree.type[item]), "")

    def decisions(self, item: int) -> list[str]:
        if self.tree.type[item] < Item.SUBSET:
            return []
        events, lines = self._replay.log[self.tree.step[item] : self.tree.stop[item]], []
        for action, group in groupby(events[events["kind"] == Kind.DECISION], lambda event: event["action"]):
            names = [shortened(self._replay.graph.labels[event["vertex"]]) for event in group]
            is_long = len(names) > 3 or (len(names) > 1 and len(", ".join(names)) > 16)
            lines.append(
                f"{Action(action).label} {f'{len(names)} vertices' if is_long else ', '.join(names)}"
            )
        return [f"{line}," for line in lines[:-1]] + lines[-1:]

    def rule_colour(self, rule: int) -> str:
        return self._cut_colours[Rule(rule).label]

    def colour(self, item: int) -> str:
        if self.kinds[item] == Kind.CUT:
            return self.rule_colour(self.rules[item])
        return "best" if self.kinds[item] == Kind.SOLUTION else "branch"

    def cutting_rules(self) -> list[Rule]:
        """Those that cut anywhere in the tree, its folds included."""
        folded = np.flatnonzero(self.folds.cuts[self.tree.fold[self.tree.fold != NOBODY]].any(axis=0))
        shown = np.flatnonzero(np.bincount(self.rules[self.kinds == Kind.CUT]))
        return [Rule(rule) for rule in np.union1d(shown, folded).tolist()]

"""The search tree: nodes and edges while their labels can be read, and otherwise an icicle."""

from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from maple_explore.engine.events import NOBODY, Action, Kind, Rule
from maple_explore.tracing.replay import Replay
from maple_explore.views.figures.canvas import Canvas, Glyph, shortened, text_width
from maple_explore.views.palette import cut_colours
from maple_explore.views.summary import counted
from maple_explore.views.tree import Item, SearchTree

MOST_DRAWN_ITEMS = 150
_LEAST_SCALE = 0.5
_RADIUS, _LINE, _LABEL, _CAPTION, _GAP = 6.0, 10.0, 8.5, 7.0, 4.0  # points
_ICICLE_COLUMNS = 1400
_BRANCH: Glyph = ("o", "branch", "none")
_SUBSET: Glyph = ("D", "branch", "none")
_SOLUTION: Glyph = ("*", "best", "none")


@dataclass
class _Mark:
    item: int
    name: str
    decisions: list[str]
    caption: str
    children: list["_Mark"] = field(default_factory=list)
    x: float = 0.0

    def descendants(self) -> list["_Mark"]:
        return [self, *(mark for child in self.children for mark in child.descendants())]

    def pack(self) -> np.ndarray:
        """Place the subtree around x = 0, and return how far each of its rows reaches left and right."""
        reach = np.empty((0, 2))
        for child in self.children:
            own = child.pack()
            shared = min(len(own), len(reach))
            shift = (reach[:shared, 1] - own[:shared, 0]).max() + _GAP if shared else 0.0
            for mark in child.descendants():
                mark.x += shift
            reach = np.vstack([reach, own[shared:] + shift])
            reach[:shared, 1] = own[:shared, 1] + shift
        middle = self.children[-1].x / 2 if self.children else 0.0
        for mark in self.descendants()[1:]:
            mark.x -= middle
        widths = [text_width(line, _LABEL) for line in self.decisions] + [text_width(self.name, _LABEL) + 7]
        half = max(*widths, 0.9 * text_width(self.caption, _CAPTION), 2.6 * _RADIUS) / 2
        return np.vstack([[-half, half], reach - middle])


class TreeDrawing:
    """A tree as it stands after a step (None for the end). What comes later is faint."""

    def __init__(self, canvas: Canvas, replay: Replay, tree: SearchTree, step: int | None) -> None:
        self._canvas, self._replay, self._tree = canvas, replay, tree
        self._step = len(replay.log) if step is None else step
        self._current = NOBODY if step is None else tree.item_at(step)
        has_ended, endings = tree.outcome != NOBODY, replay.log.take(tree.outcome)
        self._kinds = np.where(has_ended, endings["kind"], Kind.NODE.value)
        self._rules = np.where(has_ended, endings["rule"], Rule.NONE.value)

    def _name(self, item: int) -> str:
        tree, outline, labels = self._tree, self._replay.outline, self._replay.graph.labels
        if tree.type[item] == Item.ANCHOR:
            event = self._replay.log[tree.step[item]]
            ends = [str(labels[end]) for end in (event["vertex"], event["other"]) if end != NOBODY]
            return shortened("\N{EN DASH}".join(ends)) or "all"
        if tree.type[item] == Item.ANCHORS:
            return counted(
                int(np.searchsorted(outline.anchor_step, tree.stop[item]) - tree.number[item]), "anchor"
            )
        return {Item.RUN: "graph", Item.TARGET: f"p = {tree.number[item]}"}.get(Item(tree.type[item]), "")

    def _decisions(self, item: int) -> list[str]:
        if self._tree.type[item] < Item.SUBSET:
            return []
        events, lines = self._replay.log[self._tree.step[item] : self._tree.stop[item]], []
        for action, group in groupby(events[events["kind"] == Kind.DECISION], lambda event: event["action"]):
            names = [shortened(self._replay.graph.labels[event["vertex"]]) for event in group]
            is_long = len(names) > 3 or (len(names) > 1 and len(", ".join(names)) > 16)
            lines.append(
                f"{Action(action).label} {f'{len(names)} vertices' if is_long else ', '.join(names)}"
            )
        return [f"{line}," for line in lines[:-1]] + lines[-1:]

    def _grow(self, item: int) -> _Mark:
        captions = {Kind.CUT: Rule(self._rules[item]).label, Kind.SOLUTION: "solution"}
        caption = captions.get(Kind(self._kinds[item]), "") if self._tree.type[item] >= Item.SUBSET else ""
        mark, child = _Mark(item, self._name(item), self._decisions(item), caption), item + 1
        while child < self._tree.end[item]:
            mark.children.append(self._grow(child))
            child = int(self._tree.end[child])
        return mark

    def _colour(self, item: int) -> str:
        if self._kinds[item] == Kind.CUT:
            return cut_colours()[Rule(self._rules[item]).label]
        return "best" if self._kinds[item] == Kind.SOLUTION else "branch"

    def _draw_legend(self) -> None:
        entries = [(("s", "anchor", "none"), "anchor"), (_BRANCH, "branch"), (_SOLUTION, "solution")]
        entries[1:1] = [(_SUBSET, "choice of S")] * bool((self._tree.type == Item.SUBSET).any())
        cuts = [
            Rule(int(rule)).label
            for rule in np.flatnonzero(np.bincount(self._rules[self._kinds == Kind.CUT]))
        ]
        self._canvas.legend(entries + [(("X", cut_colours()[rule], "none"), rule) for rule in cuts])

    def draw(self) -> None:
        self._draw_legend()
        if len(self._tree.step) > MOST_DRAWN_ITEMS or not self._draw_nodes():
            self._draw_icicle()

    def _draw_nodes(self) -> bool:
        """Draw the tree, unless it would be too small to read."""
        canvas, tree, root = self._canvas, self._tree, self._grow(0)
        reach, marks = root.pack(), root.descendants()
        lines = np.zeros(len(reach))
        np.maximum.at(lines, tree.level, [len(mark.decisions) for mark in marks])
        rows = np.cumsum(np.minimum(18 + 3 * np.arange(len(reach)), 29) + _LINE * lines) - 10
        width, height = np.ptp(reach) + 8, rows[-1] + 20
        scale = min(canvas.width / width, canvas.height / height, 1.3)
        if scale < _LEAST_SCALE:
            return False
        canvas.scale = scale
        x = (
            np.array([mark.x for mark in marks]) - (reach.min() + reach.max()) / 2
        ) * scale + canvas.width / 2
        places = np.column_stack([x, (rows[tree.level] - height / 2) * scale + canvas.height / 2])
        edges: dict[str, list[np.ndarray]] = {"ghost": [], "link": [], "accent": []}
        for mark in marks:
            self._draw_mark(mark, *places[mark.item])
            for child in mark.children:
                bend = places[child.item] - [0, (_RADIUS + 4 + _LINE * len(child.decisions)) * scale]
                colour = "ghost" if tree.step[child.item] > self._step else "link"
                colour = "accent" if child.item <= self._current < tree.end[child.item] else colour
                edges[colour].append(np.array([places[mark.item], bend, places[child.item]]))
        for colour, paths in edges.items():
            canvas.lines(paths, colour, (2.0 if colour == "accent" else 0.9) * scale)
        canvas.scale = 1.0
        return True

    def _draw_mark(self, mark: _Mark, x: float, y: float) -> None:
        canvas, tree, item = self._canvas, self._tree, mark.item
        is_reached, has_ended = tree.step[item] <= self._step, 0 <= tree.outcome[item] <= self._step
        shape = "D" if tree.type[item] == Item.SUBSET else "o"
        if item == self._current:
            canvas.marks([x, y], ("o", "glow", "none"), 2 * _RADIUS, zorder=2)
        if mark.name:
            ink, fill, outline = ("ink", "panel", "link") if is_reached else ("link", "paper", "ghost")
            if tree.level[item] == 2 and is_reached:
                ink, fill, outline = (
                    ("muted", "paper", self._colour(item)) if has_ended else ("paper", "anchor", "none")
                )
            canvas.text(mark.name, x, y, _LABEL, ink, weight="bold", bbox=canvas.plate(fill, outline, 0.3))
            if has_ended:
                canvas.marks([x, y + 13 * canvas.scale], ("X", self._colour(item), "none"), 4)
        elif has_ended:
            marker = {Kind.CUT: "X", Kind.SOLUTION: "*"}.get(Kind(self._kinds[item]), shape)
            canvas.marks([x, y], (marker, self._colour(item), "none"), _RADIUS)
            canvas.text(mark.caption, x, y + 12.5 * canvas.scale, _CAPTION, "muted", bbox=canvas.plate())
        else:
            canvas.marks([x, y], (shape, "paper", "branch" if is_reached else "ghost"), _RADIUS - 1)
        if is_reached and mark.decisions:
            above = y - (_RADIUS + 2) * canvas.scale
            canvas.text(
                "\n".join(mark.decisions), x, above, _LABEL, va="bottom", linespacing=1.0, bbox=canvas.plate()
            )

    def _draw_icicle(self) -> None:
        """Each column of cells is the path to one leaf. A narrow subtree has the colour of that leaf."""
        canvas, tree = self._canvas, self._tree
        leaves = np.flatnonzero(tree.end == np.arange(1, len(tree.end) + 1))
        sampled = leaves[
            np.searchsorted(leaves, np.arange(_ICICLE_COLUMNS) * len(tree.end) // _ICICLE_COLUMNS)
        ]
        tips = [self._colour(leaf) for leaf in sampled]
        names = ["paper", "ghost", "anchor", "wash", "accent", *sorted(set(tips))]
        tip_cells, is_past = np.array([names.index(tip) for tip in tips]), tree.step[sampled] <= self._step
        levels, column_width = int(tree.level[sampled].max()) + 1, canvas.width / _ICICLE_COLUMNS
        heights = np.full(levels, min((canvas.height - 42) / max(levels - 3, 1), 22))
        heights[:3] = max(heights[0], 14)
        tops = np.append(0, np.cumsum(heights))
        cells = np.zeros((levels, _ICICLE_COLUMNS), int)
        for level in range(levels):
            here = np.flatnonzero(tree.level == level)
            owners = np.where(
                tree.level[sampled] >= level, here[np.searchsorted(here, sampled, "right") - 1], NOBODY
            )
            starts = np.flatnonzero(np.diff(owners, prepend=-2))
            widths = np.diff(starts, append=_ICICLE_COLUMNS)
            is_narrow = np.repeat(widths < 6, widths)
            row = np.where(is_narrow | (owners == sampled), tip_cells, 2 if level == 2 else 1)
            row[starts[widths >= 6]] = 0
            cells[level] = np.where(
                owners == NOBODY, 0, np.where(is_past | (level < 3), row, np.minimum(row, 1))
            )
            for start, width in zip(starts, widths, strict=True):
                if owners[start] != NOBODY and heights[level] >= 9 and width * column_width > 12:
                    label = self._name(owners[start]) or " ".join(self._decisions(owners[start]))
                    if text_width(label, 7) < width * column_width:
                        colour = "ink" if cells[level, start + width // 2] == 1 else "paper"
                        canvas.text(
                            label,
                            (start + width / 2) * column_width,
                            tops[level : level + 2].mean(),
                            7,
                            colour,
                        )
        canvas.image(names, cells[:3], (0, canvas.width, tops[min(levels, 3)], 0))
        if levels > 3:
            canvas.image(names, cells[3:], (0, canvas.width, tops[-1], tops[3]))
        canvas.lines([[(0, top), (canvas.width, top)] for top in tops[1:]], "paper", min(heights[-1] / 14, 1))
        marked = np.flatnonzero((self._kinds == Kind.SOLUTION) & (tree.outcome <= self._step))
        for items, glyph in (
            (marked, _SOLUTION),
            ([self._current] * (self._current != NOBODY), ("o", "glow", "accent")),
        ):
            places = [
                (
                    (item + 0.5) / len(tree.end) * canvas.width,
                    tops[min(tree.level[item], levels - 1)] + heights[-1] / 2,
                )
                for item in items
            ]
            canvas.marks(places, glyph, 4)

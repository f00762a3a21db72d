"""A search tree of any size, folded or not, as an icicle: each item is a bar as wide as its subtree."""

import numpy as np

from maple_explore.engine.events import NOBODY, Kind
from maple_explore.views.figures.canvas import Canvas, text_width
from maple_explore.views.figures.tree_items import SOLUTION, TreeItems
from maple_explore.views.tree import ROOT_LEVEL, Item

_COLUMNS = 1400
_LEAST_BAR = 6  # columns
_GOLDEN = 0.618034  # its multiples spread evenly between 0 and 1
_PAPER, _GHOST, _ANCHOR = range(3)


class Icicle:
    """Each column of cells is the path to one leaf. A narrow subtree has the colour of that leaf.

    Under a fold, the columns go as deep as it does, and its cuts share them by their numbers.
    """

    def __init__(self, canvas: Canvas, items: TreeItems) -> None:
        self._canvas, self._items, self._tree = canvas, items, items.tree
        tree, folds = items.tree, items.folds
        is_fold, is_node = tree.fold != NOBODY, tree.type >= Item.SUBSET
        self._places = np.append(0, np.cumsum(np.append(folds.nodes, 1)[tree.fold] + (is_fold & ~is_node)))
        sampled = (
            np.searchsorted(self._places, np.arange(_COLUMNS) * self._places[-1] // _COLUMNS, "right") - 1
        )
        leaves = np.flatnonzero(tree.end == np.arange(1, len(tree.end) + 1))
        self._leaves = leaves = leaves[np.searchsorted(leaves, sampled)]
        hidden = np.append(folds.height, 0)[tree.fold[leaves]] + (is_fold & ~is_node)[leaves]
        self._bottoms = tree.level[leaves] + hidden
        levels = int(self._bottoms.max()) + 1
        below_titles = (canvas.height - 14 * ROOT_LEVEL) / max(levels - ROOT_LEVEL, 1)
        heights = np.full(levels, min(below_titles, canvas.height / levels, 22))
        heights[:ROOT_LEVEL] = max(heights[0], 14)
        self._tops = np.append(0, np.cumsum(heights))

    def _tip(self, column: int) -> str:
        items, leaf = self._items, self._leaves[column]
        fold = self._tree.fold[leaf]
        if fold == NOBODY or not (cuts := np.cumsum(items.folds.cuts[fold]))[-1]:
            return items.colour(leaf)
        return items.rule_colour(int(np.searchsorted(cuts, column * _GOLDEN % 1 * cuts[-1], "right")))

    def _row(self, level: int, tips: np.ndarray) -> np.ndarray:
        tree, leaves, here = self._tree, self._leaves, np.flatnonzero(self._tree.level == level)
        owners = np.append(here, NOBODY)[np.searchsorted(here, leaves, "right") - 1]
        owners[tree.level[leaves] < level] = NOBODY
        starts = np.flatnonzero(np.diff(owners, prepend=-2))
        widths = np.diff(starts, append=_COLUMNS)
        is_tip = np.repeat(widths < _LEAST_BAR, widths) | ((owners == leaves) & (tree.fold[leaves] == NOBODY))
        row = np.where(is_tip | (owners == NOBODY), tips, _ANCHOR if level == 2 else _GHOST)
        row[starts[(widths >= _LEAST_BAR) & (owners[starts] != NOBODY)]] = _PAPER
        if level >= ROOT_LEVEL:
            row = np.where(tree.step[leaves] <= self._items.step, row, np.minimum(row, _GHOST))
        for start, width in zip(starts.tolist(), widths.tolist(), strict=True):
            if owners[start] != NOBODY:
                self._label(
                    owners[start], start, width, "ink" if row[start + width // 2] == _GHOST else "paper"
                )
        return np.where(self._bottoms >= level, row, _PAPER)

    def _label(self, item: int, start: int, columns: int, colour: str) -> None:
        level, unit = self._tree.level[item], self._canvas.width / _COLUMNS
        top, bottom = self._tops[level : level + 2]
        if bottom - top < 9 or columns * unit <= 12:
            return
        label = self._items.name(item) or " ".join(self._items.decisions(item))
        if text_width(label, 7) < columns * unit:
            self._canvas.text(label, (start + columns / 2) * unit, (top + bottom) / 2, 7, colour)

    def _point(self, item: int) -> tuple[float, float]:
        level = min(self._tree.level[item], len(self._tops) - 2)
        x = (self._places[item] + 0.5) / self._places[-1] * self._canvas.width
        return x, self._tops[level : level + 2].mean()

    def draw(self) -> None:
        canvas, items, tops = self._canvas, self._items, self._tops
        tips = [self._tip(column) for column in range(_COLUMNS)]
        names = ["paper", "ghost", "anchor", *sorted(set(tips))]
        tip_cells = np.array([names.index(tip) for tip in tips])
        cells = np.array([self._row(level, tip_cells) for level in range(len(tops) - 1)])
        canvas.image(names, cells[:ROOT_LEVEL], (0, canvas.width, tops[min(len(cells), ROOT_LEVEL)], 0))
        if len(cells) > ROOT_LEVEL:
            canvas.image(names, cells[ROOT_LEVEL:], (0, canvas.width, tops[-1], tops[ROOT_LEVEL]))
        rules = [[(0, top), (canvas.width, top)] for top in tops[1:]]
        canvas.lines(rules, "paper", min((tops[-1] - tops[-2]) / 14, 1))
        solved = np.flatnonzero((items.kinds == Kind.SOLUTION) & (self._tree.outcome <= items.step))
        canvas.marks([self._point(item) for item in solved.tolist()], SOLUTION, 4)
        if items.current != NOBODY:
            canvas.marks(self._point(items.current), ("o", "glow", "accent"), 4)

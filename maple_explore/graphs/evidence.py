"""Which two columns of a table hold the ends of its edges.

Ends draw on the same values, and seldom make a loop or repeat a pair. A counter never repeats, a time stamp
has its own range, and a layer or a kind of tie has few values. Evidence is counted in points, of which a
pair of true ends gets about eight.
"""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from maple_explore.graphs import columns as words

Pair = tuple[int, int]

_PLAUSIBLE = 2.0
_CLOSE = 1.5
_CLEAR = 2.5
_MAX_COLUMNS = 24
_SAMPLE_ROWS = 2000
_FEW_ROWS, _ENOUGH_ROWS = 4, 13
_INTEGER = re.compile(r"-?[0-9]{1,18}")


def sampled(n_rows: int) -> slice:
    """Select rows from all over a table in memory, enough for evidence."""
    return slice(None, None, n_rows // _SAMPLE_ROWS + 1)


class Verdict(NamedTuple):
    """The likeliest pair, then its rivals. With rivals it is a fair guess, unless it is ``unclear``."""

    pairs: list[Pair]
    unclear: bool = False


class Column:
    """What the sampled cells of a column have in common."""

    def __init__(self, cells: list[str], heading: str) -> None:
        self.heading = heading
        self.cells = [cell if (whole := words.as_integer(cell)) is None else str(whole) for cell in cells]
        self.counts = Counter(filter(None, self.cells))
        self.size = self.counts.total()
        self.numbers = [int(cell) for cell in self.cells if _INTEGER.fullmatch(cell)]
        measures = sum(count for cell, count in self.counts.items() if words.is_measure(cell))
        is_integer, is_measure = (count > 0.8 * self.size for count in (len(self.numbers), measures))
        self.kind = "integer" if is_integer else "measure" if is_measure else "text"
        self.never_repeats = len(self.counts) == self.size >= _FEW_ROWS
        self.is_counter = (
            self.never_repeats and self.numbers[:1] in ([0], [1]) and self.numbers == sorted(self.numbers)
        )

    @cached_property
    def span(self) -> tuple[int, int]:
        return min(self.numbers), max(self.numbers)

    @cached_property
    def shapes(self) -> set[str]:
        return {re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", cell[:40])) for cell in self.counts}

    @cached_property
    def could_be_times(self) -> bool:
        if self.kind != "integer":
            return self.kind == "measure"
        low, high = self.span
        return 1900 <= low <= high <= 2100 or 10**7 < low <= high < 2 * low


class Evidence:
    """A sample of a table's rows, in the file's order. ``weight`` is a column known not to be an end."""

    def __init__(
        self, rows: Sequence[Sequence[str]], headings: Sequence[str], weight: int | None = None
    ) -> None:
        self._rows, self._headings, self._weight = rows, headings, weight
        self._columns: dict[int, Column] = {}
        filled = {column for row in rows for column, cell in enumerate(row[:_MAX_COLUMNS]) if cell}
        self.filled = sorted(filled - {weight})

    def __getitem__(self, column: int) -> Column:
        if column not in self._columns:
            cells = [row[column] if column < len(row) else "" for row in self._rows]
            heading = self._headings[column] if column < len(self._headings) else ""
            self._columns[column] = Column(cells, heading)
        return self._columns[column]

    def shared(self, pair: Pair) -> float:
        """Return the share of the two columns' values that both hold."""
        first, second = (self[column].counts.keys() for column in pair)
        return len(first & second) / max(len(first | second), 1)

    def likeness(self, pair: Pair) -> float:
        """Give up to four points for shared values, and three for the same range or kind of name."""
        first, second = self[pair[0]], self[pair[1]]
        alike = 0.0
        if first.kind == second.kind == "integer":
            lows, highs = zip(first.span, second.span, strict=True)
            alike = max(min(highs) - max(lows) + 1, 0) / (max(highs) - min(lows) + 1)
        elif first.kind == second.kind and first.size and second.size:
            fewer, more = sorted((len(first.counts), len(second.counts)))
            alike = fewer / more * len(first.shapes & second.shapes) / len(first.shapes | second.shapes)
            # Names that are alike but never equal show little, unless hardly any repeats.
            alike *= 1 if self.shared(pair) else 0.6 * (first.kind == "text") * fewer / len(self._rows)
        return 4 * self.shared(pair) + 3 * alike

    def _edges(self, pair: Pair) -> list[tuple[str, str]]:
        return [edge for edge in zip(self[pair[0]].cells, self[pair[1]].cells, strict=True) if all(edge)]

    def points(self, pair: Pair) -> float:
        first, second = self[pair[0]], self[pair[1]]
        points = self.likeness(pair) + 3 * self._are_paired(pair)
        points -= 4 * sum(words.hints_at_an_attribute(column.heading) for column in (first, second))
        if self.shared(pair) and (edges := self._edges(pair)):
            by_chance = sum(count * second.counts[cell] for cell, count in first.counts.items()) / len(edges)
            loops = sum(tail == head for tail, head in edges)
            points += max(min(by_chance - 2.5 * loops, 3), -3)
            # Few values cannot tell many rows apart.
            points -= 2 * (1 - len(set(edges)) / len(edges))
        return points

    def is_no_vertex(self, column: int, ends: Pair) -> bool:
        """Tell whether a column looks like a counter, a time, a weight or a category beside these ends."""
        own = self[column]
        if own.kind == "measure" or words.hints_at_an_attribute(own.heading):
            return True
        vertices = self[ends[0]].counts.keys() | self[ends[1]].counts.keys()
        is_sorted = own.kind == "integer" and own.numbers in (sorted(own.numbers), sorted(own.numbers)[::-1])
        is_apart = len(vertices & own.counts.keys()) < len(own.counts) / 2
        return (
            2 * len(own.counts) <= min(len(vertices), own.size)
            or (own.never_repeats and column < min(ends))
            or (is_apart and (is_sorted or own.could_be_times))
        )

    def usual_pair(self) -> Pair:
        """Return the first two columns that are not empty, or headed as a row counter or a weight."""
        usable = [column for column in self.filled if not words.names_an_attribute(self[column].heading)]
        if self._headings and len(usable) > 2 and words.names_a_counter(self[usable[0]].heading):
            numbers = self[usable[0]].numbers
            if len(numbers) == len(self._rows) and numbers == sorted(set(numbers)):
                del usable[0]
        first, second, *_ = usable if len(usable) > 1 else self.filled if len(self.filled) > 1 else (0, 1)
        return first, second

    @cached_property
    def named_pair(self) -> Pair | None:
        """The pair that the headings name, unless it holds times and another could hold vertices."""
        pair = words.named_ends(self._headings)
        if pair is None or self._weight in pair or words.opens_a_series(self._headings, pair):
            return None
        headed = [self[column].heading.lower() for column in pair]
        if headed == ["start", "end"] or (headed == ["from", "to"] and self[pair[0]].could_be_times):
            others = combinations([column for column in self.filled if column not in pair], 2)
            if any(self.points(other) > _PLAUSIBLE for other in others):
                return None
        return pair

    def verdict(self) -> Verdict:
        if self.named_pair:
            return Verdict([self.named_pair, *self._rival_of_named(self.named_pair)])
        usual = self.usual_pair()
        usable = [c for c in self.filled if c in usual or 2 * self[c].size > len(self._rows)]
        if len(usable) < 3:
            return Verdict([usual])
        points = {pair: self.points(pair) for pair in combinations(usable, 2)}
        for pair in points.keys() - {usual}:
            points[pair] -= 3 * sum(self[column].is_counter for column in pair)
        plausible = [pair for pair in points if points[pair] >= _PLAUSIBLE and self.likeness(pair) > 1]
        # Ends usually come first and side by side, so each column that has no reason to be skipped costs.
        score = {pair: points[pair] - self._cost_of_skipping(pair) for pair in (usual, *plausible)}
        best = max(score, key=score.__getitem__)

        def rivals(of: Pair) -> list[Pair]:
            margin = _CLOSE + 12 / len(self._rows)  # Few rows leave more to chance.
            close = [pair for pair in plausible if points[pair] > points[of] - margin]
            better = [pair for pair in points if points[pair] > points[of] + 0.5 and self.shared(pair)]
            ranked = sorted(close, key=lambda pair: -score[pair]) or better
            return [pair for pair in ranked if not self._mirror(of, pair)][:2]

        if len(self._rows) < _FEW_ROWS:
            are_names = self[best[0]].kind != "measure" and not self.shared(usual) and self.shared(best)
            if are_names and not self[usual[0]].kind == self[usual[1]].kind == "integer":
                return Verdict([best, usual], unclear=True)
            return Verdict([usual])
        if self._mirror(usual, best) or not (self._overrules(best, usual) or self._outshines(best, usual)):
            return Verdict([usual, *rivals(usual)])
        if (self._is_star(usual) or self._are_two_sides(usual)) and not set(usual).isdisjoint(best):
            return Verdict([usual, best])
        is_alike = self.likeness(best) - self.likeness(usual) >= _CLOSE or self._are_paired(best)
        is_clear = is_alike and score[best] - score[usual] >= _CLEAR and self._overrules(best, usual)
        if is_clear and not rivals(best) and not self._could_be_chance(usual):
            return Verdict([best])
        are_of_a_kind = self[usual[0]].kind == self[usual[1]].kind != "measure"
        is_fair = self[usual[0]].kind == "integer" or self.shared(usual) or self[best[1]].kind != "text"
        if len(self._rows) < _ENOUGH_ROWS and are_of_a_kind and is_fair:
            return Verdict([usual, best])  # In so few rows, a weight often resembles an end by chance.
        return Verdict(list(dict.fromkeys([best, *rivals(best), usual])), unclear=True)

    def lies_on_its_side(self) -> bool:
        """Tell whether two rows could be the ends of an edge in each column, as in an ``edge_index``."""
        if len(self._rows) != 2 or self.named_pair:
            return False
        pairs = list(zip(*self._rows, strict=False))
        if len(pairs) > 2 and words.named_ends(pairs[0]):
            return True
        edges = [frozenset(pair) for pair in pairs if all(pair)]
        is_simple = len({edge for edge in edges if len(edge) == 2}) >= max(0.9 * len(edges), 3)
        return is_simple and (len(edges) > _MAX_COLUMNS or len(frozenset().union(*edges)) <= len(edges) + 1)

    def _could_be_chance(self, usual: Pair) -> bool:
        """In few rows, low ids that repeat are as likely a sorted list's hubs as its layers."""
        first, second = (self[column] for column in usual)
        if len(self._rows) >= _ENOUGH_ROWS or self._headings or not first.kind == second.kind == "integer":
            return False
        return not first.is_counter and first.span[1] <= second.span[1]

    def _is_star(self, pair: Pair) -> bool:
        hub, leaves = sorted((self[column] for column in pair), key=lambda column: len(column.counts))
        is_apart = hub.kind == leaves.kind and not self.shared(pair)
        return len(hub.counts) == 1 and leaves.never_repeats and is_apart

    def _are_two_sides(self, pair: Pair) -> bool:
        """Tell whether one column's ids count on from the other's, unlike a layer's, and no pair repeats."""
        first, second = (self[column] for column in pair)
        if not first.kind == second.kind == "integer" or first.never_repeats:
            return False
        (_, last), (following, _) = sorted((first.span, second.span))
        edges = self._edges(pair)
        return 0 < following - last <= 2 and len(set(edges)) == len(edges)

    def _rival_of_named(self, named: Pair) -> list[Pair]:
        """Source and target may be a database and a tissue, beside the columns Drug 1 and Drug 2."""
        pair = words.paired_columns([name * (at not in named) for at, name in enumerate(self._headings)])
        is_rival = pair and not self.shared(named) and self.shared(pair) and self.points(pair) > 2 * _CLEAR
        return [pair] if pair and is_rival else []

    def _are_paired(self, pair: Pair) -> bool:
        return words.are_paired(self[pair[0]].heading, self[pair[1]].heading)

    def _overrules(self, best: Pair, usual: Pair) -> bool:
        """Tell whether something speaks against the usual pair, and not only for another."""
        if set(usual).isdisjoint(best):
            # A sound pair of kinds, such as people and clubs, may well be followed by two like columns.
            return self.is_no_vertex(usual[0], best) or (
                self._are_paired(best) and self.likeness(usual) < _PLAUSIBLE
            )
        (dropped,) = set(usual) - set(best)
        are_unlike = self[usual[0]].kind != self[usual[1]].kind and self.shared(best) > 0
        return self.is_no_vertex(dropped, best) or self._are_paired(best) or are_unlike

    def _outshines(self, best: Pair, usual: Pair) -> bool:
        return not set(usual).isdisjoint(best) and self.likeness(usual) < 1 and self.points(best) > 2 * _CLEAR

    def _cost_of_skipping(self, pair: Pair) -> float:
        skipped = [column for column in self.filled if column < pair[1] and column != pair[0]]
        return sum(0.2 if self.is_no_vertex(column, pair) else 2 for column in skipped)

    def _mirror(self, pair: Pair, other: Pair) -> bool:
        """Tell whether two pairs give the same graph, as ids and names do."""
        ends, others = ([*self[first].cells, *self[second].cells] for first, second in (pair, other))
        return len(set(ends)) == len(set(others)) == len(set(zip(ends, others, strict=True))) and (
            pair == other or not set(pair) & set(other)
        )

    def weight_columns(self, ends: Pair) -> list[int]:
        """Return the columns that could hold the weights, narrowed by their headings."""
        if self._weight is not None:
            return [self._weight]
        numeric = [
            column
            for column in self.filled
            if column not in ends
            and 2 * sum(map(words.is_number, self[column].counts)) > len(self[column].counts)
        ]
        named = [column for column in numeric if words.names_a_weight(self[column].heading)]
        return named or [
            column
            for column in numeric
            if not (self[column].kind == "integer" and (column < min(ends) or self[column].could_be_times))
        ]

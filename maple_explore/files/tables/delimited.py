"""Splitting text into rows of cells: comments, quotes and the choice of delimiter."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple, Protocol

from maple_explore.files.cells import unescape_cell
from maple_explore.files.detection import BANNER
from maple_explore.files.errors import GraphFormatError
from maple_explore.files.source import Line, Source, is_natural, shown
from maple_explore.graphs.columns import named_ends

SAMPLE_ROWS = 200
SPACE = " "
# Stands for a cell of a sheet that has no value to read. It matters only in a column of vertices.
UNSAVED_FORMULA = "\0"
SPREADSHEET_ERROR = r"#(N/A|DIV/0!|NAME\?|REF!|VALUE!|NUM!|NULL!)$"

_DELIMITERS = ("\t", ";", "|", ",")
_PADDING = " \t\n\xa0"
_QUOTED = r'"((?:[^"]|"")*+)"'
_SPACED_CELL = re.compile(rf"{_QUOTED}(?![^ \t\n])|([^ \t\n]+)")
_MAX_CELL_LINES = 200


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def width(self) -> int:
        """The number of cells up to the last that is not empty."""
        width = len(self.cells)
        while width and not self.cells[width - 1]:
            width -= 1
        return width

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def __str__(self) -> str:
        return shown(" ".join(filter(None, self.cells)))


class Table(Protocol):
    """Rows that are not blank, which can be read more than once. A sheet has no delimiter."""

    delimiter: str
    opening_comments: list[Line]

    def rows(self) -> Iterator[Row]: ...


class TextTable:
    """The rows of a text file."""

    def __init__(self, source: Source) -> None:
        self._source = source
        chosen = source.options.comments
        self.markers = ("#", "%", "//") if chosen is None else tuple(chosen)
        self.opening_comments: list[Line] = []
        # The first skipped line that could as well be an edge from a name such as #python.
        self.doubtful_comment: Line | None = None
        self._skipped_line = 0
        declared, sample = self._read_opening()
        self.delimiter = source.options.delimiter or declared or self._guess_delimiter(sample)
        split = [_rough_cells(line, self.delimiter) for _, line in sample]
        self._usual_width = len(split[-1]) if split else 2
        self._has_marked_names = chosen is None and any(
            re.match(r"[#%]\w", cells[1]) for cells in split if len(cells) > 1
        )
        mark = re.escape(self.delimiter)
        padding = "[ ]*" if self.delimiter == "\t" else "[ \t]*"
        self._cell = re.compile(rf"(?s)(?:{padding}{_QUOTED}{padding}|(.*?))({mark}|\n?\Z)")

    def _read_opening(self) -> tuple[str | None, list[Line]]:
        declared = None
        sample: list[Line] = []
        for number, line in self._source.lines():
            stripped = line.strip()
            if not sample and (hint := re.fullmatch(r'"?sep=(.)"?[,;]*', line.strip(" \n"))):  # Excel's hint.
                declared, self._skipped_line = hint[1], number
            elif not sample and re.match(BANNER, stripped):
                self._skipped_line = number
            elif stripped.startswith(self.markers):
                if not sample and len(self.opening_comments) < SAMPLE_ROWS:
                    self.opening_comments.append((number, stripped))
            elif stripped:
                sample.append((number, line[:10_000].rstrip("\n")))
                if len(sample) == SAMPLE_ROWS:
                    break
        return declared, sample

    def _guess_delimiter(self, sample: list[Line]) -> str:
        lines = [line for _, line in sample] or [line for _, line in self.opening_comments[-1:]]
        headings = [line.lstrip("#%/") for _, line in self.opening_comments[-1:]] + lines[:20]
        # Commas in networkx's attributes, in a trailing comment or in a weight do not delimit.
        spaced = r"[^\s,;]+ +[^\s,;]+ +(\{.*|#.*|-?\d+,\d+)"
        if lines and all(re.fullmatch(spaced, line.strip()) for line in lines[len(lines) // 2 :]):
            return SPACE
        scores = {delimiter: _score(delimiter, lines, headings) for delimiter in (*_DELIMITERS, SPACE)}
        best = max(scores, key=scores.__getitem__)
        if best in ";|" and scores[best] == scores[","]:
            for number, line in sample:
                if re.search(r"(?<!\d),\S|,[^\s\d]", _without_quotes(line)):
                    raise GraphFormatError(
                        f"both {best!r} and ',' could separate the columns of {shown(line)}. "
                        "Pass delimiter=.",
                        number,
                    )
        return best

    def rows(self) -> Iterator[Row]:
        lines = self._source.lines()
        split = self._split_spaced if self.delimiter == SPACE else self._split_delimited
        for number, line in lines:
            if number == self._skipped_line or (
                line.lstrip().startswith(self.markers) and self._skips(number, line)
            ):
                continue
            cells = split(number, line, lines)
            if any(cells):
                yield Row(number, cells)

    def _skips(self, number: int, line: str) -> bool:
        """Tell whether a line that starts like a comment is one."""
        if self._source.options.comments is not None or not re.match(r"\s*[#%]\w", line):
            return True
        cells = _rough_cells(line, self.delimiter)
        if len(cells) != self._usual_width or named_ends(cells):
            return True
        if self._has_marked_names or re.match(SPREADSHEET_ERROR, cells[0]):
            return False
        self.doubtful_comment = self.doubtful_comment or (number, line)
        return True

    def _split_spaced(self, number: int, line: str, _: Iterator[Line]) -> list[str]:
        if '"' not in line and line.isascii():
            cells = line.split()
            if len(cells) <= 2 or not ("{" in line or any(marker in line for marker in self.markers)):
                return cells
        cells = []
        for quoted, bare in _SPACED_CELL.findall(line):
            if len(cells) >= 2 and bare.startswith(("{", *self.markers)):
                break
            if bare.startswith('"') and len(cells) < 2:
                raise GraphFormatError(f"a quote in {shown(line)} is not closed before a space.", number)
            if bare.strip(_PADDING) or not bare:
                cells.append(bare.strip(_PADDING) or quoted.replace('""', '"'))
        return cells

    def _split_delimited(self, number: int, line: str, following: Iterator[Line]) -> list[str]:
        if '"' not in line:
            cells = [cell.strip(_PADDING) for cell in line.split(self.delimiter)]
        else:
            more = islice(following, _MAX_CELL_LINES)
            while (complete := self._split_quoted(line)) is None:
                if not (continuation := next(more, None)):
                    raise GraphFormatError(f"a quote in {shown(line)} is never closed.", number)
                line += continuation[1]
            cells = complete
        return list(map(unescape_cell, cells)) if "'" in line else cells

    def _split_quoted(self, line: str) -> list[str] | None:
        """Return the cells, or None if a quoted one goes on in the next line."""
        cells, position = [], 0
        while match := self._cell.match(line, position):
            quoted, bare, delimiter = match.groups()
            if quoted is not None:
                cells.append(quoted.replace('""', '"'))
            elif bare.lstrip().startswith('"') and (bare.count('"') % 2 or "\n" in line.rstrip("\n")):
                return None
            else:
                cells.append(bare.strip(_PADDING))
            if delimiter != self.delimiter:
                break
            position = match.end()
        return cells


def _without_quotes(line: str) -> str:
    return (
        re.sub(r'"([^"]*)"', lambda match: re.sub(r"[\s,;|]", "_", match[1]), line) if '"' in line else line
    )


def _rough_cells(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in _without_quotes(line).split(None if delimiter == SPACE else delimiter)]


def _score(delimiter: str, lines: list[str], headings: list[str]) -> tuple[bool, float, float]:
    """Rank a delimiter: by a header that it reveals, by rows of integers, then by the rows it splits."""
    rows = [_rough_cells(line, delimiter) for line in lines]
    splits = sum(len(cells) > 1 for cells in rows) / max(len(rows), 1)
    pairs = [list(filter(None, cells))[:2] for cells in rows]
    integers = sum(len(pair) == 2 and all(map(is_natural, pair)) for pair in pairs) / max(len(rows), 1)
    named = any(named_ends(_rough_cells(line, delimiter)[:50]) for line in headings)
    if delimiter == SPACE:
        # Names often hold spaces, so these win only where no other delimiter is in most rows.
        named = named and not any(mark in line for line in headings[-1:] for mark in _DELIMITERS)
        return named and splits >= 0.5, integers * (integers > 0.5), 0.49
    return named and bool(rows) and (splits >= 0.5 or len(rows[-1]) > 1), integers * (integers > 0.5), splits

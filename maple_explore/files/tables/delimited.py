"""Splitting text into rows of cells: comments, quotes and the choice of delimiter."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from maple_explore.files.cells import unescape_cell
from maple_explore.files.errors import GraphFormatError
from maple_explore.files.format_names import MATRIX_MARKET_BANNER
from maple_explore.files.source import Line, Source, is_natural, shown
from maple_explore.graphs.columns import named_ends, names_two_ends

SAMPLE_ROWS = 200
SPACE = " "
# Stands for a cell of a sheet that has no value to read. It matters only in a column of vertices.
UNSAVED_FORMULA = "\0"
SPREADSHEET_ERROR = r"#(N/A|DIV/0!|NAME\?|REF!|VALUE!|NUM!|NULL!)$"

_DELIMITERS = ("\t", ";", "|", ",")
PADDING = " \t\n\xa0"
_QUOTED = r'"((?:[^"]|"")*+)"'
_SPACED_CELL = re.compile(rf"{_QUOTED}(?![^ \t\n])|([^ \t\n]+)")
_RULE = r"[+|: ]*---[-+|: \t]*"  # Under the header of a table from Markdown or a database.
_MAX_CELL_LINES = 200
_MAX_TITLES = 2
_PATCHES, _PATCH_ROWS, _PATCH_BYTES = 40, 50, 8192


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


class Table(ABC):
    """Rows that are not blank, which can be read more than once. A sheet has no delimiter."""

    delimiter: str
    opening_comments: list[Line]

    @abstractmethod
    def rows(self) -> Iterator[Row]: ...

    def sample(self, first_line: int = 0) -> list[list[str]]:
        """Return the cells of rows from all over, in order, since a sorted table opens untypically."""
        rows = [row.cells for row in self.rows() if row.line >= first_line]
        return rows[:: len(rows) // (_PATCHES * _PATCH_ROWS) + 1]

    def last_cells(self) -> list[str]:
        return []

    def drop_last(self) -> None:
        raise NotImplementedError


class TextTable(Table):
    """The rows of a text file."""

    def __init__(self, source: Source) -> None:
        self._source = source
        chosen = source.options.comments
        self.markers = ("#", "%", "//") if chosen is None else tuple(chosen)
        self.opening_comments: list[Line] = []
        # The first skipped line that could as well be an edge from a name such as #python.
        self.doubtful_comment: Line | None = None
        self._skipped_line = self._accepted_line = 0
        declared, sample = self._read_opening()
        if source.options.format == "sif" or source.suffix == ".sif":
            # Names may hold spaces if tabs delimit.
            declared = "\t" if any("\t" in line for _, line in sample) else declared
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
            elif (not sample and re.match(MATRIX_MARKET_BANNER, stripped)) or (
                len(sample) == 1 and re.fullmatch(_RULE, stripped)
            ):
                self._skipped_line = number
            elif stripped.startswith(self.markers):
                # A header behind # may follow a title.
                if len(sample) <= _MAX_TITLES and len(self.opening_comments) < SAMPLE_ROWS:
                    self.opening_comments.append((number, stripped))
            elif stripped:
                sample.append((number, line[:10_000].rstrip("\n")))
                if len(sample) == SAMPLE_ROWS:
                    break
        return declared, sample

    def _guess_delimiter(self, sample: list[Line]) -> str:
        lines = [line for _, line in sample] or [line for _, line in self.opening_comments[-1:]]
        headings = [line.lstrip("#%/") for _, line in self.opening_comments[-1:]] + lines[:20]
        # Commas in networkx's attributes, a trailing comment, a weight or R's row numbers do not delimit.
        spaced = r"[^\s,;]+ +[^\s,;]+ +(\{.*|#.*|-?\d+,\d+)|\[\d+,\] .*"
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
        return self._rows(self._source.lines())

    def sample(self, first_line: int = 0) -> list[list[str]]:
        text = self._source.text
        if len(text) <= _PATCHES * _PATCH_BYTES // 4:
            return super().sample(first_line)
        rows = [row.cells for row in islice((r for r in self.rows() if r.line >= first_line), _PATCH_ROWS)]
        start = self._source.offset_of(first_line + _PATCH_ROWS)
        step = max((len(text) - start) // _PATCHES, 1)
        for position in range(start, len(text), step):
            lines = text[position : position + min(step, _PATCH_BYTES)].splitlines()[1:-1]
            rows += self._cells_of(lines[:_PATCH_ROWS])
        return rows

    def _cells_of(self, lines: list[bytes]) -> list[list[str]]:
        """Split lines out of context, where a quoted cell may have lost its start or its end."""
        rows, doubtful = [], self.doubtful_comment
        with suppress(GraphFormatError):
            rows += [row.cells for row in self._rows((-1, line.decode(errors="replace")) for line in lines)]
        self.doubtful_comment = doubtful
        return rows

    def _last_line(self) -> bytes:
        return (self._source.text[-_PATCH_BYTES:].rstrip(b"\r\n\t ,;").splitlines() or [b""])[-1]

    def last_cells(self) -> list[str]:
        return (self._cells_of([self._last_line()]) or [[]])[0]

    def drop_last(self) -> None:
        self._source.text = self._source.text[: self._source.text.rindex(self._last_line())]

    def _rows(self, lines: Iterator[Line]) -> Iterator[Row]:
        split = self._split_spaced if self.delimiter == SPACE else self._split_delimited
        for number, line in lines:
            if number == self._skipped_line or (
                line.lstrip().startswith(self.markers) and self._skips(number, line)
            ):
                continue
            cells = split(number, line, lines)
            if any(cells):
                yield Row(number, cells)

    def accept_comment(self, number: int) -> None:
        """Stop doubting a line that has turned out to be the header."""
        self._accepted_line, self.doubtful_comment = number, None

    def _skips(self, number: int, line: str) -> bool:
        """Tell whether a line that starts like a comment is one."""
        if self._source.options.comments is not None or not re.match(r"\s*[#%]\w", line):
            return True
        cells = _rough_cells(line, self.delimiter)
        if number == self._accepted_line or len(cells) != self._usual_width or names_two_ends(cells):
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
                # networkx writes an edge's attributes as a dict.
                name = re.escape(str(self._source.options.weight or "weight"))
                weight = re.search(rf"[{{ ]'{name}': (?:np\.\w+\()?([^\s,)}}]+)", line)
                if weight and self._source.options.threshold is not None:
                    cells.append(weight[1])
                break
            if bare.startswith('"') and len(cells) < 2:
                raise GraphFormatError(f"a quote in {shown(line)} is not closed before a space.", number)
            if bare.strip(PADDING) or not bare:
                cells.append(bare.strip(PADDING) or quoted.replace('""', '"'))
        return cells

    def _split_delimited(self, number: int, line: str, following: Iterator[Line]) -> list[str]:
        if '"' not in line:
            cells = [cell.strip(PADDING) for cell in line.split(self.delimiter)]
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
                cells.append(bare.strip(PADDING))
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

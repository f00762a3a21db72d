"""The study file: a CSV table that grows by one row at a time and survives a kill."""

import csv
import io
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from maple_explore._files import PathLike, atomic_write
from maple_explore.files.cells import escape_cell, unescape_cell
from maple_explore.studies.rows import COLUMNS, Row

_FAMILY = "maple-explore-study-"
FORMAT = f"{_FAMILY}1"
_STORED = COLUMNS | {"content": str, "settings": str}
_HEADER = [*_STORED, "format"]  # the format comes last, so a row that has it is whole
_NEEDED = ("graph", "k", "method", "status", "settings")


def csv_line(values: Iterable[object]) -> str:
    """One CSV record, in which a spreadsheet finds no formula."""
    line = io.StringIO()
    cells = (escape_cell(value) if isinstance(value, str) else value for value in values)
    csv.writer(line).writerow(cells)
    return line.getvalue().removesuffix("\r\n") + "\n"


def _value(kind: type, cell: str) -> Any:
    if kind is bool:
        return {"true": True, "false": False}[cell.lower()]
    return None if not cell else unescape_cell(cell) if kind is str else kind(cell)


def _row(cells: list[str]) -> Row:
    if cells[-1] != FORMAT:
        raise ValueError
    row = {name: _value(kind, cell) for (name, kind), cell in zip(_STORED.items(), cells[:-1], strict=True)}
    if any(row[name] is None for name in _NEEDED):
        raise ValueError
    return row


def _is_cut_short(cells: list[str]) -> bool:
    return len(cells) < len(_HEADER) or (cells[-1] != FORMAT and FORMAT.startswith(cells[-1]))


def _parse(path: PathLike, data: bytes) -> tuple[list[Row], int]:
    """The rows, and the number of bytes before a last row that was cut short."""
    lines = data.splitlines(keepends=True)
    reader = csv.reader(line.decode("utf-8-sig", "replace") for line in lines)
    try:
        records = [(cells, reader.line_num) for cells in reader if cells]
    except csv.Error:
        records = []
    for cells, _ in records:
        if cells[-1].startswith(_FAMILY) and not FORMAT.startswith(cells[-1]):
            raise ValueError(f"{path} comes from a newer maple-explore. Upgrade the package to open it.")
    if not records or records[0][0] != _HEADER:
        raise ValueError(f"{path} is not a study file, or its columns were changed. Give another path.")
    if _is_cut_short(records[-1][0]):
        records.pop()
    rows = []
    for cells, line in records[1:]:
        try:
            rows.append(_row(cells))
        except (ValueError, KeyError):
            raise ValueError(
                f"{path}, line {line}: this row is damaged. Delete it to measure it again."
            ) from None
    return rows, sum(map(len, lines[: records[-1][1]]))


def read_rows(path: PathLike) -> list[Row]:
    """The latest row of each graph name and settings."""
    rows, _ = _parse(path, Path(path).read_bytes())
    return list({(row["graph"], row["settings"]): row for row in rows}.values())


class Journal:
    """The rows that a file holds, and adding to them. Without a path it holds nothing."""

    def __init__(self, path: PathLike | None) -> None:
        self._path = None if path is None else Path(path).absolute()
        rows = [] if self._path is None else self._open(self._path)
        self._by_name = {(row["graph"], row["settings"]): row for row in rows}
        self._by_content = {
            (row["content"], row["settings"]): row for row in rows if row["status"] != "error"
        }

    @staticmethod
    def _open(path: Path) -> list[Row]:
        data = path.read_bytes() if path.is_file() else b""
        rows, length = _parse(path, data) if data else ([], 0)
        whole = data[:length] or csv_line(_HEADER).encode()
        if not whole.endswith(b"\n"):
            whole += b"\n"
        if whole != data:
            with atomic_write(path) as file:
                file.write(whole)
        return rows

    def find(self, blank: Mapping[str, Any]) -> Row | None:
        """The stored measurement of this content with these settings, under the name that is asked for."""
        row = self._by_name.get((blank["graph"], blank["settings"]))
        if row is None or row["content"] != blank["content"] or row["status"] == "error":
            row = self._by_content.get((blank["content"], blank["settings"]))
        return None if row is None else row | {"graph": blank["graph"]}

    def add(self, row: Row) -> None:
        """Put the row on disk, unless it is there."""
        if self._path is None or self._by_name.get((row["graph"], row["settings"])) == row:
            return
        with open(self._path, "ab") as file:
            file.write(csv_line([*(row[name] for name in _STORED), FORMAT]).encode(errors="replace"))
            file.flush()
            os.fsync(file.fileno())

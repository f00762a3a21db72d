"""What a study's file already knows, and keeping each new row, also while the file cannot be written."""

import warnings
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from maple_explore._files import HELD_OPEN, PathLike
from maple_explore.graphs.graph import counted
from maple_explore.studies.file_format import StudyFile
from maple_explore.studies.rows import LABELS, Row

WAITING = ".waiting"


def _question(row: Row) -> tuple[Any, ...]:
    """What was asked, in the caller's words. A method's name stays when a release gives it new rules."""
    return tuple(row[name] for name in ("k", "method", "min_size", "time_limit", "node_limit"))


def _latest(rows: Iterable[Row]) -> dict[tuple[Any, ...], Row]:
    return {(row["graph"], _question(row)): row for row in rows}


def _files(path: PathLike) -> tuple[StudyFile, StudyFile]:
    """The study file, and the one beside it for rows that it could not take."""
    path = Path(path).absolute()
    return StudyFile(path), StudyFile(path.with_name(path.name + WAITING))


def _rows_in(*files: StudyFile) -> list[Row]:
    try:
        return [row for file in files if not file.is_blank for row in file.rows()]
    except PermissionError as error:
        raise PermissionError(error.errno, f"{error.strerror}. {HELD_OPEN}", error.filename) from None


def warn_of_other_rules(rows: list[Row], path: PathLike | None) -> None:
    """Say which of these rows come from another release's version of their method."""
    for method, count in Counter(row["method"] for row in rows).items():
        warnings.warn(
            f"{counted(count, 'row')} of {path} came from another version of the method {method!r}, with "
            "other rules. The answers hold, but the nodes and seconds do not compare with newer ones. "
            "To measure them again, give another path.",
            stacklevel=3,
        )


def read_rows(path: PathLike) -> list[Row]:
    """The latest row of each graph name and question."""
    file, waiting = _files(path)
    return list(_latest(file.rows() + _rows_in(waiting)).values())


def outdated(rows: list[Row]) -> list[Row]:
    """The rows whose question a later row answers with other rules."""
    measured = [row for row in rows if row["status"] != "error"]
    newest = {_question(row): row["settings"] for row in measured}
    return [row for row in measured if row["settings"] != newest[_question(row)]]


class Journal:
    """The rows that a file holds, and adding to them. Without a path it holds nothing."""

    def __init__(self, path: PathLike | None) -> None:
        self._files = None if path is None else _files(path)
        self._has_warned = False
        rows = _rows_in(*self._files or ())
        self._by_name = _latest(rows)
        measured = [row for row in rows if row["status"] != "error"]
        self._by_settings = {(row["content"], row["settings"]): row for row in measured}
        self._by_question = {(row["content"], _question(row)): row for row in measured}
        if self._files and self._files[0].is_blank:
            self._files[0].append([])  # a path that cannot be written is refused before any work

    def find(self, blank: Row) -> Row | None:
        """The stored measurement of this content for this question, under the names that are asked for."""
        content, question = blank["content"], _question(blank)
        candidates = [
            self._by_name.get((blank["graph"], question)),
            self._by_settings.get((content, blank["settings"])),
            self._by_question.get((content, question)),
        ]
        for row in filter(None, candidates):
            if row["content"] == content and row["status"] != "error":
                return row | {name: blank[name] for name in LABELS}
        return None

    def add(self, row: Row) -> None:
        """Put the row on disk, unless it is there."""
        if self._by_name.get((row["graph"], _question(row))) != row:
            self._write([row])

    def close(self) -> None:
        """Move any rows that still wait into the study file, if it is free by now."""
        self._write([])

    def _write(self, rows: list[Row]) -> None:
        if self._files is None:
            return
        file, waiting = self._files
        if not (due := _rows_in(waiting) + rows):
            return
        try:
            file.append(due)
        except PermissionError:  # on Windows, a spreadsheet locks the file that it shows
            waiting.append(rows)
            if not self._has_warned:
                self._has_warned = True
                warnings.warn(
                    f"Cannot write {file.path}: permission denied. {HELD_OPEN}. No row is "
                    f"lost: new ones wait in {waiting.path.name}, and move over once the file is free.",
                    stacklevel=1,
                )
        else:
            waiting.path.unlink(missing_ok=True)

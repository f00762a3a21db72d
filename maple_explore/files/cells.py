"""Keeping text as text in the CSV files that spreadsheets open."""

import re

# Text that already has apostrophes before such a sign gains one more, so escaping can be undone.
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20])")
_NEGATIVE_INTEGER = re.compile(r"-[0-9]+")


def escape_cell(label: object) -> str:
    """Return a label as text, with an apostrophe in front if a spreadsheet would run it as a formula.

    Examples
    --------
    >>> [escape_cell(label) for label in ["=1+1", "Ann", -3]]
    ["'=1+1", 'Ann', '-3']
    """
    text = str(label)
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_INTEGER.fullmatch(text) else text


def unescape_cell(cell: str) -> str:
    """Undo `escape_cell`."""
    return cell[1:] if cell.startswith("'") and escape_cell(cell[1:]) == cell else cell

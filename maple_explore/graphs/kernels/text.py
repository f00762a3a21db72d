"""Scanning lines of plain integer ids."""

import numpy as np
from numpy.typing import NDArray

from maple_explore._jit import kernel

# The kinds of byte. From BLANK on, each ends a field that blanks delimit; from DELIMITER on, any field.
OTHER, QUOTE, COMMENT, BRACE, BLANK, DELIMITER, LINE_END = range(7)
GAVE_UP = -1
_ZERO = ord("0")
_MAX_DIGITS = 18
_index = np.uint64


@kernel
def scan_lines(
    text: NDArray[np.uint8],
    position: int,
    kinds: NDArray[np.uint8],
    delimited: bool,
    prefix: int,
    columns: tuple[int, int],
    ends: NDArray[np.int64],
    widths: NDArray[np.int64],
) -> tuple[int, int]:
    """Read two columns of each line into ``ends`` until it is full; return the count and new position.

    The last byte of ``text`` must end a line. A line without a second id gets -1 for it. ``widths``
    counts the lines by their number of fields. At anything unusual the count is GAVE_UP.
    """
    field_end = DELIMITER if delimited else BLANK
    count = 0
    while position < len(text) and count < ends.shape[1]:
        kind = kinds[text[_index(position)]]
        if kind in (BLANK, LINE_END):
            position += 1
            continue
        if kind != COMMENT and prefix and text[_index(position)] != prefix:
            return GAVE_UP, position
        source = target = -1
        field = width = 0
        while kind != LINE_END:
            start = position
            if (kind == COMMENT and not field) or (COMMENT <= kind <= BRACE and field >= 2 and not delimited):
                while kinds[text[_index(position)]] != LINE_END:
                    position += 1
                break
            if field in columns:
                value = 0
                digit = np.uint8(text[_index(position)] - _ZERO)
                while digit < 10:
                    value = 10 * value + int(digit)
                    position += 1
                    digit = np.uint8(text[_index(position)] - _ZERO)
                length = position - start
                padded = length > 1 and text[_index(start)] == _ZERO
                if length > _MAX_DIGITS or padded or kinds[text[_index(position)]] < BLANK:
                    return GAVE_UP, position
                if length and field == columns[0]:
                    source = value
                elif length:
                    target = value
            else:
                while kinds[text[_index(position)]] < field_end:
                    if kinds[text[_index(position)]] == QUOTE:
                        return GAVE_UP, position
                    position += 1
            field += 1
            if position > start:
                width = field
            delimiters = 0
            kind = kinds[text[_index(position)]]
            while kind == BLANK or (kind == DELIMITER and not delimiters):
                delimiters += kind == DELIMITER
                position += 1
                kind = kinds[text[_index(position)]]
            if delimited and not delimiters and (kind != LINE_END or field == 1):
                return GAVE_UP, position
        position += 1
        if width:
            if source < 0 or (target < 0 and width != columns[0] + 1):
                return GAVE_UP, position
            ends[0, _index(count)], ends[1, _index(count)] = source, target
            widths[_index(min(width, len(widths) - 1) if target >= 0 else 1)] += 1
            count += 1
    return count, position

"""The fast path for large files whose vertices are plain integers."""

from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from maple_explore.files.source import Source

# Below this size Python is done before the compiled scanner has loaded.
COMPILED_FROM_BYTES = 2_000_000
_BLOCK = 1 << 14
_MAX_WIDTH = 64


class Scanned(NamedTuple):
    """Two ids for each line, the second -1 if it is absent, and the number of lines of each width."""

    ends: NDArray[np.signedinteger]
    widths: Counter[int]


def scan_integers(
    source: Source,
    first_line: int,
    columns: tuple[int, int] = (0, 1),
    delimiter: str = " ",
    comments: str = "#%",
    prefix: str = "",
) -> Scanned | None:
    """Read two columns from a line on. Return None if the file is small or needs a careful parser."""
    data = source.text
    plain_marks = len(delimiter) == 1 and (delimiter + comments).isascii()
    if len(data) < COMPILED_FROM_BYTES or not plain_marks or any(map(str.isdigit, delimiter + comments)):
        return None
    from maple_explore.files.kernels import text as scanner

    kinds = np.full(256, scanner.OTHER, np.uint8)
    for characters, kind in [
        ("{", scanner.BRACE),
        (comments, scanner.COMMENT),
        ('"', scanner.QUOTE),
        (" \t", scanner.BLANK),
        (delimiter.strip(" "), scanner.DELIMITER),
        ("\r\n", scanner.LINE_END),
    ]:
        kinds[list(characters.encode())] = kind
    settings = kinds, delimiter != " ", ord(prefix or "\0"), columns

    # The scanner relies on a final line break. Adding one to the last line alone spares a copy.
    start = source.offset_of(first_line)
    split = max(data.rfind(b"\n") + 1 or data.rfind(b"\r") + 1, start)
    block, widths = np.empty((2, _BLOCK), np.int64), np.zeros(_MAX_WIDTH + 1, np.int64)
    ends: NDArray[np.signedinteger] = np.empty((2, 0), np.int32)
    filled = 0
    for piece in (memoryview(data)[start:split], memoryview(data[split:] + b"\n")):
        text, position = np.frombuffer(piece, np.uint8), 0
        while position < len(text):
            before = position
            count, position = scanner.scan_lines(text, position, *settings, block, widths)
            if count == scanner.GAVE_UP:
                return None
            too_narrow = block[:, :count].max(initial=0) > np.iinfo(ends.dtype).max
            if too_narrow or filled + count > ends.shape[1]:
                expected = filled + count + int(1.1 * count * (len(text) - position) / (position - before))
                larger = np.empty((2, expected + _BLOCK), np.int64 if too_narrow else ends.dtype)
                larger[:, :filled] = ends[:, :filled]
                ends = larger
            ends[:, filled : filled + count] = block[:, :count]
            filled += count
    return Scanned(ends[:, :filled], +Counter(dict(enumerate(widths.tolist()))))

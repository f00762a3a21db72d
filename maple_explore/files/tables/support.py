"""How strongly a table's rows speak for a reading other than edges."""

from enum import IntEnum


class Support(IntEnum):
    NONE = 0
    FAINT = 1  # The rows are read as edges, with a doubt.
    LIKELY = 2  # The table is refused, with both readings on offer.
    CLEAR = 3

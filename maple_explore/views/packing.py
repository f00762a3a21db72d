"""The bytes that go to the browser. static/shared/source.js reads them."""

import json
import zlib
from typing import Any, NamedTuple

import numpy as np

_LARGEST_NARROW = 2**30  # so that differences fit 32 bits too


class Table(NamedTuple):
    """Some JSON, and some columns of integers."""

    facts: dict[str, Any]
    columns: dict[str, np.ndarray]


def _planes(column: np.ndarray) -> tuple[dict[str, Any], list[bytes]]:
    """A column is stored one byte plane after another, and one that never falls as its differences.

    Both make the long runs that deflate well.
    """
    is_wide = column.itemsize > 4 and bool(np.abs(column).max(initial=0) >= _LARGEST_NARROW)
    values: np.ndarray = np.array(column, np.int64 if is_wide else np.int32)
    rises = bool((values[1:] >= values[:-1]).all())
    if rises:
        values[1:] = np.diff(values)
    least = int(values.min(initial=0))
    values -= least
    width = (int(values.max(initial=0)).bit_length() + 7) // 8
    planes = [
        (values >> (8 * plane) if plane else values).astype(np.uint8).tobytes() for plane in range(width)
    ]
    return {"length": len(values), "rises": rises, "least": least, "width": width, "isWide": is_wide}, planes


def _common_length(old: np.ndarray, new: np.ndarray) -> int:
    length = min(len(old), len(new))
    return int(np.append(old[:length] != new[:length], True).argmax())


def pack(facts: dict[str, Any]) -> bytes:
    """Deflate some JSON."""
    return pack_table(Table(facts, {}))


def pack_table(table: Table, base: Table | None = None) -> bytes:
    """Deflate a table or, for a browser that holds ``base``, only the facts and column ends that differ."""
    old_facts, old_columns = base or ({}, {})
    facts = {
        name: fact for name, fact in table.facts.items() if name not in old_facts or old_facts[name] != fact
    }
    layout, content = [], []
    for name, column in table.columns.items():
        kept = _common_length(old_columns[name], column) if name in old_columns else 0
        about, planes = _planes(column[kept:])
        layout.append({"name": name, "kept": kept} | about)
        content += planes
    head = json.dumps({"facts": facts, "columns": layout}, separators=(",", ":")).encode()
    return zlib.compress(b"".join([len(head).to_bytes(4, "little"), head, *content]), 1)

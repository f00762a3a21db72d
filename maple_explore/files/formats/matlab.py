"""MATLAB files of versions 5 to 7. scipy reads them, once the sizes and types that it trusts are checked."""

import io
import math
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy.io

from maple_explore.files.containers import damage_reported
from maple_explore.files.errors import GraphFormatError
from maple_explore.files.formats.arrays import from_chosen
from maple_explore.files.source import Source
from maple_explore.graphs.graph import Graph

_HEADER = 128
_MATRIX, _COMPRESSED = 14, 15
_PLAIN_TYPES = {*range(1, 8), 9, 12, 13, 16, 17, 18}
_CELL, _STRUCT, _TEXT, _SPARSE, _LAST_NUMERIC = 1, 2, 4, 5, 15
_COMPLEX = 0x800
_CHUNK = 1 << 20


def read(source: Source) -> Graph:
    data = source.data
    if data.startswith(b"MATLAB 7.3"):
        raise GraphFormatError("this is a MATLAB 7.3 file, which is HDF5. Save it again with the flag -v7.")
    if data[124:_HEADER] not in (b"\0\1IM", b"\1\0MI"):
        raise GraphFormatError("this is no MATLAB file of version 5 to 7. Save it again with the flag -v7.")
    order = "<" if data[126:_HEADER] == b"IM" else ">"
    with damage_reported("MATLAB file"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        checked = [data[:_HEADER]]
        for body in _variables(source, order):
            if _is_plain(source, body, order, 1):
                checked += [struct.pack(f"{order}II", _MATRIX, len(body)), bytes(body)]
        loaded = scipy.io.loadmat(io.BytesIO(b"".join(checked)))
    named = (pair for name, value in loaded.items() for pair in _fields(name, value))
    return from_chosen(source, dict(named), 1)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """Yield the type and content of each element."""
    position = 0
    while position < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, position)
        start, following = position + 8, position + 8 + size + (-size % 8) * (kind != _COMPRESSED)
        if kind >> 16:  # Up to four bytes share a word with their tag.
            kind, size, start, following = kind & 0xFFFF, kind >> 16, position + 4, position + 8
        if start + size > min(following, len(data)):
            raise ValueError("an element is longer than its place")
        yield kind, data[start : start + size]
        position = following


def _variables(source: Source, order: str) -> Iterator[memoryview]:
    unpacked = 0
    for kind, content in _elements(memoryview(source.data)[_HEADER:], order):
        if kind == _COMPRESSED:
            stream, expanded, rest = zlib.decompressobj(), bytearray(), bytes(content)
            while chunk := stream.decompress(rest, _CHUNK):
                unpacked, rest = unpacked + len(chunk), stream.unconsumed_tail
                source.check_bytes(unpacked, len(source.data))
                expanded += chunk
            kind, content = next(_elements(memoryview(expanded), order), (0, content))
        if kind != _MATRIX:
            raise ValueError("a variable is no array")
        yield content


def _is_plain(source: Source, body: memoryview, order: str, depth: int) -> bool:
    """Check an array and all within it. Return False if it holds objects or functions, which are left out."""
    source.check_depth(depth)
    if not body:
        return depth > 1
    (_, flags), *parts = _elements(body, order)
    word = struct.unpack(f"{order}II", flags)[0]
    kind = word & 0xFF
    if kind not in (_CELL, _STRUCT) and not _TEXT <= kind <= _LAST_NUMERIC:
        return False
    shape = np.frombuffer(parts[0][1], f"{order}i4").tolist()
    n_plain = {_CELL: 2, _STRUCT: 4, _TEXT: 3}.get(kind) or 3 + 2 * (kind == _SPARSE) + bool(word & _COMPLEX)
    plain, inner = parts[:n_plain], parts[n_plain:]
    n_inner = math.prod(shape) * (kind in (_CELL, _STRUCT))
    if kind == _STRUCT:
        n_inner *= len(plain[3][1]) // struct.unpack(f"{order}i", plain[2][1])[0]
    if kind == _SPARSE:
        source.check_vertices(max(shape))
    if (
        not 2 <= len(shape) <= 32
        or min(shape) < 0
        or (kind != _SPARSE and math.prod(shape) > len(body))
        or [code in _PLAIN_TYPES for code, _ in plain] != [True] * n_plain
        or len(inner) != n_inner
        or any(code != _MATRIX for code, _ in inner)
    ):
        raise ValueError("an array does not hold what it declares")
    return all(_is_plain(source, content, order, depth + 1) for _, content in inner)


def _fields(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Yield a variable, or the fields of a struct such as SuiteSparse's ``Problem.A``."""
    if isinstance(value, np.ndarray) and value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _fields(f"{name}.{field}", value[field].item())
    else:
        yield name, value

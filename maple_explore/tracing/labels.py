"""A graph's labels as JSON. No code is stored, so labels of other types become text."""

import datetime
import json
import re
import warnings
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

_BEYOND_DATETIME = re.compile(r"NaT|.*\.\d{7}")  # pandas' missing time, and its nanoseconds


def _encode(label: Any) -> Any:
    """Raises TypeError for a type that could only be stored as code."""
    if isinstance(label, np.datetime64 | np.timedelta64):
        return {"numpy": [label.dtype.str, int(label.view(np.int64))]}
    if isinstance(label, np.generic):
        label = label.item()
    if label is None or isinstance(label, str | int | float):
        return label
    if isinstance(label, tuple | frozenset):
        return {"tuple" if isinstance(label, tuple) else "frozenset": [_encode(part) for part in label]}
    if isinstance(label, bytes):
        return {"bytes": label.hex()}
    if isinstance(label, datetime.date):
        return {"datetime" if isinstance(label, datetime.datetime) else "date": label.isoformat()}
    raise TypeError(f"Labels of type {type(label).__name__}")


def _moment(text: str) -> Hashable:
    if not _BEYOND_DATETIME.match(text):
        return datetime.datetime.fromisoformat(text)
    import pandas as pd

    return pd.Timestamp(text)


def _numpy_time(stored: list[Any]) -> Hashable:
    if np.dtype(stored[0]).kind not in "mM":
        raise ValueError(f"a label has the type {stored[0]}")
    return np.int64(stored[1]).view(stored[0])


def _decode(stored: Any) -> Hashable:
    if not isinstance(stored, dict):
        return stored
    ((kind, value),) = stored.items()
    if kind in ("tuple", "frozenset"):
        return (tuple if kind == "tuple" else frozenset)(map(_decode, value))
    readers = {"bytes": bytes.fromhex, "date": datetime.date.fromisoformat, "datetime": _moment}
    return _numpy_time(value) if kind == "numpy" else readers[kind](value)


def decode_labels(stored: Any) -> Sequence[Hashable]:
    return range(*stored["range"]) if isinstance(stored, dict) else [_decode(label) for label in stored]


def encode_labels(labels: Sequence[Hashable]) -> Any:
    """Something that `decode_labels` turns into as many distinct labels, whatever these are."""
    if isinstance(labels, range):
        return {"range": [labels.start, labels.stop, labels.step]}
    try:
        stored = [_encode(label) for label in labels]
        if len(set(decode_labels(json.loads(json.dumps(stored))))) == len(labels):
            return stored
        cause = "Labels that only their identity or type tells apart"
    except TypeError as error:
        cause = str(error)
    except (ValueError, OverflowError):
        cause = "Labels beyond the range of their type's text"
    warnings.warn(f"{cause} cannot be stored as data, so all are saved as text.", stacklevel=5)
    texts = [str(label) for label in labels]
    return texts if len(set(texts)) == len(texts) else [f"{text} #{at}" for at, text in enumerate(texts)]

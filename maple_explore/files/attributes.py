"""Vertex attributes on their way into a file: one type for each, and a text for each vertex."""

import math
import sys
from collections.abc import Collection, Iterable, Set
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from maple_explore.graphs.convert import is_instance
from maple_explore.graphs.graph import Graph


class Attribute(NamedTuple):
    """``type`` is a name that GraphML and GEXF share. A vertex without a value has the text None."""

    name: str
    type: str
    texts: list[str | None]


def vertex_attributes(graph: Graph, attributes: Any) -> list[Attribute]:
    """Return what the caller gave as ``attributes=``, in the order of the vertices."""
    if not hasattr(attributes, "items"):
        raise TypeError('attributes needs a name for each attribute, as in {"member": result.vertices}.')
    labels = set(graph.labels)
    result = []
    for name, given in attributes.items():
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise TypeError(
                f"The attribute {name!r} must map labels to values, or be a set of vertices, not {given!r}. "
                'Write attributes={"name": {label: value}}.'
            )
        if hasattr(given, "items"):
            values, missing = dict(given.items()), None
        else:
            listed = list(given)
            values, missing = dict.fromkeys(listed, True), False
            if len(values) < len(listed):
                raise ValueError(
                    f"The attribute {name!r} repeats a vertex. If these are values, pass a dict by label."
                )
        if unknown := [label for label in values if label not in labels]:
            raise ValueError(
                f"The attribute {name!r} names {unknown[0]!r}, which is not a vertex. Use the graph's labels."
            )
        result.append(_typed(name, [values.get(label, missing) for label in graph.labels]))
    return result


def own_attributes(graph: Any) -> list[Attribute]:
    """Return the vertex attributes that a networkx or igraph graph carries."""
    if is_instance(graph, "networkx", "Graph"):
        names = dict.fromkeys(name for values in graph.nodes.values() for name in values)
        return [_typed(name, [values.get(name) for values in graph.nodes.values()]) for name in names]
    if is_instance(graph, "igraph", "Graph"):
        return [_typed(name, graph.vs[name]) for name in graph.vs.attributes()]
    return []


def _typed(name: object, values: list[Any]) -> Attribute:
    values = [None if _is_missing(value) else value for value in values]
    present = [value for value in values if value is not None]
    numbers = all(isinstance(value, Real) and not isinstance(value, np.timedelta64) for value in present)
    if all(isinstance(value, bool | np.bool_) for value in present):
        type, spell = "boolean", lambda value: str(value).lower()
    elif numbers and all(isinstance(value, Integral) and abs(int(value)) < 2**63 for value in present):
        type, spell = "long", lambda value: str(int(value))
    elif numbers and all(not isinstance(value, Integral) or abs(int(value)) < 2**53 for value in present):
        type, spell = "double", lambda value: repr(float(value)).replace("inf", "INF")
    else:
        type, spell = "string", _text
    return Attribute(str(name), type, [None if value is None else spell(value) for value in values])


def _is_missing(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    if pandas and (value is pandas.NA or value is pandas.NaT):
        return True
    return value is None or (isinstance(value, float | np.floating) and math.isnan(value))


def _text(value: Any) -> str:
    if isinstance(value, Set):
        value = sorted(value, key=lambda item: (0, item) if isinstance(item, Real) else (1, str(item)))
    is_list = isinstance(value, Collection) and not isinstance(value, str | bytes | dict)
    return ", ".join(map(str, value)) if is_list else str(value)

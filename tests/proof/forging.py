"""Writing events by hand, and changing real traces."""

from dataclasses import replace

import numpy as np
import pytest

import maple_explore as mx
from maple_explore.engine.events import EVENT, Action, Kind, Rule
from maple_explore.graphs import from_edges

# Each vertex v of the 5-cycle misses v + 2 and v + 3. Its largest 2-plex has 3 vertices.
CYCLE = from_edges(range(5), [1, 2, 3, 4, 0], 5)

_FORMS = {kind.label: (kind, Action.NONE) for kind in Kind}
_FORMS |= {action.label: (Kind.REDUCTION, action) for action in Action}
_FORMS |= {"+": (Kind.DECISION, Action.KEEP), "-": (Kind.DECISION, Action.DELETE)}
_RULES = {rule.label: rule for rule in Rule}


def _event(form, rule, vertices=".", value=0, limit=0):
    named = [] if vertices == "." else list(map(int, vertices.split(",")))
    return *_FORMS[form], _RULES[rule], *[*named, -1, -1][:2], int(value), int(limit)


def events(script):
    """Parse ``form rule vertex,other value limit; ...``.

    A form is a kind, a reduction's action, or + or - for a decision. A dot stands for no vertex.
    """
    return np.array([_event(*text.split()) for text in script.split(";") if text.strip()], EVENT)


def opened(p, *fixed):
    """The whole cycle as one case."""
    return f"target sweep . {p}; anchor whole-graph . 5 {p};" + "".join(f"+ given {v};" for v in fixed)


def altered(trace, log=None, graph=None, **result):
    log = trace.array if log is None else log
    return mx.Trace(graph or trace.graph, replace(trace.result, **result), [log.copy()], True, trace._given)


def refusal(check, *arguments, **options):
    with pytest.raises(mx.VerificationError) as caught:
        check(*arguments, **options)
    return caught.value

import numpy as np
import pytest

import maple_explore as mx
from tests.oracles import random_adjacency

GRAPH = mx.datasets.example("wide-gap")


class Everything:
    def __init__(self):
        self.seen = []
        for kind in ("node", "reduction", "cut", "anchor", "incumbent"):
            setattr(self, f"on_{kind}", lambda event, kind=kind: self.seen.append((kind, event)))


@pytest.mark.parametrize("method", ["fast", "maple", "maple-com"])
def test_hooks_get_the_traces_events_in_order_with_labels(method):
    hook = Everything()
    result = mx.solve(GRAPH, 2, method=method, hooks=[hook])
    trace = mx.trace(GRAPH, 2, method=method)
    events = trace.events[trace.events.kind.isin(["node", "reduction", "cut", "anchor", "incumbent"])]
    assert [(event.step, kind) for kind, event in hook.seen] == list(events.kind.items())
    for kind, event in hook.seen:
        row, state = events.loc[event.step], trace.state_at(event.step)
        if kind == "node":
            parent = trace.nodes.parent.fillna(-1)[event.node]
            assert (event.node, -1 if event.parent is None else event.parent) == (state.node, parent)
        elif kind == "anchor":
            assert (event.vertices, event.p) == (state.anchor, state.p)
        elif kind == "incumbent":
            assert event.vertices == state.incumbent
        else:
            assert (event.rule, event.vertex, event.value, event.limit) == (
                row.rule,
                row.vertex,
                row.value,
                row.limit,
            )
    assert result.stats == trace.result.stats


def test_a_hook_stops_the_search_where_it_is():
    class StopAtFifth:
        def on_node(self, event):
            if event.node == 4:
                raise mx.StopSearch

    result = mx.solve(GRAPH, 2, method="maple", hooks=[StopAtFifth()])
    assert (result.optimal, result.stop_reason, result.stats.nodes) == (False, "hook", 5)
    assert mx.is_kplex(GRAPH, result.vertices, 2) and result.upper_bound >= 8


def test_an_exception_in_a_hook_reaches_the_caller():
    class Broken:
        def on_cut(self, event):
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        mx.solve(GRAPH, 2, hooks=[Broken()])


def test_a_batch_hook_may_keep_its_arrays():
    class Keeper:
        batches = ()

        def on_events(self, events):
            self.batches += (events,)

    adjacency, hook = random_adjacency(0, 80, 0.6), Keeper()
    mx.solve(adjacency, 2, hooks=[hook])
    assert len(hook.batches) > 10
    assert np.array_equal(np.concatenate(hook.batches), mx.trace(adjacency, 2).array)


def test_tracing_uses_one_thread_and_says_so():
    with pytest.warns(UserWarning, match="one thread"):
        trace = mx.trace(GRAPH, 2, threads=2)
    assert trace.result.stats == mx.solve(GRAPH, 2).stats

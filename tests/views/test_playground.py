import networkx as nx
import pytest

import maple_explore as mx


def test_every_example_opens_with_its_own_k():
    view = mx.playground()
    for name, (k, _) in mx.datasets.EXAMPLES.items():
        view._example.value = name
        assert (view.trace.graph, view.trace.result.k) == (mx.datasets.example(name), k)
        assert view.explorer.step == len(view.trace) - 1


def test_it_starts_from_the_callers_graph_k_and_method():
    method = mx.Method(branching="pivot").without("truss")
    view = mx.playground(nx.cycle_graph("abcdefghijkl"), 9, method=method)
    result = view.trace.result
    assert (result.k, result.method, result.size) == (9, method, 10)


def test_a_change_of_preset_traces_once():
    view, editions = mx.playground(), []
    view.explorer.observe(editions.append, "_opening")
    view._method.value = "fast"
    assert len(editions) == 1 and view.trace.result.method == mx.Method()


def test_the_guide_says_what_each_switch_did():
    view = mx.playground("two-pivots")

    def row():
        return view._guide.value.split('"row">partition-bound')[1].split("</tr>")[0]

    assert f"{view.trace.result.stats.rules['partition-bound']} uses" in row() and "The parts force" in row()
    view._rules["partition-bound"].value = False
    assert "Off." in row()


def test_bad_input_is_refused():
    with pytest.raises(ValueError, match=r"mx\.explore"):
        mx.playground(nx.path_graph(101))
    with pytest.raises(ValueError, match="k must"):
        mx.playground(k=0)
    with pytest.raises(ValueError, match="first-tree"):
        mx.playground("first-three")

"""No field of the result may weaken the check, or claim more than was checked."""

import json
import zipfile
from dataclasses import fields, replace

import networkx as nx
import pytest

import maple_explore as mx
from maple_explore.cli import main
from maple_explore.proof.faults import Fault
from maple_explore.proof.verifier import prove_bound
from maple_explore.solver.result import Stats
from tests import oracles
from tests.proof.forging import CYCLE, altered, refusal

GRAPH = mx.datasets.example("wide-gap")


@pytest.fixture(scope="module")
def trace():
    return mx.trace(GRAPH, 2, method="maple")


def saved_with(trace, path, **changes):
    """Save it, and edit the file's header as a user with an editor would. ``a__b`` is a nested key."""
    trace.save(path)
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    header = json.loads(members["trace.json"])
    for key, value in changes.items():
        *outer, name = key.split("__")
        (header[outer[0]] if outer else header)[name] = value
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in {**members, "trace.json": json.dumps(header)}.items():
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize(
    ("fault", "changes"),
    [
        (Fault.OTHER_QUESTION, {"given": []}),
        (Fault.OTHER_QUESTION, {"given": [], "result__min_size": 8}),
        (Fault.CUT_SHORT, {"complete": False}),
        (Fault.STOPPED, {"result__stop_reason": "time_limit"}),
        (Fault.UPPER_BOUND, {"result__upper_bound": 7}),
        (Fault.UPPER_BOUND, {"result__upper_bound": 9}),
        (Fault.NOT_RULED_OUT, {"result__vertices": [0]}),
        (Fault.NOT_RULED_OUT, {"result__vertices": []}),
        (Fault.NOT_RULED_OUT, {"result__vertices": [], "result__min_size": 8}),
        (Fault.FALSE_ANSWER, {"result__vertices": list(range(9))}),
        (Fault.ANSWER_TOO_SMALL, {"result__min_size": 9}),
        (Fault.WRONG_BOUND, {"result__k": 3}),
        (Fault.FALSE_INCUMBENT, {"result__containing": list(range(9))}),
        (Fault.RULE_IS_OFF, {"method__rules": []}),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_an_edited_header(trace, tmp_path, fault, changes):
    path = saved_with(trace, tmp_path / "edited.trace", **changes)
    assert refusal(mx.load_trace(path).verify)._fault == fault
    assert main(["verify", str(path)]) == 1


def test_a_constrained_trace_proves_nothing_about_a_wider_question(tmp_path):
    path, graph = tmp_path / "edited.trace", nx.disjoint_union(nx.complete_graph(3), nx.complete_graph(3))
    graph.add_edge(6, 7)
    joined, holding = mx.trace(graph, 4, connected=True), mx.trace(graph, 1, containing=[6])
    assert joined.verify().claim == "the maximum connected 4-plex has 3 vertices."
    assert holding.verify().claim == "the maximum 1-plex with the given vertex has 2 vertices."
    for trace, changes in (
        (joined, {"result__connected": False}),
        (joined, {"given": []}),
        (holding, {"result__containing": []}),
        (holding, {"result__containing": [0]}),
        (holding, {"given": [6]}),
        (mx.trace(graph, 4), {"result__connected": True}),
    ):
        assert refusal(mx.load_trace(saved_with(trace, path, **changes)).verify)


def test_a_question_that_cannot_be_asked(trace):
    assert refusal(altered(trace, k=0).verify)._fault == Fault.BAD_QUESTION
    for vertex in (-1, GRAPH.n_vertices):
        forged = mx.Trace(GRAPH, trace.result, [trace.array], True, (vertex,))
        assert refusal(forged.verify)._fault == Fault.BAD_QUESTION


def test_an_answer_with_a_vertex_that_the_graph_lacks(trace):
    vertices = frozenset([*sorted(trace.result.vertices)[1:], "nobody"])
    assert refusal(altered(trace, vertices=vertices).verify)._fault == Fault.FALSE_ANSWER


@pytest.mark.filterwarnings("ignore:Recording stopped")
def test_an_incomplete_trace_is_no_proof_whatever_it_says():
    cut_short = mx.trace(GRAPH, 2, method="maple", max_events=50)
    stopped = mx.trace(GRAPH, 2, method="maple", node_limit=3)
    assert "max_events" in str(refusal(cut_short.verify))
    assert "node_limit" in str(refusal(stopped.verify))
    for forged in (altered(cut_short), altered(stopped, stop_reason="finished")):
        assert refusal(forged.verify)._fault == Fault.NOT_RULED_OUT


def test_a_dbdd_trace_answers_only_its_own_instance(tmp_path):
    path, star = tmp_path / "edited.trace", mx.Graph([0, 3, 4, 5, 6], [1, 2, 3, 0, 0, 0])
    impossible, possible = mx.trace_dbdd(star, 1, 1, [1, 2, 3]), mx.trace_dbdd(star, 1, 3)
    for trace, fault, changes in (
        (impossible, Fault.NOT_GIVEN, {"given": []}),
        (impossible, Fault.NOT_GIVEN, {"given": None}),
        (impossible, Fault.OTHER_QUESTION, {"given": [0, 1]}),
        (impossible, Fault.OTHER_QUESTION, {"result__min_size": 2}),
        (possible, Fault.NOT_RULED_OUT, {"given": None}),
    ):
        assert refusal(mx.load_trace(saved_with(trace, path, **changes)).verify)._fault == fault


def _changed(value):
    return {**value, next(iter(value)): 10**6} if isinstance(value, dict) else value + 1


@pytest.mark.parametrize("name", [f.name for f in fields(Stats) if f.compare and f.name != "funnel"])
def test_every_statistic_is_recounted(trace, name):
    stats = trace.result.stats
    error = refusal(altered(trace, stats=replace(stats, **{name: _changed(getattr(stats, name))})).verify)
    assert error._fault == Fault.WRONG_STATS and name in str(error)


def test_the_funnel_is_recounted():
    trace = mx.trace(oracles.random_adjacency(3, 40, 0.2), 1, method="maple")
    funnel = trace.result.stats.funnel
    assert len(funnel) > 1
    forged = [(), (*funnel, ("core", 0, 1))]
    for row, (step, vertices, edges) in enumerate(funnel):
        for wrong in (
            ("budget", vertices, edges),
            (step, vertices + 50, edges),
            (step, vertices, edges + 500),
        ):
            forged.append((*funnel[:row], wrong, *funnel[row + 1 :]))
    for rows in forged:
        error = refusal(altered(trace, stats=replace(trace.result.stats, funnel=rows)).verify)
        assert error._fault == Fault.WRONG_FUNNEL


class _Forward:
    def __init__(self, feed):
        self.on_events = feed


def test_a_bound_from_a_live_search():
    def search(min_size):
        return lambda feed: mx.solve(CYCLE, 2, min_size=min_size, hooks=[_Forward(feed)])

    assert prove_bound(CYCLE, 2, 3, search(4)).claim == "no 2-plex has more than 3 vertices."
    for upper, min_size in ((2, 3), (3, 5)):
        assert refusal(prove_bound, CYCLE, 2, upper, search(min_size))._fault == Fault.BOUND_UNPROVED

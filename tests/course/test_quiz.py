import networkx as nx
import pytest

import maple_explore as mx
from maple_explore.course import quiz
from maple_explore.course.questions import KINDS

METHODS = ["fast", "maple", "maple-com", "maple-hyb", "maple-ngr", "maple-nbd"]


def right_answers(trace, question):
    """From the trace's own tables, without the quiz's reasoning."""
    event, before = trace.events.loc[question.reveal], trace.state_at(question.step)
    if question.kind == "rule":
        return {"branch" if event["kind"] == "branch" else event["rule"]}
    if question.kind == "children":
        return {trace.nodes["children"][event["node"]]}
    if question.kind == "anchor":
        return {"yes" if event["rule"] in ("degree-bound", "support-bound") else "no"}
    graph = nx.empty_graph(before.live)
    graph.add_edges_from(before.edges)
    least = min(degree for _, degree in graph.degree)  # the pivot has the most missing edges
    return {vertex for vertex in question.choices if graph.degree[vertex] == least}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("n", "density", "k"), [(30, 0.8, 2), (22, 0.6, 4)])
def test_exactly_the_right_choices_are_accepted(method, n, density, k):
    trace = mx.trace(mx.datasets.gnp(n, density, seed=1), k, method=method)
    view = quiz(trace, KINDS, questions=30)
    assert 20 < len(view.questions) <= 30
    for question in view.questions:
        assert view.explorer.horizon == view.explorer.step == question.step < question.reveal
        accepted = {choice for choice in question.choices if view.answer(choice)}
        assert accepted == right_answers(trace, question) != set()
        assert view.explorer.step == question.reveal
        view.next()


def test_a_large_k_offers_the_right_number_of_children():
    trace = mx.trace_dbdd(mx.datasets.gnp(30, 0.6), 11, 9, method="maple-nbd", node_limit=3000)
    for question in quiz(trace, "children", questions=40).questions:
        assert right_answers(trace, question) <= set(question.choices)


@pytest.fixture
def view():
    return quiz(mx.trace(mx.datasets.example("two-pivots"), 2, method="maple-nbd"))


def test_by_default_it_varies_its_questions_about_dbdd(view):
    assert {question.kind for question in view.questions} == {"rule", "pivot", "children"}
    assert len({question.reveal for question in view.questions}) == len(view.questions)


def test_only_the_first_answer_scores_and_the_end_opens_the_trace(view):
    first, second, *rest = view.questions
    right = min(right_answers(view.explorer.trace, first))
    view.answer(next(choice for choice in first.choices if not first._verdicts[choice]))
    assert view.answer(right) and view.score == (0, 1)
    view.next()
    view.answer(min(right_answers(view.explorer.trace, second)))
    for _ in [second, *rest]:
        view.next()
    assert view.question is view.explorer.horizon is None and view.score == (1, 2)
    with pytest.raises(ValueError, match="over"):
        view.answer(right)
    view.next()
    assert view.question == first and view.score == (0, 0) and view.explorer.step == first.step


def test_a_wrong_rule_is_refuted_with_the_numbers():
    view = quiz(mx.trace_dbdd(nx.cycle_graph(7), 1, 2, method="maple-nbd"), "rule", questions=50)
    message = view.answer("high-degree").message
    assert "is 2, not above d + t = 3" in message and "the search branches" in message


@pytest.mark.parametrize(
    "record",
    [
        lambda: mx.trace(nx.karate_club_graph(), 2),
        lambda: mx.trace(mx.datasets.planted_kplex(30_000, 8, 20, 2), 2),
        lambda: mx.trace(mx.datasets.gnp(60, 0.8), 3, node_limit=40),
        lambda: mx.trace_dbdd(nx.path_graph(2), 1, 0),
    ],
    ids=["no search", "large", "stopped", "one node"],
)
def test_any_trace_has_a_question_with_a_right_answer(record):
    view = quiz(record())
    assert any(view.answer(choice) for choice in view.question.choices)


def test_labels_stay_text():
    graph = nx.relabel_nodes(nx.cycle_graph(7), lambda v: f"<img src={v}>")
    view = quiz(mx.trace_dbdd(graph, 1, 2, method="maple-nbd"), "children")
    view.answer(1)
    assert "&lt;img" in view._prompt.value and "&lt;img" in view._reply.value


def test_bad_input_names_the_fix(view):
    with pytest.raises(ValueError, match="not a choice"):
        view.answer("nonsense")
    with pytest.raises(ValueError, match="Choose from: rule, pivot"):
        quiz(view.explorer.trace, "bound")
    with pytest.raises(ValueError, match="method='maple'"):
        quiz(mx.trace(mx.datasets.gnp(30, 0.8), 2), "pivot")

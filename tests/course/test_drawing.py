import networkx as nx
import pytest
from matplotlib.figure import Figure

from maple_explore.course import draw, draw_order


def test_a_marked_set_shows_its_edges_and_dashes_those_that_it_misses():
    axes = draw(nx.cycle_graph(6), [0, 1, 2, 3]).axes[0]
    assert [len(lines.get_segments()) for lines in axes.collections] == [6, 3, 3]


def test_subgraphs_keep_their_places():
    graph, pos = nx.path_graph(4), {v: (v, v * v) for v in range(4)}
    whole, part = (draw(each, pos=pos).axes[0] for each in (graph, graph.subgraph([0, 1])))
    assert (whole.get_xlim(), whole.get_ylim()) == (part.get_xlim(), part.get_ylim())


def test_an_order_shows_the_later_neighbours():
    texts = [text.get_text() for text in draw_order(nx.star_graph(3), [1, 0, 2, 3]).axes[0].texts]
    assert texts[:4] == ["1", "2", "0", "0"]


def test_labels_are_never_read_as_formulas():
    graph = nx.Graph([(r"$\oops$", "b")])
    assert draw(graph, {r"$\oops$": ["b"]}, title=r"$\oops$")._repr_png_()
    assert draw_order(graph, list(graph))._repr_png_()


def test_given_axes_are_drawn_on_and_nothing_is_returned():
    axes = Figure().subplots()
    assert draw(nx.path_graph(3), ax=axes) is None and len(axes.texts) == 3


def test_sets_differ_in_shape_and_a_drawing_says_what_it_shows():
    figure = draw(nx.path_graph(4), {"a": [0], "none": [], "b": [1], "c": [2]}, title="A path")
    assert len({line.get_marker() for line in figure.axes[0].lines[:3]}) == 3
    assert figure.alt == (
        "A path; vertices: {0, 1, 2, 3}; edges: 0 to 1, 1 to 2, 2 to 3; a: {0}; b: {1}; c: {2}."
    )


def test_bad_input_names_the_fix():
    with pytest.raises(ValueError, match="Draw a subgraph"):
        draw(nx.path_graph(61))
    with pytest.raises(ValueError, match="no vertex 9"):
        draw(nx.path_graph(3), [9])
    with pytest.raises(ValueError, match="every vertex"):
        draw_order(nx.path_graph(3), [0, 1, 1])


def test_a_kplex_of_a_weighted_graph_is_drawn_without_a_warning(recwarn):
    assert len(draw(nx.karate_club_graph().subgraph([0, 1, 2, 3, 7, 13])).axes[0].texts) == 6
    assert not recwarn.list

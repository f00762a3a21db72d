"""The formats that declare their structure."""

import csv
import struct

import igraph
import networkx as nx
import pytest

import maple_explore
from maple_explore.files.errors import GraphFormatError
from maple_explore.files.reading import read_graph
from tests.files.samples import BANNER, EDGES, ISOLATED, NUMBERED_FROM_ZERO, PAIRS, SAMPLES
from tests.graphs.support import content, expected, has_doubt, has_note


def test_published_files_give_their_counts_and_optimum(shared):
    with open(shared / "formats" / "expected.csv") as file:
        rows = list(csv.DictReader(file))
    assert rows
    for row in rows:
        graph = read_graph(shared / "formats" / row["file"])
        assert (graph.n_vertices, graph.n_edges) == (int(row["vertices"]), int(row["edges"])), row["file"]
        if row["size_k2"]:
            assert maple_explore.solve(graph, 2).size == int(row["size_k2"]), row["file"]


def test_published_files_need_no_extension(shared, read, both_paths):
    with open(shared / "formats" / "expected.csv") as file:
        for row in csv.DictReader(file):
            graph = read((shared / "formats" / row["file"]).read_bytes())
            assert (graph.n_vertices, graph.n_edges) == (int(row["vertices"]), int(row["edges"])), row["file"]


@pytest.mark.parametrize("name", SAMPLES)
def test_formats_are_told_by_content(read, both_paths, name):
    sample = SAMPLES[name]
    saved = [sample]
    if isinstance(sample, str):
        saved += [
            sample.replace("\n", "\r"),
            sample.replace("\n", "\r\n").encode("utf-16"),
            "\ufeff\n" + sample,
        ]
    for data in saved:
        assert content(read(data, "graph.txt")) == expected(EDGES, ISOLATED)


@pytest.mark.parametrize("name", NUMBERED_FROM_ZERO)
def test_numbering_from_zero_is_kept(read, both_paths, name):
    assert content(read(NUMBERED_FROM_ZERO[name])) == expected([(u - 1, v - 1) for u, v in EDGES], [3])


NAMED = [("Zoë & co", "Roy, Al"), ("Roy, Al", "007"), ("007", "7"), ("NA", "<b>")]


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek])
def test_files_that_networkx_writes(tmp_path, write):
    write(nx.DiGraph([*NAMED, ("7", "007")]), tmp_path / "graph")
    graph = read_graph(tmp_path / "graph")
    assert content(graph) == expected(NAMED)
    assert has_note(graph, "directions")


@pytest.mark.parametrize("format", ["gml", "graphml", "pajek"])
def test_files_that_igraph_writes(tmp_path, format):
    edges = [*NAMED[1:], ("7", "Zoë")]
    graph = igraph.Graph.TupleList(edges)
    if format == "pajek":
        graph.vs["id"] = graph.vs["name"]  # where older igraphs look for Pajek's names
    graph.write(str(tmp_path / "graph"), format)
    assert content(read_graph(tmp_path / "graph")) == expected(edges)


@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_graph6_with_a_long_size(read, encode):
    graph = nx.gnm_random_graph(70, 200, seed=1)
    assert content(read(encode(graph, header=False))) == expected(graph.edges, graph)


@pytest.mark.parametrize(
    ("text", "edges", "isolated", "note"),
    [
        (BANNER + PAIRS, EDGES, [], "size line is missing"),
        (f"{BANNER}5 5 3\n{PAIRS}", EDGES, [4], "declares 3 edges but holds 4"),
        (BANNER.replace("symmetric", "general") + "1 2 1\n1 1\n", [("L:1", "R:1")], ["R:2"], "bipartite"),
        ("e 1 2\ne 2 9\n", [(1, 2), (2, 9)], [], "'p' line is missing"),
        ("4 1\n2\n1\n", [(1, 2)], [3, 4], "as isolated"),
        ('*Vertices 2\n1 "a"\n2 "a"\n*Edges\n1 2 3\n', [(1, 2)], [], "by id"),
        ("*Vertices 3 1\n*Matrix\n2 0\n", [(1, 2)], [3], "weights"),
        ('graph [ node [ id 1 label "a" ] edge [ source 1 target 2 ] ]', [(1, 2)], [], "only edges name"),
        (
            '<graphml><graph><node id="a"><graph><node id="b"/></graph></node></graph></graphml>',
            [],
            ["a", "b"],
            "nested",
        ),
    ],
)
def test_repairs_are_noted(read, text, edges, isolated, note):
    graph = read(text)
    assert content(graph) == expected(edges, isolated)
    assert (has_doubt if note.startswith(("declares", "only edges")) else has_note)(graph, note)


def test_xml_in_a_declared_code_page(read):
    text = '<?xml version="1.0" encoding="windows-1251"?><graphml><graph><node id="Иван"/></graph></graphml>'
    for encoding in ("cp1251", "utf-8", "utf-16"):
        assert list(read(text.encode(encoding)).labels) == ["Иван"]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a", f"{BANNER}5 5 9\n{PAIRS}", "line 2: it declares 9 edges but holds 4.*check_counts=False"),
        ("a", f"{BANNER}4 4 4\n{PAIRS}", "line 6: vertex 5 is outside"),
        ("a", f"{BANNER}5 5 2\n0 1\n5 1\n", "line 3: vertex 0 is outside"),
        ("a", f"{BANNER}5 5 2\n1 2\n1 x\n", "line 4: expected an edge"),
        ("a", "p edge 5 9\ne 1 2\n", "line 1: it declares 9 edges"),
        ("a", "p edge 2 1\ne 1 2\np edge 2 1\ne 1 2\n", "line 3: a second graph"),
        ("a", "p cnf 2 1\n1 2 0\n", "formula"),
        ("a", SAMPLES["dimacs binary"][:-1], "cut short"),
        ("a", NUMBERED_FROM_ZERO["bin"][:-4], "cut short"),
        ("a", struct.pack("<7I", 4, 2, 2, 1, 1, 1, 2), "names vertex 2"),
        ("a", struct.pack("<7I", 4, 2, 2, 2**32 - 1, 3, 1, 0), "degrees add up"),
        ("a.graph", "5 4\n2 3\n1 3\n1 2 5\n", "line 1: it declares 5 vertex lines"),
        ("a.graph", "5 4\n2 3\n1 3\n1 2 5\n3\n", "Blank lines"),
        ("a.graph", "2 1\n2\n7\n", "line 3: vertex 7"),
        ("a", "*Vertices 2\n*Edges\n1 3\n", "line 3: vertex 3"),
        ("a", '*Vertices 3\n1 "a"\n', "cut short"),
        ("a", SAMPLES["gml"][:-3], "line 3: this bracket is never closed"),
        ("a", "graph [ node [ id 1 ]\nnode [ id 1 ] ]", "line 2: a second node"),
        ("a", SAMPLES["graphml"][:-12], "malformed or cut short"),
        ("a", SAMPLES["gexf"].replace('count="4"', 'count="5"'), "declares 5 edges"),
        ("a", "<graphml><graph><hyperedge/></graph></graphml>", "hyperedge"),
        ("a.g6", "Dw\n", "needs 2 characters"),
    ],
)
def test_damage_is_named(read, both_paths, name, text, message):
    with pytest.raises(GraphFormatError, match=message):
        read(text, name)


@pytest.mark.parametrize(
    "text",
    [
        "@\nA_\n",
        "graph [ node [ id 0 ] ] graph [ node [ id 0 ] node [ id 1 ] ]",
        '<graphml><graph><node id="a"/></graph><graph><node id="a"/><node id="b"/></graph></graphml>',
        "*Network one\n*Vertices 1\n*Network two\n*Vertices 2\n",
    ],
)
def test_one_of_several_graphs_must_be_chosen(read, text):
    with pytest.raises(GraphFormatError, match=r"holds 2 .*member="):
        read(text)
    assert [read(text, member=member).n_vertices for member in (0, 1)] == [1, 2]
    with pytest.raises(GraphFormatError, match="member=2 is not one"):
        read(text, member=2)

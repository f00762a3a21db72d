import pytest

import maple_explore as mx
from tests.oracles import public_graph, rows


def optimum(shared, name, k):
    return next(int(r["size"]) for r in rows(shared, "optima.csv") if (r["graph"], int(r["k"])) == (name, k))


def test_every_optimum_that_kpex_confirms_is_proved(shared):
    confirmed = [row for row in rows(shared, "optima.csv") if "kPEX" in row["agreed_by"].split()]
    assert len(confirmed) > 500
    for row in confirmed:
        graph, k = public_graph(shared, row["graph"]), int(row["k"])
        size = 0 if row["size"] == "small" else int(row["size"])
        result = mx.solve(graph, k, min_size=2 * k - 1, progress=False)
        assert (result.size, result.optimal) == (size if size >= 2 * k - 1 else 0, True), row
        if size and not result.size:
            result = mx.solve(graph, k, progress=False)
            assert (result.size, result.optimal) == (size, True), row
        assert mx.is_kplex(graph, result.vertices, k), row


@pytest.mark.parametrize(
    ("method", "name", "ks"),
    [
        ("maple", "tech-WHOIS", (2, 5, 10, 15, 20)),
        ("maple", "soc-slashdot", (2, 5, 10, 20)),
        *((m, name, (2, 5)) for m in ("maple-com", "maple-hyb") for name in ("tech-WHOIS", "soc-slashdot")),
    ],
)
def test_the_papers_methods_solve_real_graphs(shared, method, name, ks):
    for k in ks:
        result = mx.solve(public_graph(shared, name), k, method=method, progress=False)
        assert result.size == optimum(shared, name, k)
        assert mx.is_kplex(public_graph(shared, name), result.vertices, k)


def test_degeneracies(shared):
    for row in rows(shared, "graphs.csv"):
        graph = public_graph(shared, row["graph"])
        assert (
            mx.degeneracy(graph) == mx.solve(graph, 2, node_limit=0).degeneracy == int(row["degeneracy"])
        ), row
        if row["community_degeneracy"]:
            assert mx.community_degeneracy(graph) == int(row["community_degeneracy"]), row


def test_counts_of_maximal_kplexes(shared):
    for row in rows(shared, "maximal_counts.csv"):
        plexes = mx.maximal_kplexes(public_graph(shared, row["graph"]), int(row["k"]), int(row["min_size"]))
        assert sum(1 for _ in plexes) == int(row["count"]), row


@pytest.mark.parametrize(
    ("name", "k", "method"),
    [
        ("tech-WHOIS", 5, "fast"),
        ("tech-WHOIS", 5, "maple-hyb"),
        ("soc-slashdot", 10, "fast"),
        ("soc-epinions", 20, "fast"),
        ("hamming6-2", 5, "fast"),
        ("MANN_a27", 10, "fast"),
        ("inf-power", 10, "fast"),
    ],
)
def test_traces_of_real_graphs_verify(shared, name, k, method):
    proof = mx.trace(public_graph(shared, name), k, method=method).verify()
    assert proof.claim == f"the maximum {k}-plex has {optimum(shared, name, k)} vertices."

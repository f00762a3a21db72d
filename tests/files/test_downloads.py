"""Every call names a mirror on the loopback interface. The publishers' addresses are never contacted."""

import csv
import gzip
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import networkx as nx
import pytest

from maple_explore.files import downloads
from maple_explore.files.errors import GraphFormatError, GraphWarning
from tests.graphs.support import has_note, zipped

HANG_UP, CUT_SHORT = object(), object()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        body = self.server.files.get(self.path)
        if body is None:
            self.send_error(404)
        elif body is not HANG_UP:
            self.send_response(200)
            self.send_header("Content-Length", "999" if body is CUT_SHORT else str(len(body)))
            self.end_headers()
            self.wfile.write(b"1 2\n" if body is CUT_SHORT else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("MAPLE_EXPLORE_DATA", str(tmp_path))
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.requests = {}, []
        server.fetch = lambda name, **options: downloads.fetch(
            name, mirror=f"http://127.0.0.1:{server.server_port}/", **options
        )
        thread = threading.Thread(target=server.serve_forever, args=[0.01])
        thread.start()
        yield server
        server.shutdown()
        thread.join()


def archive(graph, isolated=0):
    n = len(graph) + isolated
    lines = ["%MatrixMarket matrix coordinate pattern symmetric", f"{n} {n} {len(graph.edges)}"]
    lines += [f"{u + 1} {v + 1}" for u, v in graph.edges]
    return zipped({"readme.html": "<html>", "graph.mtx": "\n".join(lines)})


@pytest.mark.parametrize("isolated", [0, 2])
def test_a_graph_is_downloaded_once_and_credited(server, tmp_path, isolated):
    server.files["/soc-karate.zip"] = archive(nx.karate_club_graph(), isolated)
    graph = server.fetch("soc-karate")
    assert graph == server.fetch("SOC_karate")
    assert (graph.n_edges, server.requests) == (78, ["/soc-karate.zip"])
    assert has_note(graph, "Rossi and Ahmed")
    assert [path.name for path in tmp_path.iterdir()] == ["soc-karate.zip"]


def test_dimacs_and_snap_files_have_their_publishers_names(server):
    server.files["/MANN-a9.zip"] = archive(nx.gnm_random_graph(45, 918, seed=0))
    edges = [f"{v} {(v + step) % 6301}\n" for step in range(1, 5) for v in range(6301)][:20777]
    server.files["/p2p-Gnutella08.txt.gz"] = gzip.compress("".join(edges).encode())
    assert has_note(server.fetch("MANN_a9"), "2nd DIMACS")
    assert has_note(server.fetch("p2p-Gnutella08"), "SNAP")


@pytest.mark.parametrize("answer", [None, HANG_UP, CUT_SHORT])
def test_a_failed_download_says_where_to_put_the_file(server, tmp_path, answer):
    server.files["/soc-karate.zip"] = answer
    folder = tmp_path / "new"
    with pytest.raises(ConnectionError) as failure:
        server.fetch("soc-karate", folder=folder)
    assert str(failure.value).endswith(str(folder / "soc-karate.zip"))
    assert not list(folder.iterdir())
    (folder / "soc-karate.zip").write_bytes(archive(nx.karate_club_graph()))
    assert server.fetch("soc-karate", folder=folder).n_vertices == 34


def test_a_login_page_is_not_cached(server, tmp_path):
    server.files["/soc-karate.zip"] = b"<!DOCTYPE html><html>Log in</html>"
    with pytest.raises(GraphFormatError, match="web page"):
        server.fetch("soc-karate")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("n", "m"), [(34, 77), (20, 78)])
def test_another_graph_is_refused(server, n, m):
    server.files["/soc-karate.zip"] = archive(nx.gnm_random_graph(n, m, seed=0))
    with pytest.raises(GraphFormatError, match="soc-karate has 34 and 78"):
        server.fetch("soc-karate")


def test_counts_from_one_source_never_refuse_a_download(server):
    server.files["/kron_g500-logn20.zip"] = archive(nx.path_graph(3))
    with pytest.warns(GraphWarning, match="by one source"):
        graph = server.fetch("kron_g500-logn20")
    assert (graph.n_edges, len(graph.doubts)) == (2, 1)
    assert has_note(graph, "Wagner), through Network Repository")


def test_an_unknown_name_gets_suggestions(server):
    with pytest.raises(ValueError, match="Did you mean soc-karate"):
        server.fetch("../soc-karat")
    assert not server.requests


def test_counts_are_confirmed_only_by_a_public_copy(shared):
    known = {"p2p-Gnutella08": (6301, 20777)}
    for folder in ("graphs", "hard"):
        with open(shared / folder / "graphs.csv", encoding="utf-8") as file:
            known |= {row["graph"]: (int(row["vertices"]), int(row["edges"])) for row in csv.DictReader(file)}
    known["polblogs"] = (1224, 16715)  # Without its isolated vertices.
    entries = map(downloads._entry_named, downloads.fetchable())
    confirmed = {entry.name: entry.counts for entry in entries if entry.confirmed}
    assert len(confirmed) > 60
    assert confirmed == {name: known[name] for name in confirmed}

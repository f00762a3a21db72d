import datetime
import json
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import maple_explore as mx

SAMPLES = Path(__file__).parent / "samples"
GRAPH = mx.datasets.example("first-tree")


@pytest.fixture
def saved(tmp_path):
    mx.trace(GRAPH, 2, method="maple").save(tmp_path / "a.trace")
    return tmp_path / "a.trace"


def rewritten(path, name, change):
    with zipfile.ZipFile(path) as archive:
        members = {member: archive.read(member) for member in archive.namelist()}
    members[name] = change(members[name])
    with zipfile.ZipFile(path, "w") as archive:
        for member, data in members.items():
            archive.writestr(member, data)
    return path


@pytest.mark.filterwarnings("ignore:Recording stopped")
@pytest.mark.parametrize(
    "record",
    [
        lambda: mx.trace(GRAPH, 2),
        lambda: mx.trace(GRAPH, 2, method=mx.Method.preset("maple-hyb").without("core"), min_size=9),
        lambda: mx.trace(GRAPH, 2, method="maple", max_events=90),
        lambda: mx.trace(nx.Graph(), 1),
        lambda: mx.trace_dbdd(nx.petersen_graph(), 1, 4, range(8)),
    ],
)
def test_round_trip(record, tmp_path):
    trace = record()
    trace.save(tmp_path / "t")
    loaded = mx.load_trace(tmp_path / "t")
    assert (loaded.graph, loaded.complete, repr(loaded)) == (trace.graph, trace.complete, repr(trace))
    assert loaded.events.equals(trace.events) and loaded.nodes.equals(trace.nodes)
    for name in ("vertices", "upper_bound", "stop_reason", "seconds", "stats", "method", "min_size", "gap"):
        assert getattr(loaded.result, name) == getattr(trace.result, name)
    assert not trace.complete or loaded.verify() == trace.verify()


def test_labels_keep_their_types(tmp_path):
    labels = ["007", 7, 2.5, (1, ("a", 2)), frozenset([1]), b"\xff", "</script>é\ud800", 10**30]
    labels += [datetime.date(2020, 1, 2), datetime.datetime(2020, 1, 2, 3)]
    mx.trace(nx.cycle_graph(labels), 2).save(tmp_path / "t")
    loaded = list(mx.load_trace(tmp_path / "t").graph.labels)
    assert loaded == labels and list(map(type, loaded)) == list(map(type, labels))


def test_labels_that_are_code_become_distinct_text(tmp_path):
    class Same:
        def __str__(self):
            return "x"

    with pytest.warns(UserWarning, match="saved as text"):
        mx.trace(nx.complete_graph([Same(), Same()]), 1).save(tmp_path / "t")
    assert mx.load_trace(tmp_path / "t").result.vertices == {"x #0", "x #1"}


@pytest.mark.parametrize(
    ("name", "claim"),
    [
        ("v1-maple-hyb.trace", "the maximum 2-plex has 8 vertices."),
        ("v1-fast.trace", "the maximum 2-plex has 8 vertices."),
        ("v1-dbdd.trace", "no way of deleting at most 3 of the candidates leaves no degree above 1."),
    ],
)
def test_a_sample_of_each_version_opens_and_verifies(name, claim):
    trace = mx.load_trace(SAMPLES / name)
    assert trace.verify().claim == claim
    assert len(trace.nodes) == trace.result.stats.nodes > 0
    assert trace.state_at(-1).incumbent == trace.result.vertices


def test_damage_gives_a_clear_error_or_does_no_harm(saved):
    data, original, refused = saved.read_bytes(), mx.load_trace(saved), 0
    flips = [data[:at] + bytes([data[at] ^ 0x55]) + data[at + 1 :] for at in range(0, len(data), 3)]
    for damaged in [b"", b"1 2\n", *(data[:end] for end in range(1, len(data), 97)), *flips]:
        saved.write_bytes(damaged)
        try:
            loaded = mx.load_trace(saved)
        except mx.TraceFormatError as error:
            assert saved.name in str(error)
            refused += 1
        else:
            assert np.array_equal(loaded.array, original.array) and loaded.graph == original.graph
    assert refused > len(flips) / 2


@pytest.mark.parametrize(
    ("member", "change", "message"),
    [
        ("trace.json", lambda text: json.dumps({**json.loads(text), "version": 2}), "newer.*Upgrade"),
        ("events/rule", lambda data: b"\xff\x00" + data[2:], "newer.*Upgrade"),
        ("events/vertex", lambda data: b"\xff\xff\xff\x7f" + data[4:], "vertex that the graph lacks"),
        ("events/value", lambda data: data[:-4], "damaged"),
        ("graph/indices", lambda data: b"\xff\xff\xff\x7f" + data[4:], "damaged"),
        ("trace.json", lambda text: "[]", "damaged"),
    ],
)
def test_newer_and_inconsistent_files(saved, member, change, message):
    with pytest.raises(mx.TraceFormatError, match=message):
        mx.load_trace(rewritten(saved, member, change))


def test_a_failed_save_leaves_the_old_file(saved, monkeypatch):
    before, trace = saved.read_bytes(), mx.trace(GRAPH, 3)

    def disk_full(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr(zipfile.ZipFile, "writestr", disk_full)
    with pytest.raises(OSError, match="No space"):
        trace.save(saved)
    assert saved.read_bytes() == before and list(saved.parent.iterdir()) == [saved]


def test_numpy_times_do_not_turn_into_integers(tmp_path):
    days = list(np.array(["2020-01-01", "2020-01-02"], "datetime64[ns]"))
    with pytest.warns(UserWarning, match="saved as text"):
        mx.trace(nx.complete_graph(days), 1).save(tmp_path / "t")
    assert mx.load_trace(tmp_path / "t").graph.labels[0].startswith("2020-01-01")

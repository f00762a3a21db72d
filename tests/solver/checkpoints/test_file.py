"""The checkpoints that are refused, and the places that cannot hold one."""

import errno
import json
import os
import zipfile

import pytest

import maple_explore as mx
from maple_explore.solver.run import checkpoint, checkpoint_file
from maple_explore.tracing.live import LiveSearch
from tests.solver.checkpoints.graphs import HOPELESS, MEDIUM


def assert_refused(path, message, call=mx.solve, graph=MEDIUM, k=3, **options):
    before = path.read_bytes()
    with pytest.raises(ValueError, match=message):
        call(graph, k, checkpoint=path, **options)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"graph": MEDIUM[1:, 1:]}, "another graph, of 70 vertices and [\\d,]+ edges\\."),
        ({"graph": MEDIUM[::-1, ::-1]}, "its vertices in another order"),
        ({"k": 2}, "k=3, not 2"),
        ({"method": "maple"}, "method='fast', not 'maple'"),
        ({"min_size": 5}, "min_size=1, not 5"),
        ({"containing": [0]}, "other required vertices"),
        ({"connected": True}, "connected=False, not True"),
        ({"call": mx.trace, "fold": True}, "saved by solve"),
        ({"call": mx.watch}, "saved by solve"),
        ({"call": mx.trace}, "Add fold=True"),
    ],
)
def test_another_question_is_refused(stopped, options, message):
    assert_refused(stopped, message, **options)
    assert mx.solve(MEDIUM, 3, node_limit=1, checkpoint=stopped).stats.nodes == 301


def test_solve_does_not_drop_the_trace_of_a_checkpoint(tmp_path):
    mx.trace(MEDIUM, 3, fold=True, node_limit=300, checkpoint=tmp_path / "c")
    assert_refused(tmp_path / "c", "holds a folded trace")


def test_damage_anywhere_is_refused_or_harmless(stopped):
    whole, expected = stopped.read_bytes(), mx.solve(MEDIUM, 3, node_limit=0, checkpoint=stopped).stats
    refusals = 0
    for place in range(0, len(whole), len(whole) // 60):
        stopped.write_bytes(damaged := whole[:place] + bytes([whole[place] ^ 16]) + whole[place + 1 :])
        try:
            assert mx.solve(MEDIUM, 3, node_limit=0, checkpoint=stopped).stats == expected
        except checkpoint_file.CheckpointError:
            refusals += stopped.read_bytes() == damaged
    assert refusals > 50
    for content in (whole[: len(whole) // 2], b"a,b\n1,2\n"):
        stopped.write_bytes(content)
        assert_refused(stopped, "damaged or is not a checkpoint")


def edit(path, change, mends_checksum=True):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    document, checksum = json.loads(members["checkpoint.json"]), members.pop("sha256")
    change(document, members)
    members["checkpoint.json"] = json.dumps(document).encode()
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
        archive.writestr("sha256", checkpoint_file._checksum(members) if mends_checksum else checksum)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d, _: d.update(version=2), "newer maple-explore"),
        (lambda d, _: d.update(format="maple-explore trace"), "other kind of file"),
        (lambda d, _: d["state"]["frontier"]["anchors"].append([0, 71]), "more anchors than its order"),
        (lambda d, _: d["state"]["frontier"]["subtrees"][0]["live"].append(70), "does not fit its graph"),
        (lambda d, _: d["state"].update(best=d["state"]["schedule"]["order"]["vertices"]), "is no k-plex"),
    ],
)
def test_a_file_that_the_engine_could_not_use_is_refused(stopped, change, message):
    edit(stopped, change)
    assert_refused(stopped, message)


def test_an_edit_that_drops_work_is_caught_by_the_checksum(stopped):
    edit(stopped, lambda d, _: d["state"]["frontier"].update(anchors=[]), mends_checksum=False)
    assert_refused(stopped, "checksum is wrong")


def test_a_checkpoint_that_a_live_run_is_using_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoint, "_LOCK_WAIT", 0)
    live = LiveSearch(HOPELESS, 3, checkpoint=tmp_path / "c")
    try:
        with pytest.raises(ValueError, match="still running"):
            mx.trace(HOPELESS, 3, fold=True, checkpoint=tmp_path / "c")
    finally:
        live.stop()
        live.wait()
    assert (
        mx.trace(HOPELESS, 3, fold=True, node_limit=0, checkpoint=tmp_path / "c").result.size
        >= live.result.size
    )


def test_a_place_that_cannot_hold_the_file_is_refused_before_the_search(tmp_path):
    with pytest.raises(FileNotFoundError, match="Create the folder"):
        mx.solve(HOPELESS, 3, checkpoint=tmp_path / "absent" / "c")
    with pytest.raises(ValueError, match="it is a folder"):
        mx.solve(HOPELESS, 3, checkpoint=tmp_path)
    with pytest.raises(TypeError, match="path of a file"):
        mx.solve(HOPELESS, 3, checkpoint=True)


def test_an_empty_file_is_a_fresh_start(tmp_path):
    (tmp_path / "c").touch()
    assert mx.solve(MEDIUM, 2, checkpoint=tmp_path / "c").optimal


def test_a_full_disk_warns_and_keeps_the_search_and_the_earlier_file(stopped, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    monkeypatch.setattr(checkpoint, "_FIRST_WAIT", 0)
    before = stopped.read_bytes()
    with pytest.warns(UserWarning, match="could not be saved .No space") as caught:
        assert mx.solve(MEDIUM, 3, checkpoint=stopped).size == mx.solve(MEDIUM, 3).size
    assert ["goes on" in str(each.message) for each in caught] == [True, False]
    assert stopped.read_bytes() == before and not list(stopped.parent.glob("*.part"))

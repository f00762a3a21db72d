"""What each release promised. Add a folder for a new release; never edit one."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import maple_explore as mx
from maple_explore.cli import main
from tests.release import surface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))
TRACES = [path for release in RELEASES for path in sorted(release.glob("*.trace"))]
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def pinned(release, section):
    return json.loads((release / "surface.json").read_text(encoding="utf-8"))[section]


def takes_the_same_calls(old, new):
    """Old parameters keep their names, places and defaults; added ones are optional."""
    if old is None:
        return True
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if name not in now or default not in (None, now[name][2]):
            return False
        if kind != "KEYWORD_ONLY" and now[name][:2] != (place, kind):
            return False
    added = now.keys() - {name for name, _, _ in old}
    return all(now[name][2] is not None or now[name][1].startswith("VAR") for name in added)


def broken(old, new):
    return [name for name in old if name not in new or not takes_the_same_calls(old[name], new[name])]


@pytest.mark.parametrize(
    "new",
    [
        [["a", "POSITIONAL_OR_KEYWORD", None]],
        [["b", "POSITIONAL_OR_KEYWORD", "1"], ["a", "POSITIONAL_OR_KEYWORD", None]],
        [["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "2"]],
        [["a", "POSITIONAL_OR_KEYWORD", None], ["b", "KEYWORD_ONLY", "1"]],
        [
            ["a", "POSITIONAL_OR_KEYWORD", None],
            ["b", "POSITIONAL_OR_KEYWORD", "1"],
            ["c", "KEYWORD_ONLY", None],
        ],
    ],
)
def test_a_break_is_noticed(new):
    old = [["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]]
    assert takes_the_same_calls(old, old) and not takes_the_same_calls(old, new)


@each_release
def test_functions_and_classes(release):
    assert broken(pinned(release, "callables"), surface.callables()) == []


@each_release
def test_attributes_methods_columns_and_keys(release):
    objects, tables = surface.objects_and_tables()
    for name, members in pinned(release, "objects").items():
        assert broken(members, objects[name]) == [], name
    for name, columns in pinned(release, "tables").items():
        assert set(columns) - set(tables[name]) == set(), name


@each_release
def test_commands_flags_and_json(release, tmp_path):
    commands, keys = surface.commands(), surface.json_keys(tmp_path)
    for name, flags in pinned(release, "commands").items():
        for flag, (default, is_required) in flags.items():
            assert commands[name][flag] == [default, is_required] or is_required, (name, flag)
        assert [
            flag for flag, (_, required) in commands[name].items() if required and flag not in flags
        ] == []
    for name, printed in pinned(release, "json").items():
        assert set(printed) - set(keys[name]) == set(), name


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("solve g.txt -k 2", 0),
        ("solve g.txt -k 2 --method maple --node-limit 0", 0),
        ("study g.txt empty.mtx -k 2", 0),
        ("verify maple.trace", 0),
        ("solve absent.txt -k 2", 1),
        ("solve empty.mtx -k 2", 1),
        ("study empty.mtx -k 2", 1),
        ("verify cut-short.trace", 1),
        ("verify stopped.trace", 1),
        ("verify g.txt", 1),
        ("solve g.txt", 2),
        ("solve g.txt -k 2 --no-such-flag", 2),
        ("no-such-command", 2),
    ],
)
def test_exit_status(line, status, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASES[0], tmp_path / "work"))
    mx.write_graph(mx.datasets.example("wide-gap"), "g.txt")
    Path("empty.mtx").write_text("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 3\n")
    assert main(line.split()) == status


@pytest.mark.parametrize("path", TRACES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_traces_open_whole_and_verify(path, tmp_path):
    trace, expected = mx.load_trace(path), pinned(path.parent, "traces")[path.stem]
    assert surface.describe(trace) == expected
    assert all(trace.state_at(step).sentence for step in range(0, len(trace), 1 + len(trace) // 50))
    mx.explore(trace).to_html(tmp_path / "page.html")
    trace.save(tmp_path / "again.trace")
    again = mx.load_trace(tmp_path / "again.trace")
    assert surface.describe(again) == expected and again.events.equals(trace.events)


@each_release
def test_the_study_opens_whole_and_resumes(release, tmp_path):
    path = shutil.copy(release / "study.csv", tmp_path)
    stored, frame = pd.read_csv(path, converters={"seconds": float}), mx.load_study(path).frame
    for column in ("graph", "k", "method", "status", "size", "nodes", "seconds", "upper_bound"):
        assert frame[column].tolist() == stored[column].tolist()
    resumed = surface.run_study(path).frame
    assert resumed["seconds"].tolist() == stored["seconds"].tolist()  # so nothing was measured again

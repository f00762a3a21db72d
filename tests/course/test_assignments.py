import copy
import csv
import os
import re
import subprocess
import sys

import nbformat
import pytest

from maple_explore.course.assignments import assignments, write_assignments

ASSIGNMENTS = assignments()
# For each task, a slip that the visible tests let through.
SLIPS = {
    "1-kplexes": [
        ("len(vertices - set(graph[v]))", "len(vertices) - min(graph.degree[v], len(vertices) - 1)"),
        ('own_graph("plex", 10, 0.55), 2', 'own_graph("plex", 10, 0.55), 1'),
        ("<= k for u in larger", "<= k for u in [v]"),
        ("barbell_graph(k - 1, 0)", "path_graph(2 * k - 2)"),
    ],
    "2-degeneracy": [
        ("max(len(set(graph[v]) & set(order[i:])) for i, v in enumerate(order))", "graph.degree[order[0]]"),
        ("min(rest, key=rest.degree)", "min(rest)"),
        ("len(set(graph[v]) & end)", "graph.degree[v]"),
        ("g + 2, g + 2", "3, 3"),
    ],
    "3-dbdd": [
        ("k - 1,", "k,"),
        ("<= 1 for v", "<= 2 for v"),
        ("v for v in candidates if", "v for v in candidates if graph[v] and"),
        ("[v, *near[: d + 1]]", "[v, *near[:d]]"),
    ],
    "4-maple": [
        ("} - neighbours", "} | neighbours"),
        ("max(found, 2 * k - 2)", "found"),
        ("for v in near for", "for v in graph[anchor] for"),
        ("len(piece) - p, candidates)", "len(piece) - p + (k == 3), candidates)"),
    ],
}


def role(cell):
    return cell.metadata.get("nbgrader", {}).get("grade_id", "").partition("-")[0]


def answers(name, slipped=()):
    sources = [cell.source for cell in ASSIGNMENTS[name].cells if role(cell) == "answer"]
    for task in slipped:
        assert SLIPS[name][task][0] in sources[task]
        sources[task] = sources[task].replace(*SLIPS[name][task])
    return sources


def filled(notebook, student, sources):
    notebook = copy.deepcopy(notebook)
    for cell, source in zip(
        [cell for cell in notebook.cells if role(cell) == "answer"], sources, strict=False
    ):
        cell.source = source
    for cell in notebook.cells:
        cell.source = cell.source.replace('"your-id"', repr(student))
    return notebook


def executed(notebook):
    """The names that a notebook defines, and for each test whether it passes."""
    names, passes = {}, []
    for cell in notebook.cells:
        if role(cell) == "test":
            visible, hidden = cell.source.split("### BEGIN HIDDEN TESTS")
            exec(visible, names)
            try:
                exec(hidden, names)
                passes.append(True)
            except AssertionError:
                passes.append(False)
        elif cell.cell_type == "code":
            exec(cell.source, names)
    return names, passes


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_the_solutions_pass_and_only_the_hidden_tests_catch_a_slip(name):
    notebook = ASSIGNMENTS[name]
    assert sum(cell.metadata.get("nbgrader", {}).get("points", 0) for cell in notebook.cells) == 10
    assert executed(filled(notebook, "s1", answers(name)))[1] == [True] * 4
    assert executed(filled(notebook, "s2", answers(name, [0, 1, 2])))[1][:3] == [False] * 3
    assert executed(filled(notebook, "s2", answers(name, [3])))[1] == [True, True, True, False]


def test_instances_follow_the_students_id():
    def edges(student):
        names = executed(filled(ASSIGNMENTS["1-kplexes"], student, []))[0]
        return list(names["own_graph"]("plex", 10, 0.55).edges)

    assert edges("s1") == edges(" S1 ") != edges("s2")


def test_a_lecturers_changes_are_kept(tmp_path):
    written, kept = write_assignments(tmp_path / "new")
    assert len(written) == 5 and kept == []
    written[1].write_text("mine")
    written[2].unlink()
    assert write_assignments(tmp_path / "new")[0] == [written[2]] and written[1].read_text() == "mine"


def test_nbgrader_hands_out_and_marks_an_assignment(tmp_path):
    pytest.importorskip("nbgrader")
    private = {
        name: str(tmp_path / name) for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR")
    }

    # nbgrader starts alembic by name.
    private["PATH"] = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])

    def nbgrader(*arguments):
        command = [sys.executable, "-m", "nbgrader", *arguments]
        done = subprocess.run(command, cwd=tmp_path, env=os.environ | private, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    write_assignments(tmp_path)
    nbgrader("generate_assignment", name := "1-kplexes")
    handed_out = nbformat.read(tmp_path / "release" / name / f"{name}.ipynb", 4)
    assert not re.search("SOLUTION|HIDDEN|barbell|is_plex", nbformat.writes(handed_out))

    # The wrong submission slips in task 1, and has the id and the answer of the right one in task 2.
    right, wrong = answers(name), answers(name, [0])
    right[1] = wrong[1] = f"members = {executed(filled(ASSIGNMENTS[name], 'right', []))[0]['members']}"
    for student, sources in {"right": right, "wrong": wrong, "empty": []}.items():
        (folder := tmp_path / "submitted" / student / name).mkdir(parents=True)
        nbformat.write(filled(handed_out, "right", sources), folder / f"{name}.ipynb")
    nbgrader("autograde", name)
    nbgrader("export")
    with (tmp_path / "grades.csv").open() as file:
        marks = {row["student_id"]: float(row["score"]) for row in csv.DictReader(file)}
    assert marks == {"right": 10, "wrong": 5, "empty": 0}

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import maple_explore as mx
from maple_explore.solver.compiling import ensure_compiled

PEEL = """
import maple_explore as mx
from maple_explore.engine.peeling import degeneracy_order as kernel
print(mx.degeneracy(mx.Graph([0, 1, 2], [1, 0])), sum(kernel.stats.cache_hits.values()))
"""


def python(code, cwd=None, **environment):
    environment = {**os.environ, **environment}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=cwd, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture
def copy(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    package = tmp_path / "maple_explore"
    shutil.copytree(Path(mx.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    return package


def test_a_second_process_solves_from_the_cache_and_loads_no_heavy_module():
    ensure_compiled()
    done = python(
        "import sys, maple_explore as mx; from maple_explore.engine.search import search\n"
        "size = mx.solve(mx.datasets.example('first-tree'), 2, method='maple').size\n"
        "heavy = {'pandas', 'matplotlib', 'plotly', 'ipywidgets', 'anywidget', 'dask', 'networkx'}\n"
        "print(size, sum(search.stats.cache_hits.values()), heavy & sys.modules.keys())"
    )
    assert (done.stdout, done.stderr) == ("8 1 set()\n", "")


def test_an_edit_to_another_engine_file_recompiles_and_says_so(copy):
    first, second = python(PEEL, copy.parent), python(PEEL, copy.parent)
    assert (first.stdout, second.stdout) == ("1 0\n", "1 1\n")
    assert "Compiling" in first.stderr and not second.stderr
    with open(copy / "compiler" / "structs.py", "a") as file:
        file.write("# edited\n")
    assert python(PEEL, copy.parent).stdout == "1 0\n"


def test_it_falls_back_when_no_usual_folder_is_writable(copy, tmp_path):
    # A file in the way stops root too, which permissions would not.
    (copy / "__pycache__").touch()
    (tmp_path / "home").touch()
    (tmp_path / "tmp").mkdir()
    blocked = str(tmp_path / "home")
    environment = {"HOME": blocked, "XDG_CACHE_HOME": blocked, "TMPDIR": str(tmp_path / "tmp")}
    assert python(PEEL, copy.parent, **environment).stdout == "1 0\n"
    assert list((tmp_path / "tmp").rglob("*.nbc"))


def test_users_of_a_read_only_install_load_what_its_owner_compiled(copy, tmp_path):
    assert python(PEEL, copy.parent).stdout == "1 0\n"
    elsewhere = "import pathlib, maple_explore.compiler.cache as c\n"
    elsewhere += f"c.writable_folder = lambda: pathlib.Path({str(tmp_path)!r})\n"
    assert python(elsewhere + PEEL, copy.parent).stdout == "1 1\n"

"""The wheel, as a user gets it."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
STRAYS = [
    "notebooks/Untitled.ipynb",
    "notebooks/my-study.csv",
    "notebooks/.ipynb_checkpoints/00-tour-checkpoint.ipynb",
    "maple_explore/__pycache__/kernels/search.nbc",
]
# Reading these libraries would triple mypy's time, and decides nothing here.
MYPY = """
[mypy]
[mypy-numba.*,llvmlite.*,matplotlib.*,IPython.*,PIL.*,scipy.*,traitlets.*,anywidget.*,jupyterlab.*,nbclient.*]
follow_imports = skip
follow_imports_for_stubs = true
"""
COMPLETE = """
from IPython.core.completer import provisionalcompleter
from IPython.core.interactiveshell import InteractiveShell
shell = InteractiveShell()
shell.run_cell("import maple_explore as mx")
for shell.Completer.use_jedi in (True, False):
    with provisionalcompleter():
        print([found.text.rpartition(".")[2] for found in shell.Completer.completions("mx.so", 5)])
print(shell.user_ns["mx"].__file__)
"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The folder into which the wheel of a working copy, with its litter, is unpacked."""
    source, site = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("site")
    for name in ("maple_explore", "notebooks"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, source)
    for stray in (source / name for name in STRAYS):
        stray.parent.mkdir(parents=True, exist_ok=True)
        stray.touch()
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel"], cwd=source, check=True)
    with zipfile.ZipFile(next((source / "dist").glob("*.whl"))) as wheel:
        wheel.extractall(site)
    return site


def python(site, folder, *arguments):
    own = {"PYTHONPATH": str(site), "IPYTHONDIR": str(folder), "XDG_CACHE_HOME": str(folder)}
    line = [sys.executable, "-B", *arguments]
    return subprocess.run(line, cwd=folder, env=os.environ | own, capture_output=True, text=True).stdout


def files(folder):
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path.as_posix() for path in paths if "__pycache__" not in path.parts}


def test_the_wheel_holds_the_package_and_the_course_and_nothing_else(installed):
    course = {f"course/notebooks/{path.name}" for path in (ROOT / "notebooks").glob("[0-9]*.ipynb")}
    shipped = files(installed / "maple_explore")
    assert shipped == files(ROOT / "maple_explore") | course
    assert {"__init__.pyi", "py.typed", "course/notebooks/00-tour.ipynb"} <= shipped
    assert not list(installed.rglob("*.nbc")) and len(list(installed.iterdir())) == 2


def test_a_type_checker_sees_the_public_names(installed, tmp_path):
    (tmp_path / "mypy.ini").write_text(MYPY)
    program = "import maple_explore as mx\nreveal_type(mx.solve('g.txt', 2).size)\nmx.solve('g.txt', 'two')"
    printed = python(installed, tmp_path, "-m", "mypy", "-c", program).replace("builtins.", "")
    assert 'Revealed type is "int"' in printed and 'incompatible type "str"; expected "int"' in printed


def test_a_notebook_completes_the_public_names(installed, tmp_path):
    printed = python(installed, tmp_path, "-c", COMPLETE).splitlines()
    assert printed == ["['solve']", "['solve']", str(installed / "maple_explore" / "__init__.py")]

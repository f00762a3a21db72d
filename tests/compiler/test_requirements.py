import subprocess
import sys

import pytest

SOLVE = "from maple_explore.cli import main; sys.exit(main(['solve', 'g.txt', '-k', '2']))"


@pytest.mark.parametrize(
    ("damage", "cause", "fix"),
    [
        ("os.environ['NUMBA_DISABLE_JIT'] = '1'", "NUMBA_DISABLE_JIT is set", "Unset it"),
        ("import numba.core.imputils as m; del m.lower_builtin", "lower_builtin", "pip install"),
        ("import numba.core.compiler as m; del m.CompileResult._rebuild", "_rebuild", "pip install"),
        ("sys.modules['numba'] = None", "numba", "pip install"),
    ],
)
def test_an_unusable_numba_gives_one_line(tmp_path, damage, cause, fix):
    (tmp_path / "g.txt").write_text("0 1\n")
    script = f"import os, sys; {damage}; {SOLVE}"
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1 and done.stderr.count("\n") == 1
    assert cause in done.stderr and fix in done.stderr and "bug" not in done.stderr

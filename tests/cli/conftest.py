import pytest

from maple_explore.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command line in a folder of the test's own, check its status, and return what it printed."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        actual = main(line.split())
        output = capsys.readouterr()
        assert actual == status, output.err
        return output

    return run

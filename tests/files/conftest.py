import warnings

import pytest

from maple_explore.files import ranking, scanning
from maple_explore.files.errors import GraphWarning
from maple_explore.files.reading import read_graph
from maple_explore.graphs import building


@pytest.fixture(autouse=True)
def doubts_are_checked_on_the_graph():
    warnings.simplefilter("ignore", GraphWarning)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Read text or bytes as a file of the given name."""
    folder = tmp_path_factory.mktemp("files")

    def read_content(content, name="graph", **options):
        path = folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        try:
            return read_graph(path, **options)
        finally:
            path.unlink()

    return read_content


@pytest.fixture(params=["python", "compiled"])
def both_paths(request, monkeypatch):
    """Run a test a second time with the compiled code that large inputs use."""
    if request.param == "compiled":
        monkeypatch.setattr(scanning, "COMPILED_FROM_BYTES", 0)
        monkeypatch.setattr(scanning, "_BLOCK", 3)
        monkeypatch.setattr(ranking, "_BLOCK", 3)
        monkeypatch.setattr(scanning, "threads_for", lambda _: 3)
        monkeypatch.setattr(building, "COMPILED_FROM", 1)

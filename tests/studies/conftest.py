import pytest

from maple_explore.studies import measuring, studying
from tests.browser import browser, lab, page  # noqa: F401


@pytest.fixture
def measured(monkeypatch):
    """The k of each row that is really measured."""
    calls = []

    def measure(row, *task):
        calls.append(row["k"])
        return measuring.measure(row, *task)

    monkeypatch.setattr(studying, "measure", measure)
    return calls

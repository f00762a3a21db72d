import pytest

from maple_explore.studies import measuring, studying
from tests.browser import browser, lab, page  # noqa: F401


@pytest.fixture
def measured(monkeypatch):
    """The k of each row that is really measured."""
    calls = []

    def measure(row, graph, settings):
        calls.append(settings.k)
        return measuring.measure(row, graph, settings)

    monkeypatch.setattr(studying, "measure", measure)
    return calls

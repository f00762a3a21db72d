import pytest

from maple_explore.reports import spending


@pytest.fixture(autouse=True)
def brief_forecasts(monkeypatch):
    monkeypatch.setattr(spending, "_LEAST_SECONDS", 0.05)

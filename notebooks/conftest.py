from pathlib import Path

import pytest

import maple_explore as mx


def pytest_configure(config):
    # Set here, the sanitiser is found from any working directory.
    config.option.nbval_sanitize_with = str(Path(__file__).with_name("nbval.cfg"))


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup():
    mx.course.prepare()

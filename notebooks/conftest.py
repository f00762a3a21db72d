from pathlib import Path

import pytest

from maple_explore.course.launch import prepare


def pytest_configure(config):
    # Set here, the sanitiser is found from any working directory.
    config.option.nbval_sanitize_with = str(Path(__file__).with_name("nbval.cfg"))


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup():
    prepare()

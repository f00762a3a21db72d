from tests.browser import browser, lab, page  # noqa: F401

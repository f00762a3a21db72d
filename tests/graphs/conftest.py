from tests.files.conftest import both_paths  # noqa: F401

import pytest

import maple_explore as mx
from tests.solver.checkpoints.graphs import MEDIUM


@pytest.fixture
def stopped(tmp_path):
    mx.solve(MEDIUM, 3, node_limit=300, checkpoint=tmp_path / "c")
    return tmp_path / "c"

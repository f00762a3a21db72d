"""After Ctrl-C, an executor's workers must be free for other work."""

import _thread
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from multiprocessing import get_context

import pytest

import maple_explore as mx
from maple_explore.studies import studying
from maple_explore.studies.lease import Lease, lease_for
from tests.studies.support import GRAPHS, wait_for_rows

# No search of these ends, so without its limit a worker that goes on would never come back.
ENDLESS = {f"g{seed}": mx.datasets.gnp(400, 0.8, seed=seed) for seed in range(3)}
LIMIT = 40


def interrupt_a_study(executor, path):
    def press_ctrl_c():
        wait_for_rows(path, 1)
        time.sleep(0.3)
        _thread.interrupt_main()

    threading.Thread(target=press_ctrl_c).start()
    with pytest.warns(UserWarning, match="interrupted after 1 of 4 rows"):
        graphs = {"karate": GRAPHS["karate"]} | ENDLESS
        mx.study(graphs, 4, time_limit=LIMIT, path=path, executor=executor, progress=False)


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, lambda n: ProcessPoolExecutor(n, get_context("spawn"))])
def test_a_pool_is_free_after_ctrl_c(pool, tmp_path):
    with pool(1) as executor:
        interrupt_a_study(executor, tmp_path / "study.csv")
        assert executor.submit(abs, -1).result(LIMIT / 2) == 1


def test_dask_is_free_after_ctrl_c_also_without_a_shared_disk(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(studying, "lease_for", lambda _: nullcontext(Lease(str(tmp_path / "far"), False)))
    options = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        interrupt_a_study(client, tmp_path / "study.csv")
        assert client.submit(abs, -1).result(LIMIT / 2) == 1


def test_an_unknown_executor_heeds_only_a_lease_that_it_has_seen(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with lease_for(object()) as seen, lease_for(object()) as unseen:
        assert not seen.has_ended()
    assert seen.has_ended() and not unseen.has_ended()

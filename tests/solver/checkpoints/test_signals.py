"""What a checkpoint holds after an error, a signal or the death of its process."""

import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import maple_explore as mx
from maple_explore.solver.forecast import upper_bound
from maple_explore.solver.run import control, remote
from maple_explore.solver.run.worker import Worker
from tests.oracles import HEURISTICS, random_adjacency
from tests.solver.checkpoints.graphs import HOPELESS, MEDIUM


def test_an_error_or_an_exit_from_a_signal_saves_too(tmp_path, monkeypatch):
    class Failing:
        def on_node(self, event):
            1 / (event.node - 40)

    with pytest.raises(ZeroDivisionError):
        mx.solve(MEDIUM, 3, hooks=[Failing()], checkpoint=tmp_path / "c")
    assert (nodes := mx.solve(MEDIUM, 3, node_limit=0, checkpoint=tmp_path / "c").stats.nodes) >= 40
    advance = Worker.advance

    def terminate_after_some_nodes(worker, *work):
        if worker.nodes:
            signal.raise_signal(signal.SIGTERM)
        return advance(worker, *work)

    monkeypatch.setattr(control, "SLICE", 100_000)
    monkeypatch.setattr(Worker, "advance", terminate_after_some_nodes)
    before = signal.signal(signal.SIGTERM, lambda *_: sys.exit(3))
    try:
        with pytest.raises(SystemExit):
            mx.solve(MEDIUM, 3, checkpoint=tmp_path / "c")
    finally:
        signal.signal(signal.SIGTERM, before)
        monkeypatch.undo()
    assert mx.solve(MEDIUM, 3, node_limit=0, checkpoint=tmp_path / "c").stats.nodes > nodes


def test_a_second_ctrl_c_cannot_save_a_state_that_lacks_some_work(stopped, monkeypatch):
    def interrupt_twice(*_):
        for _ in range(2):
            signal.raise_signal(signal.SIGINT)

    best = mx.solve(MEDIUM, 3).size
    with monkeypatch.context() as patch:  # while the frontier is on its way from the scheduler to the worker
        patch.setattr(Worker, "adopt", interrupt_twice)
        patch.setattr(upper_bound._Descent, "descend", lambda *_: None)
        torn = mx.solve(MEDIUM, 3, checkpoint=stopped)
    assert torn.stop_reason == "interrupted" and torn.size < best <= torn.upper_bound
    assert mx.solve(MEDIUM, 3, checkpoint=stopped).size == best


@pytest.mark.skipif(not hasattr(signal, "SIGALRM"), reason="it needs SIGALRM")
def test_any_handler_that_raises_waits_until_no_work_is_in_transit(tmp_path, monkeypatch):
    """The signal comes when a worker has given up some anchors and the scheduler has not yet got them."""
    give_away, given = Worker.give_away, []

    def give_away_and_signal(worker):
        if (work := give_away(worker)) and not given:
            given.append(work)
            signal.raise_signal(signal.SIGALRM)
        return work

    def time_out(*_):
        raise TimeoutError

    question = {"method": mx.Method.preset("maple").without(*HEURISTICS), "containing": [0], "min_size": 20}
    question["method"] = question["method"].without("second-order-edge", "higher-order-edge", "higher-order")
    whole, before = mx.solve(MEDIUM, 3, **question), signal.signal(signal.SIGALRM, time_out)
    try:
        with monkeypatch.context() as patch, pytest.raises(TimeoutError):
            patch.setattr(control, "SLICE", 20_000)
            patch.setattr(Worker, "give_away", give_away_and_signal)
            mx.solve(MEDIUM, 3, threads=2, checkpoint=tmp_path / "c", **question)
    finally:
        signal.signal(signal.SIGALRM, before)
    resumed = mx.solve(MEDIUM, 3, checkpoint=tmp_path / "c", **question)
    assert resumed.size == whole.size == 0 and resumed.stats.nodes >= whole.stats.nodes


def test_a_job_on_an_executor_ends_before_the_time_limit_would_waste_it(tmp_path, monkeypatch):
    monkeypatch.setattr(remote, "_JOB_SECONDS", 20)
    with ThreadPoolExecutor(1) as pool:
        assert mx.solve(HOPELESS, 3, executor=pool, time_limit=2, checkpoint=tmp_path / "c").stats.nodes > 0


def test_a_limit_that_is_too_short_to_save_anything_warns(tmp_path):
    with pytest.warns(UserWarning, match="being pruned"):
        mx.solve(HOPELESS, 3, time_limit=1e-9, checkpoint=tmp_path / "c")


_ORPHANING = """
import os, signal, sys, maple_explore as mx

class Orphaning:
    def on_node(self, _):
        if os.fork() == 0:  # as a pool's worker does, it outlives its parent
            sys.stdin.read()
            os._exit(0)
        os.kill(os.getpid(), signal.SIGKILL)

mx.solve(mx.datasets.gnp(60, 0.7), 3, hooks=[Orphaning()], checkpoint=sys.argv[1])
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it needs fork")
def test_the_lock_dies_with_its_process_and_any_user_can_take_it(tmp_path):
    with subprocess.Popen(
        [sys.executable, "-c", _ORPHANING, tmp_path / "c"], stdin=subprocess.PIPE
    ) as killed:
        assert killed.wait() == -signal.SIGKILL
        assert all(path.stat().st_mode & 0o006 == 0o006 for path in tmp_path.glob(".c.lock"))
        assert mx.solve(mx.datasets.gnp(60, 0.7), 3, checkpoint=tmp_path / "c").optimal


_KILLED = """
import os, random, signal, sys, time, numpy, psutil, maple_explore as mx
from maple_explore.solver.run import checkpoint
checkpoint._FIRST_WAIT = checkpoint._LONGEST_WAIT = 0.002  # so that many a kill comes during a save
graph = numpy.load(sys.argv[1])
mx.trace(graph, 2, fold=True, node_limit=1)
for seed in range(20):
    if (child := os.fork()) == 0:
        options = {"fold": True} if sys.argv[3] == "trace" else {"threads": 2}
        getattr(mx, sys.argv[3])(graph, 3, checkpoint=sys.argv[2], **options)
        os._exit(0)
    # Processor time, so that a busy machine changes nothing.
    process, seconds = psutil.Process(child), random.Random(seed).uniform(0.02, 0.12)
    while process.status() != psutil.STATUS_ZOMBIE and sum(process.cpu_times()[:2]) < seconds:
        time.sleep(0.001)
    os.kill(child, signal.SIGKILL)
    print(os.waitpid(child, 0)[1])
"""


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "fork"), reason="it needs fork")
@pytest.mark.parametrize("call", ["solve", "trace"])
def test_a_search_that_is_killed_twenty_times_finishes_with_the_right_size(call, tmp_path):
    graph, path = random_adjacency(3, 135, 0.68), tmp_path / "c"
    np.save(tmp_path / "graph.npy", graph)
    done = subprocess.run(
        [sys.executable, "-c", _KILLED, tmp_path / "graph.npy", path, call], capture_output=True, text=True
    )
    assert done.stdout.split().count(str(signal.SIGKILL.value)) >= 10, done.stderr
    assert len(list(tmp_path.glob(".*.part"))) <= 1
    search = (
        mx.solve if call == "solve" else lambda *question, **how: mx.trace(*question, fold=True, **how).result
    )
    assert search(graph, 3, node_limit=0, checkpoint=path).stats.nodes > 0
    assert search(graph, 3, checkpoint=path).size == mx.solve(graph, 3).size


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it has no SIGTERM that a process can handle")
def test_at_sigterm_the_command_prints_its_answer_and_writes_its_files(tmp_path):
    mx.write_graph(HOPELESS, graph := tmp_path / "graph.mtx")
    saved, trace = tmp_path / "c", tmp_path / "t"
    command = [
        sys.executable,
        "-m",
        "maple_explore",
        "trace",
        graph,
        "-k",
        "3",
        "--fold",
        "--json",
        "-o",
        trace,
        "--checkpoint",
        saved,
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        while not saved.exists():
            assert process.poll() is None
            time.sleep(0.05)
        process.terminate()
        answer = json.loads(process.stdout.read())
    assert (process.returncode, answer["stop_reason"]) == (130, "interrupted")
    assert mx.load_trace(trace).result.stats.nodes == answer["nodes"]
    assert (
        mx.trace(graph, 3, fold=True, node_limit=1, checkpoint=saved).result.stats.nodes
        == answer["nodes"] + 1
    )


def test_ctrl_c_while_the_bound_has_its_turn_is_not_taken_for_the_node_limit(monkeypatch):
    monkeypatch.setattr(upper_bound._Descent, "descend", lambda *_: signal.raise_signal(signal.SIGINT))
    assert mx.solve(MEDIUM, 3, node_limit=10).stop_reason == "interrupted"

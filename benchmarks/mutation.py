"""Disable each guard of the proof checker in turn, and show that a test then fails.

Run ``python -m benchmarks.mutation`` on a system that can fork. It exits with 1 if a mutant survives.
Guards are waived at run time, so nothing is compiled again. One that several checks share is also waived
for each of those checks alone.
"""

import dis
import inspect
import os
import re
import signal
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

import maple_explore as mx
from maple_explore.proof import faults
from maple_explore.proof.checks.registry import compiled_checks
from maple_explore.proof.faults import Fault

TESTS = Path(__file__).resolve().parents[1] / "tests" / "proof"
_SECONDS_FOR_A_TEST = 120


def _guards_of(function: Any) -> set[Fault]:
    """Those in a compiled function and in all that it calls."""
    source = function.py_func
    guards = {Fault[name] for name in re.findall(r"Fault\.(\w+)", inspect.getsource(source))}
    loads = (step.argval for step in dis.get_instructions(source) if step.opname == "LOAD_GLOBAL")
    called = [source.__globals__.get(name) for name in loads]
    return guards.union(*(_guards_of(callee) for callee in called if hasattr(callee, "py_func")))


def mutants() -> Iterator[tuple[str, Fault, int]]:
    """A name, the fault that goes unnoticed, and the value of ``waived`` for it."""
    guards = {check.__name__: _guards_of(check) for check in compiled_checks()}
    for fault in Fault:
        yield fault.name, fault, fault
        users = [(number, name) for number, name in enumerate(guards) if fault in guards[name]]
        for number, name in users if len(users) > 1 else []:
            yield f"{fault.name} in {name}", fault, (number + 1 << 8) + fault


def _first_failure(session: pytest.Session, tests: list[pytest.Item], waived: int) -> str | None:
    """Run the tests in a process of their own, since a checker without a guard may crash or hang."""
    reader, writer = os.pipe()
    if (child := os.fork()) == 0:
        faults.waived = waived
        for test, following in zip(tests, [*tests[1:], None], strict=True):
            os.write(writer, f"{test.name}\n".encode())
            signal.alarm(_SECONDS_FOR_A_TEST)
            test.ihook.pytest_runtest_protocol(item=test, nextitem=following)
            if session.testsfailed:
                os._exit(1)
        os._exit(0)
    os.close(writer)
    with open(reader) as started:
        last = started.read().splitlines()[-1]
    status = os.waitpid(child, 0)[1]
    return None if status == 0 else last + (" (crashed)" if os.WIFSIGNALED(status) else "")


class _Mutation:
    """Takes the place of pytest's loop over the tests."""

    def __init__(self) -> None:
        self.killed: list[str] = []
        self.survivors: list[str] = []

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed or (failure := _first_failure(session, session.items, 0)):
            sys.exit(f"The tests fail with every guard in place: {session.testsfailed or failure}")
        for name, fault, waived in mutants():
            likely_first = sorted(session.items, key=lambda test: not _mentions(test, fault))
            failure = _first_failure(session, likely_first, waived)
            (self.killed if failure else self.survivors).append(name)
            print(f"{name}: {failure or 'SURVIVED'}", flush=True)
        return True


def _mentions(test: Any, fault: Fault) -> bool:
    return fault.name in test.name or fault.name in test.function.__code__.co_names


def main() -> int:
    mx.trace(mx.datasets.example("kite"), 2).verify()  # so that no child has to load the kernels
    mutation = _Mutation()
    pytest.main([str(TESTS), "-o", "addopts=--import-mode=importlib", "-p", "no:terminal"], [mutation])
    print(f"{len(mutation.killed)} mutants killed, {len(mutation.survivors)} survived")
    return 1 if mutation.survivors or not mutation.killed else 0


if __name__ == "__main__":
    sys.exit(main())

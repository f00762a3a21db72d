"""The engine as compiled for this processor, and for one with AVX2 alone, as most laptops have."""

import os
import platform
import subprocess
import sys
from statistics import geometric_mean

from llvmlite.binding import get_host_cpu_features, get_host_cpu_name

from benchmarks.common import CHECKOUT, Targets, rows, seconds_in_process
from benchmarks.hard import checked, instances_of
from benchmarks.peers import Peers

# The name alone would keep this processor's features, and the engine looks for BMI2 in the list.
WITHOUT_AVX512 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+bmi2"}
_QUICK = 0.5  # seconds
_COUNT_EACH = """
from benchmarks.common import HARD, rows
from benchmarks.listing import counting_seconds
print(*(counting_seconds(row, 1) for row in rows("listing.csv", HARD)))
"""


def has_avx512() -> bool:
    return platform.machine() in ("x86_64", "AMD64") and bool(get_host_cpu_features().get("avx512f"))


def description() -> str:
    if name := os.environ.get("NUMBA_CPU_NAME"):
        return f"Compiled for {name}, on {get_host_cpu_name()}."
    return f"Compiled for {get_host_cpu_name()}, {'with' if has_avx512() else 'without'} AVX-512."


def _counting_seconds(**environment: str) -> list[float]:
    command = [sys.executable, "-c", _COUNT_EACH]
    printed = subprocess.check_output(command, cwd=CHECKOUT, env=os.environ | environment)
    return list(map(float, printed.split()))


def _compare(name: str, native: list[float], narrow: list[float]) -> None:
    if ratios := [slow / fast for slow, fast in zip(narrow, native, strict=True)]:
        print(
            f"{name}, {len(ratios)} instances: without AVX-512 {geometric_mean(ratios):.2f} times as long; "
            f"worst {max(ratios):.2f}",
            flush=True,
        )


def processors(_: Peers, __: Targets) -> None:
    """Both paths side by side, on the instances that are quick."""
    if not has_avx512() or "NUMBA_CPU_NAME" in os.environ:
        print("This run does not use AVX-512, so there is nothing to compare.")
        return
    sets = {"speed": rows("benchmark.csv")}
    for name in ("cliques", "pruning", "search"):
        sets[name] = [row for row in instances_of(name) if checked(row, _QUICK).optimal]
    for name, chosen in sets.items():
        if chosen:
            narrow = seconds_in_process(chosen, CHECKOUT, **WITHOUT_AVX512)
            _compare(name, seconds_in_process(chosen, CHECKOUT), narrow)
    _compare("listing", _counting_seconds(), _counting_seconds(**WITHOUT_AVX512))

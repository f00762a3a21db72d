"""The engine as compiled for this processor, and for one with AVX2 alone, as most laptops have."""

import os
import platform
from functools import partial
from statistics import geometric_mean

from llvmlite.binding import get_host_cpu_features, get_host_cpu_name

from benchmarks.common import CHECKOUT, HARD, Targets, instances_of, rows
from benchmarks.dense import proved_rows
from benchmarks.peers import Peers
from benchmarks.process import Process, in_turns

# The name alone would keep this processor's features, and the engine looks for BMI2 in the list.
WITHOUT_AVX512 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+bmi2"}


def has_avx512() -> bool:
    return platform.machine() in ("x86_64", "AMD64") and bool(get_host_cpu_features().get("avx512f"))


def description() -> str:
    if name := os.environ.get("NUMBA_CPU_NAME"):
        return f"Compiled for {name}, on {get_host_cpu_name()}."
    return f"Compiled for {get_host_cpu_name()}, {'with' if has_avx512() else 'without'} AVX-512."


def processors(_: Peers, __: Targets) -> None:
    """Both paths side by side."""
    if not has_avx512() or "NUMBA_CPU_NAME" in os.environ:
        print("This run does not use AVX-512, so there is nothing to compare.")
        return
    sets = {"speed": rows("benchmark.csv"), "listing": rows("listing.csv", HARD)}
    sets["dense-cliques"] = proved_rows("cliques.csv", k="1")
    sets |= {name: instances_of(name) for name in ("cliques", "pruning", "search")}
    native, narrow = Process(CHECKOUT), Process(CHECKOUT, **WITHOUT_AVX512)
    for name, instances in sets.items():
        pairs = [in_turns(partial(native.seconds, row), partial(narrow.seconds, row)) for row in instances]
        ratios = [slow / fast for fast, slow in pairs]
        mean = geometric_mean(ratios)
        print(f"{name}: without AVX-512 {mean:.2f} times as long; worst {max(ratios):.2f}", flush=True)

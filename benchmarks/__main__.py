"""Time the solver. Run nothing else meanwhile. Exits with 1 if a target is missed."""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path

from benchmarks import (
    checkpoints,
    dense,
    explaining,
    hard,
    limits,
    listing,
    long_searches,
    overheads,
    own_rules,
    processors,
    proving,
    questions,
    reading,
    records,
    release,
    scaling,
    speed,
)
from benchmarks.common import DATA, Targets
from benchmarks.peers import PEERS, Peers

PARTS = {
    "speed": speed.against_peers,
    "cliques": hard.cliques,
    "dense-cliques": dense.dense_cliques,
    "pruning": hard.pruning,
    "small": hard.small,
    "listing": listing.listing,
    "numbers": listing.numbers,
    "questions": questions.questions,
    "limits": limits.limits,
    "search": hard.search,
    "frontier": hard.frontier,
    "records": records.records,
    "open": dense.open_instances,
    "release": release.other_sets,
    "planted": scaling.planted,
    "processors": processors.processors,
    "maple": speed.papers_method,
    "choices": speed.choices,
    "large": scaling.large_graphs,
    "threads": overheads.threads,
    "tracing": overheads.tracing,
    "own-rules": own_rules.own_rules,
    "proving": proving.proving,
    "reading": reading.reading,
    "start-up": overheads.start_up,
    "folding": long_searches.folding,
    "forecasts": long_searches.forecasts,
    "bounds": long_searches.bounds,
    "explaining": explaining.explaining,
    "resuming": checkpoints.resuming,
    "saving": checkpoints.saving,
    "long-run": long_searches.long_run,
}
_ONLY_IF_NAMED = ("open", "long-run")  # each takes many minutes


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--peers", type=Path, help=f"a folder with any of {', '.join(PEERS)}")
    parser.add_argument("--release", type=Path, help="a folder that holds the package as it was at ff99e08")
    usual = [part for part in PARTS if part not in _ONLY_IF_NAMED]
    parser.add_argument(
        "--only",
        nargs="+",
        choices=PARTS,
        default=usual,
        help="the parts to run; by default all but open and long-run",
    )
    parser.add_argument(
        "--without-avx512", action="store_true", help="compile for a processor that has AVX2 alone"
    )
    options = parser.parse_args()
    if not DATA.is_dir():
        parser.error(
            f"{DATA} does not exist. Set MAPLE_EXPLORE_TEST_DATA to the folder of the public graphs."
        )
    if options.without_avx512 and processors.has_avx512():
        environment = os.environ | processors.WITHOUT_AVX512
        if environment != dict(os.environ):  # numba has read its settings by now
            return subprocess.run(
                [sys.executable, "-m", "benchmarks", *sys.argv[1:]], env=environment
            ).returncode
    print(processors.description())
    targets = Targets()
    for part in options.only:
        print(f"\n== {part}", flush=True)
        started = time.perf_counter()
        PARTS[part](Peers(options.peers, options.release), targets)
        print(f"({part} took {time.perf_counter() - started:.0f} s)", flush=True)
    if targets.missed:
        print("\nMissed:", *targets.missed, sep="\n  ")
    return 1 if targets.missed else 0


if __name__ == "__main__":
    sys.exit(main())

"""Record the study that `datasets.recorded_study` returns, and print its correlations as Markdown.

Run ``python -m benchmarks.record_study`` on an idle machine. MAPLE_EXPLORE_TEST_DATA names the folder
that holds ``graphs/``.
"""

import argparse
import json
import os
import platform
import shutil
import tempfile
from importlib.metadata import version
from pathlib import Path

from maple_explore.studies import stored
from maple_explore.studies.study import Study, load_study, study

PLAN = {"fast": (2, 5, 10, 15, 20), "maple": (2, 5), "maple-com": (2, 5)}


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.processor() or platform.machine()


def markdown(results: Study, y: str) -> str:
    lines = ["| Method | k | n | Timed out | None | \\|V\\| | d | cd | g | cg |", "|---" * 10 + "|"]
    for (method, k), rows in results.correlations(y).groupby(["method", "k"], sort=False):
        counts = rows.iloc[0][["n", "stopped", "none"]]
        pairs = [f"{r:z.2f} / {rho:z.2f}" for r, rho in zip(rows["pearson"], rows["spearman"], strict=True)]
        lines.append(f"| {' | '.join(map(str, [f'`{method}`', k, *counts, *pairs]))} |")
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=1.5, help="seconds for each row")
    parser.add_argument("--output", type=Path, default=stored.DATA, help="the folder to write to")
    arguments = parser.parse_args()
    folder = Path(os.environ.get("MAPLE_EXPLORE_TEST_DATA", "../shared")) / "graphs"
    if not (paths := sorted(folder.glob("*.mtx.gz"))):
        parser.error(f"{folder} holds no graphs. Set MAPLE_EXPLORE_TEST_DATA.")
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, stored.RECORDED)
        for method, ks in PLAN.items():
            if not study(
                paths, ks, method, time_limit=arguments.time_limit, forecast=True, path=draft
            ).complete:
                raise SystemExit("Interrupted, so the earlier recording stays.")
        shutil.copy(draft, arguments.output)
    note = {
        "command": f"python -m benchmarks.record_study --time-limit {arguments.time_limit:g}",
        "hardware": f"one core of {processor()}",
        "python": platform.python_version(),
        "numba": version("numba"),
    }
    (arguments.output / stored.RECORDING_NOTE).write_text(json.dumps(note, indent=2) + "\n")
    results = load_study(arguments.output / stored.RECORDED)
    for y in ("seconds", "nodes"):
        print(f"Pearson / Spearman with log {y}\n\n{markdown(results, y)}\n")


if __name__ == "__main__":
    main()

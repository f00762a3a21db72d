"""Running other solvers, as black boxes, and reading the times that they report."""

import math
import re
import statistics
import subprocess
from pathlib import Path
from typing import NamedTuple

import maple_explore as mx
from benchmarks.common import REPEATS
from maple_explore.graphs import Graph


class _Output(NamedTuple):
    pattern: str  # the answer, then the time
    unit: float


_MAPLE = _Output(r"Maximum kPlex Size: (\d+), Total Time: ([\d,]+)", 1e-6)
_OUTPUTS = {
    "kPEX": _Output(r"ground truth= (\d+) , kPEX time: ([\d.]+)", 1),
    "Maple": _MAPLE,
    "Maple_com": _MAPLE,
    "listPlex": _Output(r"(?s)-plex: (\d+).*Running time ([\d.]+)", 1),
}


class Peers:
    """The executables in one folder, and a scratch folder for their input and output files."""

    def __init__(self, folder: Path | None, scratch: Path) -> None:
        self._paths = {
            name: folder.resolve() / name for name in _OUTPUTS if folder and (folder / name).exists()
        }
        self._scratch = scratch
        if folder and not self._paths:
            raise SystemExit(f"{folder} holds none of these executables: {', '.join(_OUTPUTS)}.")

    def __contains__(self, name: str) -> bool:
        return name in self._paths

    def load(self, graph: Graph) -> None:
        if self._paths:
            mx.write_graph(graph, self._scratch / "graph.bin")

    def seconds(self, name: str, arguments: list[int], answer: int, timeout: float) -> float:
        """The median time on the loaded graph, or infinity if a run passes the timeout."""
        command, output = [str(self._paths[name]), "graph.bin", *map(str, arguments)], _OUTPUTS[name]
        times = []
        for _ in range(REPEATS):
            try:
                done = subprocess.run(
                    command, cwd=self._scratch, capture_output=True, text=True, timeout=timeout
                )
            except subprocess.TimeoutExpired:
                return math.inf
            found = re.search(output.pattern, done.stdout)
            if found is None or int(found[1]) != answer:
                raise SystemExit(f"{name} did not report the answer {answer}:\n{done.stdout[-400:]}")
            times.append(float(found[2].replace(",", "")) * output.unit)
        return statistics.median(times)

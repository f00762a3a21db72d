"""Running other solvers, as black boxes, and reading the times that they report."""

import math
import re
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import maple_explore as mx
from benchmarks.common import median
from maple_explore.graphs import Graph

_GRAPH = "graph.bin"


def _as_it_is(_: Path) -> None:
    """Most peers read the format that Maple does."""


def _without_first_word(folder: Path) -> None:
    (folder / "short.bin").write_bytes((folder / _GRAPH).read_bytes()[4:])


def _in_two_files(folder: Path) -> None:
    data = (folder / _GRAPH).read_bytes()
    lists_begin = 4 * (3 + int.from_bytes(data[4:8], "little"))
    (folder / "b_degree.bin").write_bytes(data[:lists_begin])
    (folder / "b_adj.bin").write_bytes(data[lists_begin:])


def _as_dimacs(folder: Path) -> None:
    mx.write_graph(mx.read_graph(folder / _GRAPH), folder / "graph.clq")


class _Peer(NamedTuple):
    arguments: str
    output: str  # the answer, then the times that add up to its time without reading
    unit: float = 1
    convert: Callable[[Path], None] = _as_it_is


_MAPLE = _Peer(_GRAPH + " {}", r"Maximum kPlex Size: (\d+), Total Time: ([\d,]+)", 1e-6)
_LISTED = r"(?s)-plex: (\d+).*Running time ([\d.]+)"
PEERS = {
    "kPEX": _Peer(_GRAPH + " {}", r"ground truth= (\d+) , kPEX time: ([\d.]+)"),
    "Maple": _MAPLE,
    "Maple_com": _MAPLE,
    "MC-BRB": _Peer("MC-BRB .", r"Maximum Clique Size: (\d+),.* Total Time: ([\d,]+)", 1e-6, _in_two_files),
    "RelaxPUB": _Peer(
        "graph.clq -x {}", r"MaxKPX (\d+) .* Init_Time ([\d.]+) Search_Time ([\d.]+)", convert=_as_dimacs
    ),
    "PlexEnum": _Peer("short.bin -k {} -q {}", _LISTED, convert=_without_first_word),
}


class Peers:
    """The executables in one folder, an earlier release of this package, and a scratch folder."""

    def __init__(self, folder: Path | None, scratch: Path, release: Path | None = None) -> None:
        self._paths = {name: folder.resolve() / name for name in PEERS if folder and (folder / name).exists()}
        self._scratch = scratch
        self.release = release and release.resolve()
        if folder and not self._paths:
            raise SystemExit(f"{folder} holds none of these executables: {', '.join(PEERS)}.")
        if release and not (release / "maple_explore").is_dir():
            raise SystemExit(f"{release} holds no maple_explore folder. Unpack the release there.")

    def __contains__(self, name: str) -> bool:
        return name in self._paths

    def load(self, graph: Graph) -> None:
        if self._paths:
            mx.write_graph(graph, self._scratch / _GRAPH)

    def seconds(self, name: str, arguments: list[int], answer: int, timeout: float) -> float:
        """The time on the loaded graph, or infinity if the whole process passes the timeout.

        The arguments are k, then the least size for a listing. MC-BRB takes none.
        """
        peer = PEERS[name]
        peer.convert(self._scratch)
        command = [str(self._paths[name]), *peer.arguments.format(*arguments).split()]

        def measure() -> float:
            try:
                done = subprocess.run(
                    command, cwd=self._scratch, capture_output=True, text=True, timeout=timeout
                )
            except subprocess.TimeoutExpired:
                return math.inf
            found = re.search(peer.output, done.stdout)
            if found is None or int(found[1]) != answer:
                raise SystemExit(f"{name} did not report the answer {answer}:\n{done.stdout[-400:]}")
            return sum(float(time.replace(",", "")) for time in found.groups()[1:]) * peer.unit

        return median(measure)

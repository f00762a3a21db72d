"""Coverage-guided fuzzing of one parser. Any input must give a sound graph or a GraphFormatError.

Run as ``python -m benchmarks.fuzzing dot``, with atheris installed. It exits with an error, and saves the
input in the current folder, at any other exception, or if an input takes too much time or memory.
"""

import argparse
import sys
import tempfile
import warnings
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import atheris

# The ``format=`` of each parser, and the first words of the names of the test samples that seed it.
PARSERS = {
    "tables": ("csv", ("edge", "matrix", "plain", "sif", "adjlist")),
    "detection": (None, ("",)),
    **{
        name: (name, (name,))
        for name in "mtx dimacs metis pajek gml graphml gexf dl tgf lgl json dot npz mat bin".split()  # noqa: SIM905
    },
}
OPTIONS: list[dict[str, Any]] = [
    *[{}] * 4,
    {"threshold": 1},
    {"threshold": 0, "absolute": True, "mutual": True},
    {"threshold": 1, "weight": "w"},
    {"bipartite": True},
    {"check_counts": False},
    {"header": 1},
    {"columns": (0, 2)},
    {"member": 1},
]
MAX_SECONDS, MAX_MEGABYTES = 60, 1024


def write_seeds(folder: str, starts: tuple[str, ...]) -> None:
    samples = import_module("tests.files.samples")
    seeds = [
        sample.encode() if isinstance(sample, str) else sample
        for name, sample in (samples.SAMPLES | samples.NUMBERED_FROM_ZERO).items()
        if name.startswith(starts)
    ]
    if starts[0] in ("", "edge"):
        seeds += [path.read_bytes() for path in samples.AWKWARD.iterdir()]
    for number, seed in enumerate(seeds):
        Path(folder, str(number)).write_bytes(seed + b"\0")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parser", choices=PARSERS)
    parser.add_argument("--seconds", type=int, default=600)
    arguments = parser.parse_args()
    format, starts = PARSERS[arguments.parser]
    for library in ("networkx", "openpyxl", "scipy.io", "scipy.sparse"):
        import_module(library)  # Only our own code is instrumented.
    with atheris.instrument_imports(include=["maple_explore"]):
        from maple_explore.files import detection
        from maple_explore.files.errors import GraphFormatError, GraphWarning
        from maple_explore.files.reading import read_graph
        from maple_explore.graphs import Graph

        for name in detection.PARSERS.values():
            import_module(f"maple_explore.files.{name.rpartition('.')[0]}")
    warnings.simplefilter("ignore", GraphWarning)

    with tempfile.TemporaryDirectory() as corpus, tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "graph")

        def read(data: bytes) -> None:
            """The last byte chooses the options."""
            path.write_bytes(data[:-1])
            options = OPTIONS[sum(data[-1:]) % len(OPTIONS)]
            with suppress(GraphFormatError):
                graph = read_graph(path, format, max_vertices=10_000, max_bytes=10**7, **options)
                assert Graph(graph.indptr, graph.indices, graph.labels) == graph

        write_seeds(corpus, starts)
        limits = [
            f"-max_total_time={arguments.seconds}",
            f"-timeout={MAX_SECONDS}",
            f"-rss_limit_mb={MAX_MEGABYTES}",
        ]
        atheris.Setup([sys.argv[0], corpus, "-max_len=4096", "-print_final_stats=1", *limits], read)
        atheris.Fuzz()


if __name__ == "__main__":
    main()

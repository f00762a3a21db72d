"""Writing graph files."""

from contextlib import nullcontext
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO

from maple_explore._files import PathLike, atomic_write
from maple_explore.files.format_names import format_named
from maple_explore.files.inputs import GraphLike, as_graph
from maple_explore.files.writers import WRITERS

_COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def write_graph(graph: GraphLike, path: PathLike, format: str | None = None) -> None:
    """Write a graph to a file. If that fails, an existing file stays as it was.

    Parameters
    ----------
    graph : Graph, or anything that `solve` takes
        The graph.
    path : str or path
        The file. It is compressed if its name ends in .gz, .bz2 or .xz.
    format : str, optional
        By default the extension decides. edgelist (.txt, .edges), csv, tsv and graphml keep the
        labels. mtx, dimacs (.clq, .col) and bin number the vertices in the order of the labels.
    """
    name = Path(path)
    compressor = _COMPRESSORS.get(name.suffix.lower())
    extension = (name.with_suffix("") if compressor else name).suffix
    chunks = WRITERS[format_named(format or extension, WRITERS)](as_graph(graph))
    with atomic_write(path) as file, _compressing(file, compressor) as stream:
        for chunk in chunks:
            stream.write(chunk)


def _compressing(file: BinaryIO, compressor: str | None) -> Any:
    if compressor == "gzip":
        # Without a name or a time, equal graphs give equal files.
        return import_module("gzip").GzipFile("", "wb", 6, file, mtime=0)
    return import_module(compressor).open(file, "wb") if compressor else nullcontext(file)

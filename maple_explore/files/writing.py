"""Writing graph files."""

from collections.abc import Mapping
from contextlib import nullcontext
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

from maple_explore._files import PathLike, atomic_write
from maple_explore.files.attributes import own_attributes, vertex_attributes
from maple_explore.files.format_names import format_named
from maple_explore.files.inputs import GraphLike, as_graph
from maple_explore.files.writers import WRITERS
from maple_explore.files.xml_writers import XML_WRITERS

if TYPE_CHECKING:
    import pandas as pd

_COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def write_graph(
    graph: GraphLike,
    path: PathLike,
    format: str | None = None,
    *,
    attributes: "Mapping[str, Any] | pd.DataFrame | None" = None,
) -> None:
    """Write a graph to a file. If that fails, an existing file stays as it was.

    Parameters
    ----------
    graph : Graph, or anything that `solve` takes
        The graph.
    path : str or path
        The file. It is compressed if its name ends in .gz, .bz2 or .xz.
    format : str, optional
        By default the extension decides. edgelist (.txt, .edges), csv, tsv, graphml and gexf keep
        the labels. mtx, dimacs (.clq, .col) and bin number the vertices in the order of the labels.
    attributes : mapping or DataFrame, optional
        Vertex attributes for GraphML and GEXF, by name. Each is a mapping from label to value, or a
        set of vertices, which is written as true and false. A DataFrame is indexed by label. They add
        to the attributes of a networkx or igraph graph.

    Examples
    --------
    >>> import networkx as nx, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "path.graphml")
    ...     write_graph(nx.path_graph("abc"), path, attributes={"member": {"a", "b"}})
    ...     dict(nx.read_graphml(path).nodes(data="member"))
    {'a': True, 'b': True, 'c': False}
    """
    name = Path(path)
    compressor = _COMPRESSORS.get(name.suffix.lower())
    extension = (name.with_suffix("") if compressor else name).suffix
    format = format_named(format or extension, [*WRITERS, *XML_WRITERS])
    simple = as_graph(graph)
    if format in XML_WRITERS:
        given = [] if attributes is None else vertex_attributes(simple, attributes)
        by_name = {attribute.name: attribute for attribute in (*own_attributes(graph), *given)}
        chunks = XML_WRITERS[format](simple, list(by_name.values()))
    elif attributes is not None:
        raise ValueError(f"{format} cannot hold vertex attributes. Write a .graphml or .gexf file.")
    else:
        chunks = WRITERS[format](simple)
    with atomic_write(path) as file, _compressing(file, compressor) as stream:
        for chunk in chunks:
            stream.write(chunk)


def _compressing(file: BinaryIO, compressor: str | None) -> Any:
    if compressor == "gzip":
        # Without a name or a time, equal graphs give equal files.
        return import_module("gzip").GzipFile("", "wb", 6, file, mtime=0)
    return import_module(compressor).open(file, "wb") if compressor else nullcontext(file)

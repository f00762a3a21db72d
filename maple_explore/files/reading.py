"""Reading graph files."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from maple_explore._files import PathLike
from maple_explore.files.errors import GraphFormatError
from maple_explore.files.format_names import format_named
from maple_explore.graphs.graph import Graph

if TYPE_CHECKING:
    from maple_explore.files.source import Source


def read_graph(
    path: PathLike,
    format: str | None = None,
    *,
    header: int | None = None,
    columns: tuple[int | str, int | str] | None = None,
    delimiter: str | None = None,
    comments: str | None = None,
    bipartite: bool | None = None,
    encoding: str | None = None,
    member: int | str | None = None,
    check_counts: bool = True,
    max_bytes: int | None = None,
    max_vertices: int | None = None,
    max_depth: int = 64,
) -> Graph:
    """Read the simple undirected graph that a file holds.

    The format is told by content, also inside gz, bz2, xz, zip and tar. Labels are ints if every
    id is a plain integer, and otherwise the text as written. ``Graph.notes`` says what was assumed
    or changed. No option is needed unless a note or an error names it.

    Parameters
    ----------
    path : str or path
        The file.
    format : str, optional
        One of edgelist, adjacency, adjlist, csv, tsv, xlsx, mtx, dimacs, pace, metis, pajek, gml,
        graphml, gexf, graph6 and bin.
    header : bool or int, optional
        How many opening rows of a table are not edges, blank lines and comments aside.
    columns : pair of str or int, optional
        The headings, or positions from 0, of the two ends of each edge.
    delimiter : str, optional
        What separates a table's columns. ``" "`` stands for any run of spaces and tabs.
    comments : str, optional
        The characters that start a comment line in a table; ``""`` for none.
    bipartite : bool, optional
        Whether the two columns, or a matrix's rows and columns, are separate sets of vertices.
    encoding : str, optional
        The text's encoding, such as ``"cp1251"``.
    member : str or int, optional
        The name, or position from 0, of one among several files, sheets or graphs.
    check_counts : bool
        Whether to refuse a file that holds less than it declares.
    max_bytes, max_vertices : int, optional
        Limits on the decompressed size and on the vertices. By default they follow the memory.
    max_depth : int
        The limit on nested archives, XML elements and GML lists.

    Raises
    ------
    GraphFormatError
        If the file is damaged, ambiguous or beyond a limit. It names the line, cause and fix.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "friends.csv")
    ...     _ = path.write_text("from;to\\nAnn;Bob\\nBob;Eve\\n")
    ...     read_graph(path)
    Graph(3 vertices, 2 edges)
      note: took line 1 as a header: 'from to'
    """
    from maple_explore.files.archives import unpack
    from maple_explore.files.detection import PARSERS, parse
    from maple_explore.files.options import Options
    from maple_explore.files.source import Source

    known_format = None if format is None else format_named(format, PARSERS)
    options = Options(
        header=header,
        columns=columns,
        delimiter=delimiter,
        comments=comments,
        bipartite=bipartite,
        encoding=encoding,
        member=member,
        check_counts=check_counts,
        max_bytes=max_bytes,
        max_vertices=max_vertices,
        max_depth=max_depth,
    )
    source = Source(os.fspath(path), options)
    try:
        _load(source)
        unpack(source)
        graph = parse(source, known_format)
        source.check_member_found()
    except GraphFormatError as error:
        error.path = source.place
        raise
    return graph


def _load(source: "Source") -> None:
    path = Path(source.place)
    if path.is_dir():
        raise IsADirectoryError(f"Cannot read {path}: it is a folder. Give the name of a graph file.")
    with path.open("rb") as file:
        if path.is_file():
            source.check_bytes(path.stat().st_size)
            source.data = file.read()
        else:  # A pipe's size shows only as it is read.
            chunks = bytearray()
            while chunk := file.read(1 << 20):
                chunks += chunk
                source.check_bytes(len(chunks))
            source.data = bytes(chunks)

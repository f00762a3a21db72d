"""Telling a file's format by its content, with the extension as a hint."""

import re
from collections.abc import Callable
from importlib import import_module
from itertools import islice

from maple_explore.files.errors import GraphFormatError
from maple_explore.files.source import Source, naturals
from maple_explore.graphs.graph import Graph

BANNER = r"(?i)[\s%]*Matrix\s?Market\s+matrix"

# The module and function for each name that ``format=`` takes.
PARSERS = {
    "edgelist": "tables.reading.read_edge_list",
    "adjacency": "tables.reading.read_adjacency",
    "adjlist": "tables.reading.read_neighbour_lists",
    "csv": "tables.reading.read",
    "tsv": "tables.reading.read",
    "xlsx": "tables.reading.read",
    "mtx": "formats.matrix_market.read",
    "dimacs": "formats.dimacs.read",
    "dimacs-binary": "formats.dimacs.read_binary",
    "pace": "formats.dimacs.read",
    "metis": "formats.metis.read",
    "pajek": "formats.pajek.read",
    "gml": "formats.gml.read",
    "graphml": "formats.xml_graphs.read",
    "gexf": "formats.xml_graphs.read",
    "graph6": "formats.graph6.read",
    "bin": "formats.binary.read",
}

# What the first line that is not a comment looks like.
_OPENINGS = {
    "graphml": r"(?i)<(\?xml|!--|!doctype|(\w+:)?(graphml|gexf|html)\b)",
    "pajek": r"(?i)\*(vertices|network|edges|arcs)(\s|$)",
    "gml": r"(?i)graph\s*(\[|$)|(creator|version)\s.*\bgraph\s*\[",
    "graph6": r">>(graph|sparse)6<<",
}
_OTHER_LANGUAGES = {
    r"(?i)(strict\s+)?(di)?graph\b[^,;\t]*\{": "Graphviz DOT",
    r'\{\s*("|$)|\[\s*([\[{]|$)': "JSON",
    r"(?i)dl\s+n\s*=": "UCINET DL",
    r"nodedef>": "GDF",
    r"LEDA\.GRAPH": "LEDA",
}


def parse(source: Source, format: str | None) -> Graph:
    if format == "dimacs" and _is_binary_dimacs(source):
        format = "dimacs-binary"
    format = format or _binary_format(source) or _text_format(source)
    if format is None and _may_be_metis(source):
        if graph := _parser("formats.metis.read_if_consistent")(source):
            return graph
        if source.suffix in (".graph", ".metis", ".mgraph") and not _is_all_pairs(source):
            format = "metis"
    return _parser(PARSERS[format or "csv"])(source)


def _parser(name: str) -> Callable[[Source], Graph]:
    module, function = name.rsplit(".", 1)
    return getattr(import_module(f"{__package__}.{module}"), function)


def _is_binary_dimacs(source: Source) -> bool:
    opening = re.match(rb"(\d{1,9})\r?\n(?=[cp]\s)", source.data)
    return bool(opening and re.search(rb"(?m)^p \w+ +\d", source.data[: opening.end() + int(opening[1])]))


def _binary_format(source: Source) -> str | None:
    if source.data.startswith(b"PK\x03\x04"):
        return "xlsx"
    if source.data.startswith(b"\x04\0\0\0"):
        return "bin"
    return "dimacs-binary" if _is_binary_dimacs(source) else None


def _text_format(source: Source) -> str | None:
    if any(re.match(BANNER, line) for _, line in islice(source.lines(), 20)):
        return "mtx"
    opening = list(islice(source.content_lines(("%", "#", "/*")), 10))
    if not opening:
        return None
    number, first = opening[0][0], opening[0][1][:500]
    for format, pattern in _OPENINGS.items():
        if re.match(pattern, first):
            return format
    if any(re.match(r"(?i)graph\s*(\[|$)", line) for _, line in opening) and (
        source.suffix == ".gml" or first.lower().startswith(("creator", "version"))
    ):
        return "gml"
    if _is_dimacs(source):
        return "dimacs"
    if all(re.fullmatch(r":?[?-~]+", line) for _, line in opening) and (
        source.suffix in (".g6", ".s6", ".graph6", ".sparse6") or _is_graph6(first)
    ):
        return "graph6"
    for pattern, language in _OTHER_LANGUAGES.items():
        if re.match(pattern, first):
            raise GraphFormatError(
                f"this looks like {language}, which is not read. Export GraphML or CSV.", number
            )
    sizes = naturals(first.split())
    if source.suffix == ".mtx" and len(sizes) == 3 and sizes[0] == sizes[1]:
        return "mtx"
    return "adjlist" if source.suffix == ".adjlist" else None


def _is_dimacs(source: Source) -> bool:
    lines = [line for _, line in islice(source.content_lines(("c", "C", "%", "#")), 20)]
    if lines and re.fullmatch(r"(?i)p\s+([a-z]\w*\s+\d+\s+\d+(\s+\d+)*|edges?\b.*\d.*)", lines[0]):
        return True
    if not lines or not all(re.fullmatch(r"e\s+\d+\s+\d+(\s+\S+)?", line) for line in lines[1:] or lines):
        return False
    return lines[0][0] in "pe"


def _is_graph6(line: str) -> bool:
    n_vertices = ord(line[0]) - 63
    return line[0] in ":~" or len(line) == 1 + (n_vertices * (n_vertices - 1) // 2 + 5) // 6


def _may_be_metis(source: Source) -> bool:
    options = source.options
    if any(
        option is not None
        for option in (options.header, options.columns, options.delimiter, options.bipartite)
    ):
        return False
    return 2 <= len(naturals(next(source.content_lines(("%", "#")), (0, ""))[1].split(maxsplit=4))) <= 4


def _is_all_pairs(source: Source) -> bool:
    widths = [len(line.split()) for _, line in islice(source.content_lines(("%", "#")), 200)]
    return len(widths) > 1 and set(widths) == {2}

"""GraphML and GEXF, streamed through expat so that no entity is expanded and nothing is fetched."""

import re
from xml.parsers import expat

from maple_explore.files.errors import GraphFormatError
from maple_explore.files.formats.documents import DocumentGraph, build_chosen
from maple_explore.files.source import Source, is_natural, shown
from maple_explore.graphs.graph import Graph
from maple_explore.graphs.matrices import IGNORED_DIRECTIONS, IGNORED_WEIGHTS

_NO_ENTITIES = "XML entities are not expanded, for safety. Replace each with its text."


def read(source: Source) -> Graph:
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        # The text is UTF-8 by now, whatever its declaration says.
        self._parser = expat.ParserCreate("utf-8")
        self._text = source.text.lstrip()
        self._lines_skipped = source.text.count(b"\n", 0, len(source.text) - len(self._text))
        self._graphs: list[DocumentGraph] = []
        self._open_tags: list[str] = []
        self._open_nodes: list[str] = []
        self._key_meanings: dict[str | None, str] = {}
        self._name_parts: list[str] | None = None
        self._declared_edges: list[tuple[DocumentGraph, int, int]] = []

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._lines_skipped

    def read(self) -> Graph:
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._characters
        self._parser.StartDoctypeDeclHandler = self._doctype
        self._parser.EntityDeclHandler = self._refuse_entity
        try:
            self._parser.Parse(self._text, True)
        except expat.ExpatError as error:
            problem = f"{expat.ErrorString(error.code)} in column {error.offset + 1}"
            cause = f"the XML is malformed or cut short: {problem}."
            raise GraphFormatError(cause, error.lineno + self._lines_skipped) from None
        for graph, count, line in self._declared_edges:
            self._source.check_count(count, graph.n_edges, line)
        return build_chosen(self._source, self._graphs)

    def _refuse_entity(self, *_: object) -> None:
        raise GraphFormatError(_NO_ENTITIES, self._line)

    def _doctype(self, name: str, *_: object) -> None:
        if name.lower() == "html":
            self._check_root("html")
        # With a DTD that it has not read, expat would drop unknown entities silently.
        if re.search(rb"&(?!(?:amp|lt|gt|quot|apos);)\w{1,99};", self._text):
            self._refuse_entity()

    def _check_root(self, tag: str) -> None:
        if tag == "html":
            raise GraphFormatError("this is a web page, not a graph. Download the raw file.", self._line)
        if tag not in ("graphml", "gexf"):
            raise GraphFormatError(
                f"this XML is neither GraphML nor GEXF: its root is {shown(tag)}.", self._line
            )

    def _start(self, qualified_tag: str, attributes: dict[str, str]) -> None:
        tag = qualified_tag.rpartition(":")[2].lower()
        parent = self._open_tags[-1] if self._open_tags else None
        self._open_tags.append(tag)
        self._source.check_depth(len(self._open_tags), self._line)
        if parent is None:
            self._check_root(tag)
        elif tag == "key" and attributes.get("for", "all") in ("node", "edge", "all"):
            self._key_meanings[attributes.get("id")] = attributes.get("attr.name", "").lower()
        elif tag == "graph":
            self._start_graph(attributes)
        elif tag in ("node", "edge") and "graph" not in self._open_tags:
            raise GraphFormatError(f"this {tag} stands outside any graph.", self._line)
        elif "graph" in self._open_tags and "data" not in self._open_tags[:-1]:
            self._start_part(self._graphs[-1], tag, parent, attributes)
        elif tag == "nodelabel" and self._open_nodes:  # yEd keeps names inside its drawing data.
            self._name_parts = []

    def _start_graph(self, attributes: dict[str, str]) -> None:
        if self._open_tags.count("graph") == 1:
            self._graphs.append(DocumentGraph(attributes.get("id") or str(len(self._graphs))))
        else:
            self._graphs[-1].notes.add("merged the nested graphs into one")
        if "directed" in (attributes.get("edgedefault"), attributes.get("defaultedgetype")):
            self._graphs[-1].notes.add(IGNORED_DIRECTIONS)

    def _start_part(self, graph: DocumentGraph, tag: str, parent: str, attributes: dict[str, str]) -> None:
        meaning = self._key_meanings.get(attributes.get("key")) if tag == "data" else None
        if tag == "node":
            graph.add_node(attributes.get("id"), attributes.get("label"), self._line)
            self._open_nodes.append(attributes["id"])
        elif tag == "edge":
            graph.add_edge(attributes.get("source"), attributes.get("target"), self._line)
            if attributes.get("directed") == "true" or attributes.get("type") == "directed":
                graph.notes.add(IGNORED_DIRECTIONS)
        elif tag == "hyperedge":
            raise GraphFormatError(
                "a hyperedge has no meaning for k-plexes. Replace it with edges.", self._line
            )
        elif tag == "edges" and parent == "graph" and is_natural(attributes.get("count", "")):
            self._declared_edges.append((graph, int(attributes["count"]), self._line))
        elif parent == "node" and meaning in ("name", "label") and self._open_nodes:
            self._name_parts = []
        if (tag == "edge" and "weight" in attributes) or (parent == "edge" and meaning == "weight"):
            graph.notes.add(IGNORED_WEIGHTS)

    def _characters(self, text: str) -> None:
        if self._name_parts is not None:
            self._name_parts.append(text)

    def _end(self, _: str) -> None:
        tag = self._open_tags.pop()
        if self._name_parts is not None:
            node, names = self._open_nodes[-1], self._graphs[-1].node_names
            # GraphML ids are the labels, except those that igraph and yEd make up.
            if re.fullmatch(r"n\d+(::n\d+)*", node):
                names[node] = names.get(node) or "".join(self._name_parts).strip()
            self._name_parts = None
        if tag == "node" and "data" not in self._open_tags:
            self._open_nodes.pop()

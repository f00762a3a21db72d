"""GraphML."""

import re

from maple_explore.files.errors import GraphFormatError
from maple_explore.files.formats.xml_documents import Attributes, XmlReader
from maple_explore.files.source import Source, shown
from maple_explore.graphs.graph import Graph


def read(source: Source) -> Graph:
    return _Reader(source).read()


class _Reader(XmlReader):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._key_names: dict[str | None, str] = {}
        self._last_edge_key = ""
        self._defaults: dict[str, str] = {}
        # The kind of element whose text is being collected, the attribute's name, and the text so far.
        self._reading: tuple[str, str, list[str]] | None = None

    def start(self, tag: str, parent: str, attributes: Attributes) -> None:
        if tag == "nodelabel" and self.open_nodes:  # yEd keeps names inside its drawing data.
            self._reading = "node", "label", []
        elif "data" in self.open_tags:
            return
        elif tag == "key":
            name, owner = attributes.get("attr.name", attributes.get("id", "")), attributes.get("for", "all")
            self._key_names[attributes.get("id")] = name.lower()
            self._last_edge_key = name if owner in ("edge", "all") else ""
        elif tag == "default" and parent == "key":
            self._reading = "key", self._last_edge_key, []
        elif tag == "data" and parent in ("node", "edge"):
            key = attributes.get("key", "")
            self._reading = parent, self._key_names.get(key, key), []
        elif tag == "graph" and (default := self.graphs[-1].weight_among(self._defaults)) is not None:
            self.graphs[-1].default_weight = default
        elif tag == "hyperedge":
            raise GraphFormatError(
                "a hyperedge has no meaning for k-plexes. Replace it with edges.", self.line
            )
        elif tag == "locator":
            address = next((value for name, value in attributes.items() if name.endswith("href")), "")
            raise GraphFormatError(
                f"a locator puts the graph in {shown(address)}, which is not fetched. Read that file.",
                self.line,
            )

    def characters(self, text: str) -> None:
        if self._reading:
            self._reading[2].append(text)

    def end(self, tag: str) -> None:
        if not self._reading:
            return
        owner, name, parts = self._reading
        text, self._reading = "".join(parts).strip(), None
        if owner == "key":
            self._defaults[name] = text
        elif owner == "edge":
            self.graphs[-1].describe_last_edge({name: text})
        # The ids are the labels, except those that igraph and yEd make up.
        elif name in ("name", "label") and re.fullmatch(r"n\d+(::n\d+)*", node := self.open_nodes[-1]):
            names = self.graphs[-1].node_names
            names[node] = names.get(node) or text

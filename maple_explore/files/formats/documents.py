"""The graphs of GML, GraphML and GEXF documents, in which edges refer to nodes by id."""

from array import array

import numpy as np

from maple_explore.files.errors import GraphFormatError
from maple_explore.files.naming import ids_or_names
from maple_explore.files.source import Source, shown
from maple_explore.graphs.graph import Graph, counted, from_edges


class DocumentGraph:
    """Collects the nodes and edges of one graph, in any order."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.node_names: dict[str, str | None] = {}
        self.notes: set[str] = set()
        self._positions: dict[str, int] = {}
        self._ends = array("q")

    @property
    def n_edges(self) -> int:
        return len(self._ends) // 2

    def add_node(self, node: str | None, name: str | None, line: int) -> None:
        if node is None:
            raise GraphFormatError("this node has no id.", line)
        if node in self.node_names:
            raise GraphFormatError(f"a second node has the id {shown(node)}. Give each its own.", line)
        self.node_names[node] = name
        self._positions.setdefault(node, len(self._positions))

    def add_edge(self, source: str | None, target: str | None, line: int) -> None:
        if source is None or target is None:
            raise GraphFormatError("this edge lacks its source or its target.", line)
        for node in (source, target):
            self._ends.append(self._positions.setdefault(node, len(self._positions)))

    def build(self, source: Source) -> Graph:
        ids = list(self._positions)
        source.check_vertices(len(ids))
        source.notes.extend(sorted(self.notes))
        if undeclared := [node for node in ids if node not in self.node_names]:
            vertices = counted(len(undeclared), "vertex", "vertices")
            source.notes.append(f"added {vertices} that only edges name, such as {shown(undeclared[0])}")
        labels = ids_or_names(source, ids, [self.node_names.get(node) for node in ids])
        ends = np.array(self._ends, np.int64)
        return from_edges(ends[0::2], ends[1::2], len(ids), labels, source.notes)


def build_chosen(source: Source, graphs: list[DocumentGraph]) -> Graph:
    return graphs[source.choose([graph.name for graph in graphs], "graph")].build(source)

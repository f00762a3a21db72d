"""GML. networkx's parser refuses repeated edges, repeated labels and accents, which are all common."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from maple_explore.files.errors import GraphFormatError
from maple_explore.files.formats.documents import DocumentGraph, build_chosen
from maple_explore.files.source import Source, shown
from maple_explore.graphs.graph import Graph

_TOKEN = re.compile(r'\r\n?|\n|#[^\r\n]*|"(?:[^"\\]|\\"(?![ \t]*[\r\n\]])|\\)*+"|[\[\]"]|[^\s\[\]"]+')
_ENTITY = re.compile(r"&#?\w{1,32};")


class _List(NamedTuple):
    key: str
    line: int
    values: dict[str, str]


def read(source: Source) -> Graph:
    graphs: list[DocumentGraph] = []
    stack = [_List("", 1, {})]
    tokens = _tokens(source)
    for line, key in tokens:
        if key == "]" and len(stack) > 1:
            closed = stack.pop()
            if len(stack) <= 2 and (stack[1] if len(stack) > 1 else closed).key == "graph":
                _collect(graphs[-1], closed)
            continue
        if not (key[0].isalpha() or key[0] == "_"):
            raise GraphFormatError(
                f"expected a GML key, found {shown(key)}. Is a quote or bracket amiss?", line
            )
        value = next(tokens, (line, "]"))[1]
        if value == "]":
            raise GraphFormatError(f"the key {shown(key)} has no value. The file may be cut short.", line)
        if value == "[":
            source.check_depth(len(stack), line)
            if len(stack) == 1 and key.lower() == "graph":
                graphs.append(DocumentGraph(source, str(len(graphs))))
            elif len(stack) > 1 and stack[-1].key in ("node", "edge") and key.lower() in ("node", "edge"):
                raise GraphFormatError(f"this {stack[-1].key} lacks its closing bracket.", stack[-1].line)
            stack.append(_List(key.lower(), line, {}))
        else:
            stack[-1].values.setdefault(key.lower(), _unquoted(value))
    if len(stack) > 1:
        raise GraphFormatError("this bracket is never closed. The file may be cut short.", stack[-1].line)
    return build_chosen(source, graphs)


def _tokens(source: Source) -> Iterator[tuple[int, str]]:
    line = 1
    for match in _TOKEN.finditer(source.text.decode()):
        token = match[0]
        if token[0] in "\r\n":
            line += 1
        elif token == '"':
            raise GraphFormatError("this quote is never closed.", line)
        elif token[0] != "#":
            yield line, token
            line += token.count("\n")


def _unquoted(value: str) -> str:
    if not value.startswith('"'):
        return value
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), value[1:-1].replace('\\"', '"'))


def _collect(graph: DocumentGraph, closed: _List) -> None:
    values = closed.values
    if closed.key == "node":
        name = values.get("label", values.get("name"))
        graph.add_node(values.get("id", name), name, closed.line)
    elif closed.key == "edge":
        graph.add_edge(values.get("source"), values.get("target"), closed.line, values)
    elif closed.key == "graph":
        graph.name = values.get("name") or values.get("label") or graph.name
        graph.directed = values.get("directed") == "1"

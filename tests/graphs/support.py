"""Comparing graphs by their labels, and packing test files."""

import io
import zipfile


def content(graph):
    """The set of labels and the set of edges, read straight from the arrays."""
    labels, indptr = list(graph.labels), graph.indptr.tolist()
    edges = {
        frozenset((label, labels[other]))
        for vertex, label in enumerate(labels)
        for other in graph.indices[indptr[vertex] : indptr[vertex + 1]].tolist()
    }
    return set(labels), edges


def expected(edges, isolated=()):
    return {end for edge in edges for end in edge} | set(isolated), {
        frozenset(e) for e in edges if e[0] != e[1]
    }


def has_note(graph, words):
    return any(words in note for note in graph.notes)


def has_doubt(graph, words):
    return any(words in doubt for doubt in graph.doubts)


def zipped(files, compression=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", compression) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()

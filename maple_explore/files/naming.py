"""From ids as a file writes them to a labelled graph."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from maple_explore.files.ranking import Ids, rank_ids
from maple_explore.files.source import Source, shown
from maple_explore.graphs.columns import is_number
from maple_explore.graphs.graph import Graph, from_edges, without_unused

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_NAMES_CHECKED = 100_000


def are_integers(names: Sequence[str]) -> bool:
    """Tell whether every name is an integer in its one plain spelling."""
    return all(map(_INTEGER.fullmatch, names))


def as_labels(names: Sequence[str]) -> Sequence[int] | Sequence[str]:
    """Return ints if every name is a plain integer, and otherwise the names as written."""
    return list(map(int, names)) if are_integers(names) else names


def ids_or_names(
    source: Source, ids: Sequence[str], names: Sequence[str | None]
) -> Sequence[int] | Sequence[str]:
    """Label vertices by their display names where these tell all apart, and otherwise by id."""
    given = [name for name in names if name]
    if len(set(given)) == len(ids):
        return as_labels(given)
    if given:
        source.notes.append("labelled the vertices by id, since some names are missing or repeated")
    return as_labels(ids)


def from_names(source: Source, ends: Ids, names: Sequence[str]) -> Graph:
    """Build the graph whose edges are pairs of positions in ``names``."""
    source.check_vertices(len(names))
    _note_odd_names(source, names)
    return from_edges(ends[0], ends[1], len(names), as_labels(names), source.notes)


def from_integers(source: Source, ends: Ids, isolated: Ids) -> Graph:
    """Build the graph of the ids that occur, in rising order. ``ends`` is overwritten."""
    parts = [part for part in (ends, isolated) if part.size]
    low = min((int(part.min()) for part in parts), default=0)
    span = max((int(part.max()) for part in parts), default=-1) - low + 1
    if span <= min(ends.size + len(isolated) + 1024, 2**31 - 1):
        if low:
            ends -= low
        graph = from_edges(ends[0], ends[1], span, range(low, low + span), source.notes)
        used = graph.indptr[1:] > graph.indptr[:-1]
        if not used.all():
            used[isolated - low] = used[ends[0][ends[0] == ends[1]]] = True
            graph = without_unused(graph, used, np.flatnonzero(used) + low)
    else:
        (sources, targets, _), labels = rank_ids([ends[0], ends[1], isolated])
        graph = from_edges(sources, targets, len(labels), labels, source.notes)
    source.check_vertices(graph.n_vertices)
    return graph


def from_two_sides(source: Source, ends: Ids, left: Sequence[object], right: Sequence[object]) -> Graph:
    """Build the bipartite graph whose edges join a position in ``left`` to one in ``right``."""
    n_vertices = len(left) + len(right)
    source.check_vertices(n_vertices, cost=4)
    labels: Sequence[int] | Sequence[str]
    if set(left).isdisjoint(right):
        labels = as_labels([str(name) for side in (left, right) for name in side])
        source.notes.append(f"read as bipartite, with sides of {len(left):,} and {len(right):,}")
    else:
        labels = [f"{mark}:{name}" for mark, side in (("L", left), ("R", right)) for name in side]
        source.notes.append("read as bipartite; the sides reuse ids, so their labels start with L: and R:")
    return from_edges(ends[0], ends[1] + len(left), n_vertices, labels, source.notes)


def _plain_spelling(name: str) -> object:
    """Reduce a name to what survives retyping or a spreadsheet's reformatting."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    if is_number(folded) and len(folded) < 16:
        return float(folded.replace(",", "."))
    return re.sub(r"[\s.,'\u2019]+(?![0-9])|\s+", " ", folded).strip()


def _note_odd_names(source: Source, names: Sequence[str]) -> None:
    sample = names[:_NAMES_CHECKED]
    odd = [name for name in sample if not _INTEGER.fullmatch(name)]
    if not odd:
        return
    if 2 * len(odd) < len(sample):
        source.notes.append(f"kept all labels as text, since {shown(odd[0])} is not a plain integer")
    seen: dict[object, str] = {}
    for name in sample:
        if (other := seen.setdefault(_plain_spelling(name), name)) != name:
            source.notes.append(f"kept similar labels apart, such as {shown(other)} and {shown(name)}")
            return

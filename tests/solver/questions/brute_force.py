"""The answers to the questions, by looking at every subset."""

import networkx as nx
import numpy as np

from tests import oracles


def kplexes(adjacency, k, connected=False):
    """All k-plexes but the empty one."""
    vertices = range(len(adjacency))
    bit_sets = np.flatnonzero(oracles.kplex_table(adjacency, k)[0]).tolist()
    sets = {frozenset(v for v in vertices if bits >> v & 1) for bits in bit_sets if bits}
    neighbours = [set(np.flatnonzero(row).tolist()) for row in adjacency]
    return {members for members in sets if not connected or _is_connected(neighbours, members)}


def _is_connected(neighbours, members):
    reached = {min(members)}
    for _ in members:
        reached |= {other for vertex in reached for other in neighbours[vertex] & members}
    return reached == members


def maximal(adjacency, k, min_size, connected=False, containing=()):
    """Those in no larger one, by the definition: no shortcut through single vertices."""
    kept = []
    for members in sorted(kplexes(adjacency, k, connected), key=len, reverse=True):
        if len(members) >= min_size and members >= set(containing) and not any(map(members.issubset, kept)):
            kept.append(members)
    return set(kept)


def communities(plexes, overlap):
    overlaps = nx.Graph((a, b) for a in plexes for b in plexes if a == b or len(a & b) >= overlap)
    return sorted(sorted(frozenset().union(*group)) for group in nx.connected_components(overlaps))

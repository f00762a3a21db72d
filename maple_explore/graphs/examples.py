"""Small graphs for teaching."""

from string import ascii_uppercase
from types import MappingProxyType
from typing import NamedTuple

from maple_explore.graphs.convert import from_object
from maple_explore.graphs.graph import Graph, from_edges


class Example(NamedTuple):
    """A value of k that suits an example, and what it shows then."""

    k: int
    about: str


# Most small graphs are settled by the heuristic. These were picked from seeded random graphs because
# `maple` needs a tree of 10 to 60 nodes on them. "A:BC" gives the later neighbours of A.
_FOUND = {
    "first-tree": "A:BCDEGHIJK B:EFGHIJK C:DEFGHIJK D:EFGHIJ E:FGHK F:GHIJ G:IJK H:JK I:JK J:K",
    "two-pivots": "A:BDEFHJKL B:CDEGHIJKL C:EFGHIJKM D:EFGHJKLM E:FHIJKLM F:GHIJM G:HIKL H:ILM "
    "I:JKM J:K K:L L:M",
    "partition": "A:BCDHK B:CDEFIJ C:DGHJK D:FIJ E:GHJK F:GHIK G:HIJ H:IJK I:K",
    "reductions": "A:BCDFGIJLM B:EHJKLMN C:DFGHIKLN D:FGHIJKLM E:FGIJL F:GHKM G:JLMN H:IJKLMN I:JKM J:KM "
    "K:LMN L:MN M:N",
    "subsets": "A:BCGHIJ B:DFHIJK C:DEFGIJK D:EFGIJK E:IK F:GHK G:IJK H:IJK",
    "wide-gap": "A:BCFGJKLMNOP B:CDGIJKLNOP C:DEGHJMOP D:EFHIJLMNOP E:FHIKLMNO F:GHIJKLMNOP G:HIJKOP "
    "H:IJKLOP I:JKNOP J:LN K:LMNP L:MP M:NOP N:OP",
}
_CLASSIC = {
    "karate": "karate_club_graph",
    "les-miserables": "les_miserables_graph",
    "florentine": "florentine_families_graph",
    "southern-women": "davis_southern_women_graph",
    "petersen": "petersen_graph",
    "kite": "krackhardt_kite_graph",
}
EXAMPLES = MappingProxyType(
    {
        "first-tree": Example(2, "A small tree in which the search beats the heuristic."),
        "two-pivots": Example(2, "DBDD branches on a candidate and on a fixed vertex."),
        "partition": Example(2, "The partition bound cuts branches."),
        "reductions": Example(2, "Every reduction of Algorithm 5 fires."),
        "subsets": Example(3, "Most of the tree is the choice of S."),
        "wide-gap": Example(2, "A gap of 4, so several target sizes fail first."),
        "karate": Example(2, "Friendships in a karate club (Zachary 1977)."),
        "les-miserables": Example(3, "Characters who share a chapter of the novel (Knuth 1993)."),
        "florentine": Example(2, "Marriages between Florentine families (Breiger and Pattison 1986)."),
        "southern-women": Example(2, "Women and the events they attended (Davis, Gardner and Gardner 1941)."),
        "petersen": Example(2, "The Petersen graph: no triangle and no 4-cycle."),
        "kite": Example(2, "The kite (Krackhardt 1990)."),
    }
)


def example(name: str) -> Graph:
    """Return a teaching graph. `EXAMPLES` lists them, each with a k that suits it.

    Examples
    --------
    >>> example("first-tree"), EXAMPLES["first-tree"].k
    (Graph(11 vertices, 46 edges), 2)
    """
    if name in _CLASSIC:
        import networkx as nx

        graph = from_object(getattr(nx, _CLASSIC[name])())
        return Graph(graph.indptr, graph.indices, graph.labels)
    if name not in _FOUND:
        raise ValueError(f"There is no example {name!r}. Choose from: {', '.join(EXAMPLES)}.")
    number = ascii_uppercase.index
    edges = [(number(row[0]), number(later)) for row in _FOUND[name].split() for later in row[2:]]
    sources, targets = zip(*edges, strict=True)
    size = max(targets) + 1
    return from_edges(sources, targets, size, list(ascii_uppercase[:size]))

"""Deleting the mirror images of what has been ruled out (Margot 2002; Ostrowski et al. 2011).

A symmetry is a permutation of the pruned graph's vertices that keeps its edges, so it maps each k-plex to
another. The search keeps a pivot before it deletes it. So whenever a vertex is not live, no k-plex of p
vertices anywhere in the graph holds it together with the fixed ones. If a symmetry leaves the fixed set as
it is and maps a candidate to such a vertex, the candidate can go too.
"""

from maple_explore.compiler.bits import bit, first_bits, ones, popcount, short_range
from maple_explore.compiler.decorators import helper, inline
from maple_explore.engine.events import Action, Kind, Rule
from maple_explore.engine.state import (
    Outcome,
    Search,
    candidates,
    cut,
    delete,
    header,
    holds,
    write_event,
)

_GONE, _CANDIDATE, _FIXED = range(3)
_FEW_FIXED = 3  # all symmetries are tried until a third of the p vertices are fixed


@inline
def _image(s: Search, symmetry: int, vertex: int) -> int:
    """Of a vertex of the subproblem, in the graph's numbers."""
    return s.schedule.images[symmetry * s.schedule.graph.size + s.ids[s.ids_at + vertex]]


@helper
def _record_symmetry(s: Search, symmetry: int) -> int:
    """Trace where each vertex goes that does not stay in its place, and return their number."""
    graph, moved = s.schedule.graph, 0
    for vertex in range(graph.size if s.tracing else 0):
        image = s.schedule.images[symmetry * graph.size + vertex]
        if image != vertex:
            head = header(Kind.EVIDENCE, Action.NONE, Rule.SYMMETRY)
            write_event(s, head, graph.ids[vertex], graph.ids[image], 0, 0)
            moved += 1
    return moved


@helper
def _delete_images(s: Search, symmetry: int, keeps_fixed: bool) -> Outcome:
    """Delete the candidates that it maps to finished anchors, or else to any vertex that is not live."""
    some = 0
    for word in short_range(s.words):
        doomed = 0
        for vertex in ones(candidates(s, word), word):
            image = _image(s, symmetry, vertex)
            doomed |= bit(vertex) if (s.roles[image] == _GONE if keeps_fixed else image < s.anchor) else 0
        s.chosen[word] = doomed
        some |= doomed
    s.work += 8 + s.size
    if some == 0:
        return Outcome.NOTHING
    moved, ids = _record_symmetry(s, symmetry), s.schedule.graph.ids
    for word in short_range(s.words):
        for vertex in ones(s.chosen[word] if s.tracing else 0, word):
            head, image = header(Kind.REDUCTION, Action.DELETE, Rule.SYMMETRY), _image(s, symmetry, vertex)
            write_event(s, head, ids[s.ids[s.ids_at + vertex]], ids[image], moved, 0)
        delete(s, Rule.SYMMETRY, word, s.chosen[word])
    return Outcome.CHANGED


@inline
def _images_of_anchors(s: Search) -> Outcome:
    """No k-plex of p vertices holds a finished anchor, so none holds a vertex that maps to one."""
    for word in short_range(s.words):
        for vertex in ones(s.live[word], word):
            symmetry = s.schedule.to_earliest[s.ids[s.ids_at + vertex]]
            if _image(s, symmetry, vertex) < s.anchor:
                if holds(s.fixed, vertex):
                    return cut(s, Rule.SYMMETRY, vertex, _record_symmetry(s, symmetry), 0)
                return _delete_images(s, symmetry, False)
    return Outcome.NOTHING


@inline
def _note_roles(s: Search) -> None:
    for vertex in range(s.schedule.graph.size):
        s.roles[vertex] = _GONE
    for word in short_range(s.words):
        for vertex in ones(s.live[word], word):
            s.roles[s.ids[s.ids_at + vertex]] = _FIXED if holds(s.fixed, vertex) else _CANDIDATE
    s.work += 32 + 2 * s.size


@inline
def _keeps_fixed(s: Search, symmetry: int) -> bool:
    for word in short_range(s.words):
        for vertex in ones(s.fixed[word], word):
            if s.roles[_image(s, symmetry, vertex)] != _FIXED:
                return False
    return True


@inline
def _sift(s: Search, tries_all: bool, blocks: int) -> None:
    """Note the symmetries that keep the fixed set: of all of them, or of those that kept the parent's."""
    stack = s.stack
    for block in range(blocks):
        at, kept = s.depth * blocks + block, 0
        tried = (
            first_bits(s.schedule.n_symmetries - (block << 6)) if tries_all else stack.symmetries[at - blocks]
        )
        for symmetry in ones(tried, block):
            kept |= bit(symmetry) if _keeps_fixed(s, symmetry) else 0
        s.work += 4 * popcount(tried) + s.n_fixed * popcount(kept)
        stack.symmetries[at] = kept
        stack.is_symmetric[s.depth] |= kept != 0


@helper
def symmetric_images(s: Search, fixed_changed: bool) -> Outcome:
    """Apply one symmetry that keeps the fixed set.

    One that did not keep the parent's may keep this one, by exchanging a new member with an old one. Looking
    for those pays only high in the tree. Below that, the symmetries soon run out.
    """
    stack, depth, blocks = s.stack, s.depth, (s.schedule.n_symmetries + 63) >> 6
    tries_all = depth == 0 or stack.n_fixed[depth - 1] < s.n_fixed <= s.p // _FEW_FIXED
    if fixed_changed:
        stack.is_symmetric[depth] = False
        if tries_all or stack.is_symmetric[depth - 1]:
            _note_roles(s)
            _sift(s, tries_all, blocks)
    elif stack.is_symmetric[depth]:
        _note_roles(s)
    outcome = _images_of_anchors(s) if depth == 0 else Outcome.NOTHING
    for block in range(blocks if stack.is_symmetric[depth] else 0):
        for symmetry in ones(stack.symmetries[depth * blocks + block], block):
            if outcome != Outcome.NOTHING:
                return outcome
            outcome = _delete_images(s, symmetry, True)
    return outcome

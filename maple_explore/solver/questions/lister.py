"""The memory of one listing kernel, and the handing of its subtrees to another."""

from typing import NamedTuple

import numpy as np

from maple_explore.compiler.structs import Int32s, Int64s, zeros
from maple_explore.engine.events import NOBODY, Rule
from maple_explore.engine.listing.branching import Frame
from maple_explore.engine.listing.loop import Step, list_maximal
from maple_explore.engine.listing.state import Listing
from maple_explore.engine.search import Pause
from maple_explore.engine.state import Search
from maple_explore.solver import workspace

_BATCH_CELLS = 1 << 13


class Batch(NamedTuple):
    """Some k-plexes, in the caller's vertex numbers. Number i is ``members[ends[i]:ends[i + 1]]``."""

    members: Int32s
    ends: Int32s


class Subtree(NamedTuple):
    """A node that waits to be listed, in the schedule's vertex numbers."""

    anchor: int
    fixed: Int32s
    candidates: Int32s
    excluded: Int32s


class Lister:
    """Runs the listing kernel, and gives it memory as it asks for it."""

    def __init__(
        self, search: Search, largest: int, *, n_given: int, radius: int, keeps_members: bool, n_listers: int
    ) -> None:
        self.state = job = Listing(search=search, n_given=n_given, radius=radius, keeps_members=keeps_members)
        job.counts = zeros(largest + 1, np.int64)
        job.members, job.member_room = zeros(_BATCH_CELLS + largest), _BATCH_CELLS
        job.ends = zeros(_BATCH_CELLS + 2)
        self._most_frames = largest + 1  # each stands for a fixed vertex
        self._n_listers = n_listers
        self._cheap_rules = search.enabled

    def advance(self, work: int) -> bool:
        """Run the kernel once, and return whether anything is left for it to do."""
        job, s = self.state, self.state.search
        found_before = job.counts.sum()
        pause = list_maximal(job, s.work + work)
        # The weighted bound triples the cost of a node, and pays only where nearly all nodes are fruitless.
        is_barren = pause == Pause.WORK and job.counts.sum() == found_before
        s.enabled = self._cheap_rules | int(is_barren) << Rule.WEIGHTED_BOUND
        if pause == Pause.MEMORY:
            workspace.grow(s, self._n_listers)
            words = s.capacity // 64
            job.excluded, job.frame_at = zeros(words, np.int64), zeros(self._most_frames + 1, np.int64)
            job.frames = zeros(self._most_frames * (Frame.SETS + 3 * words), np.int64)
        return pause != Pause.FINISHED

    def take_found(self) -> Batch:
        """The k-plexes that the kernel has kept since the last call."""
        job = self.state
        ends, job.n_kept = job.ends[: job.n_kept + 1].copy(), 0
        return Batch(job.members[: ends[-1]].copy(), ends)

    def give_away(self) -> Subtree | None:
        """Split off the waiting node that is nearest to the root."""
        job, s = self.state, self.state.search
        if job.bottom == job.top:
            return None
        frame: Int64s = job.frames[job.frame_at[job.bottom] : job.frame_at[job.bottom + 1]]
        job.bottom += 1
        live, fixed, excluded = (frame[Frame.SETS + offset :: 3] for offset in range(3))
        ids = s.ids[frame[Frame.IDS_AT] :]
        return Subtree(s.anchor, *(ids[_positions(words)] for words in (fixed, live & ~fixed, excluded)))

    def adopt(self, subtree: Subtree) -> None:
        """List this subtree next. The lister must have nothing left to do."""
        job, s = self.state, self.state.search
        vertices = np.concatenate([subtree.fixed, subtree.candidates, subtree.excluded])
        s.anchor, s.anchor_size, s.cursor = subtree.anchor, 1, NOBODY
        s.listed[: len(vertices)], s.n_listed = vertices, len(vertices)
        job.listed_fixed, job.listed_live = len(subtree.fixed), len(vertices) - len(subtree.excluded)
        job.step = Step.BUILD_SUBPROBLEM


def _positions(words: Int64s) -> Int64s:
    return np.flatnonzero(np.unpackbits(words.astype("<i8").view(np.uint8), bitorder="little"))

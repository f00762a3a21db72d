"""What listing keeps beside a search: the excluded vertices, the waiting branches and the output.

A vertex is *excluded* if the k-plexes that hold it are listed elsewhere: it came before the anchor, or a
branching left it out. It can still show that a k-plex is not maximal, so it keeps its row in the matrix.
A vertex that a rule deletes needs no such care, since it extends no k-plex of p vertices in the node.
"""

from maple_explore.compiler.structs import Int32s, Int64s, Struct
from maple_explore.engine.state import Search


class Listing(Struct):
    """One thread's listing."""

    search: Search
    n_given: int  # the graph's first vertices, which every k-plex must hold
    radius: int  # how far from the anchor a member may lie; 0 where that needs no watching
    step: int

    # The listed vertices are the fixed ones, then the candidates, then the excluded ones.
    listed_fixed: int
    listed_live: int
    excluded: Int64s

    # The waiting nodes, as frames from ``bottom`` to ``top``. Other threads take them from the bottom.
    frames: Int64s
    frame_at: Int64s
    bottom: int
    top: int

    counts: Int64s  # of the maximal k-plexes, by size
    keeps_members: bool
    members: Int32s
    member_room: int
    ends: Int32s  # k-plex i is members[ends[i]:ends[i + 1]]
    n_kept: int

"""Where a search's nodes went."""

from typing import NamedTuple

from maple_explore.solver.result import Result


class Profile(NamedTuple):
    """Counts that every search keeps. A result from a file has none."""

    anchors: dict[int, int]  # nodes by the number of their anchor's first vertex
    depths: dict[int, int]  # nodes by depth
    shortfalls: dict[int, int]  # branchings, by the deletions that the bounds fell short of a cut, less one


def profile_of(result: Result) -> Profile:
    return result._profile or Profile({}, {}, {})

"""The verifier's check that the children of a branching cover all cases of their parent."""

from maple_explore.proof.checks import Case, require

Decision = tuple[int, bool]  # a vertex, and whether it is kept


class Branching:
    """Keeps the part of the parent that no child has covered yet, as the decisions that define it."""

    def __init__(self, parent: Case, announced: int) -> None:
        self.parent = parent
        self._unseen = announced
        self._uncovered: set[Decision] | None = set()

    def _remainder(self, decisions: set[Decision]) -> Case:
        remainder = self.parent.copy()
        remainder.fixed |= {vertex for vertex, kept in decisions if kept}
        return remainder

    def add_child(self, decisions: set[Decision]) -> None:
        self._unseen -= 1
        if self._uncovered is None:
            return
        new = decisions - self._uncovered
        if not new or self._are_forced(new, self._remainder(self._uncovered)):
            self._uncovered = None
            return
        require(len(new) == 1, "this child leaves a gap between itself and the one before")
        ((vertex, kept),) = new
        require((vertex, not kept) not in self._uncovered, "this child repeats an earlier one")
        self._uncovered.add((vertex, not kept))

    @staticmethod
    def _are_forced(decisions: set[Decision], remainder: Case) -> bool:
        """Whether they only delete vertices that one fixed vertex without slack misses."""
        deleted = {vertex for vertex, kept in decisions if not kept} - remainder.fixed
        return len(deleted) == len(decisions) and any(
            deleted.isdisjoint(remainder.neighbours[vertex]) and remainder.slack(vertex) <= 0
            for vertex in remainder.fixed
        )

    def close(self) -> None:
        require(self._unseen == 0, "an earlier branching lacks one of the children that it announced")
        if self._uncovered is not None:
            remainder = self._remainder(self._uncovered)
            impossible = any(remainder.slack(vertex) < 0 for vertex in remainder.fixed)
            require(impossible, "the children of an earlier branching do not cover all its cases")

"""The editions of a growing trace, as their changes since a key edition.

Each stands alone beside that key, so a browser that is slow, or opened late, can skip any of them.
"""

from maple_explore.views import widget
from maple_explore.views.feed import Feed
from maple_explore.views.packing import Table, pack_table

_KEPT_EDITIONS = 16  # so that a click still finds the one that was on the screen
_GROWING = ("run", "tree")
_MOST_CHANGE = 0.5  # of the key edition's size; beyond it, a new key is cheaper in the long run


class LiveEditions:
    def __init__(self) -> None:
        self.recent: dict[int, Feed] = {}
        self._key: dict[str, Table] = {}
        self._key_bytes = 0
        self._pruning: tuple[str, tuple[int, int, bool]] | None = None

    def remember(self, edition: int, feed: Feed) -> None:
        self.recent[edition] = feed
        if len(self.recent) > _KEPT_EDITIONS:
            del self.recent[min(self.recent)]

    def update(self, feed: Feed, is_key: bool) -> tuple[dict[str, bytes] | None, bool]:
        """What shows the last step, or None if no message holds it, and whether that is a key edition."""
        number = feed.pruning_at(feed.steps[-1])
        pruning = (f"graph/{number}", feed.pruning_steps(number))
        tables, now = {name: feed.table(name) for name in _GROWING}, {"now": feed.resource("now")}
        if not is_key and pruning == self._pruning:
            changes = {name: pack_table(table, self._key[name]) for name, table in tables.items()}
            if _size(changes) <= _MOST_CHANGE * self._key_bytes:
                return changes | now, False
        whole = {name: pack_table(table) for name, table in tables.items()}
        whole[pruning[0]] = feed.resource(pruning[0])
        self._key, self._key_bytes, self._pruning = tables, _size(whole), pruning
        return whole | now if _size(whole | now) <= widget.MESSAGE_BYTES else None, True


def _size(resources: dict[str, bytes]) -> int:
    return sum(map(len, resources.values()))

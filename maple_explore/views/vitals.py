"""What the banner of a running search says: its bounds over time, its rules at work, and the time left."""

import math
from collections import Counter, deque
from typing import Any

from maple_explore.solver.progress import duration
from maple_explore.solver.result import Result
from maple_explore.tracing.live import Status

_RECENT_READINGS = 8  # about two seconds, over which rates are taken
_MOST_RULES = 4


def time_left(status: Status, time_limit: float) -> tuple[str, str]:
    """The forecast in a few words, and a line that qualifies it."""
    forecast, spent = status.forecast, status.seconds
    limit = max(time_limit - spent, 0)
    stops = f"stops in {duration(limit)}" if math.isfinite(limit) else ""
    if forecast is None or math.isinf(forecast.seconds_interval[1]):
        return "too early to say", stops
    left, (soon, late) = forecast.seconds - spent, forecast.seconds_interval
    if left <= 0:
        return "longer than forecast", stops
    span = f"{duration(max(soon - spent, 0))} to {duration(late - spent)}"
    return f"{'about' if forecast.reliable else 'perhaps'} {duration(left)}", stops if limit < left else span


def _state(result: Result | None, error: BaseException | None) -> tuple[str, str]:
    if error is not None:
        return "Failed", f"{type(error).__name__}: {error}"
    if result is None:
        return "Searching", ""
    if result.optimal:
        return "Finished", "proved"
    return "Stopped", "by you" if result.stop_reason == "interrupted" else result.stop_reason.replace(
        "_", " "
    )


class Vitals:
    """Turns one reading after another into what the banner shows."""

    def __init__(self, time_limit: float) -> None:
        self._time_limit = time_limit
        self._recent: deque[Status] = deque(maxlen=_RECENT_READINGS)
        self._bounds: list[tuple[float, int, int]] = []  # the seconds at which either moved, and both

    def read(self, status: Status, result: Result | None, error: BaseException | None) -> dict[str, Any]:
        """While the search runs, rates and shares are of the last moments; after it, of the whole."""
        is_running = result is None and error is None
        if status.size and (not self._bounds or self._bounds[-1][1:] != (status.size, status.upper_bound)):
            self._bounds.append((round(status.seconds, 3), status.size, status.upper_bound))
        before = self._recent[0] if self._recent and is_running else Status(0, "", 0, 0, 0, {}, None)
        self._recent.append(status)
        uses = Counter(status.rules) - Counter(before.rules)
        state, detail = _state(result, error)
        return {
            "isRunning": is_running,
            "state": state,
            "detail": f"{duration(status.seconds)} · {detail or status.phase}",
            "seconds": status.seconds,
            "size": status.size,
            "upperBound": status.upper_bound,
            "bounds": list(self._bounds),
            "nodes": status.nodes,
            "rate": round((status.nodes - before.nodes) / max(status.seconds - before.seconds, 1e-6)),
            "rules": [(rule, count / uses.total()) for rule, count in uses.most_common(_MOST_RULES)],
            "left": time_left(status, self._time_limit) if is_running else None,
            "note": status.forecast.note if status.forecast else "",
        }

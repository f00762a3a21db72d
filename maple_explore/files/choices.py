"""Refusing an ambiguous file with options that are known to work, since each has been tried."""

from itertools import islice

from maple_explore.files.detection import parse
from maple_explore.files.errors import Ambiguity, GraphFormatError, spelled
from maple_explore.files.source import Source, shown
from maple_explore.graphs.graph import Graph, counted
from maple_explore.graphs.ties import ReadingError

_MAX_TRIALS = 8


def read_or_offer_choices(source: Source) -> Graph:
    try:
        return _read(source.with_options())
    except Ambiguity as error:
        raise _refusal(source, error) from None


def _read(source: Source) -> Graph:
    try:
        graph = parse(source)
    except ReadingError as error:
        raise GraphFormatError(str(error)) from None
    source.check_member_found()
    return graph


def _refusal(source: Source, ambiguity: Ambiguity) -> GraphFormatError:
    waiting, offers, failures = list(ambiguity.readings), [], []
    for _ in range(_MAX_TRIALS):
        if not waiting:
            break
        meaning, options = waiting.pop(0)
        try:
            graph = _read(source.with_options(**options))
        except Ambiguity as further:  # Offer the options that settle both questions at once.
            waiting[:0] = [
                (f"{meaning} and {what}", options | more)
                for what, more in further.readings
                if more.keys().isdisjoint(options)
            ]
        except GraphFormatError as error:
            failures.append(f" Read as {meaning}, {error.cause}")
        else:
            size = f"{counted(graph.n_vertices, 'vertex', 'vertices')}, {counted(graph.n_edges, 'edge')}"
            offers.append(f"{spelled(options)} for {meaning} ({size})")
    advice = f" Pass {'; or '.join(offers)}." if offers else "".join(failures[:1])
    return GraphFormatError(f"{ambiguity.cause}.{_opening(source)}{advice}", ambiguity.line)


def _opening(source: Source) -> str:
    """Quote the first rows of a text."""
    if source.zipped_format or source.is_array_file:
        return ""
    lines = source.with_options().content_lines(("#", "%"))
    rows = [shown(line) for _, line in islice(lines, 3)]
    return f" It starts {', '.join(rows)}." if rows else ""

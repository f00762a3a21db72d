"""Recognising the columns of an edge table by their headings."""

import math
import re
from collections.abc import Sequence
from itertools import combinations

_END_WORDS = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("source", "destination"),
    ("source", "dest"),
    ("source", "sink"),
    ("origin", "destination"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("ego", "alter"),
    ("start", "end"),
    ("head", "tail"),
    ("parent", "child"),
    ("u", "v"),
    ("i", "j"),
]
_NOUN = r"(?:node|vertex|id|name|label|user|person|actor|author|protein|gene|character|item)"
_AFFIXED = re.compile(rf"{_NOUN}*(.*?){_NOUN}*")
_NUMBERED = re.compile(rf"(?:{_NOUN}+|v)([12ab])(?:id|name)?")
_PEOPLE = r"(?:user|person|actor|author|customer|student|member|woman|player|director)"
_THINGS = r"(?:item|movie|film|product|event|group|paper|book|course|club|team|project|song|tag|company)"
_ROLES = r"(?:friend|follower|followee|neighbou?r|partner|who|whom|caller|callee|citing|cited|bait|prey)"
_HEADING_WORD = re.compile(rf"(?:{_NOUN}|{_PEOPLE}|{_THINGS}|{_ROLES})s?")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?")
_MEASURE = re.compile(
    r"[-+]?[\d.,:/TZ +-]*\d[\d.,:/TZ%+-]*|NA|NaN|nan|NULL|null|None|inf"
    r"|[\d./ -]*\d:[\d:.]+ ?(?:[AP]M|UTC|GMT)"
    r"|\d\d?[- ](?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[- ]\d\d[\d: ]*"
)
_WHOLE_NUMBER = re.compile(r"(0|-?[1-9][0-9]{0,17})(?:\.0*|,0+)?|([0-9])(?:\.([0-9]+))?[eE]\+([01][0-9])")
_ATTRIBUTES = frozenset(
    {"weight", "weights", "value", "count", "time", "timestamp", "date", "type", "score", "rating", "sign"}
)
_WEIGHT = re.compile(r"weights?|value|strength|score|similarity|corr(?:elation)?")
_ATTRIBUTE_WORDS = _ATTRIBUTES | {
    *("year", "month", "day", "week", "duration", "age", "gender", "sex", "layer", "wave", "index", "row"),
    *("strength", "cost", "length", "distance", "amount", "kind", "category", "colour", "color", "note"),
}
_COUNTER = re.compile(r"|#|id|index|row|no\.?|nr\.?|edge.?(id)?|unnamed: 0")
_PAIRED_WORDS = {
    *_END_WORDS,
    ("1", "2"),
    ("a", "b"),
    ("x", "y"),
    ("left", "right"),
    ("bait", "prey"),
    ("who", "whom"),
}


def _words(heading: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W\d_]+", heading[:60])]


def _plain(heading: object) -> str:
    return re.sub(r"[\W_]+", "", str(heading)[:60].casefold())


def named_ends(headings: Sequence[object]) -> tuple[int, int] | None:
    """Return the positions of the two columns whose headings name the ends of an edge."""
    plain = [_plain(heading) for heading in headings]
    cores = [match[1] for word in plain if (match := _AFFIXED.fullmatch(word))]
    # Neo4j marks the ends by their type, as in person:START_ID(Person).
    typed = [match[1] if (match := re.search(r":(START|END)_ID\b", str(name))) else "" for name in headings]
    ordinals = [match[1] if (match := _NUMBERED.fullmatch(word)) else "" for word in plain]
    searches = [
        (typed, ("START", "END")),
        *((words, ends) for ends in _END_WORDS for words in (plain, cores)),
    ]
    for words, (first, second) in [*searches, (ordinals, ("1", "2")), (ordinals, ("a", "b"))]:
        if first in words and second in words:
            return words.index(first), words.index(second)
    return None


def opens_a_series(headings: Sequence[str], pair: tuple[int, int]) -> bool:
    """Tell whether a pair such as V1 and V2 goes on to V3, so that it only numbers the columns."""
    second = headings[pair[1]]
    return second.endswith("2") and f"{second[:-1]}3" in headings


def are_paired(first: str, second: str) -> bool:
    """Tell whether two headings differ only as the names of two ends do, like Protein A and Protein B."""
    ones, others = _words(first), _words(second)
    if len(ones) != len(others) or hints_at_an_attribute(first):
        return False
    differences = [pair for pair in zip(ones, others, strict=True) if pair[0] != pair[1]]
    return len(differences) == 1 and differences[0] in _PAIRED_WORDS


def paired_columns(headings: Sequence[str]) -> tuple[int, int] | None:
    pairs = combinations(range(min(len(headings), 30)), 2)
    return next((pair for pair in pairs if are_paired(headings[pair[0]], headings[pair[1]])), None)


def names_two_ends(headings: Sequence[str]) -> bool:
    """Tell whether a row names the ends of an edge, in words that data would hardly hold."""
    wordy = [heading for heading in headings[:30] if len(_words(heading)) > 1 and not heading[-1].isdigit()]
    return bool(named_ends(headings) or paired_columns(wordy))


def hints_at_an_attribute(heading: str) -> bool:
    return not _ATTRIBUTE_WORDS.isdisjoint(_words(heading))


def describes_a_vertex(heading: str) -> bool:
    words = {"label", "name", "group", "class", "cluster", "community", "club", "degree", "size"}
    return hints_at_an_attribute(heading) or _plain(heading) in words


def names_a_weight(heading: str) -> bool:
    return any(map(_WEIGHT.fullmatch, _words(heading)))


def names_a_counter(heading: str) -> bool:
    return bool(_COUNTER.fullmatch(heading.lower()))


def names_a_total(cell: str) -> bool:
    return bool(re.fullmatch(r"(?i)(grand |sub)?totals?:?|sum(me)?:?|(ins)?gesamt:?|totale|totaal|all", cell))


def names_an_attribute(heading: object) -> bool:
    """Tell whether a heading is a usual one for a property of an edge, such as its weight."""
    return _plain(heading) in _ATTRIBUTES


def sounds_like_a_heading(cell: str) -> bool:
    """Tell whether a cell holds a word that heads a column of vertices more often than it names one."""
    return not cell[-1:].isdigit() and any(map(_HEADING_WORD.fullmatch, _words(cell)))


def name_two_kinds(first: str, second: str) -> bool:
    """Tell whether two headings name different kinds of thing, such as users and films."""
    sides = [
        (bool(re.match(_PEOPLE, word)), bool(re.match(_THINGS, word)))
        for word in map(_plain, (first, second))
    ]
    return sorted(sides) == [(False, True), (True, False)]


def is_measure(cell: str) -> bool:
    """Tell whether a cell looks like a weight or a time."""
    return len(cell) < 40 and (is_number(cell) or bool(_MEASURE.fullmatch(cell)))


def is_number(cell: str) -> bool:
    """Tell whether a cell is a decimal number, with a point or a comma."""
    return len(cell) < 400 and bool(_NUMBER.fullmatch(cell))


def as_integer(cell: str) -> int | None:
    """Return the integer that a cell holds, even if a table of floats has made it 3.0 or 1e+05."""
    if not (match := _WHOLE_NUMBER.fullmatch(cell)):
        return None
    if match[1]:
        return int(match[1])
    decimals, exponent = (match[3] or "").rstrip("0"), int(match[4])
    return int(match[2] + decimals.ljust(exponent, "0")) if len(decimals) <= exponent < 18 else None


def as_number(cell: str) -> float | None:
    """Return a cell's number, NaN for one that is marked as missing, and None for other text."""
    cell = cell.replace("\u2212", "-")
    if is_number(cell):
        return float(cell.replace(",", "."))
    return math.nan if cell.lower() in ("", "na", "nan", "n/a", "#n/a", "null", "none", ".", "-") else None

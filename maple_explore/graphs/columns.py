"""Recognising the columns of an edge table by their headings."""

import re
from collections.abc import Sequence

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
_HEADING_WORD = re.compile(rf"(?:{_NOUN}|{_PEOPLE}|{_THINGS}|friend|follower|followee|neighbou?r|partner)s?")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?")
_MEASURE = re.compile(r"[-+]?[\d.,:/TZ +-]*\d[\d.,:/TZ%+-]*|NA|NaN|nan|NULL|null|None|inf")
_ATTRIBUTES = frozenset(
    {"weight", "weights", "value", "count", "time", "timestamp", "date", "type", "score", "rating", "sign"}
)


def _plain(heading: object) -> str:
    return re.sub(r"[\W_]+", "", str(heading)[:60].casefold())


def named_ends(headings: Sequence[object]) -> tuple[int, int] | None:
    """Return the positions of the two columns whose headings name the ends of an edge."""
    plain = [_plain(heading) for heading in headings]
    cores = [match[1] for word in plain if (match := _AFFIXED.fullmatch(word))]
    for first, second in _END_WORDS:
        for words in (plain, cores):
            if first in words and second in words:
                return words.index(first), words.index(second)
    ordinals = [match[1] if (match := _NUMBERED.fullmatch(word)) else "" for word in plain]
    for first, second in ("12", "ab"):
        if first in ordinals and second in ordinals:
            return ordinals.index(first), ordinals.index(second)
    return None


def names_an_attribute(heading: object) -> bool:
    """Tell whether a heading is a usual one for a property of an edge, such as its weight."""
    return _plain(heading) in _ATTRIBUTES


def sounds_like_a_heading(cell: str) -> bool:
    """Tell whether a cell holds a word that heads a column of vertices more often than it names one."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+", cell[:60])
    return not cell[-1:].isdigit() and any(_HEADING_WORD.fullmatch(word.lower()) for word in words)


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

"""Regular languages, with difference. Equal patterns are one object, so they compare at once."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal
from weakref import WeakValueDictionary

from grammar_ls.ranges import ANY_CHARACTER, CharRanges, merged, without

Kind = Literal["chars", "sequence", "choice", "repeat", "minus", "shortest", "variable"]


@dataclass(frozen=True, eq=False)
class Pattern:
    kind: Kind
    parts: tuple["Pattern", ...]
    ranges: CharRanges  # Of "chars".
    low: int  # Of "repeat"; the number of a "variable".
    high: int | None
    nullable: bool
    variables: frozenset[int]  # They stand for recursive rules until those are solved.

    def __lt__(self, other: "Pattern") -> bool:
        """Terminals are sorted by all their fields, and a pattern must not decide."""
        return False


_LONG = 100
_KNOWN: WeakValueDictionary[object, Pattern] = WeakValueDictionary()


def _made(
    kind: Kind,
    parts: tuple[Pattern, ...] = (),
    nullable: bool = False,
    ranges: CharRanges = (),
    low: int = 0,
    high: int | None = None,
) -> Pattern:
    key = kind, frozenset(parts) if kind == "choice" else parts, ranges, low, high
    if (known := _KNOWN.get(key)) is None:
        variables = frozenset([low] * (kind == "variable")).union(*(p.variables for p in parts))
        known = _KNOWN.setdefault(key, Pattern(kind, parts, ranges, low, high, nullable, variables))
    return known


def chars(ranges: CharRanges) -> Pattern:
    return _made("chars", ranges=ranges)


NOTHING = chars(())
EMPTY = _made("sequence", nullable=True)
ANY = chars(ANY_CHARACTER)


def variable(number: int) -> Pattern:
    return _made("variable", low=number)


def text(value: str, *, ignores_case: bool = False) -> Pattern:
    return sequence(
        chars(cases_of(char) if ignores_case else ((ord(char),) * 2,)) for char in value
    )


def cases_of(char: str) -> CharRanges:
    """Only ASCII letters have a second case, as in RFC 5234."""
    return merged((ord(c), ord(c)) for c in {char, char.swapcase() if char.isascii() else char})


def sequence(parts: Iterable[Pattern]) -> Pattern:
    # Rules that each use the next twice would double the length, so long ones stay nested.
    flat = tuple(
        p
        for part in parts
        for p in (part.parts if part.kind == "sequence" and len(part.parts) < _LONG else (part,))
    )
    if NOTHING in flat:
        return NOTHING
    return flat[0] if len(flat) == 1 else _made("sequence", flat, all(p.nullable for p in flat))


def choice(parts: Iterable[Pattern]) -> Pattern:
    flat = dict.fromkeys(p for q in parts for p in (q.parts if q.kind == "choice" else (q,)))
    sets = [part for part in flat if part.kind == "chars"]
    kept = [part for part in flat if part.kind != "chars"]
    if len(sets) > 1:
        sets = [chars(merged(span for part in sets for span in part.ranges))]
    kept += (part for part in sets if part is not NOTHING)
    if len(kept) < 2:
        return kept[0] if kept else NOTHING
    return _made("choice", tuple(kept), any(part.nullable for part in kept))


def repeat(part: Pattern, low: int = 0, high: int | None = None) -> Pattern:
    if high == 0 or part is EMPTY or (part is NOTHING and not low):
        return EMPTY
    if part is NOTHING or (low, high) == (1, 1):
        return part
    return _made(
        "repeat", (part,), not low or part.nullable, low=low * (not part.nullable), high=high
    )


def minus(part: Pattern, removed: Pattern) -> Pattern:
    if part is NOTHING or part is removed:
        return NOTHING
    if removed is NOTHING:
        return part
    if part.kind == removed.kind == "chars":
        return chars(without(part.ranges, removed.ranges))
    return _made("minus", (part, removed), part.nullable and not removed.nullable)


def both(one: Pattern, other: Pattern) -> Pattern:
    return minus(one, minus(one, other))


def shortest(part: Pattern) -> Pattern:
    """The texts that no shorter match is a prefix of, as for `/*` up to the first `*/`."""
    if part.nullable or part is NOTHING:
        return EMPTY if part.nullable else NOTHING
    return _made("shortest", (part,))


ANY_TEXT = repeat(ANY)


def sets_in(pattern: Pattern) -> set[CharRanges]:
    seen, pending = {pattern}, [pattern]
    while pending:
        new = set(pending.pop().parts) - seen
        seen |= new
        pending += new
    return {part.ranges for part in seen if part.ranges}


@lru_cache(maxsize=4096)
def alphabet_of(pattern: Pattern) -> CharRanges:
    """At least every character that a match can hold."""
    return merged(span for ranges in sets_in(pattern) for span in ranges)

"""Solves rules that use each other only at their left or right end (Arden's lemma)."""

from functools import lru_cache

from grammar_ls.grammar.tokens import patterns
from grammar_ls.grammar.tokens.patterns import EMPTY, NOTHING, Pattern

_MAX_RULES = 6  # In one cycle. The solution can grow fourfold with each.


def solved(bodies: list[Pattern]) -> list[Pattern] | None:
    """In the bodies, variable i stands for rule i. None if the recursion may not be regular."""
    if len(bodies) > _MAX_RULES:
        return None
    for number in range(len(bodies)):
        body = _without_recursion(bodies[number], number)
        if body is None:
            return None
        bodies = [body if n == number else _replaced(b, number, body) for n, b in enumerate(bodies)]
    return bodies


def _without_recursion(body: Pattern, number: int) -> Pattern | None:
    """`X = X a | b X | c` is `b* c a*`."""
    after, rest = _split(body, number, 0)
    before, rest = _split(rest, number, -1)
    if after is patterns.variable(number) and before is NOTHING:  # `X = X X | c`
        after = rest
    found = patterns.sequence((patterns.repeat(before), rest, patterns.repeat(after)))
    is_free = all(number not in part.variables for part in (before, rest, after))
    return found if is_free else None


@lru_cache(maxsize=4096)  # Patterns share their parts, and could be exponential as trees.
def _split(pattern: Pattern, number: int, end: int) -> tuple[Pattern, Pattern]:
    """What goes with the variable where it is at one end (0 or -1), and all other matches."""
    if number not in pattern.variables:
        return NOTHING, pattern
    if pattern.kind == "variable":
        return EMPTY, NOTHING
    if pattern.kind == "choice" or (pattern.kind == "repeat" and pattern.high == 1):
        options = (*pattern.parts, *[EMPTY] * (pattern.kind == "repeat"))
        halves = [_split(option, number, end) for option in options]
        return patterns.choice(h[0] for h in halves), patterns.choice(h[1] for h in halves)
    if pattern.kind != "sequence":
        return NOTHING, pattern
    beside, rest = (
        patterns.sequence((*pattern.parts[:-1], half) if end else (half, *pattern.parts[1:]))
        for half in _split(pattern.parts[end], number, end)
    )
    return beside, rest


@lru_cache(maxsize=4096)
def _replaced(pattern: Pattern, number: int, value: Pattern) -> Pattern:
    if number not in pattern.variables:
        return pattern
    if pattern.kind == "variable":
        return value
    parts = [_replaced(part, number, value) for part in pattern.parts]
    if pattern.kind == "repeat":
        return patterns.repeat(parts[0], pattern.low, pattern.high)
    if pattern.kind in ("minus", "shortest"):
        return patterns.minus(*parts) if pattern.kind == "minus" else patterns.shortest(*parts)
    return patterns.sequence(parts) if pattern.kind == "sequence" else patterns.choice(parts)

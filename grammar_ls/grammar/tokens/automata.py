"""The deterministic automaton of a pattern, by Brzozowski's derivatives, and its matches."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, pairwise

from grammar_ls.grammar.graph import closure
from grammar_ls.grammar.tokens import patterns
from grammar_ls.grammar.tokens.patterns import EMPTY, NOTHING, Pattern
from grammar_ls.ranges import CharRanges, characters, contains, merged, readability

MAX_STATES = 2000
_MAX_STEPS = 200_000
_QUICK_STEPS = 5000  # For a question whose answer only steers a guess.

Moves = tuple[tuple[int, int, int], ...]  # Each as (low, high, target), in order.
# For each state, the start first: whether it accepts, and its moves.
Automaton = tuple[tuple[bool, Moves], ...]


class _TooLarge(Exception):
    pass


class _Derivatives:
    def __init__(self, pattern: Pattern, limit: int = _MAX_STEPS) -> None:
        self._limit = limit
        self._known: dict[tuple[Pattern, int], Pattern] = {}
        self._steps = 0
        self.classes = _classes(patterns.sets_in(pattern))

    def of(self, pattern: Pattern, code: int) -> Pattern:
        """What may follow a character."""
        if pattern.kind == "chars":
            return EMPTY if contains(pattern.ranges, code) else NOTHING
        if (pattern, code) not in self._known:
            self._steps += 1 + len(pattern.parts) // 2
            if self._steps > self._limit:
                raise _TooLarge
            self._known[pattern, code] = self._derive(pattern, code)
        return self._known[pattern, code]

    def _derive(self, pattern: Pattern, code: int) -> Pattern:
        parts = pattern.parts
        if pattern.kind == "sequence":
            ways = []
            for index, part in enumerate(parts):
                if (first := self.of(part, code)) is not NOTHING:
                    self._steps += len(parts) // 8
                    ways.append(patterns.sequence((first, *parts[index + 1 :])))
                if not part.nullable:
                    break
            return patterns.choice(ways)
        derived = [self.of(part, code) for part in parts]
        if pattern.kind == "repeat":
            rest = patterns.repeat(
                parts[0], max(0, pattern.low - 1), pattern.high and pattern.high - 1
            )
            return patterns.sequence((derived[0], rest))
        if pattern.kind == "minus":
            return patterns.minus(*derived)
        return (
            patterns.shortest(*derived) if pattern.kind == "shortest" else patterns.choice(derived)
        )

    def explore(self, start: Pattern) -> Iterator[tuple[Pattern, list[Pattern]]]:
        """Each state, nearest first, with its targets."""
        seen, pending = {start, NOTHING}, [start]
        for state in pending:
            targets = [self.of(state, ranges[0][0]) for ranges in self.classes]
            yield state, targets
            self._steps += len(targets) // 4
            pending += (new for new in dict.fromkeys(targets) if new not in seen)
            seen.update(targets)
            if len(pending) > MAX_STATES:
                raise _TooLarge


def _classes(sets: set[CharRanges]) -> list[CharRanges]:
    """The characters that the sets do not tell apart."""
    toggles: dict[int, int] = defaultdict(int)
    for bit, ranges in enumerate(sets):
        for low, high in ranges:
            toggles[low] ^= 1 << bit
            toggles[high + 1] ^= 1 << bit
    runs: dict[int, list[tuple[int, int]]] = defaultdict(list)
    members = 0
    for low, end in pairwise(sorted(toggles)):
        if members := members ^ toggles[low]:
            runs[members].append((low, end - 1))
    return sorted(map(tuple, runs.values()))


@lru_cache(maxsize=1024)
def automaton_of(pattern: Pattern) -> Automaton | None:
    """Without dead ends, so that a pattern that matches nothing has no moves. None if too large."""
    derivatives = _Derivatives(pattern)
    try:
        rows = dict(derivatives.explore(pattern))
    except (_TooLarge, RecursionError):
        return None
    sources = defaultdict(list)
    for state, targets in rows.items():
        for target in set(targets):
            sources[target].append(state)
    live = closure((state for state in rows if state.nullable), sources.__getitem__)
    numbers = {state: n for n, state in enumerate(s for s in rows if s in live or s is pattern)}
    states = []
    for state in numbers:
        spans: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for ranges, target in zip(derivatives.classes, rows[state], strict=True):
            if target in live:
                spans[numbers[target]].extend(ranges)
        moves = sorted((*span, to) for to in spans for span in merged(spans[to]))
        states.append((state.nullable, tuple(moves)))
    return tuple(states)


@lru_cache(maxsize=8192)
def has_match(pattern: Pattern) -> bool:
    """True as well where that is too hard to tell."""
    try:
        return any(s.nullable for s, _ in _Derivatives(pattern, _QUICK_STEPS).explore(pattern))
    except (_TooLarge, RecursionError):
        return True


@lru_cache(maxsize=1 << 16)
def shared_text(one: Pattern, other: Pattern) -> str | None:
    """A shortest token that both match."""
    left, right = automaton_of(one), automaton_of(other)
    pending, seen = [(0, 0, "")], set[tuple[int, int]]()
    for a, b, text in pending if left and right else ():
        assert left and right
        if text and left[a][0] and right[b][0]:
            return text
        steps: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
        for low, high, targets in _common_moves(left[a][1], right[b][1]):
            if targets not in seen and len(seen) < MAX_STATES:
                steps[targets].append((low, high))
        seen.update(steps)
        chars = ((next(characters(tuple(spans)), "\ufffd"), to) for to, spans in steps.items())
        pending += ((*to, text + c) for c, to in sorted(chars, key=lambda s: readability(s[0])))
    return None


def _common_moves(left: Moves, right: Moves) -> Iterator[tuple[int, int, tuple[int, int]]]:
    i = j = 0
    while i < len(left) and j < len(right):
        low, high = max(left[i][0], right[j][0]), min(left[i][1], right[j][1])
        if low <= high:
            yield low, high, (left[i][2], right[j][2])
        i, j = (i + 1, j) if left[i][1] == high else (i, j + 1)


def matches(pattern: Pattern, text: str) -> bool:
    automaton, state = automaton_of(pattern) or ((False, ()),), 0
    for code in map(ord, text):
        state = next((to for low, high, to in automaton[state][1] if low <= code <= high), -1)
        if state < 0:
            return False
    return automaton[state][0]


@lru_cache(maxsize=1024)
def examples_of(pattern: Pattern, limit: int) -> tuple[str, ...]:
    """Non-empty matches, short ones first. They use every move, and a few characters of each."""
    automaton = automaton_of(pattern) or ()
    moves: list[dict[int, list[tuple[int, int]]]] = [defaultdict(list) for _ in automaton]
    for row, (_, spans) in zip(moves, automaton, strict=True):
        for low, high, target in spans:
            row[target].append((low, high))
    found: list[str] = []
    visits = [0] * len(automaton)
    pending = [(0, "")] if automaton else []
    for state, text in pending:
        if text and automaton[state][0]:
            found.append(text)
        if len(found) == limit:
            break
        steps: list[tuple[str, int]] = []
        for target, ranges in moves[state].items():
            options = list(islice(characters(tuple(ranges)), len(text) + limit)) or ["\ufffd"]
            # `abc` reads better than `aaa`. A move to a state with no way on is shown in full.
            turned = options[len(text) % len(options) :] + options[: len(text) % len(options)]
            steps += ((char, target) for char in turned[: 1 if moves[target] else limit])
        for char, target in sorted(steps, key=lambda step: readability(step[0])):
            visits[target] += 1
            if visits[target] <= limit:
                pending.append((target, text + char))
    return tuple(found)


@lru_cache(maxsize=1024)
def all_matches(pattern: Pattern, limit: int) -> frozenset[str] | None:
    """The non-empty matches, unless there may be more than `limit`."""
    automaton = automaton_of(pattern)
    if automaton is None:
        return None
    found, pending = set(), [(0, "")]
    for state, text in pending:
        if text and automaton[state][0]:
            found.add(text)
        for low, high, target in automaton[state][1]:
            if len(found) + high - low > limit or len(pending) > 20 * limit:
                return None
            pending += ((target, text + chr(code)) for code in range(low, high + 1))
    return frozenset(found)

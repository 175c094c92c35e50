"""A lexer with modes and commands. The longest match wins, and then the earliest rule."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from grammar_ls.analysis.lexing.lexemes import BOUNDARY, MAX_RESCANS, Lexeme, TooManyRescans

# A kind, its targets, and the characters that a "match" takes. A "split" goes on at all its
# targets, the best first, and so does the "lazy" one of a non-greedy loop. A "call" has the start
# of a rule and the state that its "return" leads to. An "accept" has the number of an outcome.
State = tuple[str, Sequence[int], Sequence[tuple[int, int]]]
# The terminal if the parser knows it, the commands, and how many characters to give back.
Outcome = tuple[str | None, Sequence[tuple[str, str]], int]

# A state, the states to return to, the token that is tried, and whether a lazy split was passed.
_Thread = tuple[int, tuple[int, ...], int, bool]

_END_OF_TEXT = -1
_MAX_THREADS = 200_000  # In all the cached states.
_MAX_ENDS = 3  # How often a grammar may read the end of the input.


@dataclass(eq=False, slots=True)
class _Threads:
    """A state of the deterministic automaton. Moves are worked out when they are first taken."""

    threads: tuple[_Thread, ...]
    outcome: int | None
    moves: "dict[str, _Threads | None]" = field(default_factory=dict)


@dataclass
class ModalLexer:
    states: Sequence[State]
    outcomes: Sequence[Outcome]
    modes: Mapping[str, Sequence[int]]  # The first state of each token. "" is the default mode.
    end: str | None  # The terminal for the end of the input, if the grammar uses it.
    followers: Mapping[str, frozenset[str]]  # Whether that, or nothing, can follow a terminal.

    def __post_init__(self) -> None:
        self._known: dict[tuple[_Thread, ...], _Threads] = {}
        self._starts: dict[str, _Threads | None] = {}
        self._cached = self._spare = 0

    def readings(self, text: str, pause: Callable[[], object]) -> Iterator[list[Lexeme]]:
        """They differ in how often the end of the input is read, as a grammar may do so twice."""
        lexemes = self._scan(text, pause)
        after = self.followers.get(min(lexemes[-1].kinds, default="?") if lexemes else BOUNDARY)
        if after and self.end and self.end in after:
            end = Lexeme("", len(text), frozenset([self.end]))
            for count in range(_MAX_ENDS if self.end in self.followers[self.end] else 1):
                yield [*lexemes, *[end] * (count + 1)]
        if not (after and self.end in after) or BOUNDARY in after:
            yield lexemes

    def outcome_of(self, mode: str, text: str) -> int | None:
        """That of the token which the whole of a text is."""
        self._spare = MAX_RESCANS * (len(text) + 5000)
        end, outcome = self._longest(mode, text, 0, lambda: None)
        return outcome if end == len(text) else None

    def _scan(self, text: str, pause: Callable[[], object]) -> list[Lexeme]:
        lexemes: list[Lexeme] = []
        modes, start, position = [""], 0, 0
        self._spare = MAX_RESCANS * (len(text) + 5000)
        while position < len(text):
            end, found = self._longest(modes[-1], text, position, pause)
            name, commands, back = self.outcomes[found] if found is not None else (None, (), 0)
            before, fate = modes[:], "emit"
            for command, argument in commands:
                if command in ("skip", "more") or (command == "channel" and argument):
                    fate = "more" if command == "more" else "skip"
                elif command == "mode":
                    modes[-1:] = [argument]
                elif command == "pushMode":
                    modes.append(argument)
                elif command == "popMode":
                    del modes[-1:]
            if found is None or not modes or (end == position and modes == before):
                # The input is no sentence, whatever follows.
                return [*lexemes, Lexeme(text[start : max(end, position + 1)], start, frozenset())]
            position = end - back
            if fate == "emit":
                kinds = frozenset([name] if name else ())
                lexemes.append(Lexeme(text[start:position], start, kinds))
            start = start if fate == "more" else position
        return lexemes

    def _longest(
        self, mode: str, text: str, start: int, pause: Callable[[], object]
    ) -> tuple[int, int | None]:
        """The end and the outcome of the longest match."""
        if mode not in self._starts:
            firsts = enumerate(self.modes.get(mode, ()))
            self._starts[mode] = self._closed([(state, (), n, False) for n, state in firsts])
        state, position = self._starts[mode], start
        end, outcome, size = start, None, len(text)
        while state is not None:
            if state.outcome is not None:
                end, outcome = position, state.outcome
            if position > size:
                break
            char = text[position] if position < size else ""
            try:
                following = state.moves[char]
            except KeyError:
                code = ord(char) if char else _END_OF_TEXT
                following = state.moves[char] = self._move(state, code)
            state, position = following, position + 1
        read = position - start + 1
        if self._spare % 512 < read:
            pause()
        self._spend(read)
        return min(end, size), outcome

    def _spend(self, steps: int) -> None:
        self._spare -= steps
        if self._spare < 0:
            raise TooManyRescans

    def _move(self, state: _Threads, code: int) -> _Threads | None:
        moved = []
        for number, stack, token, is_lazy in state.threads:
            _, targets, ranges = self.states[number]
            index = bisect_right(ranges, (code, 0x110000))
            if index and code <= ranges[index - 1][1]:
                moved.append((targets[0], stack, token, is_lazy))
        return self._closed(moved)

    def _closed(self, starts: list[_Thread]) -> _Threads | None:
        """Once a token has matched, its later threads that passed a non-greedy loop are dropped."""
        threads, seen, accepted = [], set(), dict[int, int]()
        pending = starts[::-1]
        while pending:
            if (thread := pending.pop()) in seen:
                continue
            seen.add(thread)
            number, stack, token, is_lazy = thread
            kind, targets, _ = self.states[number]
            if kind == "match":
                if not (is_lazy and token in accepted):
                    threads.append(thread)
            elif kind == "accept":
                if token not in accepted:
                    threads.append(thread)
                    accepted[token] = targets[0]
            elif kind == "call":
                self._spend(len(stack) // 8)
                pending.append((targets[0], (*stack, targets[1]), token, is_lazy))
            elif kind == "return":
                pending.append((stack[-1], stack[:-1], token, is_lazy))
            else:
                pending += ((to, stack, token, is_lazy or kind == "lazy") for to in targets[::-1])
            if len(seen) > _MAX_THREADS:
                raise TooManyRescans
        self._spend(len(seen) // 200)
        outcome = next(iter(accepted.values()), None)
        return self._interned(tuple(threads), outcome) if threads else None

    def _interned(self, threads: tuple[_Thread, ...], outcome: int | None) -> _Threads:
        if threads not in self._known:
            if self._cached > _MAX_THREADS:
                for state in (*self._known.values(), *filter(None, self._starts.values())):
                    state.moves.clear()
                self._known, self._cached = {}, 0
            self._known[threads] = _Threads(threads, outcome)
            self._cached += len(threads)
        return self._known[threads]

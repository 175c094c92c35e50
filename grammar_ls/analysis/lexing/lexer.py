"""Cuts a text into tokens, by longest match."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from grammar_ls.analysis.lexing.indentation import Indenter
from grammar_ls.analysis.lexing.lexemes import BOUNDARY, MAX_RESCANS, Lexeme, TooManyRescans

# For each state, the start first: whether it accepts, and its moves as (low, high, target).
Automaton = Sequence[tuple[bool, Sequence[tuple[int, int, int]]]]

_MAX_CACHED_STATES = 20_000
_STRETCH = 1024  # Characters between pauses.
_UNKNOWN = re.compile(r"\w+|.", re.DOTALL)
_LINE_BREAK = re.compile(r"\r\n?|\n")
_WITHIN_WORD = re.compile(r"(?<=\w)\w")


@dataclass(eq=False, slots=True)
class _State:
    """Of all the automata at once. Moves are worked out when they are first taken."""

    prefix: str | None  # The text so far, while a word starts with it.
    live: tuple[tuple[int, int], ...]  # Automata, each with its state.
    kinds: frozenset[str] | None  # Of a match that ends here. Skipped text has none.
    moves: "dict[str, _State | None]" = field(default_factory=dict)


@dataclass
class Lexer:
    """A pattern is tried first where it can follow the token before, so `a-1` has no `-1`."""

    words: Mapping[str, Sequence[str]]  # The terminals that each fixed text is.
    reserved: frozenset[str]  # The words that no pattern may match.
    patterns: Mapping[str, Automaton]  # By terminal.
    skipped: Sequence[Automaton]
    followers: Mapping[str, frozenset[str]]  # The patterns, newlines and ends after each terminal.
    excepted: frozenset[str] = frozenset()  # Words that must not be cut up to make them fit.
    newlines: frozenset[str] = frozenset()  # Terminals for a line break in skipped text.
    ends: frozenset[str] = frozenset()  # Terminals that stand for the end of the input.
    skips_space: bool = True
    ignores_case: bool = False  # Of the words, which are then in lower case.
    indenter: Indenter | None = None

    def __post_init__(self) -> None:
        self._automata = [*self.patterns.values(), *self.skipped]
        self._names = [*self.patterns, *[None] * len(self.skipped)]
        self._prefixes = {word[:n] for word in self.words for n in range(len(word) + 1)}
        # The words that the grammar spells both with and without spaces around them.
        self._spellings = {
            word: sorted(spelled, key=len, reverse=True)
            for word, names in self.words.items()
            if len(spelled := [name for name in names if name.strip() == word]) > 1
        }
        self._states: dict[object, _State] = {}
        self._space = _State(None, (), frozenset())
        self._contexts: dict[frozenset[str], tuple[frozenset[str], _State]] = {}

    def readings(self, text: str, pause: Callable[[], object]) -> Iterator[list[Lexeme]]:
        lexemes = self._scan(text, pause)
        # In `id = num`, where tokens go by their names, `num` is no identifier.
        spelled = str.lower if self.ignores_case else str
        words = (spelled(lexeme.text) for lexeme in lexemes)
        if all(word in self.words or not word.strip() for word in words):
            lexemes = [
                lexeme._replace(kinds=frozenset(self.words[word]))
                if len(word := spelled(lexeme.text)) > 1 and word in self.words
                else lexeme
                for lexeme in lexemes
            ]
        if self.indenter:
            lexemes = list(self.indenter.indented(lexemes, text))
            self._end_last_line(lexemes, len(text))
        if self._spellings and (exact := [self._as_spelled(x, text) for x in lexemes]) != lexemes:
            yield self._ended(exact, len(text))
        yield self._ended(lexemes, len(text))

    def _as_spelled(self, lexeme: Lexeme, text: str) -> Lexeme:
        """Of `"-"` and `" - "`, only the longest that the text has."""
        names = self._spellings.get(lexeme.text, [])
        for name in names:
            start = lexeme.start - name.index(lexeme.text)
            if start >= 0 and text.startswith(name, start):
                return lexeme._replace(kinds=lexeme.kinds.difference(names) | {name})
        return lexeme

    def _end_last_line(self, lexemes: list[Lexeme], size: int) -> None:
        """An input may lack the line break that comes before its last dedents."""
        count = len(lexemes)
        while count and not lexemes[count - 1].text:
            count -= 1
        is_missing = count < len(lexemes) and not lexemes[count - 1].text.isspace()
        if is_missing and self.newlines & self._context_after(lexemes, count)[0]:
            lexemes.insert(count, Lexeme("", size, self.newlines))

    def _scan(self, text: str, pause: Callable[[], object]) -> list[Lexeme]:
        """A match has its terminals as `kinds`. Skipped text has none, and unknown text None."""
        lexemes: list[Lexeme] = []
        anything = self._context(frozenset())[1]
        position, spare = 0, MAX_RESCANS * (len(text) + 5000)
        while position < len(text):
            before, position = position, self._take_plain(text, position, lexemes)
            allowed, start = self._context_after(lexemes, len(lexemes))
            end, kinds, read = self._match(start, anything, text, position)
            read += position - before
            if spare % _STRETCH < read:
                pause()
            if (spare := spare - read) < 0:
                if all(lexeme.kinds for lexeme in lexemes):
                    raise TooManyRescans
                break
            if kinds is None and (unknown := _UNKNOWN.match(text, position)):
                end = unknown.end()
            if kinds is None or kinds:
                lexemes.append(Lexeme(text[position:end], position, kinds or frozenset()))
            elif self.newlines:
                for found in _LINE_BREAK.finditer(text, position, end):
                    if self.newlines & allowed:
                        lexemes.append(Lexeme(found[0], found.start(), self.newlines))
                        allowed = self._context(self.newlines)[0]
            position = end
        return lexemes

    def _match(
        self, expected: _State, anything: _State, text: str, start: int
    ) -> tuple[int, frozenset[str] | None, int]:
        """As `_longest`. All tokens are tried if no expected one matches, or one splits a word."""
        end, kinds, read = self._longest(expected, text, start)
        if kinds is None or (
            kinds and _WITHIN_WORD.match(text, end) and self._is_word(kinds, end - start)
        ):
            longer, others, more = self._longest(anything, text, start)
            end, kinds = (longer, others) if longer > end else (end, kinds)
            read += more
        word = self.excepted and kinds and _UNKNOWN.match(text, start)
        if word and word.end() > end and word[0] in self.excepted:
            kinds = None
        return end, kinds, read

    def _take_plain(self, text: str, start: int, lexemes: list[Lexeme]) -> int:
        """The fast path, which reads each character once. Returns where it gave up.

        It takes a match that the next character cannot extend, unless that lies within a word.
        """
        state = first = self._context_after(lexemes, len(lexemes))[1]
        contexts, new = self._contexts, tuple.__new__  # Twice as fast as calling `Lexeme`.
        with suppress(KeyError):  # A move or a context that is not worked out yet.
            for end, char in enumerate(text[start : start + _STRETCH], start):
                following = state.moves[char]
                if following is None:
                    if kinds := state.kinds:
                        if (char.isalnum() or char == "_") and _WITHIN_WORD.match(text, end):
                            break
                        first = contexts[kinds][1]
                        lexemes.append(new(Lexeme, (text[start:end], start, kinds)))
                    elif kinds is None or (self.newlines and _LINE_BREAK.search(text, start, end)):
                        break
                    start = end
                    if (following := first.moves[char]) is None:
                        break
                state = following
        return start

    def _is_word(self, kinds: frozenset[str], length: int) -> bool:
        """A class such as `digit` may well be a part of a word. A keyword may not."""
        return length > 1 or not kinds <= self.patterns.keys()

    def _ended(self, lexemes: list[Lexeme], size: int) -> list[Lexeme]:
        """A last line break is left out or put in, as the grammar needs, and so is an `EOF`."""

        def allowed(count: int) -> frozenset[str]:
            return self._context_after(lexemes, count)[0]

        closers, count = self.ends | {BOUNDARY}, len(lexemes)
        while count and lexemes[count - 1].text.isspace() and not closers & allowed(count):
            count -= 1
        if closers & allowed(count):
            del lexemes[count:]
        elif count == len(lexemes) and any(
            closers & self.followers[n] for n in self.newlines & allowed(count)
        ):
            lexemes.append(Lexeme("", size, self.newlines))
        if self.ends & allowed(len(lexemes)) and BOUNDARY not in allowed(len(lexemes)):
            lexemes.append(Lexeme("", size, self.ends))
        return lexemes

    def _context_after(self, lexemes: list[Lexeme], count: int) -> tuple[frozenset[str], _State]:
        return self._context(lexemes[count - 1].kinds if count else frozenset([BOUNDARY]))

    def _context(self, before: frozenset[str]) -> tuple[frozenset[str], _State]:
        """What can follow a token, and the state that tries it. After unknown text it tries all."""
        if before not in self._contexts:
            allowed = frozenset[str]().union(*map(self.followers.__getitem__, before))
            tried = (i for i, n in enumerate(self._names) if n in allowed or not (n and before))
            self._contexts[before] = allowed, self._state("", tuple((i, 0) for i in tried))
        return self._contexts[before]

    def _longest(
        self, state: _State, text: str, start: int
    ) -> tuple[int, frozenset[str] | None, int]:
        """The end and the kinds of the longest match, and how many characters were read."""
        end, kinds, position = start, None, start
        for position in range(start, len(text)):
            try:
                following = state.moves[text[position]]
            except KeyError:
                following = state.moves[text[position]] = self._move(state, text[position])
            if following is None:
                break
            state = following
            if state.kinds is not None:
                end, kinds = position + 1, state.kinds
        return end, kinds, position - start + 1

    def _move(self, state: _State, char: str) -> _State | None:
        prefix, code = state.prefix, ord(char)
        is_space = self.skips_space and char.isspace()
        if is_space and (prefix == "" or state is self._space):
            return self._space
        if prefix is not None and is_space:
            prefix = prefix.rstrip() + " "
        elif prefix is not None:
            prefix += char.lower() if self.ignores_case else char
        live = tuple(
            (index, target)
            for index, at in state.live
            for low, high, target in self._automata[index][at][1]
            if low <= code <= high
        )
        prefix = prefix if prefix in self._prefixes else None
        return self._state(prefix, live) if live or prefix else None

    def _state(self, prefix: str | None, live: tuple[tuple[int, int], ...]) -> _State:
        if (prefix, live) not in self._states:
            if len(self._states) > _MAX_CACHED_STATES:
                for state in self._states.values():
                    state.moves.clear()
                self._states.clear()
            matched = [self._names[i] for i, at in live if self._automata[i][at][0]]
            matched = [] if prefix in self.reserved else matched
            matched += self.words.get(prefix or "", ())
            kinds = frozenset(filter(None, matched)) if matched else None
            self._states[prefix, live] = _State(prefix, live, kinds)
        return self._states[prefix, live]

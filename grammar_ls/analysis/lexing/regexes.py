"""A lexer that tries only the regexes of the tokens which can come next."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from grammar_ls.analysis.lexing.indentation import Indenter
from grammar_ls.analysis.lexing.lexemes import BOUNDARY, Lexeme

# Its source, its priority, and whether it is a fixed text.
TokenRegex = tuple[str, int, bool]
Matcher = Callable[[str, int], "re.Match[str] | None"]

_WORD_OR_SIGN = re.compile(r"\w+|.", re.DOTALL)


@dataclass
class RegexLexer:
    """The highest priority wins, then the longest match, then a fixed text."""

    tokens: Mapping[str, TokenRegex]
    skipped: Sequence[TokenRegex]
    followers: Mapping[str, frozenset[str]]
    indenter: Indenter | None = None

    def __post_init__(self) -> None:
        self.compile: Callable[[str], Matcher] = lambda source: re.compile(source).match
        self._matchers: dict[str, Matcher] = {}

    def _end(self, source: str, text: str, start: int) -> int:
        if source not in self._matchers:
            self._matchers[source] = self.compile(source)
        found = self._matchers[source](text, start)
        return found.end() if found else start

    def after(self, kinds: Iterable[str]) -> frozenset[str]:
        return frozenset[str]().union(*(self.followers.get(kind, ()) for kind in kinds))

    def matches(self, text: str, start: int, names: Iterable[str]) -> dict[str, int]:
        """Where each of the tokens that match would end."""
        ends = ((n, self._end(self.tokens[n][0], text, start)) for n in names if n in self.tokens)
        return {name: end for name, end in ends if end > start}

    def skips(self, text: str, start: int) -> list[tuple[int, int]]:
        """The priority and the end of each skipped text."""
        ends = ((priority, self._end(source, text, start)) for source, priority, _ in self.skipped)
        return [(priority, end) for priority, end in ends if end > start]

    def lexeme_at(self, text: str, start: int, names: Iterable[str]) -> Lexeme | None:
        ranks = {
            name: (self.tokens[name][1], end, self.tokens[name][2])
            for name, end in self.matches(text, start, names).items()
        }
        if not ranks:
            return None
        best = max(ranks.values())
        return Lexeme(text[start : best[1]], start, frozenset(n for n in ranks if ranks[n] == best))

    def unexpected(self, text: str, start: int) -> Lexeme:
        """What to show as found. It is no longer than a word, unless it is a token."""
        word = _WORD_OR_SIGN.match(text, start)
        unknown = Lexeme(word[0] if word else "", start, frozenset())
        return self.lexeme_at(text, start, self.tokens) or unknown

    def readings(self, text: str, pause: Callable[[], object]) -> Iterator[list[Lexeme]]:
        lexemes: list[Lexeme] = []
        scanned = self._scan(text, lexemes, pause)
        for lexeme in self.indenter.indented(scanned, text) if self.indenter else scanned:
            lexemes.append(lexeme)  # One by one, since `_scan` looks at the last.
        yield lexemes

    def _scan(
        self, text: str, before: Sequence[Lexeme], pause: Callable[[], object]
    ) -> Iterator[Lexeme]:
        position = 0
        newlines = self.indenter.newlines if self.indenter else frozenset()
        while position < len(text):
            pause()
            allowed = self.after(before[-1].kinds if before else [BOUNDARY]) | newlines
            lexeme = self.lexeme_at(text, position, allowed)
            skip = max(self.skips(text, position), default=None)
            if skip and not (lexeme and (self.tokens[min(lexeme.kinds)][1], lexeme.end) >= skip):
                position = skip[1]
            elif lexeme:
                yield lexeme
                position = lexeme.end
            else:
                yield self.unexpected(text, position)
                return

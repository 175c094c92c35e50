"""A lexer that tries only the regexes of the tokens which can come next."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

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
    # The terminals for a line break, an indent and a dedent, where indentation counts.
    indentation: Sequence[str] = ()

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
        position, brackets, levels = 0, 0, [0]
        newline = frozenset(self.indentation[:1])
        while position < len(text):
            pause()
            allowed = self.after(lexemes[-1].kinds if lexemes else [BOUNDARY]) | newline
            lexeme = self.lexeme_at(text, position, allowed)
            skip = max(self.skips(text, position), default=None)
            if skip and not (lexeme and (self.tokens[min(lexeme.kinds)][1], lexeme.end) >= skip):
                position = skip[1]
                continue
            if lexeme is None:
                yield [*lexemes, self.unexpected(text, position)]
                return
            position = lexeme.end
            if newline.isdisjoint(lexeme.kinds):
                lexemes.append(lexeme)
                brackets += (lexeme.text in ("(", "[", "{")) - (lexeme.text in (")", "]", "}"))
            elif not brackets:
                lexemes += (lexeme, *self._indents(lexeme, levels))
        yield [*lexemes, *self._indents(Lexeme("\n", len(text) - 1, newline), levels)]

    def _indents(self, newline: Lexeme, levels: list[int]) -> Iterator[Lexeme]:
        _, line_break, margin = newline.text.rpartition("\n")
        column = margin.count(" ") + 8 * margin.count("\t") if line_break else levels[-1]
        if column > levels[-1]:
            levels.append(column)
            yield Lexeme("", newline.end, frozenset([self.indentation[1]]))
        while column < levels[-1]:
            levels.pop()
            yield Lexeme("", newline.end, frozenset([self.indentation[2]]))
        if column != levels[-1]:  # No token can stand for it.
            yield Lexeme(margin, newline.end - len(margin), frozenset())

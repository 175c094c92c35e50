"""Turns indentation into tokens, as in Python. The pass can follow any lexer."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from grammar_ls.analysis.lexing.lexemes import Lexeme

_TAB_WIDTH = 8


@dataclass
class Indenter:
    newlines: frozenset[str]  # The terminals for a line break.
    indent: str = "INDENT"
    dedent: str = "DEDENT"
    brackets: tuple[str, ...] = ("()", "[]")  # Within them, a line break counts for nothing.
    margin_is_in_newline: bool = False  # If not, it is the gap before a line's first token.

    def indented(self, lexemes: Iterable[Lexeme], text: str) -> Iterator[Lexeme]:
        """It never reads ahead, so a lexer may choose each token by what has come out so far."""
        openers, closers = zip(*self.brackets, strict=True)
        levels, depth, end = [0], 0, 0
        for lexeme in lexemes:
            if self.newlines.isdisjoint(lexeme.kinds):
                if not (depth or self.margin_is_in_newline):
                    yield from self._changes(levels, text, end, lexeme.start)
                yield lexeme
                depth += (lexeme.text in openers) - (lexeme.text in closers)
                end = lexeme.end
            elif not depth:
                yield lexeme
                if self.margin_is_in_newline:
                    yield from self._changes(levels, text, lexeme.start, lexeme.end)
        for _ in levels[1:]:
            yield Lexeme("", len(text), frozenset([self.dedent]))

    def _changes(self, levels: list[int], text: str, start: int, end: int) -> Iterator[Lexeme]:
        """For the last line that begins between two offsets. `levels` are the open columns."""
        line = max(text.rfind("\n", start, end), text.rfind("\r", start, end)) + 1
        if not line:
            return
        margin = text[line:end]
        column = margin.count(" ") + _TAB_WIDTH * margin.count("\t")
        if column < levels[-1] and column not in levels:  # No token can stand for it.
            yield Lexeme(margin, line, frozenset())
        while column < levels[-1]:
            levels.pop()
            yield Lexeme("", end, frozenset([self.dedent]))
        if column > levels[-1]:
            levels.append(column)
            yield Lexeme("", end, frozenset([self.indent]))

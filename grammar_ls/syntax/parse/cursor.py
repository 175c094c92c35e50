"""A position in the tokens of a rule's right-hand side."""

from collections.abc import Sequence

from grammar_ls.syntax.nodes import Node, Problem, Prose
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse import atoms
from grammar_ls.syntax.scan.brackets import CLOSERS, pair_brackets
from grammar_ls.syntax.scan.tokens import OPERANDS, Gap, Kind, Token


class Broken(Exception):
    def __init__(self, message: str, where: Token | Node, fix: str | None = None) -> None:
        self.problem = Problem(message, fix, start=where.start, end=where.end)


class Cursor:
    def __init__(self, source: str, tokens: Sequence[Token], notation: Notation) -> None:
        self.source, self.tokens, self.notation = source, list(tokens), notation
        self.quoted = notation.lexicon.quoted
        self.dialect = notation.dialect
        self.pairs = pair_brackets(tokens, quoted=self.quoted)
        self.position = 0

    def prose(self, start: int, end: int) -> Prose:
        text = self.source[start:end]
        return Prose(text, atoms.names_within(text, start, self.notation), start=start, end=end)

    def separator(self, index: int, end: int) -> int:
        """The number of tokens in the separator at `index`; 0 if there is none."""
        if index >= end or (token := self.tokens[index]).kind is not Kind.PUNCTUATION:
            return 0
        operator = self.notation.lexicon.operator
        if token.gap >= Gap.LINE and self.source.startswith(operator, token.start) and index:
            return len(operator)
        if token.text == "|":
            return 0 if self._is_double_bar(index, end) else 1
        return int(token.text == "/" == self.notation.separator)

    def _is_double_bar(self, index: int, end: int) -> bool:
        """Whether this is the terminal `||`."""
        tokens = self.tokens
        return (
            not self.quoted
            and index + 1 < end
            and tokens[index + 1][1:4] == ("|", tokens[index].end, Gap.NONE)
            and (index == 0 or tokens[index].gap > Gap.NONE)
        )

    def is_sign(self, index: int, sign: str) -> bool:
        return self.tokens[index].text == sign and self.tokens[index].kind is Kind.PUNCTUATION

    def starts_operand(self, index: int) -> bool:
        return self.tokens[index].kind in OPERANDS or self.tokens[index].text in CLOSERS

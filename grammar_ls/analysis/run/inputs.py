"""An input in the numbers of a `Canonical` grammar, and what a parser makes of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import NamedTuple

from grammar_ls.analysis.alphabet import END_TOKEN, Alphabet
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.lexing.lexemes import Lexeme

# Parsers spend steps in batches, which is faster.
BATCH = 200
# What each token earns, so that only a parse that is far from linear runs out, and then early.
STEPS_PER_TOKEN = 300


@dataclass(frozen=True, eq=False, slots=True)
class Lookahead:
    """All lexemes that the grammar cannot tell apart are one of these."""

    terminals: frozenset[int]
    tokens: int  # A set of the alphabet's tokens.


END = Lookahead(frozenset(), 1 << END_TOKEN)


def lookahead_of(alphabet: Alphabet, token: int) -> Lookahead:
    """For an input that a search has made, and no lexer has read."""
    matching = (~index for index, tokens in enumerate(alphabet.matches) if tokens >> token & 1)
    return Lookahead(frozenset(matching), 1 << token)


class Stuck(NamedTuple):
    """The first token that cannot go on from those before it, and the set of those that could."""

    position: int
    expected: int


class Run(NamedTuple):
    choices: list[int]  # The alternatives of the leftmost derivation, as far as it is known.
    stuck: Stuck | None = None
    other: list[int] | None = None  # A second derivation, if Earley's parser has seen one.


class Encoder:
    def __init__(self, grammar: Canonical, names: Mapping[int, str]) -> None:
        self._alphabet = grammar.alphabet
        self._symbols = {names[t]: grammar.number[t] for t in grammar.original_terminals}
        self._distinct: dict[tuple[frozenset[int], int], Lookahead] = {}

    def encoded(self, lexemes: Sequence[Lexeme]) -> list[Lookahead]:
        """With the end of input last."""
        known: dict[tuple[frozenset[str], str], Lookahead] = {}
        found = []
        for lexeme in lexemes:
            key = lexeme.kinds, lexeme.text[:1]  # A class holds several of the alphabet's tokens.
            found.append(known.get(key) or known.setdefault(key, self._new(lexeme)))
        return [*found, END]

    def any_of(self, lexemes: Sequence[Lexeme], *, or_end: bool = False) -> Lookahead:
        found = self.encoded(lexemes)[: len(lexemes) + or_end]
        terminals = frozenset[int]().union(*(each.terminals for each in found))
        tokens = reduce(or_, (each.tokens for each in found), 0)
        return self._distinct.setdefault((terminals, tokens), Lookahead(terminals, tokens))

    def _new(self, lexeme: Lexeme) -> Lookahead:
        # Sorted, since the order of the set picks the tree, and strings hash anew in each process.
        terminals = frozenset(sorted(map(self._symbols.__getitem__, lexeme.kinds)))
        alphabet, tokens = self._alphabet, 0
        for symbol in terminals:
            is_class = alphabet.terminals[~symbol].chars
            tokens |= 1 << alphabet.token_of(lexeme.text) if is_class else alphabet.own[~symbol]
        return self._distinct.setdefault((terminals, tokens), Lookahead(terminals, tokens))

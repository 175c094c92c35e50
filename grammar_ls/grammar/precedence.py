"""The precedence table: the level of each terminal and of each production."""

from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple

from grammar_ls.grammar.cfg import Production
from grammar_ls.grammar.incremental import bits_of

Associativity = Literal["left", "right", "none"]
# Of two operators, the one that gets the operand between them. With "neither" that is an error.
Winner = Literal["first", "second", "neither"]

_TIES: dict[str | None, Winner] = {"left": "first", "right": "second", "none": "neither"}


class Level(NamedTuple):
    rank: int  # From 1, the loosest first.
    associativity: Associativity | None  # `%precedence` gives none.


def winner(first: Level | None, second: Level | None) -> Winner | None:
    """None if the levels do not say. In an LR parser, "first" is to reduce, "second" to shift."""
    if not (first and second):
        return None
    if first.rank != second.rank:
        return "first" if first.rank > second.rank else "second"
    return _TIES.get(first.associativity)


class PrecedenceTable(NamedTuple):
    # `%left` and its kin, or the order of a rule's alternatives. None if the grammar has neither.
    source: Literal["declarations", "order"] | None = None
    of_terminal: Mapping[int, Level] = {}
    # For a rule, the alternatives that have a level of their own, by `%prec` or by their order.
    # It is a function so that an edit pays only for the rules that are asked about.
    own_levels: Callable[[int], Mapping[int, Level | None]] = lambda _: {}
    has_default: bool = True  # Whether any other alternative has the level of its last terminal.

    def of_production(self, head: int, index: int, body: Production) -> Level | None:
        if index in (own := self.own_levels(head)):
            return own[index]
        last = next((symbol for symbol in reversed(body) if symbol < 0), None)
        return self.of_terminal.get(last) if last and self.has_default else None

    def of_terminals(self, terminals: int) -> set[Level | None]:
        """The levels that occur in a set. None stands for a terminal that has none."""
        return {self.of_terminal.get(~bit) for bit in bits_of(terminals)}

    @property
    def title(self) -> str:
        if self.source == "order":
            return "the order of the alternatives"
        return "the precedence declarations"

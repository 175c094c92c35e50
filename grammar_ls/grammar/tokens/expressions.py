"""What a token is made of, and the one translation from a rule's nodes to that.

An expression keeps the order of choices, non-greedy loops and the uses of other rules, on which the
lexers of ANTLR and Lark depend. Its `pattern` is its language, from which automata are made.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from grammar_ls.grammar.tokens import patterns
from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.ranges import ANY_CHARACTER
from grammar_ls.syntax.nodes import Alternative, Chars, Difference, Group, Item, Repeat, Wildcard


@dataclass(slots=True)
class Expression:
    """By itself, one character of the set that its pattern is."""

    pattern: Pattern


@dataclass(slots=True)
class Text(Expression):
    value: str
    ignores_case: bool


@dataclass(slots=True)
class PythonRegex(Expression):
    source: str
    flags: str


@dataclass(slots=True)
class Use(Expression):
    rule: str


@dataclass(slots=True)
class Concatenation(Expression):
    parts: Sequence[Expression]


@dataclass(slots=True)
class Alternation(Expression):
    parts: Sequence[Expression]


@dataclass(slots=True)
class Repetition(Expression):
    part: Expression
    low: int
    high: int | None
    is_greedy: bool


@dataclass(slots=True)
class Subtraction(Expression):
    kept: Expression
    removed: Pattern


class Translator(ABC):
    """The operators mean the same in every format. What a leaf means is stated, or is guessed."""

    @abstractmethod
    def leaf(self, item: Item) -> Expression: ...

    def choice(self, bodies: Iterable[Alternative]) -> Alternation:
        parts = [self.alternative(body.items) for body in bodies]
        return Alternation(patterns.choice(part.pattern for part in parts), parts)

    def alternative(self, items: Sequence[Item]) -> Expression:
        parts = [self.item(item) for item in items]
        found = [part.pattern for part in parts]
        for index in reversed(range(len(parts) - 1)):
            # A non-greedy loop ends as soon as the rest matches, as in `'/*' .*? '*/'`.
            if isinstance(part := parts[index], Repetition) and not part.is_greedy:
                found[index:] = [patterns.shortest(patterns.sequence(found[index:]))]
        return Concatenation(patterns.sequence(found), parts)

    def item(self, item: Item) -> Expression:
        if isinstance(item, Group):
            return self.choice(item.alternatives)
        if isinstance(item, Repeat):
            part, low, high = self.item(item.item), item.low, item.high
            pattern = patterns.repeat(part.pattern, low, high)
            return Repetition(pattern, part, low, high, item.is_greedy)
        if isinstance(item, Wildcard):
            return self._subtraction(Chars(ANY_CHARACTER, "."), *item.operands)
        if isinstance(item, Difference):
            return self._subtraction(*item.operands)
        return self.leaf(item)

    def _subtraction(self, first: Item, *others: Item) -> Subtraction:
        kept, removed = self.item(first), patterns.choice(self.item(o).pattern for o in others)
        return Subtraction(patterns.minus(kept.pattern, removed), kept, removed)

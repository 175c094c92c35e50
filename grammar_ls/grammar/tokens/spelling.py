"""Guesses what the items of a rule spell, where the format does not state its tokens."""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeVar

from grammar_ls.grammar.tokens import outlines, patterns
from grammar_ls.grammar.tokens.automata import all_matches, has_match
from grammar_ls.grammar.tokens.clues import QUOTES, is_punctuation
from grammar_ls.grammar.tokens.expressions import (
    Alternation,
    Concatenation,
    Expression,
    Repetition,
    Subtraction,
    Translator,
)
from grammar_ls.grammar.tokens.outlines import Shape
from grammar_ls.grammar.tokens.patterns import ANY_TEXT, EMPTY, Pattern
from grammar_ls.grammar.tokens.prose import is_about_characters, read_name, read_opaque
from grammar_ls.grammar.tokens.regex import read_regex
from grammar_ls.grammar.tokens.skipping import up_to
from grammar_ls.grammar.tokens.stock import Stock, stock_token
from grammar_ls.ranges import complement, contains, ranges_of
from grammar_ls.syntax.nodes import (
    Alternative,
    Chars,
    Item,
    Literal,
    Name,
    Opaque,
    Repeat,
    Unreadable,
)
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.scan.tokens import name_of

T = TypeVar("T")

_MARKS = {"word": "I", "number": "N", "quoted": "Q", "newline": "\n", "space": " "}


class Spelling(NamedTuple):
    pattern: Pattern
    outline: Pattern
    # Of a rule: the token that it spells, if it is made of characters and spells one.
    shape: Shape | None = None
    has_characters: bool = False
    unclear: frozenset[str] = frozenset()  # Text that was not understood, and so was guessed at.
    is_vague: bool = False  # It holds such text, and nothing around that says what is meant.


def joined(parts: Sequence[Spelling], pattern: Pattern, outline: Pattern) -> Spelling:
    if pattern.ranges:  # `letter | digit | "-"` is one set.
        outline = outlines.outline_of_set(pattern.ranges)
    unclear = frozenset[str]().union(*(part.unclear for part in parts))
    has_characters, is_vague = any(p.has_characters for p in parts), any(p.is_vague for p in parts)
    return Spelling(pattern, outline, None, has_characters, unclear, is_vague)


def vague(text: str) -> Spelling:
    return Spelling(ANY_TEXT, patterns.text("a"), unclear=frozenset([text]), is_vague=True)


def of_pattern(pattern: Pattern, mark: str = "Q") -> Spelling:
    repeated = pattern.parts[0] if pattern.kind == "repeat" else pattern
    if not repeated.ranges:
        return Spelling(pattern, patterns.text(mark))
    outline = outlines.outline_of_set(repeated.ranges)
    if pattern is not repeated:
        outline = patterns.repeat(outline, pattern.low, pattern.high)
    return Spelling(pattern, outline)


@lru_cache(maxsize=4096)  # The search for tokens in place asks again and again.
def _of_text(value: str) -> Spelling:
    return Spelling(patterns.text(value), outlines.outline_of_text(value))


def of_stock(stock: Stock) -> Spelling:
    if stock.sort in ("sign", "character"):
        return of_pattern(stock.pattern, "K")
    return Spelling(stock.pattern, patterns.text(_MARKS.get(stock.sort, "K")))


@dataclass(slots=True)
class _Guess(Expression):
    spelling: Spelling


class _Irregular(Exception):
    """An item is no regular language, and so neither is what holds it."""


def _spelling(expression: Expression) -> Spelling:
    if isinstance(expression, _Guess):
        return expression.spelling
    if isinstance(expression, Repetition):
        parts = [_spelling(expression.part)]
        outline = patterns.repeat(parts[0].outline, expression.low, expression.high)
    elif isinstance(expression, Subtraction):
        if expression.kept.pattern.variables or expression.removed.variables:
            raise _Irregular
        parts = [_spelling(expression.kept)]
        outline = parts[0].outline
    else:
        assert isinstance(expression, Alternation | Concatenation)
        parts = list(map(_spelling, expression.parts))
        join = patterns.choice if isinstance(expression, Alternation) else patterns.sequence
        outline = join(part.outline for part in parts)
    return joined(parts, expression.pattern, outline)


def _if_regular(translate: Callable[[T], Expression], nodes: T) -> Spelling | None:
    try:
        return _spelling(translate(nodes))
    except _Irregular:
        return None


class ItemSpeller(Translator):
    def __init__(
        self,
        notation: Notation,
        rules: Container[str],
        of_use: Callable[[str], Spelling | None],
        outside: "ItemSpeller | None" = None,
    ) -> None:
        """`of_use` spells a use of a rule. Only the speller for text in quotes has an `outside`."""
        self._notation, self._rules, self._of_use = notation, rules, of_use
        self._in_quotes = outside is not None
        self._outside = outside or self
        self._inside: ItemSpeller = self if outside else ItemSpeller(notation, rules, of_use, self)

    def of_choice(self, bodies: Sequence[Alternative]) -> Spelling | None:
        return _if_regular(self.choice, bodies)

    def of_sequence(self, items: Sequence[Item]) -> Spelling | None:
        return _if_regular(self.alternative, items)

    def of_item(self, item: Item) -> Spelling | None:
        if isinstance(item, (Name, Literal, Chars)):  # Most items. They need no expression.
            return self._of_leaf(item)
        return _if_regular(self.item, item)

    def alternative(self, items: Sequence[Item]) -> Expression:
        match items:
            case [Name(name)] if name in self._notation.empty_words and name not in self._rules:
                items = ()
        quoted = self._outside._quoted(items)
        return _Guess(quoted.pattern, quoted) if quoted else super().alternative(items)

    def leaf(self, item: Item) -> Expression:
        if (spelling := self._of_leaf(item)) is None:
            raise _Irregular
        return _Guess(spelling.pattern, spelling)

    def _of_leaf(self, item: Item) -> Spelling | None:
        if isinstance(item, Literal):
            stock = stock_token(item.value) if item.is_bare and item.value.isalpha() else None
            is_set = stock and stock.sort == "character"  # A bare `letter` is no keyword.
            return of_stock(stock) if stock and is_set else _of_text(item.value)
        if isinstance(item, Name):
            return self._name(item)
        if isinstance(item, Chars):
            return of_pattern(patterns.chars(item.ranges))
        if not isinstance(item, Opaque):
            return None
        pattern = None if isinstance(item, Unreadable) else read_opaque(item.text)
        return of_pattern(pattern) if pattern else vague(item.text)

    def quotes(self, item: Item) -> frozenset[str]:
        """The quotes that an item stands for, if it stands for nothing else."""
        if isinstance(item, Literal):
            return QUOTES & {item.value}
        spelling = None if isinstance(item, Repeat) else self.of_item(item)
        is_small = (
            spelling
            and not spelling.pattern.variables
            and not outlines.has_mark(spelling.outline, "a0lINQK")
        )
        texts = all_matches(spelling.pattern, 3) if spelling and is_small else None
        return texts if texts and texts <= QUOTES else frozenset()

    def _quoted(self, items: Sequence[Item]) -> Spelling | None:
        """A string ends at its first closing quote, even if "any character" could be one."""
        quotes = self.quotes(items[-1]) if len(items) > 2 else None
        start = (
            next((i for i in range(2) if self.quotes(items[i]) == quotes), None) if quotes else None
        )
        prefix = self.of_sequence(items[:start]) if start is not None else None
        if not (quotes and prefix) or start is None or outlines.has_mark(prefix.outline, "aK0INQ"):
            return None
        inner = items[start + 1 : -1]
        if any(map(self.quotes, inner)):
            return None
        parts = list(filter(None, (self._inside.of_item(item) for item in inner)))
        inside = patterns.sequence(part.pattern for part in parts)
        if len(parts) < len(inner) or inside.variables:
            return None
        strings = patterns.choice(_between(quote, inside) for quote in sorted(quotes))
        is_lettered = outlines.has_mark(prefix.outline, "l")  # As in `r"…"`.
        outline = patterns.sequence((EMPTY if is_lettered else prefix.outline, patterns.text("Q")))
        whole = joined(parts, patterns.sequence((prefix.pattern, strings)), outline)
        return whole._replace(is_vague=False)

    def _name(self, item: Name) -> Spelling | None:
        if item.name in self._rules:
            return self._of_use(item.name)
        if source := self._notation.matching.core_rules.get(item.name):
            return of_pattern(read_regex(source) or EMPTY)
        if is_punctuation(item.name):
            return vague(item.text)
        stock = stock_token(item.name)
        if stock and not (self._in_quotes and stock.sort == "quoted"):
            return of_stock(stock)
        if prose := read_name(item.text):
            return of_pattern(prose)
        if (self._in_quotes and len(item.name) > 1) or is_about_characters(item.name):
            return vague(item.text)
        return _of_text(name_of(item.text))


def _between(quote: str, inside: Pattern) -> Pattern:
    mark = patterns.text(quote)
    if len(quote) > 1:
        return up_to(quote, quote, inside)
    if contains(patterns.alphabet_of(inside), ord(quote)):
        plain = patterns.chars(complement(ranges_of(quote)))
        escaped = (patterns.text(first + quote) for first in ("\\", quote))
        unclosed = patterns.repeat(patterns.choice((plain, *escaped)))
        if has_match(patterns.minus(inside, unclosed)):
            inside = patterns.both(inside, unclosed)
    return patterns.sequence((mark, inside, mark))

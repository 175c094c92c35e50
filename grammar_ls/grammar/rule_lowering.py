"""Lowers one rule's EBNF to plain productions, with a map back to the source.

    ( a | b )   H → a | b              a single alternative needs no helper
    [ a | b ]   H → a | b | ε
    { a | b }   H → a H | b H | ε
    a+          a H,  H → a H | ε
    &a  !a      H → ε

So each operator is one decision, the same that its spelling in BNF would be.
"""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from grammar_ls.grammar.cfg import Production, Terminal
from grammar_ls.syntax.characters import class_ranges
from grammar_ls.syntax.nodes import (
    Alternative,
    Chars,
    Group,
    Item,
    Literal,
    Lookahead,
    Name,
    Opaque,
    Repeat,
    names_in,
)
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.scan.tokens import name_of
from grammar_ls.syntax.tree import Definition

_Symbols = list[tuple[int, Item]]
_Option = tuple[Alternative | None, _Symbols]


class Choice(NamedTuple):
    """Where a production is written."""

    definition: Definition
    alternative: Alternative | None  # None for skipping an option or leaving a repetition.
    items: tuple[Item, ...]  # For each symbol of the production.


@dataclass(frozen=True, slots=True, eq=False)
class Origin:
    """Where a nonterminal is written. It is replaced whenever its rule's text changes."""

    definition: Definition  # The first, if the head is repeated.
    node: Item | None  # The group or operator that a helper stands for; None for a rule.
    choices: tuple[Choice, ...]


class Row(NamedTuple):
    nonterminal: int
    alternatives: tuple[Production, ...]
    origin: Origin


class Scope(NamedTuple):
    notation: Notation
    defined: Container[str]
    # The number of a rule (index 0), or of its helpers (1 and up).
    nonterminal: Callable[[str, int], int]
    terminal: Callable[[Terminal], int]


class RuleLowering:
    def __init__(self, name: str, definitions: Sequence[Definition], scope: Scope) -> None:
        self.rows: list[Row] = []  # The rule's own row comes last.
        self.names: set[str] = set()  # Every name that it writes, defined or not.
        self.mentioned: set[str] = set()  # Those that add no symbol.
        self._name, self._scope, self._helpers = name, scope, 0
        head = scope.nonterminal(name, 0)
        productions: list[Production] = []
        choices: list[Choice] = []
        for definition in definitions:
            self._definition = definition
            self.mentioned.update(mention.name for mention in definition.rule.mentions)
            options = [(body, self._sequence(body)) for body in definition.rule.alternatives]
            productions += self._productions(options)
            choices += self._choices(options)
        self.rows.append(
            Row(head, tuple(productions), Origin(definitions[0], None, tuple(choices)))
        )
        self.names |= self.mentioned

    def _productions(self, options: Sequence[_Option]) -> tuple[Production, ...]:
        return tuple(tuple([symbol for symbol, _ in symbols]) for _, symbols in options)

    def _choices(self, options: Sequence[_Option]) -> tuple[Choice, ...]:
        return tuple(
            Choice(self._definition, alternative, tuple([item for _, item in symbols]))
            for alternative, symbols in options
        )

    def _sequence(self, alternative: Alternative) -> _Symbols:
        items, scope = alternative.items, self._scope
        word = items[0].name if len(items) == 1 and isinstance(items[0], Name) else None
        if word in scope.notation.empty_words and word not in scope.defined:
            self.names.add(word)
            return []
        symbols: _Symbols = []
        for item in items:
            if isinstance(item, Name):
                symbols.append((self._resolve(item), item))
            elif isinstance(item, Literal):
                symbols.append((scope.terminal(Terminal(item.value)), item))
            elif isinstance(item, Chars):
                symbols.append((scope.terminal(_class_terminal(item)), item))
            elif isinstance(item, Opaque):
                self.mentioned.update(mention.name for mention in item.mentions)
                # Text that could not be read must not pass for a token.
                text = f"{self._definition.rule.head.text}…" if item.is_broken else item.text
                symbols.append((scope.terminal(Terminal(" ".join(text.split()), "opaque")), item))
            elif isinstance(item, Lookahead):
                self.mentioned.update(name.name for name in names_in([Alternative((item,))]))
                symbols += self._helper(self._new_helper(), item, [(None, [])])
            elif isinstance(item, Group):
                symbols += self._once(item)
            else:
                symbols += self._repeat(item)
        return symbols

    def _resolve(self, item: Name) -> int:
        scope = self._scope
        self.names.add(item.name)
        if item.name in scope.defined:
            return scope.nonterminal(item.name, 0)
        if core := scope.notation.dialect.core_rules.get(item.name):
            return scope.terminal(Terminal(item.name.upper(), "class", class_ranges(core)))
        return scope.terminal(Terminal(name_of(item.text)))

    def _new_helper(self) -> int:
        self._helpers += 1
        return self._scope.nonterminal(self._name, self._helpers)

    def _helper(self, helper: int, node: Item, options: Sequence[_Option]) -> _Symbols:
        origin = Origin(self._definition, node, self._choices(options))
        self.rows.append(Row(helper, self._productions(options), origin))
        return [(helper, node)]

    def _options(self, item: Item) -> list[_Option]:
        return [(body, self._sequence(body)) for body in _alternatives_of(item)]

    def _once(self, item: Item) -> _Symbols:
        bodies = _alternatives_of(item)
        if len(bodies) == 1:
            return self._sequence(bodies[0])
        return self._helper(self._new_helper(), item, self._options(item))

    def _repeat(self, repeat: Repeat) -> _Symbols:
        item, low, high = repeat.item, repeat.low, repeat.high
        if low == 0 and high in (1, None):
            helper = self._new_helper()
            options = self._options(item)
            again: _Symbols = [(helper, repeat)] if high is None else []
            options = [(body, symbols + again) for body, symbols in options]
            return self._helper(helper, repeat, [*options, (None, [])])
        # The item is lowered once, so that a decision within it is reported once.
        once = self._once(item)
        whole = Alternative((item,), start=item.start, end=item.end)
        if len(once) > 1 and ((high != 1 and (low, high) != (1, None)) or len(once) > 16):
            once = self._helper(self._new_helper(), item, [(whole, once)])
        rest: _Symbols = []
        if high is None:
            helper = self._new_helper()
            rest = self._helper(helper, repeat, [(whole, [*once, (helper, repeat)]), (None, [])])
        for _ in range((high or 0) - low):
            rest = self._helper(self._new_helper(), repeat, [(whole, once + rest), (None, [])])
        return once * low + rest


def _alternatives_of(item: Item) -> tuple[Alternative, ...]:
    if isinstance(item, Group):
        return item.alternatives
    return (Alternative((item,), start=item.start, end=item.end),)


def _class_terminal(item: Chars) -> Terminal:
    name = " ".join(item.text.split())
    if item.text[0] != "[" and "|" in name and len(item.ranges) == 1:  # `a | ... | z`
        name = "..".join(map(chr, item.ranges[0]))
    return Terminal(name, "class", item.ranges)

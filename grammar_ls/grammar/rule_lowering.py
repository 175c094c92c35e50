"""Lowers one rule's EBNF to plain productions, with a map back to the source.

    ( a | b )   H → a | b              a single alternative needs no helper
    [ a | b ]   H → a | b | ε
    { a | b }   H → a H | b H | ε
    a+          a H,  H → a H | ε
    &a  !a      H → ε

So each operator is one decision, the same that its spelling in BNF would be.

With a lexer, a token rule is a terminal to the rules that use it. Over characters, a literal is a
string of terminals, and a regex is the right-linear grammar of its automaton.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import NamedTuple

from grammar_ls.grammar.cfg import Production, Terminal
from grammar_ls.grammar.tokens import patterns
from grammar_ls.grammar.tokens.automata import automaton_of
from grammar_ls.grammar.tokens.inline import with_runs
from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.grammar.tokens.regex import regex
from grammar_ls.grammar.tokens.stock import stock_token
from grammar_ls.grammar.tokens.table import StatedTable, TokenTable
from grammar_ls.lazy import lazy_regex
from grammar_ls.ranges import CharRanges, class_name, ranges_of
from grammar_ls.syntax.nodes import (
    Alternative,
    Call,
    Chars,
    Group,
    InlineToken,
    Item,
    Literal,
    Lookahead,
    Name,
    Opaque,
    Regex,
    Repeat,
    Unreadable,
    Wildcard,
    names_in,
    names_used,
)
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.scan.tokens import name_of
from grammar_ls.syntax.tree import Definition

SAYS_EMPTY = lazy_regex(r"_+(?:empty|epsilon)(?:_[a-z]+)*_+", re.IGNORECASE)  # No real token.
_MAX_STATES = 200  # Of a regex that is lowered to productions.

_Symbols = list[tuple[int, Item]]
_Option = tuple[Alternative | None, _Symbols]
_SYMBOL, _ITEM = itemgetter(0), itemgetter(1)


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
    tested: int | None = None  # For a predicate, the helper that derives what it looks for.


class Row(NamedTuple):
    nonterminal: int
    alternatives: tuple[Production, ...]
    origin: Origin


class Scope(NamedTuple):
    notation: Notation
    defined: Mapping[str, Sequence[Definition]]
    tokens: TokenTable
    # The number of a rule (index 0), or of its helpers (1 and up).
    nonterminal: Callable[[str, int], int]
    terminal: Callable[[Terminal], int]


class RuleLowering:
    def __init__(self, name: str, definitions: Sequence[Definition], scope: Scope) -> None:
        self.rows: list[Row] = []  # The rule's own row comes last.
        self.mentioned: list[str] = []  # The names that add no nonterminal.
        self._name, self._scope, self._helpers = name, scope, 0
        self._inline = scope.tokens.inline_in(name)
        self._is_over_characters = scope.tokens.mode == "characters"
        head = scope.nonterminal(name, 0)
        productions: list[Production] = []
        choices: list[Choice] = []
        parsed = parsed_definitions(definitions, scope.notation)
        for definition in parsed:
            self._definition = definition
            self.mentioned.extend(mention.name for mention in definition.rule.mentions)
            if name in scope.tokens.roles:
                self.mentioned.extend(use.name for use in names_in(definition.rule.alternatives))
                options = self._token_rule() if definition is parsed[0] else []
            elif definition.rule.parameters:  # Only its instances derive anything.
                self.mentioned.extend(use.name for use in names_used(definition.rule))
                head_at = definition.rule.head
                empty = Alternative((), start=head_at.start, end=head_at.end)
                options = [(empty, [])] if definition is parsed[0] else []
            else:
                bodies = definition.rule.alternatives
                if self._inline:
                    bodies = with_runs(bodies, self._inline.runs, definition.block.shown)
                options = [(body, self._sequence(body)) for body in bodies]
            if definition is parsed[0] and _extends_core_rule(parsed, scope.notation):
                core, at = regex(scope.notation.matching.core_rules[name]), definition.rule.head
                whole = Alternative((at,), start=at.start, end=at.end)
                options.insert(0, (whole, self._automaton(core, at) or []))
            productions += self._productions(options)
            choices += self._choices(options)
        self.rows.append(
            Row(head, tuple(productions), Origin(definitions[0], None, tuple(choices)))
        )

    def _token_rule(self) -> list[_Option]:
        """Its one production is its own terminal. Parser rules use it only if it can be empty."""
        head, tokens = self._definition.rule.head, self._scope.tokens
        whole = Alternative((head,), start=head.start, end=head.end)
        empty: _Option = replace(whole, items=()), []
        if tokens.roles[self._name] == "skipped":
            return [empty]
        is_optional = tokens.is_optional(self._name)
        return [(whole, [(self._token(self._name), head)]), *[empty] * is_optional]

    def _token(self, name: str) -> int:
        shown = name_of(self._scope.defined[name][0].rule.head.text)
        tokens = self._scope.tokens
        if tokens.stated:
            return self._scope.terminal(tokens.stated.named(name))
        # No parser sees a fragment, so it need not be compared with the tokens.
        pattern = tokens.pattern(name) if tokens.roles[name] == "token" else None
        return self._scope.terminal(Terminal(shown, "token", (), pattern))

    def _productions(self, options: Sequence[_Option]) -> tuple[Production, ...]:
        return tuple([tuple(map(_SYMBOL, symbols)) for _, symbols in options])

    def _choices(self, options: Sequence[_Option]) -> tuple[Choice, ...]:
        definition = self._definition
        return tuple(
            [Choice(definition, body, tuple(map(_ITEM, symbols))) for body, symbols in options]
        )

    def _sequence(self, alternative: Alternative) -> _Symbols:
        items, scope = alternative.items, self._scope
        if len(items) == 1 and self._means_empty(items[0]):
            return []
        symbols: _Symbols = []
        for item in items:
            if self._inline and (spelled := self._spelled(item)) is not None:
                self.mentioned.extend(name.name for name in names_in([Alternative((item,))]))
                symbols += spelled
            elif isinstance(item, Name):
                symbols += self._resolve(item)
            elif scope.tokens.stated and isinstance(item, Literal | Regex | Chars):
                self.mentioned.extend(filter(None, [scope.tokens.stated.aliases.get(item)]))
                symbols.append((scope.terminal(scope.tokens.stated.terminal(item)), item))
            elif scope.tokens.stated and isinstance(item, Wildcard):
                symbols += self._wildcard(item, scope.tokens)
            elif isinstance(item, Literal) and self._is_over_characters:
                symbols += self._characters(item.value, item)
            elif isinstance(item, Literal):
                symbols.append((scope.terminal(scope.tokens.terminal(item)), item))
            elif isinstance(item, Chars):
                symbols.append((scope.terminal(_class_terminal(item)), item))
            elif isinstance(item, Opaque):
                self.mentioned.extend(mention.name for mention in item.mentions)
                # Text that could not be read must not pass for a token.
                head = self._definition.rule.head
                text = f"{head.text}…" if isinstance(item, Unreadable) else item.text
                symbols.append((scope.terminal(Terminal(" ".join(text.split()), "opaque")), item))
            elif isinstance(item, Lookahead):
                self.mentioned.extend(name.name for name in names_in([Alternative((item,))]))
                symbols += self._predicate(item)
            elif isinstance(item, Group):
                symbols += self._once(item)
            else:
                symbols += self._repeat(item)
        return symbols

    def _means_empty(self, only: Item) -> bool:
        scope, word = self._scope, only.name if isinstance(only, Name) else None
        if word in scope.defined or not isinstance(only, (Name, Literal)):
            return False
        is_spelled = scope.tokens.mode != "symbols" and SAYS_EMPTY.fullmatch(only.text)
        return word in scope.notation.empty_words or bool(is_spelled)

    def _resolve(self, item: Name) -> _Symbols:
        scope, name = self._scope, item.name
        if isinstance(item, Call):
            self.mentioned.append(item.template.name)
        if (stated := scope.tokens.stated) and (
            name in scope.tokens.roles or name not in scope.defined
        ):
            self.mentioned.append(name)
            return [(scope.terminal(stated.named(name)), item)]
        if scope.tokens.roles.get(name) == "token" and not scope.tokens.is_optional(name):
            self.mentioned.append(name)
            return [(self._token(name), item)]
        if name in scope.defined:
            return [(scope.nonterminal(name, 0), item)]
        core = scope.notation.matching.core_rules.get(name)
        if core and (ranges := regex(core).ranges):
            return [(scope.terminal(Terminal(name.upper(), "class", ranges)), item)]
        if self._is_over_characters and core:
            return self._automaton(regex(core), item) or []
        if self._is_over_characters and (spelled := self._undefined(item)):
            return spelled
        return [(scope.terminal(scope.tokens.terminal(item)), item)]

    def _wildcard(self, item: Wildcard, tokens: StatedTable) -> _Symbols:
        self.mentioned.extend(mention.name for mention in item.mentions)
        excluded = {*map(tokens.stated.terminal, item.operands)}
        excluded.update(tokens.exclusions.get(self._name, {}).get(item.start, ()))
        members = [t for t in tokens.stated.vocabulary if t not in excluded]
        whole = Alternative((item,), start=item.start, end=item.end)
        options: list[_Option] = [
            (whole, [(self._scope.terminal(terminal), item)])
            for terminal in members or [tokens.stated.named(item.text)]
        ]
        return self._helper(self._new_helper(), item, options)

    def _undefined(self, item: Name) -> _Symbols | None:
        """The characters of a well-known token or of a bare keyword. An exact format has none."""
        notation = self._scope.notation
        if stock := stock_token(item.name):
            is_spelled = (
                stock.source
                and notation.matching.has_stock_tokens
                and not notation.tool.defines_every_name
            )
            return self._automaton(stock.pattern, item) if is_spelled else None
        is_keyword = not (notation.lexicon.quoted or item.bracketed)
        return self._characters(item.name, item) if is_keyword else None

    def _characters(self, text: str, item: Item) -> _Symbols:
        folds = self._scope.tokens.settings.ignore_case
        if isinstance(item, Literal) and self._scope.notation.matching.marks_case:
            folds = item.ignores_case and folds is not False
        sets = (patterns.cases_of(char) if folds else ranges_of(char) for char in text)
        return [(self._character(ranges), item) for ranges in sets]

    def _character(self, ranges: CharRanges) -> int:
        if len(ranges) == 1 and ranges[0][0] == ranges[0][1]:
            return self._scope.terminal(Terminal(chr(ranges[0][0])))
        return self._scope.terminal(Terminal(class_name(ranges), "class", ranges))

    def _spelled(self, item: Item) -> _Symbols | None:
        """An item whose pattern is known."""
        assert self._inline
        if item in self._inline.spaces:
            return []
        pattern = (
            self._inline.runs[item.parts]
            if isinstance(item, InlineToken)
            else self._inline.leaves.get(item)
        )
        if pattern is None or (
            isinstance(item, Name) and item.name in self._scope.notation.matching.core_rules
        ):
            return None
        if self._is_over_characters:
            return self._automaton(pattern, item)
        assert isinstance(item, Opaque)
        token = self._scope.terminal(Terminal(" ".join(item.text.split()), "token", (), pattern))
        if not pattern.nullable:
            return [(token, item)]
        whole = Alternative((item,), start=item.start, end=item.end)
        return self._helper(self._new_helper(), item, [(whole, [(token, item)]), (None, [])])

    def _automaton(self, pattern: Pattern, item: Item) -> _Symbols | None:
        parts = pattern.parts if pattern.kind == "sequence" else (pattern,)
        if all(part.ranges for part in parts):
            return [(self._character(part.ranges), item) for part in parts]
        states = automaton_of(pattern)
        if states is None or len(states) > _MAX_STATES or states == ((False, ()),):
            return None
        whole = Alternative((item,), start=item.start, end=item.end)
        helpers = [self._new_helper() for _ in states]
        for helper, (accepts, moves) in zip(helpers, states, strict=True):
            spans = defaultdict(list)
            for low, high, target in moves:
                spans[target].append((low, high))
            options: list[_Option] = [
                (whole, [(self._character(tuple(spans[target])), item), (helpers[target], item)])
                for target in spans
            ]
            self._helper(helper, item, options + [(None, [])] * accepts)
        return [(helpers[0], item)]

    def _predicate(self, item: Lookahead) -> _Symbols:
        """It derives ε. What it looks for is a helper that no production uses."""
        helper, tested = self._new_helper(), None
        if self._scope.tokens.mode != "symbols":
            tested = self._new_helper()
            whole = Alternative((item.item,), start=item.item.start, end=item.item.end)
            self._helper(tested, item.item, [(whole, self._sequence(whole))])
        choices = self._choices([(None, [])])
        self.rows.append(Row(helper, ((),), Origin(self._definition, item, choices, tested)))
        return [(helper, item)]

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


def parsed_definitions(
    definitions: Sequence[Definition], notation: Notation
) -> Sequence[Definition]:
    """LBNF's `internal` rules only shape the tree. A rule that has no others keeps them."""
    modifier = notation.tool.unparsed_modifier
    if len(definitions) > 1 and notation.restates:
        definitions = _without_restated(definitions)
    if (
        len(definitions) > 1 and notation.matching.has_character_sets
    ):  # A character set of the same name.
        return [d for d in definitions if not d.rule.token] or definitions
    kept = [d for d in definitions if modifier not in d.rule.modifiers] if modifier else None
    return kept or definitions


def _extends_core_rule(definitions: Sequence[Definition], notation: Notation) -> bool:
    """As ABNF's `ALPHA =/ "_"` does."""
    is_core = definitions[0].rule.head.name in notation.matching.core_rules
    return is_core and all(rule.extends for _, rule in definitions)


def _without_restated(definitions: Sequence[Definition]) -> list[Definition]:
    """Leaves out each definition whose alternatives another one has too."""
    kept: dict[frozenset[Alternative], Definition] = {}
    for definition in definitions:
        kept.setdefault(frozenset(definition.rule.alternatives), definition)
    return [kept[bodies] for bodies in kept if not any(bodies < others for others in kept)]


def _alternatives_of(item: Item) -> tuple[Alternative, ...]:
    if isinstance(item, Group):
        return item.alternatives
    return (Alternative((item,), start=item.start, end=item.end),)


def _class_terminal(item: Chars) -> Terminal:
    name = " ".join(item.text.split())
    if item.text[0] != "[" and "|" in name and len(item.ranges) == 1:  # `a | ... | z`
        name = "..".join(map(chr, item.ranges[0]))
    return Terminal(name, "class", item.ranges)

"""A grammar under change: the rules that differ, laid over the rules that do not.

Every transformation keeps the language of every rule that it leaves in the grammar. So FIRST and
nullable of the old analysis stay true, and the work stays local to the rules that are touched.
"""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from grammar_ls.analysis.budget import Budget, OutOfBudget
from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.graph import closure
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.rule_lowering import SAYS_EMPTY, parsed_definitions
from grammar_ls.grammar.tokens.inline import with_runs
from grammar_ls.refactor.annotations import annotated, keeps_pins, pins_in, shown_code
from grammar_ls.refactor.grouping import Grouping
from grammar_ls.refactor.names import Namer
from grammar_ls.refactor.rules import Site, map_items, size_of, why_frozen
from grammar_ls.refactor.values import Values, WouldLose
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.meaning import Alternatives, Meaning, body_of
from grammar_ls.syntax.nodes import (
    Alternative,
    AlternativeName,
    Annotation,
    Group,
    Item,
    Label,
    Lookahead,
    Name,
    Repeat,
    names_in,
)
from grammar_ls.syntax.printer import Spacing
from grammar_ls.text.spelling import near_names


class NewRule(NamedTuple):
    head: Name
    anchor: str  # The rule of the file that it is written after.
    first: int
    nullable: bool


class Draft:
    def __init__(
        self,
        grammar: Grammar,
        sets: Sets,
        ignored: Mapping[str, Collection[str]],
        confirmed: Collection[str],
        budget: Budget,
        preferred: Collection[str],
        pinned: Collection[str],
    ) -> None:
        self.grammar, self.sets, self.budget = grammar, sets, budget
        self.ignored = ignored  # The codes that comments silence in each rule.
        self.confirmed = confirmed  # The rules whose doubtful reading a comment accepts.
        self.preferred = preferred  # The rules with a preference.
        self.pinned = pinned  # Those with an `ignore=` or `prefer=` comment, which needs its rule.
        self.spent_code: set[str] = set()  # What the new rules say without it, such as `%prec X`.
        self.levelled: list[str] = []  # Rules whose precedence is now written out as levels.
        self.notes: list[str] = []  # What the user should know of the change.
        self.notation = grammar.tree.notation
        # Code, an importer or a document's prose may name these, so they outlive their last use.
        is_known = self.notation.restates or self.notation.tool.exports_rules
        self.known_outside: Collection[str] = grammar.rules if is_known else ()
        self.empty = self.notation.empty  # How to write ε.
        self.changed: dict[str, Alternatives] = {}  # A removed rule has no alternatives.
        self.new: dict[str, NewRule] = {}
        self.merged: set[str] = set()  # Rules to be written with a single head.
        self.merged_into: dict[str, str] = {}  # The rule that took in a removed one.
        self.copied: set[str] = set()  # Rules that were put in place of a use, maybe their last.
        self.helpers: dict[Hashable, Name] = {}  # By what they derive, so that each is made once.
        are_apart = grammar.tree.notation.matching.quotes_make_tokens  # Names and strings.
        self.meaning = Meaning(lambda name: are_apart or self.is_rule(name), self._means_empty)
        self.spacing = Spacing(grammar.tree.text)
        self.namer = Namer(grammar, self.new)
        self._values, self._grouping = Values(grammar), Grouping(grammar, sets)
        self._written: dict[str, list[Alternatives]] = {}
        self._terminals: dict[Hashable, int] = {}
        self._spaces: set[Item] = set()  # White space that is skipped anyway, and so is ε.
        self._undo: list[tuple[str, Alternatives | None]] = []

    def is_rule(self, name: str) -> bool:
        return name in self.grammar.rules or name in self.new

    def _means_empty(self, name: str) -> bool:
        rule = self.grammar.rules.get(name)
        only_empty = rule is None or self.grammar.cfg.alternatives[rule] == ((),)
        return (name in self.notation.empty_words and only_empty) or self.spells_empty(name)

    def spells_empty(self, name: str) -> bool:
        """Whether it is a word such as `_empty_`, which is ε under any guess of the notation."""
        is_free = name not in self.grammar.rules and self.grammar.tokens.mode != "symbols"
        return is_free and bool(SAYS_EMPTY.fullmatch(name))

    def head(self, name: str) -> Name:
        """A rule's name, for a new use."""
        if name in self.new:
            return self.new[name].head
        return Name(name, self.grammar.definitions[name][0].rule.head.text)

    def anchor(self, name: str) -> str:
        return self.new[name].anchor if name in self.new else name

    def is_start(self, name: str) -> bool:
        return self.grammar.rules.get(name) in self.grammar.cfg.starts

    def written(self, name: str) -> list[Alternatives]:
        """The alternatives of each definition of a rule, as the file has them."""
        if name not in self._written:
            self._require_rewritable(name)
            definitions = self.grammar.definitions[name]
            self.budget.spend(sum(rule.end - rule.start for _, rule in definitions) // 4)
            offsets = self.grammar.tree.offsets
            inline = self.grammar.tokens.inline_in(name)
            runs = inline.runs if inline else {}
            self._spaces.update(inline.spaces if inline else ())
            self._require_same_empties(name)
            self._written[name] = [
                self.meaning.read(
                    annotated(each, with_runs(each.rule.alternatives, runs, each.block.written)),
                    offsets[each.block],
                )
                for each in definitions
            ]
            for (_, rule), alternatives in zip(definitions, self._written[name], strict=True):
                self.spacing.learn(alternatives)
                self._values.learn(rule, alternatives)
            self._note_terminals(name)
        return self._written[name]

    def _require_rewritable(self, name: str) -> None:
        definitions, head = self.grammar.definitions[name], self.head(name).text
        if any(block in self.grammar.tree.linked.blocks for block, _ in definitions):
            raise Refusal(f"`{head}` is imported, or comes from a template.")
        if reason := next(filter(None, map(why_frozen, definitions)), None):
            raise WouldLose(reason)
        if name in self.preferred and any(n in self.sets.conflicts for n in self._rows(name)):
            raise Refusal(f"`{head}` has a preference, which rests on its shape.")
        doubts = (doubt for block, _ in definitions for doubt in self.grammar.doubts_in(block))
        is_doubtful = any(not doubt.is_skipped for doubt in doubts)
        if is_doubtful and name not in self.confirmed:
            raise Refusal(f"The reading of `{head}` is in doubt. Settle that first.")

    def _require_same_empties(self, name: str) -> None:
        """The check of a rewrite reads both texts as the draft does, so it cannot see this."""
        for row in self._rows(name):
            choices = self.grammar.origin(row).choices
            for body, choice in zip(self.grammar.cfg.alternatives[row], choices, strict=True):
                empty = (choice.alternative,) if choice.alternative and not body else ()
                if not all(self.nullable(*each.items) for each in self.meaning.read(empty)):
                    head = self.head(name).text
                    raise Refusal(f"`{head}` writes ε in a way that a rewrite cannot keep.")

    def _rows(self, name: str) -> list[int]:
        return [self.grammar.rules[name], *self.grammar.helpers(name)]

    def is_pinned(self, alternative: Alternative) -> bool:
        return any(pin.text not in self.spent_code for pin in pins_in(alternative))

    def _pinned(self, name: str) -> list[Alternative]:
        has_code = any(rule.code for _, rule in self.grammar.definitions.get(name, ()))
        return list(filter(self.is_pinned, self.original(name))) if has_code else []

    def pinned_by(self, name: str, alternative: Alternative) -> Refusal:
        return self.held_by(name, next(pins_in(alternative)))

    def held_by(self, name: str, code: Annotation) -> Refusal:
        kind = "label" if isinstance(code.code, Label | AlternativeName) else "code"
        return WouldLose(
            f"`{self.head(name).text}` has the {kind} {shown_code(code)}, which depends on the "
            "shape of its alternative."
        )

    def _held_by_type(self, name: str) -> Refusal:
        return WouldLose(
            f"`{self.head(name).text}` has a `%type`, and its value depends on the shape of its "
            "alternatives."
        )

    def _note_terminals(self, name: str) -> None:
        grammar = self.grammar
        for row in self._rows(name):
            choices = grammar.origin(row).choices
            for body, choice in zip(grammar.cfg.alternatives[row], choices, strict=True):
                before = None
                for symbol, item in zip(body, choice.items, strict=True):
                    # Over characters an item can be several terminals, and the first counts.
                    if symbol < 0 and item is not before:
                        self._terminals[self.meaning.item(item)] = 1 << ~symbol
                    before = item

    def original(self, name: str) -> Alternatives:
        if name in self.new:
            return self.changed[name]
        parts = zip(self.written(name), self.restated(name), strict=True)
        return tuple(a for part, is_restated in parts if not is_restated for a in part)

    def restated(self, name: str) -> list[bool]:
        """For each definition, whether a document only repeats there what it says elsewhere."""
        definitions = self.grammar.definitions[name]
        if not self.notation.restates:
            return [False] * len(definitions)
        parsed = {block for block, _ in parsed_definitions(definitions, self.notation)}
        return [block not in parsed for block, _ in definitions]

    def __getitem__(self, name: str) -> Alternatives:
        return self.changed[name] if name in self.changed else self.original(name)

    def __setitem__(self, name: str, alternatives: Iterable[Alternative]) -> None:
        if name not in self.new:
            self.written(name)
        new = tuple(alternatives)
        for old in self._pinned(name):
            if not keeps_pins(old, new):
                raise self.pinned_by(name, old)
        keys = self.meaning.choices
        is_typed = name not in self.new and self._values.is_typed(name)
        if is_typed and set(keys(new)) != set(keys(self.original(name))):
            raise self._held_by_type(name)
        self._values.check(self.grammar.definitions[self.anchor(name)][0].rule, new)
        if name not in self.new and name not in self.levelled:
            self._grouping.check(self.head(name), self.original(name), new)
        self._undo.append((name, self.changed.get(name)))
        self.changed[name] = new
        self.budget.spend(size_of(self.changed[name]))

    def copy_of(self, name: str) -> Alternatives:
        """The alternatives of a rule, to be put in place of a use."""
        if name in self.grammar.tokens.roles:
            raise Refusal(f"`{self.head(name).text}` belongs to the lexer, so it must stay whole.")
        for pinned in self._pinned(name):
            raise self.pinned_by(name, pinned)
        if self._values.is_typed(name):
            raise self._held_by_type(name)
        self._grouping.check_copy(self.head(name), self[name])
        self.copied.add(name)
        return self[name]

    def remove(self, name: str) -> None:
        if self.is_start(name):
            raise Refusal(f"`{self.head(name).text}` is the start symbol.")
        self[name] = ()

    def add(self, head: Name, beside: str, alternatives: Alternatives) -> Name:
        """A new rule. It may later be given other alternatives with the same FIRST set."""
        first, nullable = self.first_of_any(alternatives)
        self.new[head.name] = NewRule(head, self.anchor(beside), first, nullable)
        try:
            self[head.name] = alternatives
        except Refusal:
            del self.new[head.name]
            raise
        return head

    def add_helper(self, beside: str, role: str, alternatives: Alternatives) -> Name:
        head = self.namer.fresh(self.head(self.anchor(beside)), role)
        return self.add(head, beside, alternatives)

    def place_last(self, names: Iterable[str]) -> None:
        """New rules are written in the order in which they were added, or are put here."""
        for name in names:
            self.new[name] = self.new.pop(name)

    def new_since(self, count: int) -> list[str]:
        """The rules that were added after the first `count`."""
        return list(islice(reversed(self.new), len(self.new) - count))[::-1]

    def choices(self, site: Site) -> Alternatives:
        return site.group.alternatives if site.group else self[site.rule]

    def set_choices(self, site: Site, alternatives: Alternatives) -> None:
        if site.group is None:
            self[site.rule] = alternatives
        else:
            self.replace_item(site.rule, site.group, replace(site.group, alternatives=alternatives))

    def replace_item(self, rule: str, old: Item, new: Item) -> None:
        self[rule] = map_items(self[rule], lambda item: new if item is old else item)

    @contextmanager
    def attempt(self, *, keep: bool = True) -> Iterator[None]:
        """Undo the changes of a block that fails, or that is only a trial."""
        mark = len(self._undo), len(self.helpers), len(self.notes), len(self.levelled)
        try:
            yield
        except (Refusal, OutOfBudget):
            keep = False
            raise
        finally:
            if not keep:
                self._go_back(*mark)

    def _go_back(self, changes: int, helpers: int, notes: int, levelled: int) -> None:
        del self.notes[notes:], self.levelled[levelled:]
        while len(self.helpers) > helpers:
            self.helpers.popitem()
        while len(self._undo) > changes:
            name, before = self._undo.pop()
            if before is None:
                del self.changed[name]
                self.new.pop(name, None)
            else:
                self.changed[name] = before
        self.namer.forget()

    def first_of(self, items: Iterable[Item]) -> tuple[int, bool]:
        """FIRST of a sequence, and whether it is nullable."""
        total = 0
        for item in items:
            first, nullable = self._first_of_item(item)
            total |= first
            if not nullable:
                return total, False
        return total, True

    def first_of_any(self, alternatives: Iterable[Alternative]) -> tuple[int, bool]:
        total, any_nullable = 0, False
        for alternative in alternatives:
            first, nullable = self.first_of(alternative.items)
            total, any_nullable = total | first, any_nullable or nullable
        return total, any_nullable

    def is_skipped(self, name: Name) -> bool:
        """Whether it stands for text between tokens, which the analysis takes for ε."""
        return name in self._spaces or self.grammar.tokens.roles.get(name.name) == "skipped"

    def nullable(self, *items: Item) -> bool:
        return self.first_of(items)[1]

    def _first_of_item(self, item: Item) -> tuple[int, bool]:
        if isinstance(item, Name) and item.name in self.new:
            return self.new[item.name][2:]
        if isinstance(item, Name) and item.name in self.grammar.rules:
            return self.sets.first_of([self.grammar.rules[item.name]])
        if isinstance(item, Annotation):
            return self.first_of(item.parts)
        if isinstance(item, Lookahead) or (isinstance(item, Repeat) and item.high == 0):
            return 0, True
        if isinstance(item, Repeat):
            first, nullable = self.first_of_any(body_of(item.item))
            return first, nullable or not item.low
        if isinstance(item, Group):
            return self.first_of_any(item.alternatives)
        return self._terminals.get(self.meaning.item(item), 0), item in self._spaces

    def prune(self) -> None:
        """Remove the rules that copying has left without a use, and the helpers never used."""
        grammar = self.grammar
        spare = {name for name in self.copied if self._can_go(name)} | self.new.keys()
        kept = {
            name
            for name in spare
            if any(w not in spare and w not in self.changed for w in grammar.users.get(name, ()))
        }

        def uses(name: str) -> Iterator[str]:
            return (use.name for use in names_in(self[name]) if use.name in spare)

        kept.update(use for name in self.changed if name not in spare for use in uses(name))
        for name in sorted(spare - closure(kept, uses)):
            self[name] = ()

    def _can_go(self, name: str) -> bool:
        rule = self.grammar.rules.get(name)
        reachable = rule is not None and self.grammar.cfg.links.reachable[rule]
        if not reachable or self.is_start(name) or name in self.pinned:
            return False
        if name in self.known_outside:
            return False
        # To remove the rule that a misspelt name was meant for would hide the mistake.
        return not near_names(name, list(self.grammar.undefined))

    @property
    def version(self) -> int:
        """It differs after any change."""
        return len(self._undo)

    @property
    def removed(self) -> list[str]:
        return [name for name, left in self.changed.items() if not left and name not in self.new]

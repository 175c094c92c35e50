"""`duplicate-alternative`, `common-prefix` and `ll-conflict`: why a decision cannot be made.

Each cause takes its alternatives out of play, so what is left for `ll-conflict` is a cause of
its own.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_

from grammar_ls.analysis.sets import Sets, clashing_tokens
from grammar_ls.grammar.cfg import Cfg
from grammar_ls.grammar.incremental import bits_of
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.checks.follow_source import follow_source
from grammar_ls.ide.checks.recursion import recursive_alternatives
from grammar_ls.ide.display import (
    list_tokens,
    printable,
    quoted_list,
    shortened,
    show_choice,
    show_nonterminal,
)
from grammar_ls.ide.findings import Code, Conflict, Finding, Place, Related, Severity
from grammar_ls.ranges import without
from grammar_ls.syntax.nodes import Item, Literal, Opaque, Repeat

COMMON_PREFIX = Code(
    "common-prefix",
    "warning",
    summary="Alternatives have a common prefix.",
    explanation="Alternatives start with the same symbols, and k tokens of lookahead cannot "
    "choose between them.",
    advice="Left factor the rule, so that the choice comes after the prefix. `grammar-ls fix` "
    "does so.",
    example="stmt -> id = id | id : stmt",
    counted_as="common prefix",
    is_about_ll=True,
    yields_to_preference=True,
    needs_intact_rule=True,
)
LL_CONFLICT = Code(
    "ll-conflict",
    "warning",
    summary="The lookahead cannot choose an alternative.",
    explanation="The same lookahead predicts two alternatives of a decision: a FIRST/FIRST or "
    "FIRST/FOLLOW conflict, or two nullable alternatives. The grammar is not LL(k).",
    advice="`grammar-ls why` shows how a token gets into FIRST or FOLLOW. Try `grammar-ls fix`, "
    "or look for a k that is enough with `grammar-ls analyze --max-k`.",
    example="stmt -> label id = id\nlabel -> id : | ε",
    counted_as="lookahead conflict",
    is_about_ll=True,
    yields_to_preference=True,
    needs_intact_rule=True,
)
DUPLICATE_ALTERNATIVE = Code(
    "duplicate-alternative",
    "warning",
    summary="An alternative is repeated.",
    explanation="A rule has the same alternative twice, and a parser cannot choose between the "
    "two.",
    details="For a restated ABNF rule it is only a hint.",
    advice="Remove one of them, or correct it if something else was meant.",
    example="value -> number | string | number",
    counted_as="duplicate alternative",
    needs_intact_rule=True,
)

_MAX_RELATED = 10


class DecisionCheck:
    def __init__(self, grammar: Grammar, sets: Sets, head: int, search_steps: int) -> None:
        self.grammar, self.sets, self.head, self.search_steps = grammar, sets, head, search_steps
        self.cfg = cfg = grammar.cfg
        self.read = {head}  # The nonterminals that the findings depend on.
        self.origin = grammar.origin(head)
        self.choices = self.origin.choices
        self.rule = self.origin.definition.rule.head.name
        self.subject = f"`{show_nonterminal(grammar, head)}`"
        self.predicts = sets.predict(head)
        self.firsts = [sets.first_of(body) for body in cfg.alternatives[head]]

        def is_spelled(item: Item) -> bool:
            is_long = isinstance(item, Opaque) or (
                isinstance(item, Literal) and len(item.value) > 1
            )
            return is_long and grammar.tokens.mode == "characters"

        # The moves of an automaton all stem from one item, and differ only in their symbols.
        def is_move(item: Item) -> bool:
            return item is self.origin.node and isinstance(item, Opaque)

        # Two helpers are the same symbol when their text means the same. A string of characters
        # is compared whole, as it would be factored.
        self.shapes: list[tuple[int | Item, ...]] = [
            tuple(
                item
                if (cfg.is_helper(s) if s >= 0 else is_spelled(item)) and not is_move(item)
                else s
                for s, item in zip(body, choice.items, strict=True)
            )
            for body, choice in zip(cfg.alternatives[head], self.choices, strict=True)
        ]

    def findings(self) -> Iterator[Finding]:
        distinct: dict[object, int] = {}
        for index, (shape, choice) in enumerate(zip(self.shapes, self.choices, strict=True)):
            original = distinct.setdefault(shape if choice.alternative else None, index)
            if original != index:
                yield self._duplicate(index, original)
        recursive = recursive_alternatives(self.sets, self.head)
        by_start: dict[object, list[int]] = defaultdict(list)
        for index in distinct.values():
            if index not in recursive:
                by_start[self.shapes[index][:1] or index].append(index)
        families = list(by_start.values())
        for family in families:
            if self._clash([[index] for index in family]):
                yield self._common_prefix(family)
        if conflict := self._conflict(families):
            yield conflict

    def _clash(self, families: Sequence[Sequence[int]]) -> tuple[int, list[int]] | None:
        """The tokens and the alternatives that conflict across families."""
        if len(families) < 2:
            return None
        unions = [reduce(or_, (self.predicts[index] for index in family)) for family in families]
        tokens = clashing_tokens(self.cfg, unions)
        empty = sum(any(self.firsts[index][1] for index in family) for family in families) > 1
        members = sorted(
            index
            for family in families
            for index in family
            if self.predicts[index] & tokens or (empty and self.firsts[index][1])
        )
        return (tokens, members) if members else None

    def _place(self, index: int) -> Place:
        choice = self.choices[index]
        node = choice.alternative or self.origin.node
        assert node
        place = Place.of(choice.definition.block, node)
        # An empty alternative has no text, so the bar or operator before it stands in.
        return place._replace(start=place.start - 1) if place.start == place.end else place

    def _duplicate(self, index: int, original: int) -> Finding:
        message = (
            f"{self.subject} already has the alternative `{show_choice(self.choices[index])}`."
        )
        related = (Related(self._place(original), "It is first written here."),)
        # In ABNF only `=/` adds alternatives: a second `=` restates a rule for the reader's sake.
        restated = (
            self.choices[index].definition.block is not self.choices[original].definition.block
        )
        restated &= self.grammar.tree.notation.tool.restates_rules
        severity: Severity | None = "hint" if restated else None
        return Finding(
            DUPLICATE_ALTERNATIVE, message, self._place(index), self.rule, related, severity
        )

    def _common_prefix(self, family: list[int]) -> Finding:
        columns = zip(*(self.shapes[index] for index in family), strict=False)
        length = 0
        for column in columns:
            if any(symbol != column[0] for symbol in column) or column[0] is self.origin.node:
                break
            length += 1
        places = [self._prefix_place(index, length) for index in family[: 1 + _MAX_RELATED]]
        block, start, end = places[0]
        assert block
        prefix = shortened(block.shown(start, end))
        count = "Two" if len(family) == 2 else f"{len(family):,}"
        message = (
            f"{count} alternatives of {self.subject} start with `{prefix}`, "
            "so the next token cannot choose between them."
        )
        related = tuple(
            Related(place, "This alternative starts the same way.") for place in places[1:]
        )
        decision = Conflict(self.head, tuple(family))
        return Finding(COMMON_PREFIX, message, places[0], self.rule, related, conflict=decision)

    def _prefix_place(self, index: int, length: int) -> Place:
        definition, alternative, items = self.choices[index]
        assert alternative
        end = max(item.end for item in items[:length])
        # Take in the whole of a group that the prefix ends with.
        for item in alternative.items:
            if item.start < end < item.end and all(
                later.start >= item.end for later in items[length:]
            ):
                end = item.end
        return Place(definition.block, alternative.start, end)

    def _conflict(self, families: Sequence[Sequence[int]]) -> Finding | None:
        clash = self._clash(families)
        if clash is None:
            return None
        tokens, members = clash
        empties = [index for index in members if self.firsts[index][1]]
        starts = [reduce(or_, (self.firsts[index][0] for index in family)) for family in families]
        at_start = clashing_tokens(self.cfg, starts)
        following = tokens & self.sets.follow[self.head] if empties else 0
        source = None
        if following:
            source = follow_source(
                self.grammar, self.sets, self.head, following, self.search_steps, self.read
            )
        two_empty = sum(any(self.firsts[index][1] for index in family) for family in families) > 1
        if not (source or at_start or two_empty):
            return None

        sentences = []
        if at_start:
            starters = [index for index in members if self.firsts[index][0] & at_start]
            sentences.append(self._first_first(starters, at_start))
        if two_empty:
            sentences.append(self._both_empty(empties, following))
        elif source:
            starters = [
                i
                for i in members
                if i not in empties and self.cfg.shared(self.firsts[i][0], following)
            ]
            sentences.append(self._first_follow(starters or members, empties[0], following))
        shown = next((index for index in members if index not in empties), members[0])
        whole = self.origin.node if source and isinstance(self.origin.node, Repeat) else None
        place = Place.of(self.origin.definition.block, whole) if whole else self._place(shown)
        related = [
            Related(self._place(index), self._role(index, tokens))
            for index in members[: 1 + _MAX_RELATED]
            if self.choices[index].alternative and index != shown
        ]
        if isinstance(source, Related):
            related.append(source)
        decision = Conflict(self.head, tuple(members))
        return Finding(
            LL_CONFLICT, " ".join(sentences), place, self.rule, tuple(related), conflict=decision
        )

    def _list(self, indexes: Sequence[int]) -> str:
        return quoted_list((show_choice(self.choices[i]) for i in indexes[:5]), total=len(indexes))

    def _first_first(self, members: Sequence[int], tokens: int) -> str:
        tokens = _narrowest(self.cfg, tokens)
        quantifier = "can both start" if len(members) == 2 else "overlap: more than one can start"
        return (
            f"FIRST/FIRST conflict in {self.subject}: "
            f"{self._list(members)} {quantifier} with {list_tokens(self.cfg, tokens)}."
        ) + _shared_text(self.cfg, tokens)

    def _both_empty(self, members: Sequence[int], tokens: int) -> str:
        before = f" before {list_tokens(self.cfg, tokens)}" if tokens else ""
        written = [index for index in members if self.choices[index].alternative]
        if len(written) < len(members):
            return (
                f"{self.subject} is empty in two ways{before}: "
                f"it is optional, and {self._list(written)} can be empty itself."
            )
        return (
            f"Alternatives {self._list(members)} of {self.subject} can "
            f"{'both' if len(members) == 2 else 'all'} be empty, "
            f"so a parser cannot choose between them{before}."
        )

    def _first_follow(self, starters: Sequence[int], empty: int, tokens: int) -> str:
        listed, node = list_tokens(self.cfg, tokens), self.origin.node
        if isinstance(node, Repeat) and self.choices[empty].alternative is None:
            doubt = "enter the option or skip it" if node.high == 1 else "repeat or stop"
            return (
                f"FIRST/FOLLOW conflict: {listed} can start {self.subject} and can also follow it, "
                f"so a parser cannot tell whether to {doubt}."
            )
        as_empty = " as empty" if self.cfg.alternatives[self.head][empty] else ""
        return (
            f"FIRST/FOLLOW conflict in {self.subject}: {listed} can start {self._list(starters)} "
            f"and can also follow {self.subject}, where the parser would take "
            f"{self._list([empty])}{as_empty}."
        )

    def _role(self, index: int, tokens: int) -> str:
        first, nullable = self.firsts[index]
        if nullable or not first & tokens:
            return "This alternative can be empty."
        return f"This alternative can start with {list_tokens(self.cfg, first & tokens)}."


def _narrowest(cfg: Cfg, tokens: int) -> int:
    """Of `[0-9]` and `[0-4]`, only the second is shared."""
    for wide in cfg.terminals_in(tokens & cfg.classes):
        rest = tokens & ~(1 << ~wide)
        others = (cfg.terminals[bit].ranges for bit in bits_of(rest & cfg.overlapping(1 << ~wide)))
        if any(narrow and not without(narrow, cfg.terminal(wide).chars) for narrow in others):
            tokens = rest
    return tokens


def _shared_text(cfg: Cfg, tokens: int) -> str:
    """Why two tokens with different names compete."""
    for one in map(cfg.terminal, cfg.terminals_in(tokens & cfg.classes)[:_MAX_RELATED]):
        for other in map(cfg.terminal, cfg.terminals_in(tokens)):
            if one != other and (text := one.shared_text(other)):
                names = quoted_list(map(shortened, (one.name, other.name)))
                return f" {names} both match `{shortened(printable(text))}`."
    return ""

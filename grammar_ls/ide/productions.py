"""Numbered productions and the rows of the LL(1) table, as the user wrote the grammar.

The alternatives of rules are numbered from 1 in source order. An EBNF operator is a decision of
its own, known by its text. Its choices are lettered after the production that holds it: 3a, 3b.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from string import ascii_lowercase
from typing import NamedTuple

from grammar_ls.analysis.budget import Checkpoint, uninterrupted
from grammar_ls.grammar.incremental import bits_of
from grammar_ls.grammar.rule_lowering import Choice, Origin, parsed_definitions
from grammar_ls.ide.display import shortened, show_terminal
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.lazy import cached_property
from grammar_ls.syntax.nodes import Group, Item, Lookahead, Repeat
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.text.edits import Span

_MAX_LABEL = 48
_MAX_ITEM = 400


class Production(NamedTuple):
    label: str  # "3", or "3a" for a choice of an operator in production 3.
    number: int | None  # None for a choice of an operator.
    nonterminal: int
    alternative: int  # Its index in `cfg.alternatives[nonterminal]`.
    head: str
    body: str
    note: str  # What the choice of an operator does: "repeat", "stop", "skip" and so on.
    span: Span  # Empty for an alternative with no text; the operator's for "stop" and "skip".

    @property
    def text(self) -> str:
        return f"{self.head} → {self.body}" + (f" ({self.note})" if self.note else "")


class Decision(NamedTuple):
    """A rule or an EBNF operator: a row of the table."""

    nonterminal: int
    label: str  # The rule's name or the operator's text, as written.
    owner: str  # The name of the rule, as written.
    is_operator: bool
    span: Span
    productions: tuple[Production, ...]  # By index of the alternative.

    @property
    def title(self) -> str:
        return f"{self.label} in {self.owner}" if self.is_operator else self.label


class Cell(NamedTuple):
    terminal: int
    label: str
    productions: tuple[Production, ...]

    @property
    def is_conflict(self) -> bool:
        return len(self.productions) > 1


class Productions:
    """The productions of a snapshot. A rule's text is only read when it is asked for."""

    def __init__(self, snapshot: Snapshot, checkpoint: Checkpoint = uninterrupted) -> None:
        self.snapshot, self._checkpoint = snapshot, checkpoint
        self._grammar, self._cfg = snapshot.grammar, snapshot.grammar.cfg
        self._of_rule: dict[int, list[Decision]] = {}
        self._decisions: dict[int, Decision] = {}

    @cached_property
    def columns(self) -> list[int]:
        """The terminals that the table has a cell for, with the end of input last."""
        sets, used = self.snapshot.sets, 1
        for head in self._cfg.nonterminals:
            if self._grammar.has_decision(self._grammar.name_of(head)):
                used |= sets.first[head] | (sets.follow[head] if sets.nullable[head] else 0)
        return self._cfg.terminals_in(used)

    @cached_property
    def preferred(self) -> frozenset[int]:
        found = self.snapshot.decisions.by_preference(self._checkpoint)
        return found.difference(self.snapshot.sets.left_recursive)

    def decision(self, nonterminal: int) -> Decision:
        self.of_rule(self._cfg.owners[nonterminal])
        return self._decisions[nonterminal]

    def production(self, nonterminal: int, alternative: int) -> Production:
        return self.decision(nonterminal).productions[alternative]

    def symbol(self, symbol: int) -> str:
        """A symbol of the `Cfg`, as it shows on a stack."""
        if symbol < 0:
            return show_terminal(self._cfg, symbol)
        decision = self.decision(symbol)
        return f"⟨{decision.label}⟩" if decision.is_operator else decision.label

    def row(self, nonterminal: int) -> list[Cell]:
        """The filled cells of a row of the LL(1) table, in the order of `columns`.

        A cell also holds the productions that predict a terminal that overlaps its own.
        Where a preference decides, it holds the winner alone.
        """
        self._checkpoint()
        cfg, sets = self._cfg, self.snapshot.sets
        clash = sets.conflicts.get(nonterminal, 0)
        classes = [(1 << bit, cfg.overlapping(1 << bit)) for bit in bits_of(clash & cfg.classes)]
        cells: dict[int, list[Production]] = defaultdict(list)
        filled = 0
        productions = self.decision(nonterminal).productions
        for production, predict in zip(productions, sets.predict(nonterminal), strict=True):
            tokens = predict | clash & cfg.overlapping(predict)
            tokens |= sum(member for member, overlaps in classes if overlaps & predict)
            filled |= tokens
            for bit in bits_of(tokens):
                cells[~bit].append(production)
        if clash and nonterminal in self.preferred:
            firsts = [sets.first_of(body)[0] for body in cfg.alternatives[nonterminal]]
            for terminal, cell in cells.items():
                starting = (p for p in cell if cfg.shared(firsts[p.alternative], 1 << ~terminal))
                cell[:] = [next(starting, cell[0])]
        return [Cell(t, show_terminal(cfg, t), tuple(cells[t])) for t in cfg.terminals_in(filled)]

    def of_rule(self, rule: int) -> list[Decision]:
        """The decision of a rule, then those of its operators in source order."""
        if rule not in self._of_rule:
            self._checkpoint()
            own = self._rule(rule)
            self._of_rule[rule] = [own, *self._operators(own)]
            self._decisions.update((found.nonterminal, found) for found in self._of_rule[rule])
        return self._of_rule[rule]

    @cached_property
    def _numbers(self) -> dict[str, list[int]]:
        numbers: dict[str, list[int]] = defaultdict(list)
        total, notation = 0, self._grammar.tree.notation
        kept = (parsed_definitions(each, notation) for each in self._grammar.definitions.values())
        parsed = {id(rule) for definitions in kept for _, rule in definitions}
        for _, rule in self._grammar.tree.definitions():
            if id(rule) in parsed:
                numbers[rule.head.name] += range(total + 1, total + 1 + len(rule.alternatives))
            total += len(rule.alternatives)
        return numbers

    def _rule(self, rule: int) -> Decision:
        origin = self._grammar.origin(rule)
        block, written = origin.definition
        name = shortened(written.head.text, _MAX_ITEM)
        span = self._grammar.tree.span(block, written.head)
        numbers = self._numbers[written.head.name]
        labels: list[tuple[str, int | None]] = [(str(n), n) for n in numbers]
        # A token is its own terminal, and maybe empty. A template has one empty production.
        if self._grammar.is_lexical(rule) or written.parameters:
            labels = [labels[0], (f"{numbers[0]}a", None)][: len(origin.choices)]
        productions = tuple(
            Production(*label, rule, index, name, _body(choice), "", self._place(choice, span))
            for index, (label, choice) in enumerate(zip(labels, origin.choices, strict=True))
        )
        return Decision(rule, name, name, False, span, productions)

    def _operators(self, rule: Decision) -> Iterator[Decision]:
        grammar = self._grammar
        found = []
        earlier: Counter[int] = Counter()  # A counted repetition has several helpers, last first.
        for helper in grammar.helpers(grammar.name_of(rule.nonterminal)):
            origin = grammar.origin(helper)
            block, node = origin.definition.block, origin.node
            assert node
            label = _operator_label(block, node, earlier[id(node)])
            earlier[id(node)] += 1
            found.append((grammar.tree.span(block, node), helper, label))
        found.sort(key=lambda entry: (entry[0].start, -entry[0].end, -entry[1]))
        tested = {grammar.origin(helper).tested for _, helper, _ in found}
        lettered: Counter[str] = Counter()
        for span, helper, label in found:
            after = bisect_right(rule.productions, span.start, key=lambda p: p.span.start)
            holder = rule.productions[max(0, after - 1)].label
            productions = []
            for index, choice in enumerate(grammar.origin(helper).choices):
                lettered[holder] += 1
                name, place = holder + _letters(lettered[holder]), self._place(choice, span)
                note = "looked for" if helper in tested else _note(grammar.origin(helper), choice)
                productions.append(
                    Production(name, None, helper, index, label, _body(choice), note, place)
                )
            yield Decision(helper, label, rule.label, True, span, tuple(productions))

    def _place(self, choice: Choice, otherwise: Span) -> Span:
        if choice.alternative is None or choice.alternative.start < 0:
            return otherwise
        return self._grammar.tree.span(choice.definition.block, choice.alternative)


def label_order(label: str) -> tuple[int, int, str]:
    return int(label.strip(ascii_lowercase) or 0), len(label), label


def _letters(count: int) -> str:
    """a to z, then aa, ab and so on."""
    letters = ""
    while count:
        count, letter = divmod(count - 1, 26)
        letters = chr(ord("a") + letter) + letters
    return letters


def _body(choice: Choice) -> str:
    if choice.alternative is None or not choice.items:
        return "ε"
    block = choice.definition.block
    return " ".join([_source(block, item, _MAX_ITEM) for item in choice.alternative.items]) or "ε"


def _source(block: Block, item: Item, limit: int) -> str:
    """An item's text on one line, without the comments in it."""
    if not isinstance(item, Group | Repeat | Lookahead):
        text = item.text
        return text if len(text) <= limit and text.isprintable() else shortened(text, limit)
    if item.start < 0:
        return "…"
    return shortened(block.shown(item.start, min(item.end, item.start + 20 * limit)), limit)


def _operator_label(block: Block, node: Item, later_helpers: int) -> str:
    """The helper of `a+` stands for what comes after the first `a`, and must not read as all."""
    text = _source(block, node, _MAX_LABEL)
    if not isinstance(node, Repeat):
        return text
    if node.high is None:
        return f"rest of {text}" if node.low else text
    taken = node.high - 1 - later_helpers
    return f"{text} after {taken}" if taken else text


def _note(origin: Origin, choice: Choice) -> str:
    node = origin.node
    if isinstance(node, Lookahead):
        return "not checked" if origin.tested is None else "predicate"
    if not isinstance(node, Repeat):
        return ""
    if choice.alternative is None:
        return "skip" if node.high == 1 else "stop"
    return "" if node.high == 1 else "repeat"

"""What `analyze` is asked for, and the data that all of its formats draw on."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from grammar_ls.analysis.budget import Budget, Checkpoint, uninterrupted
from grammar_ls.analysis.ll.automaton import Transition, pushdown_automaton
from grammar_ls.analysis.ll.explain import Explainer, LeastK, least_k
from grammar_ls.analysis.rounds import ROUND_STEPS, First, first_rounds, follow_rounds
from grammar_ls.analysis.sets import Sets
from grammar_ls.ide.display import listing
from grammar_ls.ide.lookahead_sets import LookaheadSets
from grammar_ls.ide.model import require_rules
from grammar_ls.ide.productions import Decision, Production, Productions, label_order
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.lazy import cached_property
from grammar_ls.refusal import Refusal
from grammar_ls.reports.prose import skipped_prose
from grammar_ls.reports.rule_names import deriving_rule

SECTIONS = (
    "reading",
    "verdict",
    "productions",
    "sets",
    "steps",
    "predict",
    "local-tables",
    "table",
    "automaton",
    "lr",
)
Holds = bool | Literal["unknown"]


class Request(NamedTuple):
    k: int | None = None  # If not that of the settings.
    max_k: int | None = None  # Look for the least k up to this.
    show: Sequence[str] = ()  # Sections, in place of the usual ones.
    steps: bool = False  # Add that section.
    rules: Sequence[str] = ()  # Only these.
    full: bool = False  # Cut nothing short.


class Overview:
    def __init__(
        self, snapshot: Snapshot, request: Request, checkpoint: Checkpoint = uninterrupted
    ) -> None:
        require_rules(snapshot)
        self.snapshot, self.request, self.checkpoint = snapshot, request, checkpoint
        self.sets, self.cfg = snapshot.sets, snapshot.sets.cfg
        self.k = request.k or snapshot.settings.k
        self.productions = Productions(snapshot, checkpoint)
        chosen = {deriving_rule(snapshot, name) for name in request.rules}
        self._order = snapshot.grammar.rules_in_order
        self.all_rules = [r for r in self._order if r in chosen or not chosen]  # Tokens too.
        self.rules = self.all_rules if chosen else snapshot.grammar.parser_rules

    def sections(self, usual: Iterable[str]) -> list[str]:
        asked = {part.strip() for names in self.request.show for part in names.split(",")}
        if unknown := sorted(asked - {*SECTIONS, "all"}):
            known = listing([*SECTIONS, "all"], "or", limit=len(SECTIONS))
            raise Refusal(f"There is no section `{unknown[0]}`. Choose from {known}.")
        asked = (asked or set(usual)) | ({"steps"} if self.request.steps else set())
        return [name for name in SECTIONS if name in asked or "all" in asked]

    @cached_property
    def decisions(self) -> list[Decision]:
        """The rules in source order, each followed by its operators."""
        return [found for rule in self.rules for found in self.productions.of_rule(rule)]

    @cached_property
    def numbered(self) -> list[Production]:
        """The productions in the order of their labels: 1, 1a, 1b, 2."""
        productions = (p for decision in self.decisions for p in decision.productions)
        return sorted(productions, key=lambda production: label_order(production.label))

    @cached_property
    def deep(self) -> LookaheadSets:
        return LookaheadSets(self.sets, self.k, self.checkpoint, few_rules=bool(self.request.rules))

    def first_rounds(self) -> list[dict[int, First]] | None:
        return first_rounds(self.sets, self._order, Budget(ROUND_STEPS, self.checkpoint))

    def follow_rounds(self) -> list[dict[int, int]] | None:
        return follow_rounds(self.sets, self._order, Budget(ROUND_STEPS, self.checkpoint))

    def automaton(self) -> list[Transition]:
        """With only some rules, the transitions that expand them and match their terminals."""
        cfg, rules = self.cfg, set(self.rules)
        kept = [
            move
            for move in pushdown_automaton(cfg, self._order)
            if move.pop is None or move.pop < 0 or cfg.owners[move.pop] in rules
        ]
        pushed = {symbol for move in kept for symbol in move.push}
        return [move for move in kept if move.read is None or move.read in pushed]

    def skipped_lines(self) -> list[tuple[int, int]]:
        """The first and last line, counted from 1, of each stretch that was skipped as prose."""
        lines, spans = self.snapshot.lines, skipped_prose(self.snapshot.tree)
        return [(lines.line_of(a) + 1, lines.line_of(max(a, b - 1)) + 1) for a, b in spans]


class Conflict(NamedTuple):
    decision: Decision
    productions: tuple[Production, ...]  # Empty if the search at k above 1 ran out of budget.
    tokens: int  # The set on which the decision conflicts at k = 1.


def left_recursive_rules(sets: Sets) -> list[int]:
    """The user's rules that can start with themselves, by name."""
    cfg = sets.cfg
    return sorted((n for n in sets.left_recursive if not cfg.is_helper(n)), key=cfg.rank)


def is_llk(
    sets: Sets, k: int, checkpoint: Checkpoint = uninterrupted, *, strong: bool = False
) -> Holds:
    if sets.ll1 or k == 1:
        return sets.ll1
    least: LeastK = least_k(sets, k, checkpoint, strong=strong)
    return "unknown" if least == "unknown" else least is not None


def conflicts_at(
    productions: Productions,
    k: int,
    checkpoint: Checkpoint = uninterrupted,
    *,
    strong: bool = False,
) -> Iterator[Conflict]:
    """The decisions that k tokens do not settle, in source order."""
    snapshot = productions.snapshot
    sets, explainer = snapshot.sets, Explainer(snapshot.sets, checkpoint)
    for head in sorted(sets.conflicts, key=snapshot.grammar.position):
        decision, tokens = productions.decision(head), sets.conflicts[head]
        groups = (
            [_clashing(sets, head)] if k == 1 else explainer.conflicts_at(head, k, strong=strong)
        )
        if groups is None or groups:
            indexes = sorted(index for group in groups or () for index in group)
            yield Conflict(decision, tuple(decision.productions[i] for i in indexes), tokens)


def _clashing(sets: Sets, head: int) -> tuple[int, ...]:
    nullable = [sets.first_of(body)[1] for body in sets.cfg.alternatives[head]]
    several_are_empty = sum(nullable) > 1
    return tuple(
        index
        for index, predict in enumerate(sets.predict(head))
        if predict & sets.conflicts[head] or (several_are_empty and nullable[index])
    )

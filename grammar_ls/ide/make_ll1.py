"""Make LL(1): applies the refactorings until nothing improves.

Rewrites that always help go first, a kind at a time. Inlining may or may not help, so each try
is analysed, and kept only if conflicts go and the grammar grows little.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from grammar_ls.analysis.budget import Budget, Checkpoint, OutOfBudget, carry_on
from grammar_ls.ide.display import quoted_list
from grammar_ls.ide.rewriting import checked_edits, draft_of
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refactor.draft import Draft, size_of
from grammar_ls.refactor.duplicates import remove_duplicates
from grammar_ls.refactor.edits import edits_between
from grammar_ls.refactor.hidden_prefix import clash_groups, factor_hidden_prefix
from grammar_ls.refactor.left_factor import left_factor_all
from grammar_ls.refactor.left_recursion import Form, remove_left_recursion
from grammar_ls.refactor.nullable_repetition import make_all_nonempty
from grammar_ls.refactor.operators import is_ebnf
from grammar_ls.refactor.optional_end import factor_optional_end
from grammar_ls.refactor.rules import Refused, sites_in
from grammar_ls.refactor.unproductive import remove_unproductive
from grammar_ls.text.edits import Edit, apply_edits

ORDERED = "Choice is ordered in this notation, so the grammar need not be LL(1)."

_ROUNDS = 6
_SURE_STEPS, _TRY_STEPS = 2_000_000, 20_000  # For one rewrite.
_MAX_TRIES = 3_000
_MAX_ANALYSED = 3_000_000  # Rules, over all the new texts that are analysed.
_MAX_GROWTH = 24  # Symbols that one try may add.
_MAX_TOTAL_GROWTH = 0.2  # What all of them may add, as a share of the grammar.

Transform = Callable[[Draft], None]
Progress = Callable[[str], None]


class _Move(NamedTuple):
    rule: str
    done: str  # For the report.
    ways: Sequence[Transform]  # The first that the notation allows is taken.


@dataclass(frozen=True)
class Outcome:
    before: Snapshot
    after: Snapshot  # Analysed from the new text, with one token of lookahead.
    done: Sequence[str]
    obstacles: Sequence[str]  # Why a rewrite that was called for was not made.

    @property
    def has_errors(self) -> bool:
        return any(diagnostic.code == "syntax-error" for diagnostic in self.after.diagnostics)

    @property
    def ll1(self) -> bool:
        return self.after.sets.ll1 and not self.has_errors

    @property
    def edits(self) -> list[Edit]:
        return edits_between(self.before.tree, self.after.tree)


def make_ll1(
    snapshot: Snapshot, checkpoint: Checkpoint = carry_on, progress: Progress = lambda _: None
) -> Outcome:
    config = replace(snapshot.config, flags={**snapshot.config.flags, "k": 1})
    start = Snapshot(snapshot.lines, config, snapshot)
    if snapshot.tree.notation.ordered:
        return Outcome(snapshot, start, [], [ORDERED])
    search = _Search(start, checkpoint, progress)
    search.run()
    return Outcome(snapshot, search.snapshot, search.done, list(search.obstacles))


class _Search:
    def __init__(self, snapshot: Snapshot, checkpoint: Checkpoint, progress: Progress) -> None:
        self.snapshot, self._checkpoint, self._progress = snapshot, checkpoint, progress
        self.done: list[str] = []
        self.obstacles: dict[str, None] = {}
        self._ebnf = is_ebnf(snapshot.tree.notation)
        self._tries, self._analysed = 0, 0
        size = sum(len(body) + 1 for row in snapshot.grammar.cfg.alternatives for body in row)
        self._room = 4 * _MAX_GROWTH + int(_MAX_TOTAL_GROWTH * size)

    def run(self) -> None:
        for _ in range(_ROUNDS):
            before = self.snapshot
            self.obstacles.clear()
            for moves in (self._useless, self._empties, self._recursions, self._prefixes):
                self._make(list(moves()))
            if self.snapshot is before:
                for rule in self._rules_in_conflict("ll-conflict", "ambiguous", "common-prefix"):
                    while self._has_budget() and self._try_inlining(rule):
                        pass
            if self.snapshot is before:
                break
        if not self._has_budget() and not self.snapshot.sets.ll1:
            self.obstacles["The search ran out of budget. Running it again may do more."] = None

    def _has_budget(self) -> bool:
        return self._tries < _MAX_TRIES and self._analysed < _MAX_ANALYSED

    def _head(self, rule: str) -> str:
        return self.snapshot.grammar.definitions[rule][0].rule.head.text

    def _rules_of(self, nonterminals: Sequence[int], *codes: str) -> list[str]:
        """In source order, without the rules in which a comment accepts one of these codes."""
        grammar, ignored = self.snapshot.grammar, self.snapshot.ignored
        ordered = sorted(nonterminals, key=grammar.position)
        names = dict.fromkeys(grammar.origin(n).definition.rule.head.name for n in ordered)
        return [name for name in names if ignored.get(name, set()).isdisjoint(codes)]

    def _rules_in_conflict(self, *codes: str) -> list[str]:
        return self._rules_of(list(self.snapshot.sets.conflicts), *codes)

    def _useless(self) -> Iterator[_Move]:
        """Only what stands in the way: an unfinished rule is its author's to finish."""
        sets, rules = self.snapshot.sets, self.snapshot.grammar.rules
        for rule in self._rules_of([*sets.conflicts, *sets.left_recursive], "unproductive"):
            if not sets.productive[rules[rule]]:
                done = f"Removed `{self._head(rule)}`, which derives no sentence, and its uses."
                yield _Move(rule, done, [partial(remove_unproductive, name=rule)])
        for rule in self._rules_in_conflict("duplicate-alternative"):
            done = f"Removed duplicate alternatives from `{self._head(rule)}`."
            yield _Move(rule, done, [partial(remove_duplicates, name=rule)])

    def _empties(self) -> Iterator[_Move]:
        sets = self.snapshot.sets
        helpers = list(filter(sets.cfg.is_helper, [*sets.conflicts, *sets.left_recursive]))
        for rule in self._rules_of(helpers, "nullable-repetition"):
            done = f"Made the repeated and optional parts of `{self._head(rule)}` non-empty."
            yield _Move(rule, done, [partial(make_all_nonempty, rule=rule)])

    def _recursions(self) -> Iterator[_Move]:
        sets, position = self.snapshot.sets, self.snapshot.grammar.position
        forms = [Form.REPETITION, Form.EPSILON] if self._ebnf else [Form.EPSILON]
        for cycle in sorted(set(sets.left_recursive.values()), key=lambda c: min(map(position, c))):
            members = [n for n in cycle if not sets.cfg.is_helper(n)]
            rules = self._rules_of(members, "left-recursion")
            if rules and len(rules) == len(members):
                heads = quoted_list(map(self._head, rules[:5]), total=len(rules))
                ways = [partial(remove_left_recursion, name=rules[0], form=form) for form in forms]
                yield _Move(rules[0], f"Removed left recursion from {heads}.", ways)

    def _prefixes(self) -> Iterator[_Move]:
        for rule in self._rules_in_conflict("common-prefix"):
            ways = [partial(left_factor_all, rule=rule, in_place=way) for way in self._placings()]
            yield _Move(rule, f"Left factored `{self._head(rule)}`.", ways)

    def _placings(self) -> list[bool]:
        return [True, False] if self._ebnf else [False]

    def _make(self, moves: Sequence[_Move]) -> None:
        """All in one edit. If that does not read back, halving finds the move at fault."""
        if not moves or self._analysed > 2 * _MAX_ANALYSED:
            return
        self._report()
        draft = draft_of(self.snapshot, Budget(_SURE_STEPS, self._checkpoint))
        made = [move for move in moves if self._add(draft, move)]
        if not made:
            return
        try:
            draft.budget = Budget(100 * _SURE_STEPS, self._checkpoint)
            self._accept(self._result(draft), draft, [move.done for move in made])
        except Refused as refusal:
            if len(made) > 1:
                self._make(made[: len(made) // 2])
                self._make(made[len(made) // 2 :])
            elif others := made[0].ways[1:]:
                self._make([made[0]._replace(ways=others)])
            else:
                self._note(made[0], str(refusal))

    def _add(self, draft: Draft, move: _Move) -> bool:
        """Returns whether the move changed anything."""
        if move.rule not in draft.grammar.rules or not draft.changed.get(move.rule, True):
            return False
        reason = ""
        for way in move.ways:
            draft.budget, before = Budget(_SURE_STEPS, self._checkpoint), draft.version
            try:
                with draft.attempt():
                    way(draft)
                return draft.version != before
            except Refused as refusal:
                reason = str(refusal)
            except OutOfBudget:
                reason = "The result would be too large."
                break
        self._note(move, reason)
        return False

    def _note(self, move: _Move, reason: str) -> None:
        head = f"`{self._head(move.rule)}`"
        self.obstacles[reason if head in reason else f"{head}: {reason}"] = None

    def _result(self, draft: Draft) -> Snapshot:
        draft.prune()
        self._analysed += len(draft.grammar.rules)
        edits = checked_edits(self.snapshot, draft)
        self._checkpoint()
        return self.snapshot.edited(apply_edits(self.snapshot.text, edits))

    def _accept(self, result: Snapshot, draft: Draft, done: Sequence[str]) -> None:
        self.done += done
        if unused := [self._head(name) for name in draft.removed if name in draft.copied]:
            heads = quoted_list(unused[:5], total=len(unused))
            self.done.append(f"Removed {heads}, which nothing uses any more.")
        self.snapshot = result
        self._report()

    def _report(self) -> None:
        left = len(self.snapshot.sets.conflicts)
        self._progress(f"{left:,} conflict{'s' * (left != 1)} left")

    def _try_inlining(self, rule: str) -> bool:
        """Returns whether a try was kept."""
        for draft in self._drafts(rule):
            try:
                draft.prune()
                old = [draft.original(name) for name in draft.changed if name not in draft.new]
                growth = sum(map(size_of, draft.changed.values())) - sum(map(size_of, old))
                if growth > min(_MAX_GROWTH, self._room):
                    continue
                result = self._result(draft)
            except (Refused, OutOfBudget):
                continue
            if _trouble(result) < _trouble(self.snapshot):
                self._room -= growth
                self._accept(result, draft, [f"Inlined and left factored `{self._head(rule)}`."])
                return True
        return False

    def _drafts(self, rule: str) -> Iterator[Draft]:
        """Each resolves some conflict of the rule, and may make others elsewhere."""
        grammar, sets = self.snapshot.grammar, self.snapshot.sets
        if rule not in grammar.rules or grammar.rules[rule] in sets.left_recursive:
            return
        rows = [n for n in (grammar.rules[rule], *grammar.helpers(rule)) if n in sets.conflicts]
        plans: list[Callable[..., None]] = []
        try:
            scout = draft_of(self.snapshot, Budget(_TRY_STEPS, self._checkpoint))
            for index, site in enumerate(sites_in(rule, scout[rule]) if rows else ()):
                plans += (
                    partial(_untangle, rule=rule, index=index, tokens=tokens)
                    for tokens in clash_groups(scout, scout.choices(site))
                )
        except (Refused, OutOfBudget):
            return
        following = (sets.conflicts[n] & sets.follow[n] for n in rows if sets.nullable[n])
        plans += (partial(factor_optional_end, rule=rule, tokens=t) for t in following if t)
        for plan in plans:
            for in_place in self._placings():
                if not self._has_budget():
                    return
                self._tries += 1
                draft = draft_of(self.snapshot, Budget(_TRY_STEPS, self._checkpoint))
                try:
                    plan(draft, in_place=in_place)
                except (Refused, OutOfBudget):
                    break
                yield draft


def _untangle(draft: Draft, rule: str, index: int, tokens: int, in_place: bool) -> None:
    site = list(sites_in(rule, draft[rule]))[index]
    factor_hidden_prefix(draft, site, tokens, in_place=in_place)


def _trouble(snapshot: Snapshot) -> tuple[int, int, int]:
    sets = snapshot.sets
    tokens = sum(map(int.bit_count, sets.conflicts.values()))
    return len(sets.left_recursive), len(sets.conflicts), tokens

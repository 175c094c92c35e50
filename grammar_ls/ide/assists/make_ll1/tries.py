"""Tries inlining and every quick fix. Each result is analysed, and kept only if conflicts go.

A quick pass takes only what is cheap to work out and adds little. A thorough pass gives each quick
fix as many steps as a card of the panel does, and so has a budget of its own.
"""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from grammar_ls.analysis.budget import OutOfBudget
from grammar_ls.ide.assists.assist import DoesNotApply
from grammar_ls.ide.assists.conflict_rewrites import TRIAL_STEPS, possible_rewrites
from grammar_ls.ide.assists.make_ll1.moves import Transform, head_of, inlinings, must_stay_recursive
from grammar_ls.ide.assists.make_ll1.rewriter import Rewriter, Version
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.rules import size_of
from grammar_ls.refactor.transforms.common_endings import join_common_endings
from grammar_ls.refactor.transforms.repeated_runs import name_repeated_runs
from grammar_ls.refactor.values import WouldLose
from grammar_ls.refusal import Refusal

_QUICK_STEPS = 5_000  # For one try.
_THOROUGH_STEPS = 1_500_000  # For all tries together.
_STEPS_TO_ANALYSE = 20  # One rule of a new text.
# These count the symbols that are added to the grammar.
_SMALL_GROWTH = 24  # By a quick try, or one that only narrows a conflict.
_MAX_SHORTENED = 1000  # Looking for repeated text in more is slow.
_ROOM, _ROOM_SHARE = 500, 0.2  # By all tries together: a number, and a share of the grammar.


@dataclass
class _Failure:
    """No try at a rule has helped. None is repeated until a rule that they read changes."""

    is_thorough: bool
    is_cut_short: bool = False  # Whether a thorough pass might do more.
    read: dict[str, object] = field(default_factory=dict)
    reasons: list[str] = field(default_factory=list)
    lacks_room: bool = False

    def note_read(self, snapshot: Snapshot, names: Iterable[str]) -> None:
        self.read |= {name: _facts(snapshot, name) for name in names if name not in self.read}

    def holds_for(self, snapshot: Snapshot, *, is_thorough: bool) -> bool:
        if is_thorough and self.is_cut_short:
            return False
        return all(_facts(snapshot, name) == facts for name, facts in self.read.items())


def _facts(snapshot: Snapshot, name: str) -> object:
    """What the result of rewriting or inlining a rule depends on."""
    grammar = snapshot.grammar
    if name not in grammar.rules:
        return None
    texts = [block.text[rule.start : rule.end] for block, rule in grammar.definitions[name]]
    number, sets = grammar.rules[name], snapshot.sets
    return texts, grammar.users.get(name), sets.follow[number], number in sets.left_recursive


class Tries:
    def __init__(self, rewriter: Rewriter, original: Snapshot) -> None:
        self.lacks_room = False  # Whether a try that helps was dropped for its size.
        self._rewriter = rewriter
        size = sum(len(body) + 1 for row in original.grammar.cfg.alternatives for body in row)
        self._room = _ROOM + int(_ROOM_SHARE * size)
        self._failures: dict[str, _Failure] = {}
        self._thorough_steps = _THOROUGH_STEPS

    @property
    def has_budget(self) -> bool:
        return self._thorough_steps > 0

    def improved(self, version: Version, rule: str, *, is_thorough: bool) -> Version:
        """After as many tries at the conflicts of a rule as help."""
        while self._rewriter.has_budget and rule in version.rules_in_conflict:
            snapshot, failure = version.snapshot, self._failures.get(rule)
            is_thorough &= self.has_budget
            if not failure or not failure.holds_for(snapshot, is_thorough=is_thorough):
                failure = _Failure(is_thorough)
                if better := self._first_that_helps(version, rule, failure):
                    version = better
                    continue
                failure.note_read(snapshot, [rule, *snapshot.grammar.users.get(rule, ())])
                self._failures[rule] = failure
            for reason in failure.reasons:
                self._rewriter.note(snapshot, rule, reason)
            self.lacks_room |= failure.lacks_room
            break
        return version

    def _first_that_helps(self, version: Version, rule: str, failure: _Failure) -> Version | None:
        for draft, done in self._drafts(version.snapshot, rule, failure):
            for growth in _shortened_and_plain(draft):
                fits = version.growth + growth <= self._room
                if growth > _SMALL_GROWTH and not failure.is_thorough:
                    failure.is_cut_short = True
                elif fits or not failure.lacks_room:
                    self._spend(failure, _STEPS_TO_ANALYSE * len(draft.grammar.rules))
                    if after := self._if_better(version, draft, done, growth):
                        if fits:
                            return after
                        failure.lacks_room = True
        return None

    def _if_better(self, version: Version, draft: Draft, done: str, growth: int) -> Version | None:
        try:
            after = self._rewriter.write(version, draft, [done], growth)
        except Refusal:
            return None
        is_narrower = after.rank < version.rank and growth <= _SMALL_GROWTH
        return after if after.conflicts < version.conflicts or is_narrower else None

    def _spend(self, failure: _Failure, steps: int) -> None:
        if failure.is_thorough:
            self._thorough_steps -= steps

    def _candidates(self, snapshot: Snapshot, rule: str) -> Iterator[tuple[Transform, str]]:
        """Each with its line for the report."""
        with suppress(OutOfBudget, Refusal):
            done = f"Inlined what hid a prefix in `{head_of(snapshot, rule)}`, and factored."
            for way in inlinings(snapshot, self._rewriter.draft(snapshot), rule):
                yield way, done
        for assist in possible_rewrites(snapshot, rule):
            if not (assist.id.startswith("left-recursion") and must_stay_recursive(snapshot, rule)):
                yield assist.transform, f"Applied the quick fix “{assist.title}”."

    def _drafts(
        self, snapshot: Snapshot, rule: str, failure: _Failure
    ) -> Iterator[tuple[Draft, str]]:
        """One for each candidate that goes through, and has a result of its own."""
        results: set[Hashable] = set()
        steps = TRIAL_STEPS if failure.is_thorough else _QUICK_STEPS
        draft = self._rewriter.draft(snapshot)
        for transform, done in self._candidates(snapshot, rule):
            draft.budget = budget = self._rewriter.budget(steps)
            try:
                with draft.attempt():
                    transform(draft)
                    draft.budget = self._rewriter.budget(TRIAL_STEPS)
                    draft.prune()
            except WouldLose as refusal:
                failure.reasons.append(str(refusal))
            except (DoesNotApply, OutOfBudget, Refusal):
                pass
            self._spend(failure, steps - budget.left)
            failure.is_cut_short |= budget.left < 0 and not failure.is_thorough
            failure.note_read(snapshot, [*draft.changed, *draft.copied])
            if draft.changed:  # If not, the next one can use it, with the rules that it has read.
                result = tuple((name, draft.meaning.choices(draft[name])) for name in draft.changed)
                if result not in results:
                    results.add(result)
                    yield draft, "\n  ".join([done, *draft.notes])
                draft = self._rewriter.draft(snapshot)


def _shortened_and_plain(draft: Draft) -> Iterator[int]:
    """Yields the growth of the draft with repeated text written once, and then as it was."""
    growth = _growth(draft)
    if growth <= _MAX_SHORTENED:
        with suppress(Refusal, OutOfBudget), draft.attempt(keep=False):
            name_repeated_runs(draft, list(draft.changed))
            for name in list(draft.changed):
                join_common_endings(draft, name)
            if _growth(draft) != growth:
                yield _growth(draft)
    yield growth


def _growth(draft: Draft) -> int:
    old = (draft.original(name) for name in draft.changed if name not in draft.new)
    return sum(map(size_of, draft.changed.values())) - sum(map(size_of, old))

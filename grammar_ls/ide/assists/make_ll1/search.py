"""Make LL(1): applies the refactorings until nothing improves.

The usual moves go first, a kind at a time. Then come the tries, among which is every quick fix of
every conflict. No step is kept that leaves the user with more conflicts than before it.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from grammar_ls.analysis.budget import Checkpoint, uninterrupted
from grammar_ls.ide.assists.conflict_rewrites import conflict_count
from grammar_ls.ide.assists.make_ll1 import moves
from grammar_ls.ide.assists.make_ll1.moves import Move
from grammar_ls.ide.assists.make_ll1.preferring import with_preferences
from grammar_ls.ide.assists.make_ll1.rewriter import Rewriter, Version
from grammar_ls.ide.assists.make_ll1.tries import Tries
from grammar_ls.ide.checks.syntax_errors import SYNTAX_ERROR
from grammar_ls.ide.display import counted
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refactor.write.edits import edits_between
from grammar_ls.text.edits import Edit, difference

ORDERED = "Choice is ordered in this notation, so the grammar need not be LL(1)."
_OUT_OF_STEPS = "The search ran out of budget. Another run, or a quick fix, may do more."
_OUT_OF_ROOM = "The budget for growth ran out. Another run, or a quick fix, may do more."

_MAX_ROUNDS, _MAX_TIDYINGS = 20, 30
# If a move leaves conflicts in more rules, neither tries nor a variant will make up for it.
_FEW_RULES = 8

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Outcome:
    before: Snapshot  # Both are analysed with one token of lookahead.
    after: Snapshot
    done: Sequence[str]
    obstacles: Sequence[str]  # Why a rewrite that was called for was not made.
    prefers: bool = False
    limit: str = ""  # The budget that ran out, as a sentence.

    @property
    def has_errors(self) -> bool:
        return any(diagnostic.code is SYNTAX_ERROR for diagnostic in self.after.diagnostics)

    @property
    def ll1(self) -> bool:
        return self.after.sets.ll1 and not self.has_errors

    @property
    def edits(self) -> list[Edit]:
        if self.before.is_markdown and self.done:  # The trees lack the text around the fences.
            return [difference(self.before.text, self.after.text)]
        return edits_between(self.before.tree, self.after.tree)


def make_ll1(
    snapshot: Snapshot,
    checkpoint: Checkpoint = uninterrupted,
    progress: Progress = lambda _: None,
    encoding: str = "utf-8",
    *,
    prefers: bool = False,
) -> Outcome:
    """`encoding` is the one that the result will be saved in. `prefers` allows preferences."""
    config = replace(snapshot.config, flags={**snapshot.config.flags, "k": 1})
    start = Snapshot(snapshot.lines, config, snapshot)
    if snapshot.tree.notation.ordered:
        return Outcome(start, start, [], [ORDERED])
    if start.sets.ll1:
        return Outcome(start, start, [], [])
    search = _Search(start, checkpoint, progress, encoding)
    outcome = search.run()
    if not prefers:
        return outcome
    outcomes = [_with_preferences(outcome, checkpoint)]
    if search.has_undone:  # Preferences may settle the conflicts for which a move was undone.
        bold = _Search(start, checkpoint, progress, encoding, undoes=False)
        outcomes.append(_with_preferences(bold.run(), checkpoint))
    return min(outcomes, key=lambda each: conflict_count(each.after))


def _with_preferences(outcome: Outcome, checkpoint: Checkpoint) -> Outcome:
    after, written, declined = with_preferences(outcome.after, checkpoint)
    done, obstacles = [*outcome.done, *written], [*outcome.obstacles, *declined]
    return replace(outcome, after=after, done=done, obstacles=obstacles, prefers=True)


class _Search:
    def __init__(
        self,
        start: Snapshot,
        checkpoint: Checkpoint,
        progress: Progress,
        encoding: str,
        *,
        undoes: bool = True,
    ) -> None:
        self._start, self._progress, self._undoes = start, progress, undoes
        self._rewriter = Rewriter(start, checkpoint, encoding)
        self._tries = Tries(self._rewriter, start)
        self._moved_last: Version | None = None
        self.has_undone = False

    def run(self) -> Outcome:
        """It ends with a thorough round that changes nothing, and so would a second run."""
        version, is_thorough, is_finished = Version(self._start), False, False
        for _ in range(_MAX_ROUNDS):
            before = version
            version = self._after_round(version, is_thorough=is_thorough)
            is_finished = version is before and is_thorough
            if is_finished or not self._rewriter.has_budget:
                break
            is_thorough |= version is before
        limit = _OUT_OF_ROOM if self._tries.lacks_room else ""
        if not (is_finished and self._rewriter.has_budget and self._tries.has_budget):
            limit = _OUT_OF_STEPS if version.conflicts else ""
        obstacles = list(self._rewriter.obstacles)
        return Outcome(self._start, version.snapshot, version.done, obstacles, limit=limit)

    def _after_round(self, version: Version, *, is_thorough: bool) -> Version:
        self._tries.lacks_room = False
        if version is not self._moved_last:  # The moves would only fail again.
            self._rewriter.obstacles.clear()
            self._moved_last = version
            for kind in moves.USUAL_MOVES:
                self._report(version)
                version = self._after_moves(version, list(kind(version.snapshot)))
        for rule in version.rules_in_conflict:
            self._report(version)
            version = self._tries.improved(version, rule, is_thorough=is_thorough)
        return self._tidied(version, self._start)

    def _report(self, version: Version) -> None:
        self._progress(f"{counted(version.conflicts, 'conflict')} left")

    def _after_moves(self, version: Version, wanted: Sequence[Move]) -> Version:
        """Those that add no conflict are made together, and the others one by one."""
        doubtful = [move for move in wanted if move.variants]
        together = [move for move in wanted if not move.variants]
        after, made = self._rewriter.make(Version(version.snapshot), together)
        if adding := _adding_conflicts(version, after, made):
            doubtful += adding
            made = [move for move in made if move not in adding]
            after, made = self._rewriter.make(Version(version.snapshot), made)
        if after.conflicts > version.conflicts:  # The new conflicts are in other rules.
            doubtful += made
        elif made:
            version = version.then(after)
        for move in doubtful:
            version = self._after_doubtful_move(version, move)
        return version

    def _after_doubtful_move(self, version: Version, move: Move) -> Version:
        """It is judged when its rules are finished: factoring may remove what it brought up."""
        start = Version(version.snapshot, (), {rule: rule for rule in move.rules}, version.growth)
        best = None
        for ways in (move.ways, *move.variants) if self._rewriter.has_budget else ():
            after, made = self._rewriter.make(start, [move._replace(ways=ways)])
            if made:
                after = self._finished(after, version.snapshot)
                best = min(best or after, after, key=lambda each: each.rank[:3])
                if not 0 < len(best.changed.keys() & best.rules_in_conflict) <= _FEW_RULES:
                    break
        if best is None:
            return version
        if best.conflicts > version.conflicts and self._undoes:
            self.has_undone = True
            added = counted(best.conflicts - version.conflicts, "conflict")
            reason = f"{move.doing} would add {added}. Its quick fix does it all the same."
            self._rewriter.note(version.snapshot, move.rule, reason)
            return version
        return replace(version.then(best), growth=best.growth)

    def _finished(self, version: Version, start: Snapshot) -> Version:
        """After all that can be done for the rules that differ from `start`."""
        obstacles = dict(self._rewriter.obstacles)
        for _ in range(_MAX_ROUNDS):
            before = version
            for kind in moves.FINISHING_MOVES:
                wanted = [move for move in kind(version.snapshot) if move.rule in version.changed]
                version, _ = self._rewriter.make(version, wanted)
            left = [rule for rule in version.rules_in_conflict if rule in version.changed]
            for rule in left if version is before and len(left) <= _FEW_RULES else ():
                version = self._tries.improved(version, rule, is_thorough=False)
            if version is before:
                break
        version = self._tidied(version, start)
        self._rewriter.obstacles = obstacles  # The next round finds those of the rules that stay.
        return version

    def _tidied(self, version: Version, start: Snapshot) -> Version:
        """Without the rules that were added since `start`, and are not worth having."""
        obstacles = dict(self._rewriter.obstacles)
        merged, _ = self._rewriter.make(version, list(moves.equal_helpers(version.snapshot, start)))
        if merged.conflicts <= version.conflicts:
            version = merged
        for kind in (moves.equal_bodies, moves.needless_helpers):
            for _ in range(_MAX_TIDYINGS):
                for move in kind(version.snapshot, start):
                    after, made = self._rewriter.make(version, [move])
                    if made and after.rank <= version.rank:
                        version = after
                        break
                else:
                    break
        self._rewriter.obstacles = obstacles  # Nobody asked for these moves.
        return version


def _adding_conflicts(before: Version, after: Version, made: Sequence[Move]) -> list[Move]:
    """The moves whose rules, together with their new helpers, have more conflicts than they had."""
    old = before.rules_in_conflict
    new = Counter(after.changed.get(rule, rule) for rule in after.rules_in_conflict.elements())
    return [move for move in made if sum(new[rule] - old[rule] for rule in move.rules) > 0]

"""The one table of how each decision is made. A decision that it does not list is by lookahead.

    precedence      the operators of a rule, where the precedence table groups them all
    preference      `prefer=first`: the first alternative that fits the next token wins
    order           the same, where the format's own tool takes the first match
    backtracking    `prefer=longest`: all are tried, and the one that reads furthest wins

The last three hold only where lookahead fails. That takes a search, so each is worked out when it
is first asked for.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from grammar_ls.analysis.budget import TRIED_K, Checkpoint, Meter
from grammar_ls.analysis.loops import Loops, can_loop
from grammar_ls.analysis.operators import Binding, bindings_of, declared_shifts
from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.precedence import PrecedenceTable
from grammar_ls.lazy import cached_property

Losses = dict[str, tuple[str, ...] | None]  # By rule. None if the search ran out of budget.


@dataclass(frozen=True, eq=False)
class DecisionTable:
    sets: Sets
    name_of: Callable[[int], str] = str  # The rule that a decision is, or is a part of.
    position: Callable[[int], Any] = int  # A sort key for source order.
    k: int = 1  # A stated preference takes over where this much lookahead fails.
    max_k: int = TRIED_K  # Every other way waits until this much fails.
    precedence: PrecedenceTable = field(default_factory=PrecedenceTable)
    preferences: Mapping[str, str] = field(default_factory=dict)  # `first` or `longest`, by rule.
    ignored: Collection[str] = ()  # The rules whose conflicts a comment silences.
    # Where the tool takes the first match, gives the decisions of lazy operators such as `*?`.
    find_lazy: Callable[[], Collection[int]] | None = None

    @cached_property
    def by_precedence(self) -> Mapping[int, Sequence[Binding]]:
        """For each alternative of such a rule."""
        sets, table = self.sets, self.precedence
        heads = (head for head in sets.left_recursive if table.source and can_loop(sets, head))
        return {head: found for head in heads if (found := bindings_of(sets, table, head))}

    @cached_property
    def shifts(self) -> Mapping[int, Collection[frozenset[int]]]:
        """By rule, the pairs of alternatives of which precedence takes the longer."""
        cfg, table = self.sets.cfg, self.precedence
        heads = (n for n in cfg.nonterminals if not cfg.is_helper(n)) if table.of_terminal else ()
        return {head: found for head in heads if (found := declared_shifts(cfg, table, head))}

    def by_preference(self, checkpoint: Checkpoint) -> frozenset[int]:
        """A conflict that is ignored is preferred too, but only where no lookahead would do."""
        stated = self._beyond_lookahead(self._preferring("first"), self.k, checkpoint)
        return stated | self._beyond_lookahead(self.ignored, self.max_k, checkpoint)

    def by_order(self, checkpoint: Checkpoint) -> frozenset[int]:
        if self.find_lazy is None:
            return frozenset()
        sets = self.sets
        rules = set(map(self.name_of, sets.conflicts)) - self.preferences.keys()
        found = self._beyond_lookahead(rules, self.max_k, checkpoint).difference(self.find_lazy())
        # In `a : | 'x' ;` the tool takes the empty alternative, which a preference would not.
        return frozenset(
            head
            for head in found
            if not any(sets.first_of(body)[1] for body in sets.cfg.alternatives[head][:-1])
        )

    def by_backtracking(self, checkpoint: Checkpoint) -> frozenset[int]:
        """A parser from the top down also has to try both, to take the longer of `shifts`."""
        shifting = set(map(self.name_of, self.shifts)) - self.preferences.keys()
        rules = self._preferring("longest") | shifting
        found = self._beyond_lookahead(rules, self.max_k, checkpoint, strong=True)
        return found.difference(self.sets.left_recursive)

    @property
    def takes_longest(self) -> bool:
        return bool(self.shifts or self._preferring("longest"))

    def of_preferences(self, preferences: Mapping[str, str]) -> "DecisionTable":
        """The table in which nothing but these preferences counts."""
        return replace(
            self, precedence=PrecedenceTable(), preferences=preferences, ignored=(), find_lazy=None
        )

    def looped(self, preferred: Collection[int], *, everywhere: bool = False) -> "Looped":
        """Left recursion is a loop where precedence or a preference counts, or `everywhere`."""
        sets = self.sets
        wanted = sets.left_recursive if everywhere else {*preferred, *self.by_precedence}
        loops = Loops(sets, [head for head in wanted if can_loop(sets, head)], self.by_precedence)
        # The first alternative of any other left recursion would win for ever.
        return Looped(loops, loops.decisions(preferred).difference(loops.sets.left_recursive))

    def stated_losses(self, checkpoint: Checkpoint, proposed: Mapping[str, str] = {}) -> Losses:
        """What each preference loses, beside the harmless ones before it. `proposed` come last."""
        table = self.of_preferences({**self.preferences, **proposed})
        first, longest = table.by_preference(checkpoint), table.by_backtracking(checkpoint)
        return self.losses(first, longest, checkpoint)

    def losses(
        self, first: frozenset[int], longest: frozenset[int], checkpoint: Checkpoint
    ) -> Losses:
        """`first` are the decisions that go by preference, and `longest` by backtracking."""
        if not (first or longest):
            return {}
        from grammar_ls.analysis.lost_sentences import LossSearch

        loops, _ = self.looped(first, everywhere=True)
        by_rule: dict[str, set[int]] = {}
        for head in sorted(first | longest, key=self.position):
            by_rule.setdefault(self.name_of(head), set()).update(loops.decisions([head]))
        with_first, meter = set(map(self.name_of, first)), Meter(checkpoint)
        search, found, harmless = LossSearch(loops.sets, meter), Losses(), set[int]()
        recurses = any(loops.sets.cfg.links.reachable[n] for n in loops.sets.left_recursive)
        for rule in sorted(by_rule, key=lambda r: (r not in self.preferences, r not in with_first)):
            chosen = harmless | by_rule[rule]
            if meter.is_spent or (rule not in with_first and recurses):
                found[rule] = None
                continue
            lost = search.lost(by_rule[rule], chosen - longest, chosen & longest)
            if lost is None:
                harmless = chosen
            else:
                found[rule] = lost
        return found

    def _preferring(self, value: str) -> set[str]:
        return {rule for rule, stated in self.preferences.items() if stated == value}

    def _beyond_lookahead(
        self, rules: Collection[str], k: int, checkpoint: Checkpoint, *, strong: bool = False
    ) -> frozenset[int]:
        """The decisions of some rules that k tokens cannot make, and that a preference could."""
        sets = self.sets
        heads = [head for head in (sets.conflicts if rules else ()) if self.name_of(head) in rules]
        heads = [head for head in heads if head not in sets.left_recursive or can_loop(sets, head)]
        if k == 1 or not heads:
            return frozenset(heads)
        from grammar_ls.analysis.ll.explain import Explainer

        explainer, rows = Explainer(sets, checkpoint), sets.cfg.alternatives
        least = {
            head: explainer.least_k(head, range(len(rows[head])), k, strong=strong)
            for head in sorted(heads, key=sets.cfg.rank)
        }
        return frozenset(head for head in heads if not isinstance(least[head], int))


class Looped(NamedTuple):
    """The grammar that a parser runs."""

    loops: Loops
    preferred: set[int]  # Its decisions that go by preference.

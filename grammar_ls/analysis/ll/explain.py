"""Explain the conflicts of a grammar, one decision at a time and each under a step budget."""

from collections.abc import Iterable
from contextlib import suppress
from copy import copy
from typing import Literal

from grammar_ls.analysis.ambiguity.search import AmbiguitySearch
from grammar_ls.analysis.ambiguity.witness import Ambiguity, replay
from grammar_ls.analysis.budget import TRIED_K, Budget, Checkpoint, OutOfBudget, uninterrupted
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.derivations.shortest import Shortest
from grammar_ls.analysis.ll.clashes import Alternatives, LookaheadSearch
from grammar_ls.analysis.ll.counterexamples import Counterexample, find_example
from grammar_ls.analysis.ll.matcher import Matcher
from grammar_ls.analysis.sets import Sets
from grammar_ls.lazy import cached_property

LeastK = int | Literal["unknown"] | None  # None: no k up to the limit is enough.

# The conflicts of a grammar share these steps evenly, within the bounds for one call.
_STEPS_PER_GRAMMAR = 1_500_000
_MOST_STEPS = 40_000
_FEWEST_STEPS = 500
# An ambiguity search that finds nothing uses all its steps, and ten times as many find hardly more.
_AMBIGUITY_STEPS, _AMBIGUITY_STEPS_PER_RULE = 4000, 10
# The other searches mostly end early.
_LOOKAHEAD_FACTOR = 15
_WITNESS_FACTOR = 15
_WITNESSES_TRIED = 8


class Explainer:
    """Answers for the decisions of one grammar. `head` is a nonterminal of `sets.cfg`.

    Calls share what they work out, so one that follows others may get further on its budget. The
    same calls in the same order always give the same answers. Use it from one thread at a time.
    """

    def __init__(
        self, sets: Sets, checkpoint: Checkpoint = uninterrupted, steps: int | None = None
    ) -> None:
        """`steps` scales the budgets of a call. By default, more conflicts make it smaller."""
        self.sets, self._checkpoint = sets, checkpoint
        share = _STEPS_PER_GRAMMAR // max(1, _rounded(len(sets.conflicts)))
        self.steps = max(_FEWEST_STEPS, min(_MOST_STEPS, share)) if steps is None else steps

    def conflicts_at(self, head: int, k: int, *, strong: bool = False) -> list[Alternatives] | None:
        """The alternatives that still conflict under full LL(k), or None if that is unknown.

        Groups are sorted and disjoint: alternatives are in one if a chain of clashes joins them.
        """
        if head not in self.sets.conflicts:
            return []
        try:
            return self._decision(head, strong).conflicts(k)
        except OutOfBudget:
            return None

    def least_k(
        self, head: int, alternatives: Iterable[int], max_k: int = TRIED_K, *, strong: bool = False
    ) -> LeastK:
        """The least k for which full LL(k) tells these alternatives apart."""
        if head not in self.sets.conflicts:
            return 1
        try:
            return self._decision(head, strong).least_k(tuple(sorted(set(alternatives))), max_k)
        except OutOfBudget:
            return "unknown"

    def example(self, head: int, alternatives: Iterable[int], k: int = 1) -> Counterexample | None:
        """An input on which k tokens do not tell these alternatives apart.

        None if the budget ran out, or if no real sentence shows it, as in an unproductive rule.
        With k above 1 and too many lookaheads to try, the prefix is the shortest of those tried.
        """
        group = self._productive(head, alternatives)
        if len(group) < 2:
            return None
        matcher = self.real_matcher
        number, budget = matcher.grammar.number[head], self._budget(2 * _LOOKAHEAD_FACTOR)
        try:
            return find_example(matcher, self.shortest, number, group, k, budget)
        except OutOfBudget:
            return None

    def ambiguity(self, head: int, alternatives: Iterable[int]) -> Ambiguity | None:
        """A sentence whose two derivations part by choosing two of these alternatives.

        None proves nothing: the search is bounded.
        """
        group = self._productive(head, alternatives)
        # What lookahead tells apart is not ambiguous, and that is much the cheaper search.
        if len(group) < 2 or isinstance(self.least_k(head, group), int):
            return None
        shortest, replays = self.shortest, self._budget(_WITNESS_FACTOR)
        budget = Budget(self.ambiguity_steps + 4 * len(group), self._checkpoint)
        fallback = None
        with suppress(OutOfBudget):
            search = AmbiguitySearch(shortest, budget)
            search.start_at_decision(shortest.grammar.number[head], group)
            for _, moves in zip(range(_WITNESSES_TRIED), search.witnesses(), strict=False):
                witness = replay(shortest, moves, replays)
                if witness.differs_in_rules:
                    return witness
                fallback = fallback or witness
        return fallback

    def prepare(self) -> None:
        """Builds now all that the searches share."""
        _ = self.shortest.by_prefix, self.shortest.by_sentence, self.ambiguity_steps
        _ = self.matcher.grammar.follow, self.real_matcher.grammar.follow

    def reading(
        self, matcher: Matcher, real_matcher: Matcher, shortest: Shortest, checkpoint: Checkpoint
    ) -> "Explainer":
        """The same explainer on other views of its grammar."""
        view = copy(self)
        view.matcher, view.real_matcher, view.shortest = matcher, real_matcher, shortest
        view._checkpoint = checkpoint
        return view

    @cached_property
    def ambiguity_steps(self) -> int:
        rules = len(self.shortest.grammar.bodies)
        return min(
            self.steps, _rounded(_AMBIGUITY_STEPS + _AMBIGUITY_STEPS_PER_RULE * rules) * 5 // 4
        )

    def _budget(self, factor: int) -> Budget:
        return Budget(self.steps * factor, self._checkpoint)

    def _decision(self, head: int, strong: bool) -> LookaheadSearch:
        number = self.matcher.grammar.number[head]
        return LookaheadSearch(self.matcher, number, self._budget(_LOOKAHEAD_FACTOR), strong=strong)

    def _productive(self, head: int, alternatives: Iterable[int]) -> Alternatives:
        """Those of the alternatives that take part in a real sentence."""
        grammar = self.real_matcher.grammar
        number = grammar.number.get(head)
        if number is None or number not in grammar.uses:
            return ()
        return tuple(
            sorted(index for index in set(alternatives) if index in grammar.bodies[number])
        )

    @cached_property
    def matcher(self) -> Matcher:
        return Matcher(Canonical(self.sets, self._checkpoint))

    @cached_property
    def real_matcher(self) -> Matcher:
        """The matcher of the grammar without the alternatives that derive no sentence."""
        if all(map(self.sets.productive.__getitem__, self.matcher.grammar.original)):
            return self.matcher
        return Matcher(Canonical(self.sets, self._checkpoint, productive_only=True))

    @cached_property
    def shortest(self) -> Shortest:
        return Shortest(self.real_matcher.grammar)


def _rounded(number: int) -> int:
    """Down to three binary digits, so that an edit seldom changes a budget."""
    shift = max(0, number.bit_length() - 3)
    return number >> shift << shift


def least_k(
    sets: Sets,
    max_k: int = TRIED_K,
    checkpoint: Checkpoint = uninterrupted,
    *,
    strong: bool = False,
) -> LeastK:
    """The most that any decision needs; None if `max_k` is too little. It is 1 iff `sets.ll1`."""
    if sets.left_recursive:
        return None
    cfg, explainer = sets.cfg, Explainer(sets, checkpoint)
    most, is_known = 1, True
    for head in sorted(sets.conflicts, key=cfg.rank):
        needed = explainer.least_k(head, range(len(cfg.alternatives[head])), max_k, strong=strong)
        if needed is None:
            return None
        if needed == "unknown":
            is_known = False  # A later decision may yet prove that no k is enough.
        else:
            most = max(most, needed)
    return most if is_known else "unknown"

"""The lookahead that selects each alternative of a decision."""

from collections.abc import Sequence

from grammar_ls.analysis.alphabet import Word
from grammar_ls.analysis.budget import Budget, Checkpoint, OutOfBudget
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.descent import Descent
from grammar_ls.analysis.ll.clashes import LookaheadSearch
from grammar_ls.analysis.ll.matcher import Matcher
from grammar_ls.codegen.plan import Words
from grammar_ls.codegen.refusals import Refusals
from grammar_ls.codegen.terminals import Terminals

_STEPS = 3_000_000


class Selectors:
    def __init__(
        self,
        descent: Descent,
        grammar: Canonical,
        terminals: Terminals,
        refusals: Refusals,
        checkpoint: Checkpoint,
    ) -> None:
        self._sets, self._preferred = descent.loops.sets, descent.preferred
        self._terminals, self._refusals = terminals, refusals
        self._matcher, self._budget = Matcher(grammar), Budget(_STEPS, checkpoint)

    def of(self, head: int) -> list[Words]:
        """Raises `Refusal` if lookahead cannot make the decision."""
        self._budget.checkpoint()
        bodies = self._sets.cfg.alternatives[head]
        if len(bodies) == 1 and not (len(bodies[0]) == 1 and bodies[0][0] < 0):
            return [None]
        firsts = [self._sets.first_of(body) for body in bodies]
        if head in self._preferred:
            return self._in_order_of_preference(firsts)
        found = [None if nullable else self._terminals.words(first) for first, nullable in firsts]
        deeper = self._deeper(head) if head in self._sets.conflicts else {}
        for index, words in deeper.items():
            if found[index] is not None:
                named = (tuple(map(self._terminals.name_of_token, word)) for word in words)
                found[index] = sorted(named, key=lambda word: [(t is None, t) for t in word])
        if deeper or None in found[:-1]:
            self._refusals.check_unordered(head)
        return found

    def _in_order_of_preference(self, firsts: Sequence[tuple[int, bool]]) -> list[Words]:
        """An alternative that is never taken has no words."""
        found: list[Words] = []
        claimed = 0
        for first, nullable in firsts:
            is_default = nullable and None not in found
            found.append(None if is_default else self._terminals.words(first & ~claimed))
            claimed |= first
        return found

    def _deeper(self, head: int) -> dict[int, list[Word]]:
        """The selectors of the alternatives that one token does not tell from the others."""
        number, max_k = self._matcher.grammar.number[head], self._refusals.max_k
        strong = LookaheadSearch(self._matcher, number, self._budget, strong=True)
        try:
            if (k := strong.least_k(tuple(strong.bodies), max_k)) is not None:
                return strong.selectors(k)
            full = LookaheadSearch(self._matcher, number, self._budget)
            raise self._refusals.conflict(head, self._matcher.grammar, strong, full)
        except OutOfBudget:
            raise self._refusals.unknown(head) from None

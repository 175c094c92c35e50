"""Why a token is in a FIRST or FOLLOW set: a shortest chain of the rules that put it there."""

import sys
from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from grammar_ls.analysis.budget import Budget, OutOfBudget
from grammar_ls.analysis.derivations.shortest import shortest_derivations
from grammar_ls.analysis.derivations.trees import Expansion
from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.cfg import END, Production

WHY_STEPS = 1_000_000


class Reason(NamedTuple):
    """One step of a chain. It is about the symbol at `position` in an alternative.

    - `begins`: the alternative can begin with that symbol, so FIRST(nonterminal) has its FIRST.
    - `precedes`: the symbol at `follower` can come right after it, so its FOLLOW has that FIRST.
    - `ends`: the alternative can end with it, so its FOLLOW has FOLLOW(nonterminal).
    - `start`: the end of input follows this start symbol. Alternative and position are None.

    Any symbols passed over are nullable. The nonterminal may be a helper.
    """

    nonterminal: int
    alternative: int | None
    position: int | None
    reason: Literal["begins", "precedes", "ends", "start"]
    follower: int | None = None


class _Fact(NamedTuple):
    """The token is in the FIRST or FOLLOW set of a symbol."""

    in_follow: bool
    symbol: int


def why_member(
    sets: Sets, in_follow: bool, nonterminal: int, terminal: int, budget: Budget
) -> list[Reason] | None:
    """The chain down to the terminal. [] if it is no member, None if that is unknown.

    For FOLLOW it is some `ends`, then `start`, or `precedes` and some `begins`.
    """
    return _Tracer(sets, terminal, budget).chain(_Fact(in_follow, nonterminal))


def why_nullable(sets: Sets, nonterminal: int) -> list[Expansion]:
    """The productions of a smallest derivation of ε, each once, from the top. [] if none."""
    empties: dict[int, dict[int, Production]] = {}
    pending = [nonterminal] * sets.nullable[nonterminal]
    for head in pending:
        if head not in empties:
            bodies = enumerate(sets.cfg.alternatives[head])
            empties[head] = {index: body for index, body in bodies if sets.first_of(body)[1]}
            pending += (symbol for body in empties[head].values() for symbol in body)
    best = shortest_derivations(empties.items(), Budget(sys.maxsize))
    chosen: dict[int, int] = {}
    pending = pending[:1]
    for head in pending:
        if head not in chosen:
            chosen[head] = best[head].alternative
            pending += empties[head][chosen[head]]
    return list(chosen.items())


class _Tracer:
    def __init__(self, sets: Sets, terminal: int, budget: Budget) -> None:
        self._sets, self._terminal, self._budget = sets, terminal, budget
        self._places: dict[int, dict[int, list[tuple[int, int]]]] = {}

    def chain(self, question: _Fact) -> list[Reason] | None:
        """Search breadth first, through true facts only."""
        axiom = _Fact(False, self._terminal)
        came_from: dict[_Fact, tuple[Reason, _Fact] | None] = {question: None}
        pending = [question] if self._holds(question) else []
        try:
            for fact in pending:
                causes = self._of_follow if fact.in_follow else self._of_first
                for reason, cause in causes(fact.symbol):
                    if cause not in came_from and self._holds(cause):
                        came_from[cause] = reason, fact
                        pending.append(cause)
                        if cause == axiom:
                            chain = []
                            while step := came_from[cause]:
                                reason, cause = step
                                chain.append(reason)
                            return chain[::-1]
        except OutOfBudget:
            return None
        return []

    def _holds(self, fact: _Fact) -> bool:
        if fact.symbol < 0:
            return fact.symbol == self._terminal
        table = self._sets.follow if fact.in_follow else self._sets.first
        return bool(table[fact.symbol] >> ~self._terminal & 1)

    def _of_first(self, head: int) -> Iterator[tuple[Reason, _Fact]]:
        for index, body in enumerate(self._sets.cfg.alternatives[head]):
            for position, symbol in enumerate(body):
                self._budget.spend()
                yield Reason(head, index, position, "begins"), _Fact(False, symbol)
                if symbol < 0 or not self._sets.nullable[symbol]:
                    break

    def _of_follow(self, symbol: int) -> Iterator[tuple[Reason, _Fact]]:
        cfg = self._sets.cfg
        if symbol in cfg.starts:
            yield Reason(symbol, None, None, "start"), _Fact(False, END)
        for head in sorted(cfg.links.users[symbol], key=cfg.rank):
            if cfg.links.reachable[symbol] and not cfg.links.reachable[head]:
                continue
            for index, position in self._places_in(head)[symbol]:
                body = cfg.alternatives[head][index]
                for follower in range(position + 1, len(body)):
                    self._budget.spend()
                    after = body[follower]
                    yield Reason(head, index, position, "precedes", follower), _Fact(False, after)
                    if after < 0 or not self._sets.nullable[after]:
                        break
                else:
                    self._budget.spend()
                    yield Reason(head, index, position, "ends"), _Fact(True, head)

    def _places_in(self, head: int) -> dict[int, list[tuple[int, int]]]:
        """Where each symbol stands in a rule, so that a wide rule is only read once."""
        if head not in self._places:
            places = self._places[head] = defaultdict(list)
            for index, body in enumerate(self._sets.cfg.alternatives[head]):
                self._budget.spend(1 + len(body))
                for position, symbol in enumerate(body):
                    places[symbol].append((index, position))
        return self._places[head]

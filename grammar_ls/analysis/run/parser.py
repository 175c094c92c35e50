"""Parse an input with the LL(k) parser at the least k that works, or else with Earley's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from grammar_ls.analysis.budget import Budget, Checkpoint, OutOfBudget, uninterrupted
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.derivations.trees import ParseTree
from grammar_ls.analysis.ll.clashes import LookaheadSearch
from grammar_ls.analysis.ll.matcher import Matcher
from grammar_ls.analysis.run.earley import Earley
from grammar_ls.analysis.run.predictive import Predictive, Step
from grammar_ls.analysis.run.splitting import Piece, Splitter, Stuck
from grammar_ls.analysis.sets import Sets

PARSE_STEPS = 3_000_000
_STEPS_TO_CHOOSE = 1_000_000


@dataclass(frozen=True)
class Obstacle:
    """Why the LL(k) parser cannot be used. With `unknown`, the search for k ran out of budget."""

    kind: Literal["left-recursion", "conflict", "unknown"]
    nonterminal: int  # May be a helper.
    alternatives: tuple[int, ...] = ()  # For a conflict, some that clash at the largest k.


@dataclass(frozen=True)
class Rejection:
    position: int  # The first token that cannot go on from those before it.
    found: Piece | None  # That token, which may match no terminal. None is the end of input.
    expected: tuple[str | None, ...]  # By name. None, the end of input, is last.


@dataclass(frozen=True)
class Parse:
    accepted: bool | None  # None if the budget ran out.
    start: int
    k: int | None  # None if Earley's parser ran, because of the obstacle.
    obstacle: Obstacle | None
    pieces: Sequence[Piece] = ()
    steps: Sequence[Step] = ()  # Only the LL(k) parser has them.
    tree: ParseTree | None = None  # With its helpers.
    rejection: Rejection | None = None


class Parser:
    """A parser for one start symbol. Only the rules that it derives matter."""

    def __init__(
        self, sets: Sets, start: int, max_k: int = 4, checkpoint: Checkpoint = uninterrupted
    ) -> None:
        self.start, self._checkpoint = start, checkpoint
        self._grammar = grammar = Canonical(sets, checkpoint, starts=[start])
        self._splitter = Splitter(grammar.alphabet)
        self._earley = Earley(grammar)
        matcher = Matcher(grammar)
        found = _lookaheads(sets, matcher, max_k, Budget(_STEPS_TO_CHOOSE, checkpoint))
        self.obstacle = found if isinstance(found, Obstacle) else None
        self._predictive = None if isinstance(found, Obstacle) else Predictive(matcher, found)
        self.k = self._predictive.k if self._predictive else None

    def parse(self, text: str, steps: int = PARSE_STEPS) -> Parse:
        """Where spaces can be read in several ways, any reading that is accepted counts."""
        budget = Budget(steps, self._checkpoint)
        results = []
        try:
            for pieces in self._splitter.readings(text, budget):
                results.append(self._run(pieces, budget))
                if results[-1].accepted:
                    break
        except OutOfBudget:
            results.append(Parse(None, self.start, self.k, self.obstacle))
        return max(results, key=_progress)

    def _run(self, pieces: Sequence[Piece], budget: Budget) -> Parse:
        result = Parse(False, self.start, self.k, self.obstacle, pieces)
        if self._predictive:
            outcome, steps = self._predictive.parse(pieces, budget)
            result = replace(result, steps=steps)
        else:
            outcome = self._earley.parse(pieces, budget)
        if isinstance(outcome, Stuck):
            found = pieces[outcome.position] if outcome.position < len(pieces) else None
            expected = self._grammar.alphabet.described(outcome.expected)
            return replace(result, rejection=Rejection(outcome.position, found, expected))
        return replace(result, accepted=True, tree=outcome)


def parse(sets: Sets, text: str, max_k: int = 4, checkpoint: Checkpoint = uninterrupted) -> Parse:
    """Parse from the first start symbol that accepts, or else the one that gets furthest.

    The grammar must have a start symbol. For many inputs, keep a `Parser` for each.
    """
    results = []
    for start in sets.cfg.starts:
        results.append(Parser(sets, start, max_k, checkpoint).parse(text))
        if results[-1].accepted:
            break
    return max(results, key=_progress)


def _progress(result: Parse) -> tuple[int, int]:
    """Acceptance is best. A rejection only stands if no other attempt is undecided."""
    if result.rejection is None:
        return 2 if result.accepted else 1, 0
    found = result.rejection.found
    return (0, found.start) if found else (0, 1 << 62)


def _lookaheads(
    sets: Sets, matcher: Matcher, max_k: int, budget: Budget
) -> dict[int, int] | Obstacle:
    """The k of each decision that needs more than one token, or the obstacle nearest the start."""
    grammar = matcher.grammar
    for original in grammar.original:
        if original in sets.left_recursive:
            return Obstacle("left-recursion", original)
    # FOLLOW sets, and so the known conflicts, only hold for the grammar's own start symbols.
    conflicts_are_known = grammar.original[0] in sets.cfg.starts
    lookaheads = {}
    for head, original in enumerate(grammar.original):
        if conflicts_are_known and original not in sets.conflicts:
            continue
        decision = LookaheadSearch(matcher, head, budget)
        try:
            k = decision.least_k(tuple(grammar.bodies[head]), max_k)
            if k is None:
                return Obstacle("conflict", original, decision.conflicts(max_k)[0])
        except OutOfBudget:
            return Obstacle("unknown", original)
        if k > 1:
            lookaheads[head] = k
    return lookaheads

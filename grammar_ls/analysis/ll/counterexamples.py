"""An input on which a decision conflicts, and how each alternative would go on from there."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count

from grammar_ls.analysis.alphabet import END_TOKEN, Word, lowest
from grammar_ls.analysis.budget import Budget, OutOfBudget
from grammar_ls.analysis.derivations.shortest import Shortest
from grammar_ls.analysis.ll.clashes import Alternatives, LookaheadSearch, needs_of
from grammar_ls.analysis.ll.following import Found, climb
from grammar_ls.analysis.ll.matcher import Matcher, offsets
from grammar_ls.grammar.cfg import Production
from grammar_ls.grammar.graph import unrolled

# The symbols left over at each level of a descent: `body[position:]`, innermost first.
_Leftovers = tuple[Production, int, "_Leftovers"] | None


@dataclass(frozen=True)
class Counterexample:
    prefix: tuple[str, ...]  # The input before the decision.
    lookahead: tuple[str | None, ...]  # Up to k tokens. None is the end of input.
    # For each alternative that this lookahead predicts here (two at least), the shortest rest of
    # a sentence in this context. It starts with the lookahead.
    continuations: Mapping[int, tuple[str, ...]]
    root: int  # The start symbol of those sentences, or a root of the unreachable rules.


def find_example(
    matcher: Matcher, shortest: Shortest, head: int, group: Alternatives, k: int, budget: Budget
) -> Counterexample | None:
    grammar = matcher.grammar
    # Half of the steps are kept for spelling out what the search finds.
    search = Budget(budget.left // 2, budget.checkpoint)
    best = _nearest_clash(LookaheadSearch(matcher, head, search), shortest, group, k)
    if best is None:
        return None
    word, found = best
    uses = unrolled(found.trail)
    uses += shortest.by_prefix.above(uses[-1].head if uses else head, budget)
    before = [symbol for use in reversed(uses) for symbol in use.body[: use.position]]
    after = tuple(symbol for use in uses for symbol in use.body[use.position + 1 :])
    bodies = {index: grammar.bodies[head][index] for index in group}
    word = (*word, _plainest(shortest, bodies, len(word), found.tokens, budget))

    continuations = {}
    for index, body in bodies.items():
        budget.spend(1 + len(after) // 64)
        rest = _shortest_rest(matcher, shortest, body + after, word, budget)
        if rest is not None:
            continuations[index] = grammar.alphabet.texts(word) + rest
    lookahead = (*grammar.alphabet.texts(word), *[None] * (word[-1] == END_TOKEN))
    root = grammar.original[uses[-1].head if uses else head]
    return Counterexample(shortest.spell(before, budget), lookahead, continuations, root)


def _nearest_clash(
    decision: LookaheadSearch, shortest: Shortest, group: Alternatives, k: int
) -> tuple[Word, Found] | None:
    """The clash with the shortest prefix; if the steps run out, the shortest seen until then."""
    matcher, head, budget = decision.matcher, decision.head, decision.budget
    guide = shortest.by_prefix

    def stems() -> Iterator[tuple[Word, Alternatives, int]]:
        """The lookaheads without their last token, and what that token may be."""
        if k == 1:
            yield (), group, ~0
            return
        for word, clashing in decision.clashes(group, k - 1):
            if word[-1] == END_TOKEN:
                yield word[:-1], clashing, 1 << END_TOKEN
            elif len(word) == k - 1:
                yield word, clashing, ~0

    best = None
    with suppress(OutOfBudget):
        for word, clashing, allowed in stems():
            ways = needs_of(decision.matches(word, clashing), budget)
            needs = [need._replace(tokens=need.tokens & allowed) for need, _ in ways]
            found = next(climb(matcher, head, word, needs, budget, guide), None)
            if found and (best is None or found.cost < best[1].cost):
                best = word, found
                if found.cost == guide.cost[head]:
                    break
    return best


def _plainest(
    shortest: Shortest, bodies: Mapping[int, Production], offset: int, tokens: int, budget: Budget
) -> int:
    """Choose a token: one of an alternative's shortest sentence makes for a short example."""
    grammar = shortest.grammar
    for body in bodies.values():
        pending, skipped = list(body[::-1]), 0
        while pending and tokens & tokens - 1:
            budget.spend()
            symbol = pending.pop()
            if skipped + shortest.length[symbol] <= offset:
                skipped += shortest.length[symbol]
            elif symbol >= 0:
                pending += grammar.bodies[symbol][shortest.best[symbol].alternative][::-1]
            elif grammar.first[symbol] & tokens:
                return lowest(grammar.first[symbol] & tokens)
            else:
                break
    return lowest(tokens)


def _shortest_rest(
    matcher: Matcher, shortest: Shortest, symbols: Production, word: Word, budget: Budget
) -> tuple[str, ...] | None:
    """What comes after `word` in the shortest text of the symbols that starts with it.

    This is a shortest path down to the terminal that matches the last token of the word. What is
    left of each body on the way is derived as shortly as it can be.
    """
    if word[-1] == END_TOKEN:
        return () if matcher.string(symbols, word[:-1], budget)[0] >> len(word) - 1 else None
    grammar, length = matcher.grammar, shortest.length
    queue: list[tuple[int, int, int, int, int, _Leftovers]] = []
    newest_first = count(0, -1)

    def enter(body: Production, offset: int, cost: int, outer: _Leftovers) -> None:
        starts, cost = [offset], cost + shortest.length_of(body)
        for position, symbol in enumerate(body):
            cost -= length[symbol]
            ends = 0
            for start in starts:
                budget.spend()
                if grammar.first[symbol] >> word[start] & 1:
                    bound = cost + max(start + length[symbol], len(word))
                    leftovers = body, position + 1, outer
                    heappush(queue, (bound, next(newest_first), symbol, start, cost, leftovers))
                if start + length[symbol] < len(word):
                    ends |= matcher.symbol(symbol, word[start:-1], budget)[0] << start
            if not ends:
                break
            starts = offsets(ends)

    enter(symbols, 0, 0, None)
    entered = set()
    while queue:
        budget.spend()
        _, _, symbol, offset, cost, leftovers = heappop(queue)
        if symbol < 0 and offset == len(word) - 1:
            rest: list[int] = []
            while leftovers is not None:
                body, position, leftovers = leftovers
                rest += body[position:]
            return shortest.spell(rest, budget)
        if symbol >= 0 and (symbol, offset) not in entered:
            entered.add((symbol, offset))
            for index in reversed(grammar.starting_with(symbol, word[offset])):
                enter(grammar.bodies[symbol][index], offset, cost, leftovers)
    return None

"""FOLLOW_k on demand: climb from a nonterminal through its uses, matching the rest of a word.

Two alternatives that have matched different amounts of the word climb together, through the same
uses. That is what makes follow sets local, without ever listing one.
"""

from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from itertools import count, islice
from typing import NamedTuple

from grammar_ls.analysis.alphabet import END_TOKEN, Word
from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.canonical import Use
from grammar_ls.analysis.derivations.shortest import Contexts
from grammar_ls.analysis.ll.matcher import Matcher, offsets

DONE = -1  # In place of an offset: the whole word and one more token are matched.

Trail = tuple[Use, "Trail"] | None  # The uses climbed so far, outermost first.


class Need(NamedTuple):
    """What two alternatives ask of their context, in order to clash on a word and one more token.

    Each needs the word from its offset on, and then one of `tokens`. `offset` is the larger.
    """

    offset: int
    other_offset: int
    tokens: int


class Found(NamedTuple):
    tokens: int  # The tokens that can follow the word, and were not found before.
    cost: int
    trail: Trail


def climb(
    matcher: Matcher,
    head: int,
    word: Word,
    needs: Iterable[Need],
    budget: Budget,
    guide: Contexts | None = None,
) -> Iterator[Found]:
    """Find the contexts of `head` that meet any of the needs, lazily.

    With a guide they come cheapest first, each with its whole trail. Without, only tokens count.
    """
    grammar, size = matcher.grammar, len(word)
    follow = grammar.follow
    queue: list[tuple[int, int, int, int, int, int, int, Trail]] = []
    order = count()
    tried: dict[tuple[int, int, int], int] = {}
    found = 0

    def push(node: int, one: int, other: int, tokens: int, cost: int, trail: Trail) -> None:
        if one <= other:
            one, other = other, DONE if one == other else one
        for offset in one, other:
            if offset == size:
                tokens &= follow[node]
            elif offset != DONE and not follow[node] >> word[offset] & 1:
                return
        if tokens & ~tried.get((node, one, other), 0):
            if guide is None and one == size and other == DONE:
                one = DONE  # FOLLOW has already given the answer.
            priority = 2 * (cost + guide.cost[node] if guide else 0) + (one != DONE)
            heappush(queue, (priority, next(order), node, one, other, tokens, cost, trail))

    for need in needs:
        push(head, *need, 0, None)
    while queue:
        budget.spend()
        priority, _, node, one, other, tokens, cost, trail = heappop(queue)
        before = tried.get((node, one, other), 0)
        tokens &= ~(found | before)
        if not tokens:
            continue
        if one == DONE:
            found |= tokens
            yield Found(tokens, priority // 2, trail)
            continue
        tried[node, one, other] = before | tokens
        if one == size and other == DONE and node in grammar.roots:
            push(node, DONE, DONE, tokens & 1 << END_TOKEN, cost, trail)
        for use in grammar.uses[node]:
            budget.spend(1 + (use.position >> 6))
            ways = _ways(matcher, use, word, one, tokens, budget)
            if not ways:
                continue
            other_ways = _ways(matcher, use, word, other, tokens, budget)
            further = cost + guide.weight(use) if guide else 0
            for offset, mask in ways:
                for other_offset, other_mask in other_ways:
                    push(use.head, offset, other_offset, mask & other_mask, further, (use, trail))


def _ways(
    matcher: Matcher, use: Use, word: Word, offset: int, tokens: int, budget: Budget
) -> list[tuple[int, int]]:
    """The offsets that the symbols after a use can reach, each with the tokens still possible."""
    if offset == DONE or use.position + 1 == len(use.body):
        return [(offset, tokens)]
    ends, beyond = matcher.string(islice(use.body, use.position + 1, None), word, budget, offset)
    ways = [(end, tokens) for end in offsets(ends)] if ends else []
    if beyond & tokens:
        ways.append((DONE, beyond & tokens))
    return ways

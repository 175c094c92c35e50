"""LL(k) for one decision: a depth-first search for lookahead that predicts several alternatives.

Only words that still clash are made longer, so a real conflict is found after a few steps down,
and a resolved one costs as much as its clashing prefixes. As in FIRST and FOLLOW, lookahead is
read off sentential forms, whether or not the rest of the form derives a sentence.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import combinations

from grammar_ls.analysis.alphabet import ANY_TOKEN, END_TOKEN, Word
from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.ll.following import DONE, Need, climb
from grammar_ls.analysis.ll.matcher import Match, Matcher, offsets
from grammar_ls.grammar.incremental import bits_of

Alternatives = tuple[int, ...]  # Indexes of alternatives, in order.


class LookaheadSearch:
    """The alternatives of one nonterminal of a `Canonical` grammar."""

    def __init__(
        self, matcher: Matcher, head: int, budget: Budget, *, strong: bool = False
    ) -> None:
        self.matcher, self.head, self.budget, self.strong = matcher, head, budget, strong
        self.bodies = matcher.grammar.bodies[head]

    def least_k(self, group: Alternatives, max_k: int) -> int | None:
        """The least lookahead that tells the alternatives apart, or None if `max_k` does not."""
        if len(self._nullable(group)) > 1:
            return None
        longest = 0
        for word, _ in self.clashes(group, max_k):
            if len(word) == max_k or word[-1] == END_TOKEN:
                return None
            longest = max(longest, len(word))
        return longest + 1

    def conflicts(self, k: int) -> list[Alternatives]:
        """The connected components of "clashes with" among the alternatives."""
        leaders = {index: index for index in self.bodies}

        def leader(index: int) -> int:
            while leaders[index] != index:
                leaders[index] = leaders[leaders[index]]
                index = leaders[index]
            return index

        def join(group: Alternatives) -> None:
            for index in group:
                self.budget.spend()
                leaders[leader(index)] = leader(group[0])

        def is_joined(group: Alternatives) -> bool:
            return len(set(map(leader, group))) < 2

        join(self._nullable(self.bodies))
        for word, group in self.clashes(tuple(self.bodies), k, is_joined):
            if len(word) == k or word[-1] == END_TOKEN:
                join(group)
        groups = defaultdict(list)
        for index in self.bodies:
            groups[leader(index)].append(index)
        return [tuple(group) for group in groups.values() if len(group) > 1]

    def _nullable(self, group: Iterable[int]) -> Alternatives:
        """Nullable alternatives clash with each other even where nothing can follow."""
        bodies = self.bodies
        return tuple(i for i in group if self.matcher.string(bodies[i], (), self.budget)[0])

    def clashes(
        self,
        group: Alternatives,
        k: int,
        is_known: Callable[[Alternatives], bool] = lambda _: False,
    ) -> Iterator[tuple[Word, Alternatives]]:
        """Each word of up to k tokens on which some of the alternatives clash, prefixes first."""
        path: list[tuple[Word, Alternatives, Iterator[tuple[int, Alternatives]]]]
        path = [((), group, self._next_clashes((), group))]
        while path:
            word, group, clashes = path[-1]
            clash = None if word and is_known(group) else next(clashes, None)
            if clash is None:
                path.pop()
                continue
            token, group = clash
            self.budget.spend(len(group))
            word = (*word, token)
            yield word, group
            if len(word) < k and token != END_TOKEN:
                path.append((word, group, self._next_clashes(word, group)))

    def selectors(self, k: int) -> dict[int, list[Word]]:
        """The shortest words that predict only one alternative, for those that clash on a token.

        This is a row of the strong LL(k) table, if k tokens are enough, without all of FOLLOW_k.
        """
        everything = tuple(self.bodies)
        found: dict[int, list[Word]] = defaultdict(list)
        clashing: set[int] = set()
        for word, group in [((), everything), *self.clashes(everything, k)]:
            clashing.update(group if word else ())
            matches = self._with_any_context(word, self.matches(word, group))
            once = twice = 0
            for _, beyond in matches.values():
                twice |= once & beyond
                once |= beyond
            for index, (_, beyond) in matches.items():
                self.budget.spend((beyond & ~twice).bit_count())
                found[index] += ((*word, token) for token in bits_of(beyond & ~twice))
        return {index: found[index] for index in sorted(clashing)}

    def matches(self, word: Word, group: Alternatives) -> dict[int, Match]:
        return {i: self.matcher.string(self.bodies[i], word, self.budget) for i in group}

    def _next_clashes(self, word: Word, group: Alternatives) -> Iterator[tuple[int, Alternatives]]:
        matches = self.matches(word, group)
        if self.strong:
            matches = self._with_any_context(word, matches)
        for need, ended in needs_of(matches, self.budget):
            for found in climb(self.matcher, self.head, word, [need], self.budget):
                going_on = defaultdict(list)
                if need.other_offset == DONE:
                    for index, (_, beyond) in matches.items():
                        self.budget.spend()
                        for token in bits_of(beyond & found.tokens):
                            going_on[token].append(index)
                        self.budget.spend((beyond & found.tokens).bit_count() >> 3)
                for token in bits_of(found.tokens):
                    yield token, tuple(sorted({*ended, *going_on.get(token, ())}))

    def _with_any_context(self, word: Word, matches: Mapping[int, Match]) -> dict[int, Match]:
        """Let each alternative go on in a context of its own, as strong LL(k) does."""
        following: dict[int, int] = {}
        extended = {}
        for index, (ends, beyond) in matches.items():
            for offset in offsets(ends):
                if offset not in following:
                    need = Need(offset, DONE, ANY_TOKEN)
                    finds = climb(self.matcher, self.head, word, [need], self.budget)
                    following[offset] = sum(found.tokens for found in finds)
                beyond |= following[offset]
            extended[index] = 0, beyond
        return extended


def needs_of(matches: Mapping[int, Match], budget: Budget) -> Iterator[tuple[Need, list[int]]]:
    """The ways for two alternatives to clash, each with those that end within the word.

    Alternatives that end at the same offset fare alike, so this is not quadratic in their number.
    """
    once = twice = 0
    ending: dict[int, list[int]] = defaultdict(list)
    for index, (ends, beyond) in matches.items():
        budget.spend()
        twice |= once & beyond
        once |= beyond
        for offset in offsets(ends):
            ending[offset].append(index)
    if twice:
        yield Need(DONE, DONE, twice), []
    for offset, ended in ending.items():
        clashing = ANY_TOKEN if len(ended) > 1 else twice | once & ~matches[ended[0]][1]
        if clashing:
            yield Need(offset, DONE, clashing), ended
    for low, high in combinations(sorted(ending), 2):
        ended = sorted({*ending[low], *ending[high]})
        if len(ended) > 1:
            yield Need(high, low, ANY_TOKEN), ended

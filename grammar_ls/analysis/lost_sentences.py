"""Looks for a sentence that a preference loses, as greed loses `a` in `s → a? a`.

It makes sentences in which a losing alternative is taken, in random contexts, and parses each with
the preference. That none is lost proves nothing.
"""

import random
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import cycle, islice
from typing import NamedTuple

from grammar_ls.analysis.alphabet import END_TOKEN, Word
from grammar_ls.analysis.budget import Budget, Checkpoint, OutOfBudget
from grammar_ls.analysis.canonical import Canonical, Use
from grammar_ls.analysis.derivations.shortest import Shortest, derived_terminals
from grammar_ls.analysis.run.backtracking import Backtracking
from grammar_ls.analysis.run.earley import Earley
from grammar_ls.analysis.run.inputs import END, lookahead_of
from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.cfg import Production
from grammar_ls.grammar.graph import unrolled
from grammar_ls.grammar.incremental import bits_of

_SAMPLES = 120  # For one decision.
_STEPS_TO_MAKE, _STEPS_TO_PARSE = 3000, 30_000  # One sentence.
_MAX_TOKENS = 60

_Trail = tuple[Use, "_Trail"] | None


class _Loser(NamedTuple):
    """An alternative that a preference passes over before a token."""

    alternative: int
    token: int
    is_empty: bool  # It would derive ε, so the token would follow it.


def _narrowed_tokens(whole: Canonical, part: Canonical) -> dict[int, int]:
    """For each token of a grammar that a part of it has too, the number that it has there."""

    def terminals_by_token(grammar: Canonical) -> dict[int, frozenset[int]]:
        found = defaultdict(list)
        for terminal, tokens in zip(
            grammar.original_terminals, grammar.alphabet.matches, strict=True
        ):
            for token in bits_of(tokens) if terminal in part.number else ():
                found[token].append(terminal)
        return {token: frozenset(terminals) for token, terminals in found.items()}

    numbers = {terminals: token for token, terminals in terminals_by_token(part).items()}
    return {t: numbers[each] for t, each in terminals_by_token(whole).items() if each in numbers}


def _terminals_of(grammar: Canonical, token: int) -> int:
    """The set of those that match a token, in the numbers of the `Cfg`."""
    pairs = zip(grammar.original_terminals, grammar.alphabet.matches, strict=True)
    return sum(1 << ~terminal for terminal, tokens in pairs if tokens >> token & 1)


class LossSearch:
    def __init__(self, sets: Sets, checkpoint: Checkpoint) -> None:
        self._sets, self._checkpoint = sets, checkpoint
        self._grammar = Canonical(sets, checkpoint, starts=sets.cfg.starts, productive_only=True)
        # Sentences come from the productive part, but an alternative that has none can still win.
        self._whole = Canonical(sets, checkpoint, starts=sets.cfg.starts)
        self._narrowed = _narrowed_tokens(self._whole, self._grammar)
        # Of the tokens that the productive part takes for one, that of most terminals stands in.
        matches = self._whole.alphabet.matches
        by_terminals = sorted(self._narrowed, key=lambda t: (sum(m >> t & 1 for m in matches), -t))
        self._widened = {self._narrowed[token]: token for token in by_terminals}
        self._shortest = Shortest(self._grammar)
        self._lookahead = cache(partial(lookahead_of, self._whole.alphabet))
        self._terminals = cache(partial(_terminals_of, self._whole))
        self._made: dict[tuple[int, bool], list[Word]] = {}
        self._rng, self._budget, self._freedom = random.Random(0), Budget(0), 0

    def lost(
        self, heads: Iterable[int], first: Collection[int], longest: Collection[int]
    ) -> tuple[str, ...] | None:
        """A sentence that may take a losing alternative of one of `heads`, and has no other way.

        `first` and `longest` are the decisions with each preference.
        """
        grammar, whole = self._grammar, self._whole
        accepts = self._recognizer(first, longest)
        for head in sorted(grammar.number[head] for head in heads if head in grammar.number):
            for word in self._samples(head, any_can_lose=grammar.original[head] in longest):
                with suppress(OutOfBudget):
                    if not accepts(word, Budget(_STEPS_TO_PARSE, self._checkpoint)):
                        return whole.alphabet.texts(word)
        return None

    def _recognizer(
        self, first: Collection[int], longest: Collection[int]
    ) -> Callable[[Word, Budget], bool]:
        """Only Earley's parser can take left recursion, and only the other can backtrack."""
        if not longest:
            earley = Earley(self._whole, first)
            return lambda word, budget: earley.accepts([*map(self._lookahead, word), END], budget)
        parser, starts = Backtracking(self._sets, first, longest), self._sets.cfg.starts
        return lambda word, budget: parser.accepts(starts, map(self._terminals, word), budget)

    def _samples(self, head: int, *, any_can_lose: bool) -> list[Word]:
        if (head, any_can_lose) not in self._made:
            self._rng.seed(0)
            words = dict.fromkeys(self._sentences(head, self._viable_losers(head, any_can_lose)))
            self._made[head, any_can_lose] = [tuple(self._widened[t] for t in w) for w in words]
        return self._made[head, any_can_lose]

    def _viable_losers(self, head: int, any_can_lose: bool) -> list[_Loser]:
        """Those that some sentence takes, in the numbers of the productive part."""
        grammar, found = self._grammar, []
        losers = self._losers(self._whole.number[grammar.original[head]], any_can_lose)
        for index, wide, is_empty in losers:
            if index in grammar.bodies[head] and (token := self._narrowed.get(wide)) is not None:
                first, _ = grammar.first_of(grammar.bodies[head][index])
                if (grammar.follow[head] if is_empty else first) >> token & 1:
                    found.append(_Loser(index, token, is_empty))
        return found

    def _losers(self, head: int, any_can_lose: bool) -> list[_Loser]:
        """The first alternative to start with a token wins, unless `any_can_lose`."""
        grammar, found = self._whole, []
        firsts = {index: grammar.first_of(body) for index, body in grammar.bodies[head].items()}
        claimed = contested = 0
        for index, (first, _) in firsts.items():
            found += [_Loser(index, token, False) for token in bits_of(first & claimed)]
            contested |= first & claimed
            claimed |= first
        following = claimed & grammar.follow[head] if grammar.nullable[head] else 0
        if any_can_lose:
            found = [
                _Loser(index, token, False)
                for index, (first, _) in firsts.items()
                for token in bits_of(first & (contested | following))
            ]
        for index in (index for index, (_, nullable) in firsts.items() if nullable):
            found += [_Loser(index, token, True) for token in bits_of(following)]
        return found

    def _sentences(self, head: int, losers: list[_Loser]) -> Iterator[Word]:
        """The shortest come first."""
        self._rng.shuffle(losers)
        for number, (index, token, is_empty) in enumerate(islice(cycle(losers), _SAMPLES)):
            self._budget, self._freedom = Budget(_STEPS_TO_MAKE, self._checkpoint), number // 5
            try:
                if is_empty:
                    before, after, top = self._followed_by(head, token)
                else:
                    body = self._grammar.bodies[head][index]
                    before, after, top = [], self._starting(body, token), head
                for use in self._context(top):
                    before[:0] = self._any(use.body[: use.position])
                    after += self._any(use.body[use.position + 1 :])
            except OutOfBudget:
                continue
            if len(before) + len(after) <= _MAX_TOKENS or not number:
                yield (*before, *after)

    def _is_free(self) -> bool:
        """Whether to choose at random once more, or else to take the shortest way."""
        self._budget.spend()
        is_free = self._freedom > 0 and self._rng.random() < 0.6
        self._freedom -= is_free
        return is_free

    def _context(self, head: int) -> list[Use]:
        uses = []
        while self._grammar.uses[head] and self._is_free():
            uses.append(self._rng.choice(self._grammar.uses[head]))
            head = uses[-1].head
        return uses + self._shortest.by_sentence.above(head, self._budget)

    def _any(self, symbols: Sequence[int]) -> list[int]:
        first, terminals = self._grammar.first, derived_terminals(symbols, self._any_body)
        return [self._rng.choice(list(bits_of(first[terminal]))) for terminal in terminals]

    def _any_body(self, head: int) -> Production:
        bodies, index = self._grammar.bodies[head], self._shortest.best[head].alternative
        if len(bodies) > 1 and self._is_free():
            index = self._rng.choice(list(bodies))
        self._budget.spend()
        return bodies[index]

    def _starting(self, symbols: Sequence[int], token: int) -> list[int]:
        grammar, rest = self._grammar, list[int]()
        while True:
            self._budget.spend(len(symbols))
            stop = next((i for i, s in enumerate(symbols) if not grammar.nullable[s]), len(symbols))
            places = [i for i, s in enumerate(symbols[: stop + 1]) if grammar.first[s] >> token & 1]
            at = self._rng.choice(places)
            rest[:0] = symbols[at + 1 :]
            if symbols[at] < 0:
                return [token, *self._any(rest)]
            head = symbols[at]
            symbols = grammar.bodies[head][self._rng.choice(grammar.starting_with(head, token))]

    def _followed_by(self, head: int, token: int) -> tuple[list[int], list[int], int]:
        """The tokens around an empty `head` that the token follows, and what derives them all."""
        assert token != END_TOKEN
        grammar, seen, found = self._grammar, {head}, []
        pending: list[tuple[int, _Trail]] = [(head, None)]
        for symbol, trail in pending:
            for use in grammar.uses[symbol]:
                grammar.unlimited.spend()
                first, nullable = grammar.first_of(use.body, use.position + 1)
                if first >> token & 1:
                    found.append((use, trail))
                if nullable and use.head not in seen and grammar.follow[use.head] >> token & 1:
                    seen.add(use.head)
                    pending.append((use.head, (use, trail)))
        uses = unrolled(self._rng.choice(found) if self._freedom else found[0])
        before = [s for use in reversed(uses) for s in use.body[: use.position]]
        after = self._starting(uses[-1].body[uses[-1].position + 1 :], token)
        return self._any(before), after, uses[-1].head

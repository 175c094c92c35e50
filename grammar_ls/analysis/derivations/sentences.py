"""Sentences of a grammar: the shortest of one rule, the shortest few, and random ones."""

import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count, islice

from grammar_ls.analysis.alphabet import sample
from grammar_ls.analysis.budget import Budget, OutOfBudget
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.derivations.shortest import (
    Shortest,
    derived_terminals,
    shortest_derivations,
)
from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.cfg import Production, Terminal
from grammar_ls.grammar.tokens.automata import examples_of
from grammar_ls.ranges import characters

Sentence = tuple[str, ...]

SENTENCE_STEPS = 3_000_000

_HOVER_STEPS = 8_000
_MAX_REPEATS = 30
_RANDOM_TOKENS = 8
_RANDOM_CHARACTERS = 95  # The most readable of a class: no more than printable ASCII has.


@dataclass(frozen=True)
class Sentences:
    sentences: list[Sentence]
    # The budget ran out. Otherwise, a list shorter than was asked for is the whole language.
    is_cut: bool = False


def shortest_sentence(sets: Sets, nonterminal: int) -> Sentence | None:
    """None if the nonterminal is unproductive, or the budget ran out. Only near rules are read."""
    if not sets.productive[nonterminal]:
        return None
    budget = Budget(_HOVER_STEPS)
    try:
        proofs = _shortest_nearby(sets, nonterminal, budget)
        pending, texts = [nonterminal], []
        while pending:
            budget.spend()
            symbol = pending.pop()
            if symbol < 0:
                texts.append(sample(sets.cfg.terminal(symbol)))
            elif not sets.nullable[symbol]:
                pending += proofs[symbol][::-1]
    except OutOfBudget:
        return None
    return tuple(texts)


def shortest_text(sets: Sets, symbols: Sequence[int]) -> Sentence | None:
    parts = [
        (sample(sets.cfg.terminal(s)),) if s < 0 else shortest_sentence(sets, s) for s in symbols
    ]
    return None if None in parts else tuple(text for part in parts for text in part or ())


def _shortest_nearby(sets: Sets, root: int, budget: Budget) -> dict[int, Production]:
    """The productions of a shortest derivation.

    Productions are taken in by a lower bound on the length of any sentence that uses them, until
    those left out could not beat the best sentence of those taken.
    """
    alternatives, nullable = sets.cfg.alternatives, sets.nullable
    taken: dict[int, dict[int, Production]] = {}
    queue: list[tuple[int, int, int, int, Production]] = []
    order = count()

    def enter(head: int, around: int) -> None:
        taken[head] = {}
        for index, body in enumerate(alternatives[head]):
            budget.spend()
            solid = tuple([symbol for symbol in body if symbol < 0 or not nullable[symbol]])
            heappush(queue, (around + len(solid), next(order), head, index, solid))

    if nullable[root]:
        return {}
    enter(root, 0)
    size, next_try = 0, 1
    while True:
        bound, _, head, index, body = heappop(queue)
        taken[head][index] = body
        for symbol in body:
            if symbol >= 0 and symbol not in taken:
                enter(symbol, bound - 1)
        size += 1
        if size >= next_try or not queue:
            next_try = 3 * size
            best = shortest_derivations(taken.items(), budget)
            if root in best and (not queue or best[root].length <= queue[0][0]):
                return {head: taken[head][found.alternative] for head, found in best.items()}


def shortest_sentences(
    sets: Sets, limit: int, start: int | None = None, budget: Budget | None = None
) -> Sentences:
    """Up to `limit` different sentences of `start`, or of all start symbols, shortest first."""
    budget = budget or Budget(SENTENCE_STEPS)
    found: dict[Sentence, None] = {}
    is_cut = True
    with suppress(OutOfBudget):
        sentences = _by_length(_shortest(sets, start, budget), limit, budget)
        while len(found) < limit and (sentence := next(sentences, None)) is not None:
            found[sentence] = None
        is_cut = False
    if is_cut and not found:
        # A very long sentence is dear to build from the bottom, but cheap to spell from the top.
        with suppress(OutOfBudget):
            spelling = Budget(SENTENCE_STEPS, budget.checkpoint)
            shortest = _shortest(sets, start, spelling)
            root = min(shortest.grammar.roots, key=shortest.length.__getitem__)
            found[shortest.spell([root], spelling)] = None
            is_cut = limit > 1
    return Sentences(sorted(found, key=lambda sentence: (len(sentence), sentence)), is_cut)


def _shortest(sets: Sets, start: int | None, budget: Budget) -> Shortest:
    starts = sets.cfg.starts if start is None else [start]
    return Shortest(Canonical(sets, budget.checkpoint, starts=starts, productive_only=True))


def _texts(terminal: Terminal, limit: int) -> list[str]:
    if terminal.pattern:
        return [sample(terminal)]
    return list(islice(characters(terminal.chars), limit)) or [terminal.name]


def _by_length(shortest: Shortest, limit: int, budget: Budget) -> Iterator[Sentence]:
    """Build texts bottom up, in the order of the shortest sentence that each can be a part of.

    The shortest `limit` sentences are made of the shortest `limit` texts of each part, so no part
    keeps more. An item is a text for the front of a body, and which text of the next symbol to add.
    """
    grammar, around = shortest.grammar, shortest.by_sentence.cost
    texts: list[list[Sentence]] = [[] for _ in grammar.bodies]
    for terminal in reversed(grammar.alphabet.terminals):
        texts.append([(text,) for text in _texts(terminal, limit)])
        budget.spend(len(texts[-1]))
    Item = tuple[int, int, int, int, Sentence, int]
    waiting: list[list[Item]] = [[] for _ in texts]
    seen: dict[tuple[int, ...], set[Sentence]] = {}
    queue: list[tuple[int, int, Item]] = []
    newest_first = count(0, -1)

    def offer(item: Item) -> None:
        """`others` is the length of the shortest sentence, less this text and the next symbol."""
        head, index, position, others, front, choice = item
        symbol = grammar.bodies[head][index][position]
        budget.spend()
        if choice < len(texts[symbol]):
            length = others + len(front) + len(texts[symbol][choice])
            heappush(queue, (length, next(newest_first), item))
        elif choice < limit:
            waiting[symbol].append(item)

    def is_new(part: tuple[int, ...], text: Sentence) -> bool:
        known = seen.setdefault(part, set())
        if len(known) == limit or text in known:
            return False
        known.add(text)
        return True

    def finish(head: int, text: Sentence) -> Iterator[Sentence]:
        if is_new((head,), text):
            texts[head].append(text)
            woken, waiting[head] = waiting[head], []
            for item in woken:
                offer(item)
            if head in grammar.roots:
                yield text

    for head, bodies in enumerate(grammar.bodies):
        for index, body in reversed(bodies.items()):
            if body:
                offer((head, index, 0, around[head] + shortest.length_of(body[1:]), (), 0))
            else:
                yield from finish(head, ())
    while queue:
        head, index, position, others, front, choice = heappop(queue)[2]
        body = grammar.bodies[head][index]
        part = (head,) if position + 1 == len(body) else (head, index, position)
        if len(seen.get(part, ())) == limit:
            continue
        text = front + texts[body[position]][choice]
        budget.spend(1 + len(text) // 8)
        offer((head, index, position, others, front, choice + 1))
        if position + 1 == len(body):
            yield from finish(head, text)
        elif is_new(part, text):
            others -= shortest.length[body[position + 1]]
            offer((head, index, position + 1, others, text, 0))


def random_sentences(
    sets: Sets,
    limit: int,
    seed: int,
    start: int | None = None,
    max_length: int = 30,
    budget: Budget | None = None,
) -> Sentences:
    """`limit` sentences, which only repeat once new ones are hard to find.

    An empty language gives none. A sentence is only longer than `max_length` if it is a shortest.
    """
    budget = budget or Budget(SENTENCE_STEPS)
    shortest, rng = _shortest(sets, start, budget), random.Random(seed)
    roots: Sequence[int] = list(shortest.grammar.roots)
    sentences: list[Sentence] = []
    seen: set[Sentence] = set()
    repeats = 0  # In a row. Short sentences come up so often that they would fill the list.
    try:
        while roots and len(sentences) < limit:
            sentence = _random(shortest, rng.choice(roots), rng, max_length, budget)
            if repeats < _MAX_REPEATS:
                repeats = repeats + 1 if sentence in seen else 0
            if repeats in (0, _MAX_REPEATS):
                sentences.append(sentence)
                seen.add(sentence)
    except OutOfBudget:
        return Sentences(sentences, is_cut=True)
    return Sentences(sentences)


def _random(
    shortest: Shortest, root: int, rng: random.Random, max_length: int, budget: Budget
) -> Sentence:
    grammar = shortest.grammar
    spare = max(0, max_length - shortest.length[root])
    free_choices = 50 * (max_length + 1)  # Cycles add no length, so length alone ends nothing.

    def choose(head: int) -> Production:
        nonlocal spare, free_choices
        if not free_choices:
            return shortest.expansion(head, budget)
        best = grammar.bodies[head][shortest.best[head].alternative]
        fitting = []
        for body in grammar.bodies[head].values():
            budget.spend()
            extra = shortest.length_of(body) - shortest.length[head]
            if extra <= spare or body is best:
                fitting.append((body, extra))
        body, extra = rng.choice(fitting)
        spare -= extra
        free_choices -= 1
        return body

    def spelled(symbol: int) -> str:
        budget.spend()
        terminal = grammar.alphabet.terminals[~symbol]
        if not free_choices:
            return sample(terminal)
        options = terminal.pattern and examples_of(terminal.pattern, _RANDOM_TOKENS)
        return rng.choice(options or _texts(terminal, _RANDOM_CHARACTERS))

    return tuple(map(spelled, derived_terminals([root], choose)))

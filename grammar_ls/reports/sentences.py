"""Sentences of a grammar, as input that `parse` accepts."""

import random
from collections.abc import Sequence
from functools import cache
from itertools import islice
from typing import NamedTuple

from grammar_ls.analysis.budget import Budget, Checkpoint, uninterrupted
from grammar_ls.analysis.derivations.sentences import (
    SENTENCE_STEPS,
    random_sentences,
    shortest_sentences,
)
from grammar_ls.ide.display import counted, show_nonterminal
from grammar_ls.ide.model import require_rules
from grammar_ls.ide.parsing import Parsers
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.reports.rule_names import deriving_rule
from grammar_ls.reports.sentence_text import SentenceWriter

COUNT = 10
MAX_COUNT = 100_000
LENGTH = 30
MAX_LENGTH = 100_000

_MAX_SURPLUS = 64  # Sentences that are tried for each that is asked for.


class SentenceList(NamedTuple):
    sentences: Sequence[tuple[str, ...]]
    texts: Sequence[str]  # Each as an input.
    is_cut: bool  # The budget ran out.
    note: str  # Why there are fewer than were asked for; empty if there are not.

    @property
    def inputs(self) -> list[str]:
        return [text or "ε" for text in self.texts]


def samples(
    snapshot: Snapshot,
    count: int = COUNT,
    *,
    seed: int | None = None,
    max_length: int = LENGTH,
    rule: str | None = None,
    checkpoint: Checkpoint = uninterrupted,
) -> SentenceList:
    """The shortest sentences first, or with a seed random ones."""
    require_rules(snapshot)
    sets, starts = snapshot.sets, [] if rule is None else [deriving_rule(snapshot, rule)]
    start, rng = next(iter(starts), None), None if seed is None else random.Random(seed)
    text_of = cache(SentenceWriter(Parsers(snapshot, checkpoint, starts), rng).text_of)
    asked = count
    while True:  # A lexer, or ordered choice, rules out some sentences of the productions.
        budget = Budget(SENTENCE_STEPS, checkpoint)
        if seed is None:
            found = shortest_sentences(sets, asked, start, budget)
        else:
            found = random_sentences(sets, asked, seed, start, max_length, budget)
        readable = (sentence for sentence in found.sentences if text_of(sentence) is not None)
        kept = list(islice(readable, count))
        if len(kept) == count or len(found.sentences) < asked or asked >= _MAX_SURPLUS * count:
            break
        asked *= 4
    total, note = len(kept), ""
    is_cut = total < count and (found.is_cut or len(found.sentences) == asked)
    if is_cut:
        note = f"The search ran out of budget after {total:,} of {count:,} sentences."
    elif found.sentences and not total:
        note = "There are no sentences: no text is read as one that the rules derive."
    elif not total:
        name = show_nonterminal(snapshot.grammar, sets.cfg.starts[0] if start is None else start)
        note = f"There are no sentences: no derivation from `{name}` ever ends."
    elif total < count:
        note = f"That is the whole language: {counted(total, 'sentence')}."
        if snapshot.grammar.tokens.mode == "tokens":
            note = f"There is no other sequence of tokens than {'this' if total == 1 else 'these'}."
    return SentenceList(kept, [text_of(sentence) or "" for sentence in kept], is_cut, note)


def fresh_seed() -> int:
    return random.randrange(1_000_000)

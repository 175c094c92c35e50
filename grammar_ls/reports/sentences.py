"""Sentences of a grammar, as input that `parse` accepts."""

import random
import sys
from collections.abc import Sequence
from typing import NamedTuple

from grammar_ls.analysis.budget import Budget, Checkpoint, uninterrupted
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.derivations.sentences import (
    SENTENCE_STEPS,
    random_sentences,
    shortest_sentences,
)
from grammar_ls.analysis.run.splitting import Splitter
from grammar_ls.ide.display import counted, show_nonterminal
from grammar_ls.ide.snapshot import Snapshot, require_rules, rule_named

COUNT = 10
MAX_COUNT = 100_000
LENGTH = 30
MAX_LENGTH = 100_000


class SentenceList(NamedTuple):
    sentences: Sequence[tuple[str, ...]]
    inputs: Sequence[str]  # Each as text that splits into its tokens.
    is_cut: bool  # The budget ran out.
    note: str  # Why there are fewer than were asked for; empty if there are not.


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
    sets, budget = snapshot.sets, Budget(SENTENCE_STEPS, checkpoint)
    start = None if rule is None else rule_named(snapshot, rule)
    if seed is None:
        found = shortest_sentences(sets, count, start, budget)
    else:
        found = random_sentences(sets, count, seed, start, max_length, budget)
    total, note = len(found.sentences), ""
    if found.is_cut:
        note = f"The search ran out of budget after {total:,} of {count:,} sentences."
    elif not total:
        name = show_nonterminal(snapshot.grammar, sets.cfg.starts[0] if start is None else start)
        note = f"There are no sentences: no derivation from `{name}` ever ends."
    elif total < count:
        note = f"That is the whole language: {counted(total, 'sentence')}."
    roots = sets.cfg.starts if start is None else [start]
    splitter = Splitter(Canonical(sets, checkpoint, starts=roots).alphabet)
    pace = Budget(sys.maxsize, checkpoint)
    inputs = [_as_input(sentence, splitter, pace) for sentence in found.sentences]
    return SentenceList(found.sentences, inputs, found.is_cut, note)


def fresh_seed() -> int:
    return random.randrange(1_000_000)


def _as_input(sentence: tuple[str, ...], splitter: Splitter, pace: Budget) -> str:
    """Tokens go between spaces, unless the grammar has spaces of its own in the sentence."""
    spaced = " ".join(sentence)
    if tuple(spaced.split()) == sentence:
        return spaced or "ε"
    for text in (spaced, "".join(sentence)):
        if any(
            tuple(p.text for p in pieces) == sentence for pieces in splitter.readings(text, pace)
        ):
            return text
    return spaced

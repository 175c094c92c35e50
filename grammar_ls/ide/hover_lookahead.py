"""FIRST_k, FOLLOW_k and PREDICT_k of one rule, for hover, when k is set above 1."""

from collections.abc import Iterator, Sequence

from grammar_ls.ide.display import show_members
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.ide.tables.lookahead_sets import LookaheadSets, Word, show_word

# These sets list strings, and grow so fast that only a small grammar's fit in a hover's time.
_MAX_NONTERMINALS = 1000
_STEPS = 30_000


def _sets(snapshot: Snapshot) -> LookaheadSets | None:
    if len(snapshot.sets.cfg.nonterminals) > _MAX_NONTERMINALS:
        return None
    return LookaheadSets(snapshot.sets, snapshot.settings.k, few_rules=True, steps=_STEPS)


def _shown(words: Sequence[Word] | None, limit: int, complete: int = 0) -> str:
    if words is None:
        return "too large to list"
    return show_members([show_word(word, complete) for word in words[:limit]], total=len(words))


def deep_sets(snapshot: Snapshot, head: int, limit: int) -> Iterator[tuple[str, str]]:
    """The label and the text of FIRST_k and of FOLLOW_k."""
    if (k := snapshot.settings.k) == 1:
        return
    sets = _sets(snapshot)
    yield f"FIRST_{k}", _shown(sets.first(head) if sets else None, limit)
    yield f"FOLLOW_{k}", _shown(sets.follow(head) if sets else None, limit, k)


def deep_predict(snapshot: Snapshot, head: int, index: int, limit: int) -> str:
    sets = _sets(snapshot)
    row = sets.predict(head) if sets else None
    return _shown(row[index] if row else None, limit, snapshot.settings.k)

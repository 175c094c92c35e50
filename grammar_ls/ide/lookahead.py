"""FIRST_k, FOLLOW_k and PREDICT_k for hover, when k is set above 1."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from grammar_ls.analysis.budget import Budget, OutOfBudget
from grammar_ls.grammar.cfg import Terminal
from grammar_ls.ide.display import show_tokens
from grammar_ls.ide.snapshot import Snapshot

if TYPE_CHECKING:
    from grammar_ls.analysis.ktables import KTables

# These sets list strings, and grow so fast that only a small grammar's fit in a hover's time.
_MAX_NONTERMINALS = 1000
_STEPS = 30_000
_UNKNOWN = "too large to list"


def _tables(snapshot: Snapshot) -> "KTables":
    from grammar_ls.analysis.ktables import KTables

    if len(snapshot.sets.cfg.nonterminals) > _MAX_NONTERMINALS:
        raise OutOfBudget
    return KTables(snapshot.sets, snapshot.settings.k, Budget(_STEPS))


def _shown(strings: Sequence[Sequence[Terminal]], limit: int, *, complete: int = 0) -> str:
    """A string shorter than `complete` runs into the end of input."""
    members = []
    for string in strings[:limit]:
        tokens: list[str | None] = [terminal.name for terminal in string if terminal.kind != "end"]
        members.append(show_tokens(tokens + [None] * (len(tokens) < complete)))
    if len(strings) > limit:
        members.append(f"… {len(strings) - limit:,} more")
    return "{ " + ", ".join(members) + " }" if members else "{ }"


def deep_sets(snapshot: Snapshot, head: int, limit: int) -> Iterator[tuple[str, str]]:
    """The label and the text of FIRST_k and of FOLLOW_k."""
    if (k := snapshot.settings.k) > 1:
        first = follow = _UNKNOWN
        try:
            tables = _tables(snapshot)
            first = _shown(tables.first(head), limit)
            follow = _shown(tables.follow(head), limit, complete=k)
        except OutOfBudget:
            pass
        yield from ((f"FIRST_{k}", first), (f"FOLLOW_{k}", follow))


def deep_predict(snapshot: Snapshot, head: int, index: int, limit: int) -> str:
    try:
        return _shown(_tables(snapshot).predict(head)[index], limit, complete=snapshot.settings.k)
    except OutOfBudget:
        return _UNKNOWN

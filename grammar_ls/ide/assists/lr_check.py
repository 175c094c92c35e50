"""Checks a rewrite against the LALR(1) table, where a file is for an LR tool or has `%left`.

Such a tool settles each conflict in silence. So with the same productions' language, a new conflict
loses sentences, and precedence that settles other conflicts than before groups in another way.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.analysis.lr.conflicts import conflicts
from grammar_ls.grammar.precedence import declared_levels
from grammar_ls.grammar.yacc_rules import expectations
from grammar_ls.ide.lr import analysis_of, levels_of, token_name
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.values import WouldLose
from grammar_ls.refusal import Refusal
from grammar_ls.text.edits import Edit

_STEPS_PER_RULE = 100  # So that a list of code actions waits only for the table of a small file.


class _Conflicts(NamedTuple):
    """In terms that do not depend on the numbers of states and productions."""

    settled: set[tuple[str | None, tuple[str, ...]]]  # A token, and the production that it meets.
    left: set[tuple[str | None, bool]]  # A token, and whether it can be shifted.
    counts: dict[bool, int]  # Of those left, by whether they are shift/reduce.


_known = WeakKeyDictionary[Snapshot, _Conflicts]()


def _is_for_lr_tool(snapshot: Snapshot) -> bool:
    dialect = snapshot.tree.notation.dialect
    return dialect.is_exact and bool(dialect.lr_method)


def needs_lr_check(snapshot: Snapshot) -> bool:
    return _is_for_lr_tool(snapshot) or bool(declared_levels(snapshot.grammar))


def check_lr_table(before: Snapshot, after: Snapshot, draft: Draft) -> list[Edit]:
    """Raises `Refusal`. Returns the edits of `before` that keep its `%expect` true."""
    draft.budget.spend(_STEPS_PER_RULE * len(before.grammar.rules))
    old, new = (_conflicts_of(each, draft.budget.checkpoint) for each in (before, after))
    # A copy of such a production may meet no conflict, and so accept what the original did not.
    copied = {each for each in old.settled if each[1][0] in draft.copied}
    lost = set() if draft.levelled else copied | (old.settled - new.settled)
    if changed := lost | (new.settled - old.settled):
        token = min(_shown(token) for token, _ in changed)
        raise WouldLose(f"The declared precedence of {token} would not have the same effect.")
    if _is_for_lr_tool(before) and (added := new.left - old.left):
        token = min(_shown(token) for token, _ in added)
        raise WouldLose(f"An LR parser would get a new conflict on {token}, and lose sentences.")
    if _is_for_lr_tool(before) and draft.levelled:
        gone = {token for token, _ in old.left - new.left}
        for token in filter(gone.__contains__, before.yacc_rules.levels):
            raise WouldLose(
                f"The precedence of `{token}` does not settle all its conflicts, so levels would "
                "regroup it. Declare the precedence of every operator first."
            )
    edits = []
    for is_shift, (count, start, end) in expectations(before.grammar).items():
        if old.counts[is_shift] == count != (now := new.counts[is_shift]):
            edits.append(
                Edit(start + len(before.text[start:end].rstrip("0123456789")), end, str(now))
            )
    return edits


def _shown(token: str | None) -> str:
    return "the end of the input" if token is None else f"`{token}`"


def _conflicts_of(snapshot: Snapshot, checkpoint: Checkpoint) -> _Conflicts:
    if snapshot in _known:
        return _known[snapshot]
    lr = analysis_of(snapshot, checkpoint)
    table = lr and lr.table("lalr1")
    if not (lr and table):
        raise Refusal("The LR table is too large to check that a rewrite keeps its decisions.")

    def production_of(item: int) -> tuple[str, ...]:
        """The names of its rule and of its symbols."""
        grammar, rule = lr.grammar, lr.automaton.rules[item]
        return tuple(
            grammar.cfg.names[grammar.original[symbol]]
            if symbol >= 0
            else grammar.cfg.terminal(grammar.original_terminals[~symbol]).name
            for symbol in (rule.head, *rule.body)
        )

    levels = levels_of(lr, snapshot.yacc_rules)
    left = conflicts(lr.automaton, table, levels)
    settled = {
        (token_name(lr, conflict.token), production_of(item))
        for conflict in (conflicts(lr.automaton, table) if levels else ())
        if levels and conflict.shifts and conflict.token in levels.of_token
        for item in conflict.reductions
        if levels.of_item(item)
    }
    counts = {True: sum(c.shifts for c in left), False: sum(len(c.reductions) - 1 for c in left)}
    found = _Conflicts(settled, {(token_name(lr, c.token), c.shifts) for c in left}, counts)
    _known[snapshot] = found
    return found

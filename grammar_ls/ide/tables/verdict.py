"""Whether a grammar is LL(k), and which decisions stand in the way."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from grammar_ls.analysis.budget import Checkpoint, carry_on
from grammar_ls.analysis.explain import Explainer, LeastK
from grammar_ls.analysis.llk import least_k
from grammar_ls.analysis.sets import Sets
from grammar_ls.ide.tables.productions import Decision, Production, Productions

Holds = bool | Literal["unknown"]


class Clash(NamedTuple):
    decision: Decision
    productions: tuple[Production, ...]  # Empty if the search at k above 1 ran out of budget.
    tokens: int  # The set on which the decision conflicts at k = 1.


def left_recursive_rules(sets: Sets) -> list[int]:
    """The user's rules that can start with themselves, by name."""
    cfg = sets.cfg
    return sorted((n for n in sets.left_recursive if not cfg.is_helper(n)), key=cfg.rank)


def is_llk(sets: Sets, k: int, checkpoint: Checkpoint = carry_on, *, strong: bool = False) -> Holds:
    if sets.ll1 or k == 1:
        return sets.ll1
    least: LeastK = least_k(sets, k, checkpoint, strong=strong)
    return "unknown" if least == "unknown" else least is not None


def clashes(
    productions: Productions, k: int, checkpoint: Checkpoint = carry_on, *, strong: bool = False
) -> Iterator[Clash]:
    """The decisions that k tokens do not settle, in source order."""
    snapshot = productions.snapshot
    sets, explainer = snapshot.sets, Explainer(snapshot.sets, checkpoint)
    for head in sorted(sets.conflicts, key=snapshot.grammar.position):
        decision, tokens = productions.decision(head), sets.conflicts[head]
        groups = [_rivals(sets, head)] if k == 1 else explainer.conflicts_at(head, k, strong=strong)
        if groups is None or groups:
            indexes = sorted(index for group in groups or () for index in group)
            yield Clash(decision, tuple(decision.productions[i] for i in indexes), tokens)


def _rivals(sets: Sets, head: int) -> tuple[int, ...]:
    nullable = [sets.first_of(body)[1] for body in sets.cfg.alternatives[head]]
    several_are_empty = sum(nullable) > 1
    return tuple(
        index
        for index, predict in enumerate(sets.predict(head))
        if predict & sets.conflicts[head] or (several_are_empty and nullable[index])
    )

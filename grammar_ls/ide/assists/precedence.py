"""`E -> $0E + E | E * E | x` becomes `E -> E + T | T ⏎ T -> T * x | x`."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from grammar_ls.analysis.budget import Budget, OutOfBudget
from grammar_ls.ide.assists.assist import Assist, Target
from grammar_ls.ide.assists.checked_edits import draft_of
from grammar_ls.ide.display import shortened
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refactor.transforms.left_recursion import cycle_of
from grammar_ls.refactor.transforms.precedence.levels import ordering_of
from grammar_ls.refactor.transforms.precedence.operators import expression_of
from grammar_ls.refactor.transforms.precedence.rules import give_precedence
from grammar_ls.refusal import Refusal

_STEPS = 20_000
_MAX_TRIED = 4  # Rules of one cycle.


def assists(target: Target) -> Iterator[Assist]:
    if target.has_conflict and (found := expression_rule(target.snapshot, target.rule)):
        rule, source = found
        head = shortened(target.grammar.definitions[rule][0].rule.head.text)
        title = f"Give the operators of {head} precedence levels, by {source}"
        yield Assist("precedence", title, partial(give_precedence, rule=rule))


def expression_rule(snapshot: Snapshot, name: str) -> tuple[str, str] | None:
    """The rule, on the same cycle, whose operators are ambiguous, and where their order is from."""
    draft = draft_of(snapshot, Budget(_STEPS))
    users_of = snapshot.grammar.users
    with suppress(OutOfBudget):
        members = sorted(cycle_of(draft, name) or [name], key=lambda n: -len(users_of.get(n, ())))
        for rule in members[:_MAX_TRIED]:
            with suppress(Refusal):
                expression = expression_of(draft, rule)
                if (
                    expression.is_ambiguous
                    and (order := ordering_of(draft, rule, expression)).tiers
                ):
                    return rule, order.source
    return None

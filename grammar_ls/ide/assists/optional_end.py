"""`S -> A a b ⏎ A -> $0a | ε` becomes `S -> a S' ⏎ S' -> a b | b`."""

from collections.abc import Iterator

from grammar_ls.analysis.budget import OutOfBudget
from grammar_ls.ide.assists.assist import Assist, DoesNotApply, Target
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.transforms.optional_end import factor_optional_end
from grammar_ls.refusal import Refusal


def assists(target: Target) -> Iterator[Assist]:
    def transform(draft: Draft) -> None:
        try:
            factor_optional_end(draft, target.rule, tokens, in_place=target.ebnf)
        except (Refusal, OutOfBudget):  # A long shot is not worth a place in the list.
            raise DoesNotApply from None

    if target.finding and (conflict := target.finding.conflict):
        tokens = target.sets.conflicts.get(conflict.head, 0)
        title = f"Left factor {target.head} with what follows the optional part"
        yield Assist("optional-end", title, transform)

"""`A -> $0x | B ⏎ B -> x b` becomes `A -> x A' ⏎ A' -> ε | b`."""

from collections.abc import Iterator
from functools import partial

from grammar_ls.ide.assists.assist import Assist, DoesNotApply, Target
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.transforms.hidden_prefix import (
    factor_hidden_prefix,
    hidden_clash,
    starts_of,
)
from grammar_ls.refusal import Refusal


def assists(target: Target) -> Iterator[Assist]:
    if target.has_conflict and (target.finding or not target.is_recursive):
        title = f"Left factor {target.head} by inlining what hides the prefix"
        yield Assist("hidden-prefix", title, partial(_factor, target))


def _factor(target: Target, draft: Draft) -> None:
    for site, index in target.sites(draft):
        choices = draft.choices(site)
        tokens = hidden_clash(draft, choices)
        if tokens := tokens if index is None else tokens & starts_of(draft, [choices[index]]):
            try:
                with draft.attempt():
                    factor_hidden_prefix(draft, site, tokens, in_place=target.ebnf)
            except Refusal:
                factor_hidden_prefix(draft, site, tokens, in_place=target.ebnf, thorough=False)
            return
    raise DoesNotApply

"""`A -> $0a b | a c` becomes `A -> a A' ⏎ A' -> b | c`."""

from collections.abc import Iterator
from functools import partial

from grammar_ls.ide.assists.assist import Assist, DoesNotApply, Target
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.transforms.left_factor import families, left_factor, shared_starts


def assists(target: Target) -> Iterator[Assist]:
    if target.has_conflict:
        title = f"Left factor {target.head}"
        if target.ebnf:
            yield Assist(
                "left-factor-in-place", f"{title} in place", partial(_factor, target, True)
            )
        yield Assist("left-factor", title, partial(_factor, target, False))


def _factor(target: Target, in_place: bool, draft: Draft) -> None:
    for site, index in target.sites(draft):
        choices = draft.choices(site)
        starts = shared_starts(draft, choices)
        if index is not None:
            starts = [start for start in families(draft, [choices[index]]) if start in starts]
        # Factoring a left recursion would only hide it.
        own = draft.meaning.item(draft.head(target.rule))
        if starts := [start for start in starts if site.group or start != own]:
            left_factor(draft, site, set(starts), in_place=in_place)
            if in_place and draft.new:
                break  # It is too long for brackets, or the file has none.
            return
    raise DoesNotApply

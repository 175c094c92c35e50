"""Factoring an optional part together with what follows it, where both can start alike."""

from collections.abc import Iterator
from itertools import islice

from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.names import TAIL
from grammar_ls.refactor.rules import Site, sites_in, with_items
from grammar_ls.refactor.transforms.hidden_prefix import EVERYTHING, Untangling, starts_of
from grammar_ls.refactor.unfolding import can_unfold, spread, unfolded
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.meaning import Items
from grammar_ls.syntax.nodes import Alternative, Item, Name

_MAX_USES = 4  # That are rewritten for one conflict.
_MAX_USERS = 12  # Rules that are searched for those, at each of two levels.
_MAX_DEPTH = 3


def factor_optional_end(draft: Draft, rule: str, tokens: int, *, in_place: bool) -> None:
    """For a FIRST/FOLLOW conflict on `tokens` in `rule`, or in an operator of it."""
    users_of = draft.grammar.users
    users = sorted(users_of.get(rule, ()))[:_MAX_USERS]
    above = sorted({name for user in users for name in islice(sorted(users_of.get(user, ())), 3)})
    rewritten = 0
    for name in dict.fromkeys([rule, *users, *above[:_MAX_USERS]]):
        while rewritten < _MAX_USES and (found := next(_clashes(draft, name, rule, tokens), None)):
            _rewrite(draft, *found, in_place=in_place)
            rewritten += 1
    if not rewritten:
        raise Refusal("The token follows from too far away for inlining to help.")


def _clashes(
    draft: Draft, name: str, culprit: str, tokens: int
) -> Iterator[tuple[Site, int, Items, Items]]:
    """A choice, one of its alternatives, and that cut in two before the optional part."""
    try:
        sites = list(sites_in(name, draft[name]))
    except Refusal:
        return
    for site in sites:
        for index, alternative in enumerate(draft.choices(site)):
            items = alternative.items
            draft.budget.spend(len(items))
            for at in range(len(items) - 1):
                following = draft.first_of(islice(items, at + 1, None))[0] & tokens
                opened = following and _ending(draft, items[at], following, name, culprit)
                if opened:
                    yield site, index, items[:at] + opened[:-1], opened[-1:] + items[at + 1 :]


def _ending(draft: Draft, item: Item, tokens: int, name: str, culprit: str) -> Items:
    """The item, unfolded until it ends in the culprit's optional part; nothing if it does not."""
    items: Items = (item,)
    owner = name
    for _ in range(_MAX_DEPTH):
        last = items[-1]
        if isinstance(last, Name) and last.name == name:
            break
        owner = last.name if isinstance(last, Name) else owner
        first, nullable = draft.first_of([last])
        if nullable and first & tokens and owner == culprit:
            return items
        if not can_unfold(draft, last):
            break
        bodies = unfolded(draft, last)
        if len(bodies) > 1 or not bodies[0].items:
            break
        items = items[:-1] + bodies[0].items
    return ()


def _rewrite(
    draft: Draft, site: Site, index: int, before: Items, rest: Items, *, in_place: bool
) -> None:
    choices = draft.choices(site)
    host, optional = choices[index], draft.meaning.item(rest[0])
    bodies = [body.items for body in unfolded(draft, rest[0])]
    loops = [bool(body) and draft.meaning.item(body[-1]) == optional for body in bodies]
    untangling = Untangling(draft, site.rule, in_place=in_place)
    if any(loops):
        is_whole_rule = not before and site.group is None and len(choices) == 1
        tail = draft.head(site.rule)
        if not is_whole_rule:
            tail = draft.add_helper(site.rule, TAIL, (Alternative(rest),))
            shorter = with_items(host, (*before, tail))
            draft.set_choices(site, (*choices[:index], shorter, *choices[index + 1 :]))
        ways = (
            Alternative((*body[:-1], tail) if loop else body + rest[1:])
            for body, loop in zip(bodies, loops, strict=True)
        )
        draft[tail.name] = untangling.run(tuple(ways), EVERYTHING)
    else:
        new = spread(host, (before + body + rest[1:] for body in bodies))
        all_new = (*choices[:index], *new, *choices[index + 1 :])
        draft.set_choices(site, untangling.run(all_new, starts_of(draft, new)))

"""`a T | b T | c T` becomes `(a | b | c) T`, where inlining has spread one ending over many."""

from collections import defaultdict
from collections.abc import Hashable

from grammar_ls.refactor import operators
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.rules import in_place_of
from grammar_ls.syntax.nodes import Alternative

_WORTH_A_GROUP = 3


def join_common_endings(draft: Draft, rule: str) -> None:
    """The alternatives that are written in the file stay as they are."""
    if not operators.has_groups(draft.notation):
        return
    written = set() if rule in draft.new else set(map(id, draft.original(rule)))
    families: dict[Hashable, list[Alternative]] = defaultdict(list)
    for each in draft[rule]:
        is_new = len(each.items) > 1 and id(each) not in written
        ending = tuple(map(draft.meaning.item, each.items[1:])) if is_new else id(each)
        families[ending].append(each)
    for family in (family for family in families.values() if len(family) >= _WORTH_A_GROUP):
        starts = tuple(Alternative(each.items[:1]) for each in family)
        if operators.fits_in_brackets(draft, starts):
            group = operators.group(draft.notation, starts)
            joined = in_place_of(family[0], (group, *family[0].items[1:]))
            gone = set(map(id, family[1:]))
            draft[rule] = (
                joined if a is family[0] else a for a in draft[rule] if id(a) not in gone
            )

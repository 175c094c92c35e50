"""Merging rules that are the same but for their names.

A → a B | b C          A → a B | b B
B → c B | ε            B → c B | ε
C → c C | ε
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.rules import map_items
from grammar_ls.syntax.meaning import Alternatives
from grammar_ls.syntax.nodes import Item, Name


def merge_equal_rules(draft: Draft, names: Sequence[str]) -> None:
    """They are all taken to be equal, and then told apart until nothing changes."""
    leaders = dict.fromkeys(names, names[0])
    while True:
        first: dict[Hashable, str] = {}
        finer = {}
        for name in names:
            draft.budget.spend(len(draft[name]))
            shape = frozenset(draft.meaning.choices(_renamed(draft, draft[name], leaders)))
            finer[name] = first.setdefault((leaders[name], shape), name)
        if finer == leaders:
            break
        leaders = finer
    copies = {name: leader for name, leader in leaders.items() if name != leader}
    for name, leader in copies.items():
        draft.remove(name)
        draft.merged_into[name] = leader
    for user in sorted({user for name in copies for user in draft.grammar.users.get(name, ())}):
        draft[user] = _renamed(draft, draft[user], copies)


def _renamed(draft: Draft, alternatives: Alternatives, names: Mapping[str, str]) -> Alternatives:
    def rename(item: Item) -> Item:
        if isinstance(item, Name) and item.name in names:
            return replace(draft.head(names[item.name]), start=item.start, end=item.end)
        return item

    return map_items(alternatives, rename)

"""Rules that derive one another have one language, so one of them can hold it.

A → B | a          A → b | a
B → A | b          B → A
"""

from collections.abc import Sequence

from grammar_ls.grammar.graph import components
from grammar_ls.refactor.draft import Draft
from grammar_ls.syntax.nodes import Alternative, Name


def _unit(alternative: Alternative) -> str | None:
    items = alternative.items
    return items[0].name if len(items) == 1 and isinstance(items[0], Name) else None


def merge_unit_cycles(draft: Draft, names: Sequence[str]) -> None:
    numbers: dict[str | None, int] = {name: number for number, name in enumerate(names)}
    edges = [[numbers[u] for u in map(_unit, draft[name]) if u in numbers] for name in names]
    for cycle in components(range(len(names)), edges):
        if len(cycle) > 1:
            _merge(draft, [names[number] for number in sorted(cycle)])


def _merge(draft: Draft, cycle: Sequence[str]) -> None:
    users_of = draft.grammar.users
    leader = max(cycle, key=lambda name: (draft.is_start(name), len(users_of.get(name, ()))))
    inside, seen = set(cycle), {leader}
    kept = []
    pending = list(reversed(draft[leader]))
    while pending:
        unit = _unit(alternative := pending.pop())
        if unit not in inside or unit is None:
            kept.append(alternative)
        elif unit not in seen:
            seen.add(unit)
            pending += reversed(draft[unit])
    for name in cycle:
        draft[name] = kept if name == leader else [Alternative((draft.head(leader),))]
    draft.copied.update(inside - {leader})

"""A long run of items that a rewrite has copied gets a name, so that it is written once."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import partial

from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.names import TAIL
from grammar_ls.refactor.rules import map_choices, size_of, with_items
from grammar_ls.syntax.meaning import Alternatives, Items
from grammar_ls.syntax.nodes import Alternative, Group, Name, walk

_WORTH_A_NAME = 8  # Symbols that it must save.
_LONGEST = 20  # Items.
_MAX_RUNS, _MAX_SIZE = 8, 1500  # Past that many symbols, no names would make the rules readable.


def name_repeated_runs(draft: Draft, rules: Sequence[str]) -> None:
    """Only those that end an alternative, since that is what inlining copies."""
    names = [name for name in rules if draft[name]]
    if sum(size_of(draft[name]) for name in names) > _MAX_SIZE:
        return
    for _ in range(_MAX_RUNS):
        if (found := _best_run(draft, names)) is None:
            return
        owner, run = found
        holder = _rule_of_just(draft, names, run)
        name = draft.head(holder) if holder else draft.add_helper(owner, TAIL, (Alternative(run),))
        for rule in (rule for rule in names if rule != holder):
            new = map_choices(draft[rule], partial(_shortened, draft, run, name))
            if new is not draft[rule]:
                draft[rule] = new
        if holder is None:
            names.append(name.name)


def _rule_of_just(draft: Draft, rules: Sequence[str], run: Items) -> str | None:
    single = (rule for rule in rules if len(draft[rule]) == 1)
    return next((r for r in single if _key(draft, draft[r][0].items) == _key(draft, run)), None)


def _key(draft: Draft, items: Items) -> Hashable:
    return tuple(map(draft.meaning.item, items))


def _endings(draft: Draft, rule: str) -> Iterator[Items]:
    for node in walk(draft[rule]):
        if isinstance(node, Alternative) and not draft.is_pinned(node):
            draft.budget.spend(len(node.items))
            yield from (node.items[at:] for at in range(len(node.items))[-_LONGEST:])


def _best_run(draft: Draft, rules: Sequence[str]) -> tuple[str, Items] | None:
    places: dict[Hashable, list[tuple[str, Items]]] = defaultdict(list)
    for rule in rules:
        for run in _endings(draft, rule):
            places[_key(draft, run)].append((rule, run))

    def saving(same: list[tuple[str, Items]]) -> int:
        return (size_of([Alternative(same[0][1])]) - 2) * (len(same) - 1)

    best = max((same for same in places.values() if same[1:]), key=saving, default=None)
    return best[0] if best and saving(best) >= _WORTH_A_NAME else None


def _shortened(
    draft: Draft, run: Items, name: Name, choices: Alternatives, _: Group | None
) -> Alternatives:
    key = _key(draft, run)
    return tuple(
        with_items(each, (*each.items[: -len(run)], name))
        if _key(draft, each.items[-len(run) :]) == key and not draft.is_pinned(each)
        else each
        for each in choices
    )

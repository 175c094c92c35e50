"""Removing a rule that derives no sentence, with every alternative that needs it."""

from grammar_ls.grammar.graph import closure
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.rules import map_choices, with_items
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.meaning import Alternatives
from grammar_ls.syntax.nodes import Alternative, Group, Item, Name, Repeat, names_in


def remove_unproductive(draft: Draft, name: str) -> None:
    """The unproductive rules that use it go too."""
    grammar, productive = draft.grammar, draft.sets.productive
    if not draft.changed.get(name, True):
        return

    def stuck_users(rule: int) -> list[int]:
        draft.budget.spend()
        users = (grammar.rules[user] for user in grammar.users.get(draft.grammar.name_of(rule), ()))
        return [user for user in users if not productive[user]]

    doomed = dict.fromkeys(
        sorted(map(draft.grammar.name_of, closure([grammar.rules[name]], stuck_users)))
    )
    for member in doomed:
        if draft.is_start(member):
            head = draft.head(member).text
            raise Refusal(f"The start symbol `{head}` derives no sentence, and cannot be removed.")
        draft.remove(member)

    def is_dead(item: Item) -> bool:
        if isinstance(item, Repeat):
            return is_dead(item.item)
        if isinstance(item, Group):
            return not item.alternatives
        return isinstance(item, Name) and item.name in doomed

    def is_skippable(item: Item) -> bool:
        while isinstance(item, Repeat) and item.low:
            item = item.item
        return isinstance(item, Repeat)

    def alive(choices: Alternatives, _: Group | None) -> Alternatives:
        result: list[Alternative] = []
        for choice in choices:
            dead = list(filter(is_dead, choice.items))
            if not dead:
                result.append(choice)
            elif all(map(is_skippable, dead)):
                result.append(with_items(choice, (i for i in choice.items if not is_dead(i))))
        return tuple(result)

    for user in sorted({user for member in doomed for user in grammar.users.get(member, ())}):
        if draft[user]:
            draft[user] = map_choices(draft[user], alive)
            if any(use.name in doomed for use in names_in(draft[user])):
                raise Refusal(f"`{draft.head(user).text}` uses it in a predicate or an exception.")

"""Inlining a rule: its alternatives take the place of its name."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from grammar_ls.refactor import operators
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.rules import map_choices
from grammar_ls.refactor.unfolding import spread
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.meaning import Alternatives, Items
from grammar_ls.syntax.nodes import Alternative, Item, Lookahead, Name, Repeat, names_in

_MAX_WAYS = 200  # Alternatives that one may become.


def inline_everywhere(draft: Draft, name: str) -> None:
    """And remove the rule."""
    head, users = draft.head(name).text, sorted(draft.grammar.users.get(name, ()))
    if name in users:
        raise Refusal(f"`{head}` is recursive, so it cannot be removed. Inline one use instead.")
    if not users:
        raise Refusal(f"`{head}` is not used.")
    body = draft.copy_of(name)
    draft.remove(name)
    for user in users:
        _inline(draft, user, body, lambda use: use.name == name)
        if any(use.name == name for use in names_in(draft[user])):
            where = draft.head(user).text
            raise Refusal(f"`{where}` names `{head}` in text that cannot be rewritten.")
    draft.merged_into[name] = users[0]


def inline_use(draft: Draft, rule: str, use: Name) -> None:
    """The rule goes as well, if that was its last use."""
    _inline(draft, rule, draft.copy_of(use.name), lambda other: other is use)


def _inline(draft: Draft, rule: str, body: Alternatives, chosen: Callable[[Name], bool]) -> None:
    notation = draft.notation

    def is_use(item: Item) -> bool:
        return isinstance(item, Name) and chosen(item)

    def under_operator(item: Item) -> Item:
        if not isinstance(item, Repeat | Lookahead):
            return item
        inner = (
            operators.operand(notation, body) if is_use(item.item) else under_operator(item.item)
        )
        return item if inner is item.item else replace(item, item=inner)

    def ways(item: Item) -> list[Items]:
        if not is_use(item):
            return [(under_operator(item),)]
        if len(body) > 1 and (operators.has_groups(notation) or notation.ordered):
            filled = tuple(alternative for alternative in body if alternative.items)
            if len(filled) == len(body) - 1 and not body[-1].items and notation.operators - {"()"}:
                return [(operators.option(notation, filled),)]
            return [(operators.group(notation, body),)]
        return [alternative.items for alternative in body]

    def inlined(alternative: Alternative) -> Iterator[Alternative]:
        items = alternative.items
        if len(items) == 1 and is_use(items[0]) and len(body) > 1:
            # The first takes the place, and so the comments, of the alternative that it replaces.
            yield from (*spread(alternative, [body[0].items]), *body[1:])
        elif all(not is_use(item) and under_operator(item) is item for item in items):
            yield alternative
        else:
            sequences: list[list[Item]] = [[]]
            for options in map(ways, items):
                if len(options) > 1:
                    sequences = [[*start, *way] for start in sequences for way in options]
                    draft.budget.spend(sum(map(len, sequences)))
                    if len(sequences) > max(_MAX_WAYS, len(body)):
                        raise Refusal(f"One alternative would become more than {_MAX_WAYS}.")
                else:
                    for sequence in sequences:
                        sequence += options[0]
            yield from spread(alternative, map(tuple, sequences))

    draft[rule] = map_choices(
        draft[rule], lambda choices, _: tuple(new for old in choices for new in inlined(old))
    )

"""Expanding EBNF operators to plain BNF. Each becomes a rule that makes the same decision."""

from collections.abc import Iterator

from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.rules import EMPTY, with_items
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.meaning import Alternatives, Items, body_of
from grammar_ls.syntax.nodes import Alternative, Group, Item, Name, Repeat

_MAX_COUNT = 100


def has_operators(alternatives: Alternatives) -> bool:
    return any(isinstance(item, Group | Repeat) for choice in alternatives for item in choice.items)


def expand_rule(draft: Draft, name: str) -> None:
    if has_operators(draft[name]):
        draft[name] = _Expansion(draft, name).choices(draft[name])


def expand_file(draft: Draft) -> None:
    """Rules that cannot be rewritten are left as they are."""
    refusal = None
    draft.budget.spend(2 * len(draft.grammar.rules))
    for rule in draft.grammar.rules_in_order:
        name = draft.grammar.name_of(rule)
        if any(has_operators(d.rule.alternatives) for d in draft.grammar.definitions[name]):
            try:
                with draft.attempt():
                    expand_rule(draft, name)
            except Refusal as error:
                refusal = refusal or error
    if refusal and not draft.changed:
        raise refusal


class _Expansion:
    def __init__(self, draft: Draft, rule: str) -> None:
        self._draft, self._rule = draft, rule

    def choices(self, alternatives: Alternatives) -> Alternatives:
        return tuple(new for old in alternatives for new in self._alternative(old, alternatives))

    def _alternative(self, alternative: Alternative, among: Alternatives) -> Iterator[Alternative]:
        items = alternative.items
        whole = items[0] if len(items) == 1 else None
        if isinstance(whole, Group):
            yield from self.choices(whole.alternatives)
        elif isinstance(whole, Repeat) and (whole.low, whole.high, len(among)) == (0, 1, 1):
            yield from (*self.choices(body_of(whole.item)), EMPTY)
        elif has_operators((alternative,)):
            yield with_items(alternative, self._sequence(items))
        else:
            yield alternative

    def _sequence(self, items: Items) -> Items:
        return tuple(new for item in items for new in self._item(item))

    def _item(self, item: Item) -> Items:
        if isinstance(item, Group):
            body = self.choices(item.alternatives)
            return body[0].items if len(body) == 1 else (self._helper("choice", body),)
        if not isinstance(item, Repeat):
            return (item,)
        low, high, inner = item.low, item.high, body_of(item.item)
        if max(low, high or 0) > _MAX_COUNT:
            raise Refusal(f"A count above {_MAX_COUNT} would have to be spelled out.")
        only = inner[0].items[0] if len(inner) == len(inner[0].items) == 1 else None
        if (
            (low, high) == (0, 1)
            and isinstance(only, Repeat)
            and (only.low, only.high) == (1, None)
        ):
            high, inner = None, body_of(only.item)  # The SQL standard's `[ a... ]`
        body = self.choices(inner)
        if low and len(body) > 1:
            body = (Alternative((self._helper("choice", body),)),)
        rest: Items = (self._helper("list", body),) if high is None else ()
        for _ in range((high or 0) - low):
            rest = (self._helper("opt", tuple(with_items(a, a.items + rest) for a in body)),)
        return body[0].items * low + rest

    def _helper(self, role: str, body: Alternatives) -> Name:
        draft = self._draft
        only = body[0].items[0] if len(body) == len(body[0].items) == 1 else None
        found = draft.grammar.definitions.get(only.name) if isinstance(only, Name) else None
        # In ANTLR and Lark, a helper that is named after a token would be a token itself.
        named = found and not found[0].rule.token
        key = role, None if named else self._rule, draft.meaning.choices(body)
        if key not in draft.helpers:
            base = only if named and isinstance(only, Name) else draft.head(self._rule)
            head = draft.namer.fresh(draft.head(base.name), role)
            draft.helpers[key] = draft.add(
                head, self._rule, body if role == "choice" else (*body, EMPTY)
            )
            if role == "list":
                if draft.first_of_any(body)[1] and draft.notation.ordered:
                    raise Refusal("This repeats something that can be empty.")
                draft[head.name] = (*(with_items(a, (*a.items, head)) for a in body), EMPTY)
        return draft.helpers[key]

"""Making the inside of a repetition or an option non-empty."""

from collections.abc import Iterator
from dataclasses import replace

from grammar_ls.refactor import operators
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.unfolding import Nonempty, empty_insides, unfolded
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.meaning import Alternatives, body_of
from grammar_ls.syntax.nodes import Alternative, Group, Item, Name, Repeat, names_in


def make_nonempty(draft: Draft, rule: str, repeat: Repeat) -> None:
    notation = draft.notation
    if notation.ordered:
        raise Refusal("Choice is ordered here, so this could change what the rule matches.")
    body = body_of(repeat.item)
    new: Item
    # In a left-recursive rule, the inside may be nullable only because of this very option.
    recursive = draft.grammar.rules[rule] in draft.sets.left_recursive
    if repeat.high == 1 and len(body) == 1 and not recursive:
        new = Group(body)  # It is optional already.
    elif filled := draft.meaning.distinct(
        Nonempty(draft).of(body if repeat.high else _pieces(draft, body, into_rules=True))
    ):
        if repeat.low:
            new = operators.repetition(notation, filled)
        elif repeat.operator:
            new = replace(repeat, item=operators.operand(notation, filled))
        else:
            assert isinstance(repeat.item, Group)
            new = replace(repeat, item=replace(repeat.item, alternatives=filled))
    else:
        new = Group((Alternative(()),))
    kept = set(names_in([Alternative((new,))]))
    if lost := next((n for n in names_in(body) if draft.is_skipped(n) and n not in kept), None):
        raise Refusal(f"`{lost.text}` is empty only because it is skipped, and would be dropped.")
    draft.replace_item(rule, repeat, new)


def _pieces(draft: Draft, body: Alternatives, *, into_rules: bool) -> Iterator[Alternative]:
    """Within a repetition, `a? b*` can be `a | b`: repeating those gives the same strings."""
    for alternative in body:
        if not draft.nullable(*alternative.items):
            yield alternative
            continue
        for item in alternative.items:
            if isinstance(item, Repeat) and item.high != 0:
                yield from _pieces(draft, body_of(item.item), into_rules=into_rules)
            elif isinstance(item, Group):
                yield from _pieces(draft, item.alternatives, into_rules=into_rules)
            elif into_rules and isinstance(item, Name) and _is_simple(draft, item.name):
                yield from _pieces(draft, unfolded(draft, item), into_rules=False)
            else:
                yield Alternative((item,))


def _is_simple(draft: Draft, rule: str) -> bool:
    is_plain = draft.is_rule(rule) and rule not in draft.grammar.tokens.roles
    return is_plain and len(draft[rule]) == 1 and not empty_insides(draft, rule)


def make_all_nonempty(draft: Draft, rule: str) -> None:
    while found := empty_insides(draft, rule):
        make_nonempty(draft, rule, found[-1])

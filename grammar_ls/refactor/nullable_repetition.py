"""Making the inside of a repetition or an option non-empty.

S → { [ a ] } b          S → { a } b
"""

from dataclasses import replace

from grammar_ls.refactor import operators
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.rules import Refused, body_of
from grammar_ls.refactor.unfolding import Nonempty
from grammar_ls.syntax.nodes import Alternative, Group, Item, Repeat, walk


def empty_insides(draft: Draft, rule: str) -> list[Repeat]:
    return [
        node
        for node in walk(draft[rule])
        if isinstance(node, Repeat)
        and (node.high is None or (node.low, node.high) == (0, 1))
        and draft.nullable(node.item)
    ]


def make_nonempty(draft: Draft, rule: str, repeat: Repeat) -> None:
    notation = draft.notation
    if notation.ordered:
        raise Refused("Choice is ordered here, so this could change what the rule matches.")
    body = body_of(repeat.item)
    new: Item
    if repeat.high == 1 and len(body) == 1:
        new = Group(body)  # It is optional already.
    elif filled := draft.meaning.distinct(Nonempty(draft).of(body)):
        if repeat.low:
            new = operators.repetition(notation, filled)
        elif repeat.operator:
            new = replace(repeat, item=operators.operand(notation, filled))
        else:
            assert isinstance(repeat.item, Group)
            new = replace(repeat, item=replace(repeat.item, alternatives=filled))
    else:
        new = Group((Alternative(()),))
    draft.replace_item(rule, repeat, new)


def make_all_nonempty(draft: Draft, rule: str) -> None:
    while found := empty_insides(draft, rule):
        make_nonempty(draft, rule, found[-1])

"""Rules as the transformations see them.

A rule is the alternatives of all its definitions. Here offsets count from the start of the file,
and a rewritten node keeps the offsets of the one that it came from, so that its comments and
spacing can follow it.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from grammar_ls.refactor.annotations import has_code_outside
from grammar_ls.syntax.meaning import Alternatives, ungrouped
from grammar_ls.syntax.nodes import Alternative, Group, Item, Lookahead, Repeat, walk
from grammar_ls.syntax.tree import Definition

EMPTY = Alternative(())

# Numbers, bullets and visibility say nothing about the shape of a rule's right-hand side.
_HARMLESS_MODIFIER = re.compile(r"[(\[]?\d.*|[-*•?!]|private|public|fragment|internal")


class Site(NamedTuple):
    """A choice between alternatives: a rule, or a group within it."""

    rule: str
    group: Group | None = None


def sites_in(rule: str, alternatives: Alternatives) -> Iterator[Site]:
    """Outer ones first."""
    yield Site(rule)
    yield from (Site(rule, node) for node in walk(alternatives) if isinstance(node, Group))


def why_frozen(definition: Definition) -> str | None:
    """Why a definition can be neither rewritten nor copied."""
    block, rule = definition
    name = f"`{rule.head.text}`"
    if rule.implied:
        return f"{name} is stated by a pragma, and not written out."
    if block.is_broken(rule):
        return f"{name} has a syntax error."
    if rule.token:
        return f"{name} belongs to the lexer, where the order and shape of a rule count."
    if rule.parameters:
        return f"{name} is a template."
    if rule.handlers:
        return f"{name} has a `catch` or `finally` handler, which must stay with all of the rule."
    if rule.code and has_code_outside(definition):
        return f"{name} has arguments, options or remarks that a rewrite would lose."
    for modifier in rule.modifiers:
        if not _HARMLESS_MODIFIER.fullmatch(modifier):
            return f"{name} is marked `{modifier}`, which depends on the shape of the rule."
    return None


def with_items(alternative: Alternative, items: Iterable[Item]) -> Alternative:
    return Alternative(tuple(items), start=alternative.start, end=alternative.end)


def in_place_of(alternative: Alternative, items: Iterable[Item]) -> Alternative:
    """A new alternative that takes the position of an old one, but not its comments."""
    return Alternative(tuple(items), start=alternative.start)


def map_choices(
    alternatives: Alternatives, change: Callable[[Alternatives, Group | None], Alternatives]
) -> Alternatives:
    """Apply `change` to every list of alternatives, inner ones first. Unchanged nodes are kept."""

    def visit(item: Item) -> Item:
        if isinstance(item, Group):
            inner = choices(item.alternatives, item)
            return item if inner is item.alternatives else replace(item, alternatives=inner)
        if isinstance(item, Repeat | Lookahead):
            operand = visit(item.item)
            return item if operand is item.item else replace(item, item=operand)
        return item

    def sequence(alternative: Alternative) -> Alternative:
        items = [visit(item) for item in alternative.items]
        return alternative if _same(items, alternative.items) else with_items(alternative, items)

    def choices(old: Alternatives, group: Group | None) -> Alternatives:
        new = change(tuple(map(sequence, old)), group)
        return old if _same(new, old) else new

    return choices(alternatives, None)


def map_items(alternatives: Alternatives, change: Callable[[Item], Item]) -> Alternatives:
    """Apply `change` to every item. One that becomes a group of one alternative is spliced in."""

    def visit(item: Item) -> Item:
        new = change(item)
        if new is item and isinstance(item, Repeat | Lookahead):
            operand = visit(item.item)
            return item if operand is item.item else replace(item, item=operand)
        return new

    def sequence(alternative: Alternative) -> Alternative:
        items: list[Item] = []
        for old in alternative.items:
            items += [old] if (new := visit(old)) is old else ungrouped([new])
        return alternative if _same(items, alternative.items) else with_items(alternative, items)

    return map_choices(alternatives, lambda choices, _: tuple(map(sequence, choices)))


def size_of(alternatives: Iterable[Alternative]) -> int:
    """The number of symbols and alternatives."""
    size = 0
    for alternative in alternatives:
        size += 1
        for item in alternative.items:
            while isinstance(item, Repeat | Lookahead):
                item = item.item
            size += size_of(item.alternatives) if isinstance(item, Group) else 1
    return size


def _same(new: Sequence[object], old: Sequence[object]) -> bool:
    return len(new) == len(old) and all(a is b for a, b in zip(new, old, strict=True))

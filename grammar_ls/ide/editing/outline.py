"""The rules of a file, for an outline and for finding one by name."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.ide.display import shortened
from grammar_ls.syntax.scan.tokens import name_of
from grammar_ls.syntax.tree import Definition, Tree
from grammar_ls.text.edits import Span

_DETAIL_LENGTH = 60


class Symbol(NamedTuple):
    name: str  # Without brackets.
    detail: str  # How its right-hand side starts.
    span: Span
    head: Span


def symbol_of(tree: Tree, definition: Definition) -> Symbol:
    block, rule = definition
    start = rule.start if rule.implied else rule.operator.end
    detail = shortened(block.text[start : rule.end], _DETAIL_LENGTH)
    return Symbol(
        name_of(rule.head.text), detail, tree.span(block, rule), tree.span(block, rule.head)
    )


def outline(tree: Tree) -> Iterator[Symbol]:
    """The rules in source order. Definitions of one name that follow each other are one symbol."""
    name, symbol = None, None
    for definition in tree.own_definitions():
        block, rule = definition
        if symbol and rule.head.name == name:
            symbol = symbol._replace(span=Span(symbol.span.start, tree.span(block, rule).end))
            continue
        if symbol:
            yield symbol
        name, symbol = rule.head.name, symbol_of(tree, definition)
    if symbol:
        yield symbol

"""Copies of tokens and nodes at other offsets."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from grammar_ls.syntax.nodes import Alternative, Literal, Name, Node
from grammar_ls.syntax.scan.tokens import Token


def moved_tokens(tokens: Sequence[Token], by: int) -> list[Token]:
    new = tuple.__new__  # Twice as fast as calling the class.
    return [
        new(Token, (kind, text, start + by, gap, column))
        for kind, text, start, gap, column in tokens
    ]


def moved_alternatives(bodies: Sequence[Alternative], by: int) -> list[Alternative]:
    """The commonest nodes are filled in here, which takes half the time of calling the class."""
    new, moved = object.__new__, []
    for body in bodies:
        items = []
        item: Any
        for item in body.items:
            copy = new(kind := type(item))
            if kind is Name:
                copy.name, copy.text = item.name, item.text
            elif kind is Literal:
                copy.value, copy.text, copy.ignores_case = item.value, item.text, item.ignores_case
            else:
                copy = _moved(item, by)
            copy.start, copy.end = item.start + by, item.end + by
            items.append(copy)
        copy = new(Alternative)
        copy.items, copy.start, copy.end = tuple(items), body.start + by, body.end + by
        moved.append(copy)
    return moved


def _moved(value: Any, by: int) -> Any:
    if isinstance(value, Node):
        parts = {field.name: _moved(getattr(value, field.name), by) for field in fields(value)}
        return type(value)(**parts | {"start": value.start + by, "end": value.end + by})
    return tuple(_moved(part, by) for part in value) if isinstance(value, tuple) else value

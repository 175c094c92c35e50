"""Replays a leftmost derivation as the steps of a pushdown parser."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from grammar_ls.grammar.cfg import Cfg

Action = Literal["expand", "match", "accept", "reject"]


@dataclass(frozen=True, eq=False, slots=True)
class Stack:
    """A stack that shares its lower part with earlier ones. It iterates from the top down."""

    top: int
    below: "Stack | None" = field(repr=False)

    def __iter__(self) -> Iterator[int]:
        cell: Stack | None = self
        while cell is not None:
            yield cell.top
            cell = cell.below


@dataclass(frozen=True, eq=False, slots=True)
class Step:
    """A configuration of the parser, and what it does there."""

    stack: Stack | None  # Symbols of the `Cfg`, helpers among them. None when it is empty.
    position: int  # The remaining input starts at this token.
    action: Action
    alternative: int | None = None  # What `expand` puts in place of the top of the stack.


def replayed(
    cfg: Cfg, start: int, choices: Iterable[int], matches: Callable[[int, int], bool], last: Action
) -> Iterator[Step]:
    """`matches` says whether a terminal is the token at a position."""
    stack: Stack | None = Stack(start, None)
    taken, position = iter(choices), 0
    while stack is not None:
        if stack.top < 0 and matches(stack.top, position):
            yield Step(stack, position, "match")
            stack, position = stack.below, position + 1
            continue
        if stack.top < 0 or (index := next(taken, None)) is None:
            break
        yield Step(stack, position, "expand", index)
        body, stack = cfg.alternatives[stack.top][index], stack.below
        for pushed in reversed(body):
            stack = Stack(pushed, stack)
    yield Step(stack, position, last)

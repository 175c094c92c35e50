"""Pairs up the brackets of a rule's body, before it is known which of them are operators."""

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from grammar_ls.syntax.scan.tokens import OPERANDS, Gap, Kind, Token

CLOSERS = {"(": ")", "[": "]", "{": "}", "<<": ">>"}
OPENERS = {closer: opener for opener, closer in CLOSERS.items()}
POSTFIXES = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_TEXT = attrgetter("text")


class Pair(NamedTuple):
    close: int
    has_bar: bool  # It holds alternatives.


def pair_brackets(tokens: Sequence[Token], *, quoted: bool) -> dict[int, Pair]:
    """The pair that each opening bracket starts, by token index."""
    pairs: dict[int, Pair] = {}
    if CLOSERS.keys().isdisjoint(map(_TEXT, tokens)):
        return pairs
    # Each kind has its own stack, so that a lone terminal `[` does not upset the parentheses.
    stacks: dict[str, list[int]] = {opener: [] for opener in CLOSERS}
    barred: set[int] = set()
    for index, token in enumerate(tokens):
        if token.kind is not Kind.PUNCTUATION:
            continue
        if token.text == "|":
            barred.add(max((stack[-1] for stack in stacks.values() if stack), default=-1))
        elif not quoted and stands_alone(tokens, index):
            continue
        elif token.text in CLOSERS:
            stacks[token.text].append(index)
        elif token.text in OPENERS and (stack := stacks[OPENERS[token.text]]):
            opening = stack.pop()
            pairs[opening] = Pair(index, opening in barred)
    return pairs


def stands_alone(tokens: Sequence[Token], index: int) -> bool:
    """Whether a token is a whole alternative."""
    return (index == 0 or tokens[index - 1].text == "|") and (
        index + 1 == len(tokens) or tokens[index + 1].text == "|"
    )


def ends_operand(token: Token) -> bool:
    return token.kind in OPERANDS or token.text in OPENERS


def is_tight_postfix(tokens: Sequence[Token], index: int) -> bool:
    """Whether this is the `*` of `a* b`, rather than of `a * b` or `a*b`."""
    if not 0 < index < len(tokens) or tokens[index].text not in POSTFIXES:
        return False
    if tokens[index].gap or not ends_operand(tokens[index - 1]):
        return False
    if index + 1 == len(tokens) or tokens[index + 1].gap > Gap.NONE:
        return True
    follower = tokens[index + 1]
    return (
        follower.text in ("|", ")", "]", "}", ",")
        or tokens[index - 1].kind is Kind.CLASS
        or (tokens[index].text == "?" and follower.kind in OPERANDS)
    )

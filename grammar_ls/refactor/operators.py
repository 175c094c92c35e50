"""Builds groups, options and repetitions the way that a file writes them."""

import re

from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.rules import size_of
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.meaning import Alternatives, body_of
from grammar_ls.syntax.nodes import Alternative, Group, Item, Literal, Name, Repeat
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.printer import Printer

_POSTFIXES = frozenset("*+?")
_WIDTH = 72


def is_ebnf(notation: Notation) -> bool:
    """Whether the file uses operators. That it could be read with them is not enough."""
    return bool(notation.operators) or notation.commas or notation.repetition != "guessed"


def has_groups(notation: Notation) -> bool:
    return is_ebnf(notation) and (notation.parens != "terminal" or notation.braces == "group")


def has_option(notation: Notation) -> bool:
    return is_ebnf(notation) and (notation.postfix != "terminal" or notation.brackets == "option")


def has_repetition(notation: Notation) -> bool:
    """One that can hold several items."""
    has_sign = notation.postfix != "terminal" or notation.repetition in (
        "prefix",
        "ellipsis",
    )
    return is_ebnf(notation) and (
        notation.braces == "repeat" or (has_sign and has_groups(notation))
    )


def fits_in_brackets(draft: Draft, alternatives: Alternatives) -> bool:
    """Whether a choice would be readable within a line, or had better be a rule."""
    if len(alternatives) < 2:
        return True
    if size_of(alternatives) > _WIDTH:
        return False
    text = Printer(draft.notation, spacing=draft.spacing).item(Group(alternatives))
    text = re.sub(r"[ \t]+", " ", text)  # How wide the author's gaps are must not decide it.
    return len(text) <= _WIDTH and text.isprintable()


def _opened(alternatives: Alternatives) -> Alternatives:
    """New brackets need no group just inside them."""
    only = alternatives[0].items if len(alternatives) == 1 else ()
    return body_of(only[0]) if len(only) == 1 else alternatives


def group(notation: Notation, alternatives: Alternatives) -> Group:
    if notation.parens != "terminal":
        return Group(alternatives, "()")
    if notation.braces in ("group", "mixed"):
        return Group(alternatives, "{}")
    raise Refusal("This file has no brackets that group.")


def operand(notation: Notation, alternatives: Alternatives) -> Item:
    """An item that a prefix or postfix operator can apply to."""
    items = alternatives[0].items
    if len(alternatives) == len(items) == 1 and isinstance(items[0], Name | Literal | Group):
        return items[0]
    return group(notation, alternatives)


def option(notation: Notation, alternatives: Alternatives) -> Repeat:
    if _takes_postfix(notation, "?", "[]", notation.brackets == "option"):
        return Repeat(operand(notation, alternatives), 0, 1, "?")
    if notation.brackets != "option":
        raise Refusal("This file has no operator for an option.")
    return Repeat(Group(_opened(alternatives), "[]"), 0, 1)


def repetition(notation: Notation, alternatives: Alternatives) -> Repeat:
    """Zero or more times."""
    if notation.repetition == "prefix":
        return Repeat(operand(notation, alternatives), 0, None, "*", prefix=True)
    if notation.repetition == "ellipsis":
        once_or_more = Repeat(operand(notation, alternatives), 1, None, "...")
        return option(notation, (Alternative((once_or_more,)),))
    if _takes_postfix(notation, "*", "{}", notation.braces == "repeat"):
        return Repeat(operand(notation, alternatives), 0, None, "*")
    if notation.braces != "repeat":
        raise Refusal("This file has no operator for a repetition.")
    return Repeat(Group(_opened(alternatives), "{}"), 0, None)


def _takes_postfix(notation: Notation, sign: str, brackets: str, has_brackets: bool) -> bool:
    used, repetition = notation.operators, notation.repetition
    if notation.postfix == "terminal" or repetition == "prefix":
        return False
    if sign in used or not has_brackets or repetition == "postfix":
        return True
    return brackets not in used and not used.isdisjoint(_POSTFIXES)

"""The evidence that a pair of brackets gives: whether it is an operator, or two terminals."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.detect.votes import RuleVote
from grammar_ls.syntax.scan.brackets import Pair, is_tight_postfix
from grammar_ls.syntax.scan.tokens import NAMES, OPERANDS, Kind, Token, name_of

_MAX_INSIDE = 19  # Tokens. Reading all of them would be quadratic in nested brackets.
_STATEMENT_LIST = lazy_regex(r"(?:statement|stmt)s?[-_ ]?list", re.IGNORECASE)
_NO_CLASS = lazy_regex(r"^[A-Z_]{3,}$|\w[_-]\w|[|*+?\[({]")  # `[NAME]`, `[a_b]`, `[a|b]`


class _Brackets(NamedTuple):
    opener: Token
    inside: Sequence[Token]
    before: Token | None  # None at the start of an alternative.
    is_last: bool  # In its alternative.
    has_bar: bool
    is_recursive: bool  # It holds the rule's own name.
    postfix: str  # The `*`, `+` or `?` that touches the closer, if any.


def bracket_votes(
    body: Sequence[Token], start: int, pair: Pair, own: set[int]
) -> Iterator[RuleVote]:
    """`own` holds the indexes at which the rule uses its own name."""
    stop, after = min(pair.close, start + 1 + _MAX_INSIDE), pair.close + 1
    brackets = _Brackets(
        opener=body[start],
        inside=body[start + 1 : stop],
        before=body[start - 1] if start and body[start - 1].text != "|" else None,
        is_last=after == len(body) or body[after].text == "|",
        has_bar=pair.has_bar,
        is_recursive=not own.isdisjoint(range(start, stop)),
        postfix=body[after].text if is_tight_postfix(body, after) else "",
    )
    opener = brackets.opener.text
    yield "pair", opener
    if role := _role(brackets):
        yield role
    if opener == "(" and start and _is_one_name(brackets):
        yield "name in parens"
    elif opener == "[" and brackets.inside:
        yield from _class_votes(brackets)


def _role(brackets: _Brackets) -> RuleVote | None:
    opener, inside = brackets.opener.text, brackets.inside
    if not inside:  # `f ( )`
        return "as terminal", opener
    if brackets.postfix:  # `( a b )*`
        return "before postfix", opener
    if brackets.has_bar:  # `( a | b )`
        return "as operator", opener
    if brackets.is_recursive and not brackets.before and (brackets.is_last or len(inside) == 1):
        return "as terminal", opener  # `e -> ( e )`
    if opener == "{":
        return _role_of_braces(brackets)
    return _role_of_square_brackets(brackets) if opener == "[" else None


def _role_of_braces(brackets: _Brackets) -> RuleVote | None:
    inside, before = brackets.inside, brackets.before
    first = inside[0]
    if len(inside) > 1 and first.kind is Kind.PUNCTUATION and first.text not in "{.":  # `{ , a }`
        return "as operator", "{"
    if before and before.kind in OPERANDS and before.text == inside[-1].text:  # `a { and a }`
        return "as operator", "{"
    # Nobody repeats a list, so `{ stmt_list }` is a block of the language.
    return "block" if len(inside) == 1 and _STATEMENT_LIST.fullmatch(name_of(first.text)) else None


def _role_of_square_brackets(brackets: _Brackets) -> RuleVote | None:
    (first, *rest), before = brackets.inside, brackets.before
    if before and before.kind in NAMES and not brackets.opener.gap:  # The subscript `a[i]`.
        return "as terminal", "["
    if any(token.text == "," for token in rest):  # `[ a , b ]` may be a list or an option.
        return None
    if first.kind is Kind.PUNCTUATION or (rest and first.kind is Kind.WORD):  # `[ else s ]`
        return "as operator", "["
    return None if before or brackets.is_last else ("as operator", "[")  # `[ sign ] number`


def _is_one_name(brackets: _Brackets) -> bool:
    """The whole alternative `| ( e )` has nothing to group."""
    is_whole = brackets.is_last and not brackets.before
    return is_whole and len(brackets.inside) == 1 and brackets.inside[0].kind in NAMES


def _class_votes(brackets: _Brackets) -> Iterator[RuleVote]:
    """`[ab]` may be a class. So may `[ab]+` and `[ab]?`, which make no sense of an option."""
    if brackets.postfix in ("+", "?"):
        yield "[ ]? or [ ]+"
    if any(token.gap or token.kind in (Kind.STRING, Kind.ANGLE) for token in brackets.inside):
        return
    word = "".join(token.text for token in brackets.inside)
    if not _NO_CLASS.search(word):
        yield "bracketed", word
        if brackets.postfix:
            yield "repeated word"

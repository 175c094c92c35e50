"""The evidence that the words, strings and signs of one rule give.

`own` holds the indexes at which the rule uses its own name.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from grammar_ls.syntax.characters import ESCAPED_SIGNS, is_surely_regex
from grammar_ls.syntax.detect.votes import RuleVote
from grammar_ls.syntax.notation import EMPTY_PHRASES, EMPTY_SIGNS, EMPTY_WORDS, MISDECODED_EMPTY
from grammar_ls.syntax.scan.brackets import (
    CLOSERS,
    OPENERS,
    POSTFIXES,
    ends_operand,
    is_tight_postfix,
    stands_alone,
)
from grammar_ls.syntax.scan.tokens import NAMES, Kind, Token

Body = Sequence[Token]
Votes = tuple[RuleVote, ...]

# In Python 3.11 the members of an enum are slow to look up.
_WORD, _STRING, _PUNCTUATION = Kind.WORD, Kind.STRING, Kind.PUNCTUATION
_KINDS: dict[Kind, RuleVote] = {Kind.WORD: "word", Kind.ANGLE: "angle", Kind.CLASS: "class"}
_EMPTY_NAMES = EMPTY_WORDS.union(EMPTY_PHRASES)
_SIGN_VOTES: dict[str, Votes] = {
    ",": ("comma",),
    ";": ("inner ;",),
    **dict.fromkeys((*CLOSERS, *OPENERS), ()),  # Brackets vote in pairs.
}
_OTHER_SIGN: Votes = ("punctuation",)


def token_votes(body: Body, own: set[int]) -> Iterator[RuleVote]:
    for index, (kind, text, _, _, _) in enumerate(body):
        if kind is _PUNCTUATION:
            rule = _SIGN_RULES.get(text)
            yield from rule(body, index, own) if rule else _SIGN_VOTES.get(text, _OTHER_SIGN)
            continue
        if kind in _KINDS:
            yield _KINDS[kind]
        if index and ends_operand(before := body[index - 1]):
            yield "two words" if before.kind is kind is _WORD else "two operands"
        if _may_be_empty(body, index, own):
            yield "empty", text
        elif kind is _STRING:
            yield from _string(text[1:-1])
        if kind is _WORD:
            yield from _word(body, index)


def _may_be_empty(body: Body, index: int, own: set[int]) -> bool:
    kind, text, _, _, _ = body[index]
    if text in EMPTY_SIGNS or text in ('""', "''") or text.strip("<>") in _EMPTY_NAMES:
        return stands_alone(body, index)
    if text == MISDECODED_EMPTY:  # In a list of letters, `z | å | ä`, it is one of them.
        bars = sum(token.text == "|" for token in body)
        return stands_alone(body, index) and len(body) > 2 * bars + 1
    # A quoted ε may be a letter, unless it ends a recursion: `a ::= "x" a | "ε"`.
    return kind is _STRING and text[1:-1] in EMPTY_SIGNS and bool(own) and stands_alone(body, index)


def _word(body: Body, index: int) -> Votes:
    text = body[index].text
    if text == "E":  # It may be ε, but in `D | E | F` it is one of a list of constants.
        is_listed = all(token.kind is _WORD or token.text == "|" for token in body)
        is_listed = is_listed and not any(a.kind is b.kind for a, b in pairwise(body))
        return ("lone E",) if stands_alone(body, index) and not is_listed else ("inner E",)
    if text in ("letter", "digit"):
        return "lower word", "class word"
    return () if text.isupper() else ("lower word",)


def _string(inside: str) -> Votes:
    if inside in EMPTY_SIGNS:
        return ()
    if inside[:1].isalpha():
        return ("quoted word",)
    if inside.startswith(("(", ")")):
        return ("quoted paren",)
    if inside in ("+", "*"):
        return ("quoted arithmetic",)
    if ESCAPED_SIGNS.fullmatch(inside):
        return ("escaped sign",)
    return ("regex string",) if is_surely_regex(inside) else ()


def _postfix(body: Body, index: int, own: set[int]) -> Votes:
    """`a*` touches its operand, as an operator does. `a * b` is rather a terminal."""
    sign = body[index]
    # `R -> R*` is the terminal star of a grammar of regular expressions.
    follows_head = index - 1 in own and (index == 1 or body[index - 2].text == "|")
    is_tight = is_tight_postfix(body, index) and not follows_head
    tightness: RuleVote = "tight postfix" if is_tight else "loose postfix"
    if not (index and sign.gap and ends_operand(before := body[index - 1])):
        return tightness, ("uses", sign.text)
    if before.text.isdigit():  # ISO's count, `3 * a`.
        return (tightness,)
    after = body[index + 1] if index + 1 < len(body) else None
    is_between = before.kind in NAMES and after and after.gap and after.kind in NAMES
    is_infix = is_between and sign.text != "?"
    return tightness, ("uses", sign.text), "infix" if is_infix else "spaced postfix"


def _bar(body: Body, index: int, own: set[int]) -> Votes:
    """`a | | b` and `a |` have a blank alternative."""
    is_blank_next = index + 1 == len(body) or body[index + 1].text == "|"
    return ("bar", ("empty", "")) if index and is_blank_next else ("bar",)


def _predicate(body: Body, index: int, own: set[int]) -> Votes:
    """The sign of `a !b` touches only what follows. That of `a != b` is a terminal."""
    after = body[index + 1] if index + 1 < len(body) else None
    is_prefix = body[index].gap and after and not after.gap and after.text not in "=|&"
    return ("predicate",) if is_prefix else _OTHER_SIGN


def _arrow(body: Body, index: int, own: set[int]) -> Votes:
    """An alternative that ends in `-> word` names its action."""
    if not _touches(body, index, "-"):
        return _OTHER_SIGN
    is_named = index + 1 < len(body) and body[index + 1].kind is _WORD
    is_last = index + 2 >= len(body) or body[index + 2].text == "|"
    return ("action",) if is_named and is_last else ()


def _dot(body: Body, index: int, own: set[int]) -> Votes:
    return (("uses", "..."),) if _touches(body, index, ".") else _OTHER_SIGN


def _touches(body: Body, index: int, before: str) -> bool:
    return index > 0 and body[index - 1].text == before and not body[index].gap


# The signs whose votes depend on their neighbours.
_SIGN_RULES: dict[str, Callable[[Body, int, set[int]], Votes]] = {
    **dict.fromkeys(POSTFIXES, _postfix),
    "|": _bar,
    "!": _predicate,
    "&": _predicate,
    ">": _arrow,
    ".": _dot,
}

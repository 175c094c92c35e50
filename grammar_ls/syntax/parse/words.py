"""Words that are not one symbol each: `aSb` is three, and `signed number` may be one."""

import re
from collections.abc import Iterable, Iterator, Sequence

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.scan.tokens import PRIMES, Gap, Kind, Token

# Tokens that stay whole. Longer ones come first, so that `int` is not `i`, `n`, `t`.
_KNOWN = (
    "epsilon|integer|lambda|number|return|string|digit|empty|false|float|begin|const|ident|other"
    "|print|while|bool|char|else|then|true|and|end|eof|eps|for|int|not|num|var|do|id|if|or"
)
_MAX_WORDS = 8
KNOWN_TOKEN = lazy_regex(_KNOWN, re.IGNORECASE)
CAPITAL_HEAD = lazy_regex(rf"[A-Z](?:_?[0-9₀-₉]+)?[{PRIMES}]*")


def split_words(tokens: Iterable[Token], long_heads: frozenset[str]) -> Iterator[Token]:
    heads = map(re.escape, sorted(long_heads, key=len, reverse=True))
    symbol = re.compile(f"(?:{'|'.join([*heads, _KNOWN, '.'])})[{PRIMES}]*")
    for token in tokens:
        if token.kind is not Kind.WORD or token.text in ("ID", "NUM", "EOF", "EPSILON"):
            yield token
            continue
        for piece in symbol.finditer(token.text):
            kind = Kind.PUNCTUATION if piece[0] in "-." else Kind.WORD
            gap = Gap.NONE if piece.start() else token.gap
            yield Token(kind, piece[0], token.start + piece.start(), gap, -1)


def join_words(tokens: Sequence[Token], source: str, notation: Notation) -> Iterator[Token]:
    """Join the longest run of words that names a rule or, between commas, any run of words."""
    start = 0
    while start < len(tokens):
        first, end = tokens[start], start + 1
        for index in range(
            end, min(len(tokens), start + _MAX_WORDS) if first.kind is Kind.WORD else 0
        ):
            if tokens[index].kind is not Kind.WORD or tokens[index].gap != Gap.SPACE:
                break
            words = " ".join(source[first.start : tokens[index].end].split())
            if notation.commas or words in notation.phrases:
                end = index + 1
        yield first._replace(text=source[first.start : tokens[end - 1].end])
        start = end


def lists_terminals(body: Sequence[Token]) -> bool:
    """Whether a body starts with the C standard's `one of`."""
    return len(body) > 2 and body[0].text == "one" and body[1].text == "of"

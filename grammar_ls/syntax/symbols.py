"""Splitting symbols that course notes run together: `aSb`, `TE'`."""

import re
from collections.abc import Iterable, Iterator

from grammar_ls.syntax.tokens import PRIMES, Gap, Kind, Token

# Tokens that stay whole. Longer ones come first, so that `int` is not `i`, `n`, `t`.
_KNOWN = (
    "epsilon|integer|lambda|number|return|string|digit|empty|false|float|begin|const|ident|other"
    "|print|while|bool|char|else|then|true|and|end|eof|eps|for|int|not|num|var|do|id|if|or"
)
KNOWN_TOKEN = re.compile(_KNOWN, re.IGNORECASE)
CAPITAL_HEAD = re.compile(rf"[A-Z](?:_?[0-9₀-₉]+)?[{PRIMES}]*")


def split_words(tokens: Iterable[Token], numbered_heads: frozenset[str]) -> Iterator[Token]:
    heads = sorted(numbered_heads, key=len, reverse=True)
    symbol = re.compile(f"(?:{'|'.join([*heads, _KNOWN, '.'])})[{PRIMES}]*")
    for token in tokens:
        if token.kind is not Kind.WORD or token.text in ("ID", "NUM", "EOF", "EPSILON"):
            yield token
            continue
        for piece in symbol.finditer(token.text):
            kind = Kind.PUNCTUATION if piece[0] in "-." else Kind.WORD
            gap = Gap.NONE if piece.start() else token.gap
            yield Token(kind, piece[0], token.start + piece.start(), gap, -1)

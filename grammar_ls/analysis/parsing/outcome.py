"""What the two parsers take and give."""

from collections.abc import Sequence
from typing import NamedTuple

from grammar_ls.analysis.alphabet import END_TOKEN, Alphabet
from grammar_ls.analysis.parsing.splitting import Piece


class Stuck(NamedTuple):
    """The first token that cannot go on from those before it, and the set of those that could."""

    position: int
    expected: int


def tokens_of(alphabet: Alphabet, pieces: Sequence[Piece]) -> list[int]:
    """The tokens of an input and then its end. Unknown text gets a token that is in no set."""
    tokens = (alphabet.token_of(piece.text) for piece in pieces)
    return [*(len(alphabet.tokens) if token is None else token for token in tokens), END_TOKEN]

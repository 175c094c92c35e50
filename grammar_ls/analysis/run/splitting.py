"""Split an input into tokens, by longest match against the terminals."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from grammar_ls.analysis.alphabet import END_TOKEN, Alphabet
from grammar_ls.analysis.budget import Budget

_CHUNK = re.compile(r"\S+")


class Piece(NamedTuple):
    """A token of the input."""

    text: str
    start: int  # In characters.
    is_known: bool = True  # Some terminal matches it.

    @property
    def end(self) -> int:
        return self.start + len(self.text)


class Splitter:
    def __init__(self, alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        lengths = {1, *(len(token.name) for token in alphabet.tokens)} - {0}
        self._lengths = sorted(lengths, reverse=True)

    def readings(self, text: str, budget: Budget) -> list[list[Piece]]:
        """The ways to read a text. There is only one unless some terminal matches a space.

        The first takes spaces as written, and skips only those that nothing matches. The next
        lets terminals of several words keep theirs, and the last splits at every space.
        """
        readings = [
            self._scan(text, 0, budget, spaces_match=True),
            self._scan(text, 0, budget, spaces_match=False),
            [
                piece
                for chunk in _CHUNK.finditer(text)
                for piece in self._scan(chunk[0], chunk.start(), budget, spaces_match=False)
            ],
        ]
        return [pieces for index, pieces in enumerate(readings) if pieces not in readings[:index]]

    def _scan(self, text: str, offset: int, budget: Budget, *, spaces_match: bool) -> list[Piece]:
        pieces: list[Piece] = []
        position = 0
        while position < len(text):
            budget.spend()
            is_space = text[position].isspace()
            match = "" if is_space and not spaces_match else self._longest(text, position)
            if match:
                pieces.append(Piece(match, offset + position))
            elif not is_space:
                start = position
                if pieces and not pieces[-1].is_known and pieces[-1].end == offset + position:
                    start = pieces.pop().start - offset
                pieces.append(Piece(text[start : position + 1], offset + start, is_known=False))
            position += len(match) or 1
        return pieces

    def _longest(self, text: str, position: int) -> str:
        for length in self._lengths:
            candidate = text[position : position + length]
            if self._alphabet.token_of(candidate) is not None:
                return candidate
        return ""


class Stuck(NamedTuple):
    """The first token that cannot go on from those before it, and the set of those that could."""

    position: int
    expected: int


def tokens_of(alphabet: Alphabet, pieces: Sequence[Piece]) -> list[int]:
    """The tokens of an input and then its end. Unknown text gets a token that is in no set."""
    tokens = (alphabet.token_of(piece.text) for piece in pieces)
    return [*(len(alphabet.tokens) if token is None else token for token in tokens), END_TOKEN]

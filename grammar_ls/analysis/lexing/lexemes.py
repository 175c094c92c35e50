"""What a lexer gives to a parser."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol


class Lexeme(NamedTuple):
    text: str
    start: int  # In characters.
    kinds: frozenset[str]  # The names of the terminals that it can be; none for unknown text.

    @property
    def end(self) -> int:
        return self.start + len(self.text)


class Scanner(Protocol):
    def readings(self, text: str, pause: Callable[[], object]) -> Iterator[list[Lexeme]]:
        """The ways to cut a text, the best first. `pause` is called now and then."""
        ...

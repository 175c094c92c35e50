"""What a lexer gives to a parser."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

BOUNDARY = ""  # Among the terminals that follow each other, the start and the end of the input.
MAX_RESCANS = 20  # How often each character may be read, on average.


class TooManyRescans(ValueError):
    """Long attempts at a token keep failing, so the time would grow with the square of the text."""

    def __init__(self) -> None:
        super().__init__(f"the text would be read more than {MAX_RESCANS} times")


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

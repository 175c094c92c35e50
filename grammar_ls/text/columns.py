"""How wide text is in a fixed-width font, and how it is wrapped."""

import unicodedata
from collections.abc import Iterator


def cells_wide(text: str) -> int:
    return len(text) if text.isascii() else sum(map(_cells, text))


def wrapped(text: str, room: int) -> Iterator[str]:
    """Break after a comma if there is one, or else at a space. A longer word stays whole."""
    start = 0
    while len(text) - start > room:
        end = text.rfind(", ", start + room // 2, start + room) + 1
        end = end or text.rfind(" ", start + 1, start + room + 1)
        end = end if end > 0 else text.find(" ", start + room)
        if end < 0:
            break
        yield text[start:end]
        start = end + 1
    yield text[start:]


def _cells(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1

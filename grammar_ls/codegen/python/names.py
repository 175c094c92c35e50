"""Grammar text as Python: identifiers, strings and docstrings that are safe whatever it holds."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence

from grammar_ls.ide.display import printable
from grammar_ls.text.columns import cells_wide, wrapped

LINE = 100
INDENT = "    "

_MAX_NAME = 40


class Names:
    """Hands out names that are all different."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._counts: Counter[str] = Counter()

    def fresh(self, prefix: str, text: str) -> str:
        """The prefix keeps a name apart from keywords, builtins and the runtime's own names."""
        # Python compares identifiers in NFKC, so `ﬁ` and `fi` would be one function.
        text = unicodedata.normalize("NFKC", text.replace("'", "_prime"))
        letters = "".join(char if f"_{char}".isidentifier() else "_" for char in text)
        stem = prefix + (re.sub("_+", "_", letters)[:_MAX_NAME].strip("_") or "rule")
        name = stem = unicodedata.normalize("NFKC", stem)
        while name in self._taken:
            self._counts[stem] += 1
            name = f"{stem}_{self._counts[stem] + 1}"
        self._taken.add(name)
        return name


def literal(text: str | None) -> str:
    """A terminal, where None is the end of input."""
    if text is None:
        return "END"
    quoted = repr(text)
    return quoted if '"' in text or "'" in text else f'"{quoted[1:-1]}"'


def as_tuple(items: Sequence[str]) -> str:
    return f"({', '.join(items)}{',' * (len(items) == 1)})"


def docstring(lines: Sequence[str], indent: str = INDENT) -> list[str]:
    escaped = [printable(line.replace("\\", "\\\\")).replace('"""', r"\"\"\"") for line in lines]
    padding = " " * escaped[0].endswith('"')
    if len(escaped) == 1 and fits(line := f'{indent}"""{escaped[0]}{padding}"""'):
        return [line]
    room = LINE - 2 * len(INDENT) - len(indent)
    parts = [
        INDENT * bool(i) + part for line in escaped for i, part in enumerate(wrapped(line, room))
    ]
    first, *rest = parts
    return [f'{indent}"""{first}', *((indent + part).rstrip() for part in rest), f'{indent}"""']


def fits(line: str) -> bool:
    return cells_wide(line) <= LINE


def bracketed(opening: str, items: Sequence[str], closing: str, indent: str = "") -> Iterator[str]:
    """A list on one line if it fits, or else filled into as many as it takes."""
    comma = "," * (len(items) == 1 and opening.endswith(" ("))
    if fits(line := f"{indent}{opening}{', '.join(items)}{comma}{closing}"):
        yield line
        return
    yield indent + opening
    line = margin = indent + INDENT[1:]
    for item in items:
        if line != margin and not fits(f"{line} {item},"):
            yield line
            line = margin
        line += f" {item},"
    yield line
    yield indent + closing

"""The answer of `why` as text."""

import re
from collections.abc import Iterable, Iterator

from grammar_ls.export.sheet_text import WIDTH, wrapped
from grammar_ls.ide.display import printable, shortened
from grammar_ls.ide.tables.why import Answer
from grammar_ls.text.lines import Lines

_CONCLUSION = re.compile(r"(?<=,) (?=so (?:FIRST|FOLLOW)\()")


def answers_as_text(answers: Iterable[Answer], lines: Lines, name: str) -> str:
    """`name` is the file's, for places that an editor or a terminal can follow."""

    def paragraph(answer: Answer) -> Iterator[str]:
        yield from wrapped(answer.headline, WIDTH)
        for link in answer.links:
            line, column = lines.position(link.span.start)
            written = shortened(link.production.text, WIDTH) if link.production else ""
            yield f"  {name}:{line + 1}:{column + 1}: {written}"
            # A line may only break between the clauses: a name may hold spaces and commas.
            is_long = len(link.text) > WIDTH - 4
            parts = _CONCLUSION.split(link.text, maxsplit=1) if is_long else [link.text]
            yield from ("    " + part for part in parts)

    return "\n".join(
        "".join(printable(line).rstrip() + "\n" for line in paragraph(answer)) for answer in answers
    )

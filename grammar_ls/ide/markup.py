"""Formatted text as data, so that grammar text stays text in Markdown."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from grammar_ls.text.lines import LINE_BREAK


class Code(NamedTuple):
    text: str


class Bold(NamedTuple):
    text: str


class CodeBlock(NamedTuple):
    text: str


Line = Sequence[str | Code | Bold]
Paragraph = CodeBlock | list[Line]

_SPECIAL = re.compile(r"[\\`*_{}\[\]<>()#+!|~&$@=-]|:(?=//)|\.(?=\w)|(?<=\d)\.")
# Grammar text may hold a backtick itself, but seldom before a space or the end of a clause.
_QUOTED = re.compile(r"`(.+?)`(?![^\s.,:;?)])")


def escape(text: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", " ".join(LINE_BREAK.split(text)))


def with_quotes(message: str) -> str:
    """A message for where Markdown is not shown, as in the diagnostics of LSP."""
    return _QUOTED.sub(r"‘\1’", message)


def _fence(text: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])


def code_span(text: str) -> str:
    text = " ".join(LINE_BREAK.split(text))
    padding = " " if text[:1] in "` " or text[-1:] in "` " else ""
    return f"{_fence(text, 1)}{padding}{text}{padding}{_fence(text, 1)}"


def as_markdown(paragraphs: Iterable[Paragraph]) -> str:
    def inline(part: str | Code | Bold) -> str:
        if isinstance(part, str):
            return escape(part)
        return code_span(part.text) if isinstance(part, Code) else f"**{escape(part.text)}**"

    return "\n\n".join(
        f"{_fence(paragraph.text, 3)}bnf\n{paragraph.text}\n{_fence(paragraph.text, 3)}"
        if isinstance(paragraph, CodeBlock)
        else "  \n".join("".join(map(inline, line)) for line in paragraph)
        for paragraph in paragraphs
    )


def as_plain_text(paragraphs: Iterable[Paragraph]) -> str:
    return "\n\n".join(
        paragraph.text
        if isinstance(paragraph, CodeBlock)
        else "\n".join(
            "".join(p if isinstance(p, str) else p.text for p in line) for line in paragraph
        )
        for paragraph in paragraphs
    )

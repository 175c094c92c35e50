"""`accept:` and `reject:` comments, with which a grammar carries its own tests."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from grammar_ls.syntax.nodes import Node
from grammar_ls.syntax.notation import BLOCK_COMMENTS
from grammar_ls.syntax.scan.tokens import Token

_EXAMPLE = re.compile(r"(?<![^\r\n])[^\w\r\n]*(accept|reject):[^\S\r\n]*([^\r\n]*)")


@dataclass(frozen=True, slots=True)
class Example(Node):
    """Its span covers the input, or the keyword if the input is empty."""

    accepted: bool
    text: str


def examples_in(comments: Iterable[Token]) -> Iterator[Example]:
    for comment in comments:
        closer = next((c for o, c in BLOCK_COMMENTS.items() if comment.text.startswith(o)), "")
        for found in _EXAMPLE.finditer(comment.text.removesuffix(closer)):
            text = found[2].rstrip()
            start, end = (found.start(2), found.start(2) + len(text)) if text else found.span(1)
            accepted = found[1] == "accept"
            yield Example(accepted, text, start=comment.start + start, end=comment.start + end)

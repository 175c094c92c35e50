"""`accept:`, `reject:`, `accept-file:` and `reject-file:` comments: a grammar's own tests."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import Node
from grammar_ls.syntax.notation import BLOCK_COMMENTS
from grammar_ls.syntax.scan.tokens import Token

EXAMPLE_MARKERS = ("accept:", "reject:", "accept-file:", "reject-file:")

_EXAMPLE = lazy_regex(r"(?<![^\r\n])[^\w\r\n]*((?:accept|reject)(?:-file)?):[^\S\r\n]*([^\r\n]*)")


@dataclass(slots=True, unsafe_hash=True)
class Example(Node):
    """Its span covers the input, or the keyword if the input is empty."""

    accepted: bool
    text: str
    names_files: bool = False  # The text is a glob.


def examples_in(comments: Iterable[Token]) -> Iterator[Example]:
    for comment in comments:
        closer = next((c for o, c in BLOCK_COMMENTS.items() if comment.text.startswith(o)), "")
        for found in _EXAMPLE.finditer(comment.text.removesuffix(closer)):
            text = found[2].rstrip()
            start, end = (found.start(2), found.start(2) + len(text)) if text else found.span(1)
            accepted, names_files = found[1].startswith("accept"), found[1].endswith("-file")
            start, end = comment.start + start, comment.start + end
            yield Example(accepted, text, names_files, start=start, end=end)

"""Where a close guess about the notation first makes a difference."""

from collections.abc import Iterator

from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.scan.tokens import Kind
from grammar_ls.syntax.tree import Tree
from grammar_ls.text.edits import Span

_SIGNS = {"parens": "(", "brackets": "[", "braces": "{", "terminator": ";", "postfix": "*+?"}


def signs_read_by(tree: Tree, key: str) -> Iterator[tuple[Block, Span]]:
    """The bare signs in rules whose meaning a setting decides, such as each `{` for `braces`."""
    for block in tree.blocks:
        for token in block.chunk.tokens[block.chunk.body :] if block.written_rule else ():
            is_sign = token.kind is Kind.PUNCTUATION and token.text in _SIGNS[key]
            # `a*` may be a repetition, but `a * b` is not in doubt.
            if is_sign and not (key == "postfix" and token.gap):
                yield block, Span(token.start, token.end)

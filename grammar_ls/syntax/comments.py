"""Which comments belong to which rule."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, partial

from grammar_ls.syntax.notation import BLOCK_COMMENTS
from grammar_ls.syntax.scan.tokens import Gap
from grammar_ls.syntax.tree import Definition, Tree
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import LINE_BREAK

_SAMPLED = 300  # Blocks.


def comments_above(tree: Tree, index: int) -> list[Span]:
    """The run of comments, on lines of their own, that ends just above the block at `index`."""
    if index == 0:
        return []
    block = tree.blocks[index - 1]
    found: list[Span] = []
    limit = len(block.text)
    for comment in reversed(block.comments):
        between = block.text[comment.end : limit]
        if comment.gap < Gap.LINE or between.strip() or len(LINE_BREAK.findall(between)) > 1:
            break
        found.append(tree.span(block, comment))
        limit = comment.start
    return found[::-1]


def rules_of_comments(tree: Tree, offsets: Iterable[int]) -> Iterator[Definition | None]:
    """For the comment at each offset, the rule that it is on or just above."""
    above = cache(partial(comments_above, tree))
    for offset in offsets:
        below = tree.index_at(offset) + 1
        run = above(below) if below < len(tree.blocks) else []
        if run and run[0].start <= offset:
            yield Definition(tree.blocks[below], tree.blocks[below].rules[0])
        else:
            yield tree.definition_at(offset)


def content_of(comment: str) -> str:
    """A comment's text without its markers."""
    for opener, closer in BLOCK_COMMENTS.items():
        if comment.startswith(opener):
            lines = LINE_BREAK.split(comment[len(opener) : -len(closer)])
            return "\n".join(re.sub(r"^\s*\*+(?:\s|$)", "", line).strip() for line in lines).strip()
    return comment.lstrip(comment[0]).strip()


def as_comment(tree: Tree, text: str) -> str:
    """`text` as a comment in the file's own style."""
    notation = tree.notation
    known = notation.lexicon.comments
    samples = (
        comment.text
        for block in tree.blocks[:_SAMPLED]
        for comment in block.comments[:2]
        if comment.text.strip() != "#"
    )
    used = (opener for sample in samples for opener in known if sample.startswith(opener))
    usual = notation.printing.usual_comment or ("(*" if notation.commas else "#")
    opener = next(used, usual if usual in known else min(known, default=usual))
    return f"{opener} {text} {BLOCK_COMMENTS.get(opener, '')}".rstrip()

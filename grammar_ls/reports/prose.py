"""The text of a file that is taken for prose, which `analyze` and the panel list."""

from grammar_ls.syntax.tree import Tree
from grammar_ls.text.edits import Span


def skipped_prose(tree: Tree) -> list[Span]:
    if not tree.notation.is_guessed:  # It knows every declaration, and skips nothing.
        return []
    return [tree.span(block, block.prose) for block in tree.blocks if block.prose]

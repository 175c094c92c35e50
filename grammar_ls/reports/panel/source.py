"""The colours and links of a report's source."""

from grammar_ls.ide.editing.mentions import mentions_in
from grammar_ls.ide.editing.semantic_tokens import colour_block
from grammar_ls.reports.panel.context import PanelContext
from grammar_ls.syntax.nodes import Name
from grammar_ls.text.edits import Span

Piece = tuple[int, int, str, str | None]  # Its columns, its role, and the rule that it names.


def coloured_lines(context: PanelContext, limit: int) -> list[list[Piece]]:
    """For each line, up to the end of the first `limit` rules."""
    grammar, tree = context.grammar, context.snapshot.tree
    lines: list[list[Piece]] = []
    for block in tree.blocks[: limit + 1]:
        context.checkpoint()
        nodes = (mention.node for mention in mentions_in(block, tree))
        rules = {n.start: n.name for n in nodes if isinstance(n, Name) and n.name in grammar.rules}
        for piece in colour_block(grammar, block):
            line, start, _, end = context.at(tree.span(block, Span(piece.start, piece.end)))
            lines += ([] for _ in range(line + 1 - len(lines)))
            lines[line].append((start, end, piece.role.name.lower(), rules.get(piece.start)))
    return lines

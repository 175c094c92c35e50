"""Edits that write `grammar-ls:` comments."""

import re
from collections.abc import Sequence

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.config.settings import canonical_key
from grammar_ls.syntax.comments import as_comment
from grammar_ls.syntax.directives import MARKER, Directive
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.tree import Definition, Tree
from grammar_ls.text.edits import Edit
from grammar_ls.text.lines import line_start, newline_of

_FIRST_FENCE = re.compile(r"(?>(?: *+(?:<!--.*)?[\r\n])*)( *)(?:#  |// ) *(?:\r\n?|\n)")


def write_setting(tree: Tree, directives: Sequence[Directive], setting: str) -> Edit:
    """An edit that puts `key=value` in a comment, in place of any other value."""
    key = setting.partition("=")[0]
    for directive in reversed(directives):
        if canonical_key(directive.key) == key:
            return Edit(*directive.span, setting)
    return comment_at_top(tree, f"{MARKER} {setting}")


def comment_at_top(tree: Tree, text: str) -> Edit:
    """An edit that adds a first line. In Markdown, that is inside the first grammar fence."""
    fence = _FIRST_FENCE.match(tree.text)
    top, margin = (fence.end(), fence[1]) if fence else (int(tree.text.startswith("\ufeff")), "")
    return Edit(top, top, margin + as_comment(tree, text) + newline_of(tree.text))


def written_definitions(grammar: Grammar, name: str) -> list[Definition]:
    """Those that a comment can stand above."""
    found, linked = grammar.definitions.get(name, ()), grammar.tree.linked.blocks
    return [each for each in found if not each.rule.implied and each.block not in linked]


def write_above(tree: Tree, block: Block, setting: str) -> Edit:
    """An edit that puts a comment with `ignore=` or `prefer=` above a block's rule."""
    head = tree.span(block, block.rules[0]).start
    start = line_start(tree.text, head)
    start += tree.text.startswith("\ufeff", start)
    newline, before = newline_of(tree.text), tree.text[start:head]
    comment = as_comment(tree, f"{MARKER} {setting}")
    if before.strip():  # Another rule shares the line.
        return Edit(head, head, newline + comment + newline)
    return Edit(start, start, before + comment + newline)


def with_settings(tree: Tree, edits: Sequence[Edit], settings: Sequence[str]) -> list[Edit]:
    """The edits, and one more that puts a comment with settings at the top."""
    comment = comment_at_top(tree, " ".join([MARKER, *settings]))
    if edits[0].start <= comment.start:
        return [edits[0]._replace(text=comment.text + edits[0].text), *edits[1:]]
    return [comment, *edits]

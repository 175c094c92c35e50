"""The `grammar-ls:` comments of a file: reading them and writing new ones."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.checks.bad_settings import bad_setting
from grammar_ls.ide.checks.codes import CODES
from grammar_ls.ide.config.settings import BadSetting, Layer, canonical_key, read_setting, words_of
from grammar_ls.ide.findings import Code, Finding
from grammar_ls.syntax.comments import as_comment, rules_of_comments
from grammar_ls.syntax.directives import MARKER, Directive
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.tree import Definition, Tree
from grammar_ls.text.edits import Edit
from grammar_ls.text.lines import line_start, newline_of
from grammar_ls.text.spelling import did_you_mean

_FIRST_FENCE = re.compile(r"(?>(?: *+(?:<!--.*)?[\r\n])*)( *)(?:#  |// ) *(?:\r\n?|\n)")


def comment_settings(directives: Sequence[Directive]) -> tuple[Layer, list[Finding]]:
    layer: dict[str, Any] = {}
    findings = []
    for directive in directives:
        if not directive.value:
            message = f"Expected `name=value` after `{MARKER}`, not `{directive.key}` alone."
            findings.append(bad_setting(directive, message))
        elif directive.key != "ignore":
            try:
                setting = read_setting(directive.key, directive.value)
                if directive.key != "prefer":  # It may be for one rule: see `preferences`.
                    layer |= setting
            except BadSetting as error:
                findings.append(bad_setting(directive, str(error)))
    return layer, findings


def ignored_codes(
    tree: Tree, directives: Sequence[Directive]
) -> tuple[dict[str, set[Code]], list[Finding]]:
    """The codes silenced in each rule, by name."""
    ignored: dict[str, set[Code]] = defaultdict(set)
    findings = []
    ignores = [
        directive for directive in directives if directive.key == "ignore" and directive.value
    ]
    rules = rules_of_comments(tree, (directive.span.start for directive in ignores))
    for directive, definition in zip(ignores, rules, strict=True):
        names = words_of(directive.value)
        for name in names:
            if name not in CODES:
                hint = did_you_mean(name, CODES)
                findings.append(
                    bad_setting(directive, f"`ignore` names an unknown code, `{name}`.{hint}")
                )
        if definition:
            ignored[definition.rule.head.name].update(CODES[n] for n in names if n in CODES)
        else:
            message = (
                "`ignore` must be on or just above a rule. "
                "To silence a code in the whole file, write `severity.CODE=off`."
            )
            findings.append(bad_setting(directive, message))
    return dict(ignored), findings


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

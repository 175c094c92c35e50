"""Edits that state a setting in a `grammar-ls:` comment, or take it out again."""

import re
from dataclasses import replace

from grammar_ls.ide.config.file_settings import write_setting
from grammar_ls.ide.config.settings import BadSetting, canonical_key, read_setting
from grammar_ls.ide.display import shortened
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.directives import MARKER, find_directives
from grammar_ls.syntax.notation import BLOCK_COMMENTS
from grammar_ls.text.edits import Edit, Span, apply_edits, difference
from grammar_ls.text.lines import LINE_BREAK, line_end, line_start

# One opener at most: any other sign before the marker, such as `;` or `)`, belongs to a rule.
_OPENER = r"([#/;%!*-])\1*|[/(]\*+|\{-|<!--"
_EMPTY_COMMENT = re.compile(rf"\s*(?:{_OPENER})?\s*{MARKER}\s*(?:\*/|\*\)|-\}}|-->)?\s*")


def setting_edits(snapshot: Snapshot, key: str, value: str) -> list[Edit]:
    """No value, or `auto`, takes the setting out of the file."""
    value = value.strip()
    try:
        layer = read_setting(key, value)
    except BadSetting as error:
        raise Refusal(str(error)) from None
    if not layer:
        return _removal(snapshot, canonical_key(key))
    (key,) = layer
    tree = snapshot.tree
    if key in ("family", "comments"):  # The comment must be one under the new reading.
        config = replace(snapshot.config, flags={**snapshot.config.flags, **layer})
        tree = Snapshot(snapshot.lines, config).tree
    # Quotes keep an operator such as `-->` from closing the comment.
    for spelling in (value, f'"{value}"') if key == "operator" else (value,):
        edits = [write_setting(tree, snapshot.directives, f"{key}={spelling}")]
        written = [d.value for d in find_directives(apply_edits(tree.text, edits)) if d.key == key]
        if written[-1:] == [spelling] and value.isprintable():
            snapshot.require_fences(edits)
            return edits
    raise Refusal(
        f"`{shortened(value)}` cannot be written in a comment. "
        "Separate names with commas, and put one that holds a space between `<` and `>`."
    )


def _removal(snapshot: Snapshot, key: str) -> list[Edit]:
    text = snapshot.text
    for directive in reversed(snapshot.directives):
        if canonical_key(directive.key) == key:
            text = _without(text, directive.span)
    return [difference(snapshot.text, text)] if text != snapshot.text else []


def _without(text: str, span: Span) -> str:
    """A line that is left with nothing but an empty comment goes too."""
    start, end = line_start(text, span.start), line_end(text, span.end)
    start += text.startswith("\ufeff", start)
    rest = text[start : span.start].rstrip() + text[span.end : end]
    if not _EMPTY_COMMENT.fullmatch(rest) or _is_half_a_comment(rest):
        return text[:start] + rest + text[end:]
    line_break = LINE_BREAK.match(text, end)
    return text[:start] + text[line_break.end() if line_break else end :]


def _is_half_a_comment(line: str) -> bool:
    return any((opener in line) != (closer in line) for opener, closer in BLOCK_COMMENTS.items())

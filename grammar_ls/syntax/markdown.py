"""The grammar in a Markdown document: its grammar fences, with all else blanked out.

Offsets stay the same, so that everything that is found or changed has its place in the document.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.syntax.directives import MARKER
from grammar_ls.syntax.nodes import Group, Literal, Repeat, names_in, walk
from grammar_ls.syntax.scan.heads import ARROWS
from grammar_ls.syntax.tree import parse
from grammar_ls.text.edits import Edit, apply_edits

FENCE_MARK = "#"  # What is left of a fence's own lines: a comment, which no rewrite goes past.

_TAGS = frozenset({"bnf", "ebnf", "abnf", "gbnf", "peg", "grammar", "yacc", "bison"})
_NO_TAGS = frozenset({"", "text", "txt", "plain", "plaintext", "none"})
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_OPENING = re.compile(
    r"(?P<margin>[\ufeff \t>]*(?:(?:[-*+]|\d+[.)]) +)?)"
    r"(?P<fence>`{3,}(?!.*`)|~{3,})\s*\{?\.?(?P<tag>[\w+-]*)"
)
_SETTINGS = re.compile(rf" *<!-- *{MARKER}.*-->\s*")
_VISIBLE = re.compile(r"[^\r\n]")


class Fence(NamedTuple):
    tag: str
    opening: int  # The number of its first line.
    end: int  # That of its closing line, or of the first line after an unclosed fence.
    is_closed: bool
    margin: int  # The width of what holds it: a quote, or an item of a list.


class Embedded(NamedTuple):
    text: str
    suffix: str  # That of a file in the format which the tags name, if they agree.


class _Rules(NamedTuple):
    operator: str
    heads: frozenset[str]
    uses: frozenset[str]
    is_plain: bool  # It could be nothing but a grammar.


def fences_in(lines: Sequence[str]) -> Iterator[Fence]:
    number = 0
    while number < len(lines):
        if found := _OPENING.match(lines[number]):
            fence = _fence_at(lines, number, found)
            yield fence
            number = fence.end + fence.is_closed
            continue
        if lines[number].lstrip(" ").startswith("<!--"):
            number = next((n for n in range(number, len(lines)) if "-->" in lines[n]), len(lines))
        number += 1


def _fence_at(lines: Sequence[str], opening: int, found: re.Match[str]) -> Fence:
    """A fence also ends with the quote or the item that it opens in."""
    margin, signs = found["margin"].lstrip("\ufeff"), found["fence"]
    closer = re.compile(rf"[ \t>]*{signs}{signs[0]}*\s*")
    inside = re.compile(rf"(?: *>){{{margin.count('>')}}}")
    if margin.strip() and ">" not in margin:
        inside = re.compile(rf" {{{len(margin)}}}|\t|\s*$")
    ends = (
        n
        for n in range(opening + 1, len(lines))
        if closer.fullmatch(lines[n]) or not inside.match(lines[n])
    )
    end = next(ends, len(lines))
    is_closed = end < len(lines) and inside.match(lines[end]) is not None
    return Fence(found["tag"].lower(), opening, end, is_closed, len(found["margin"]))


def embedded_grammar(document: str) -> Embedded:
    lines = _LINE.findall(document)
    shown = [line if _SETTINGS.fullmatch(line) else _blank(line) for line in lines]
    fences = list(fences_in(lines))
    for fence in fences:
        shown[fence.opening : fence.end] = map(_blank, lines[fence.opening : fence.end])
    chosen = _grammar_fences(lines, fences)
    for fence in chosen:
        shown[fence.opening + 1 : fence.end] = _content(lines, fence)
        for number in (fence.opening, fence.end)[: 1 + fence.is_closed]:
            at = min(fence.margin, len(lines[number].rstrip()) - 3)
            shown[number] = " " * at + FENCE_MARK + _blank(lines[number][at + 1 :])
    tags = {fence.tag for fence in chosen} - _NO_TAGS
    return Embedded("".join(shown), f".{tags.pop()}" if len(tags) == 1 else "")


def stays_within_fences(document: str, grammar: str, edits: Sequence[Edit]) -> bool:
    """Whether edits to the embedded grammar do the same to the document, and no more."""
    if any(document[start:end] != grammar[start:end] for start, end, _ in edits):
        return False
    return embedded_grammar(apply_edits(document, edits)).text == apply_edits(grammar, edits)


def _blank(text: str) -> str:
    return _VISIBLE.sub(" ", text)


def _content(lines: Sequence[str], fence: Fence) -> list[str]:
    inside = lines[fence.opening + 1 : fence.end]
    return [line[: fence.margin].replace(">", " ") + line[fence.margin :] for line in inside]


def _grammar_fences(lines: Sequence[str], fences: Sequence[Fence]) -> list[Fence]:
    """Those that are tagged or plainly hold rules, and then those whose rules go with theirs."""
    read = {f: _rules("".join(_content(lines, f))) for f in fences if f.tag in _TAGS | _NO_TAGS}
    chosen = {f for f, rules in read.items() if f.tag in _TAGS or (rules and rules.is_plain)}
    while True:
        known = [rules for fence in chosen if (rules := read[fence])]
        operators = {rules.operator for rules in known}
        heads = frozenset[str]().union(*(rules.heads for rules in known))
        missing = frozenset[str]().union(*(rules.uses for rules in known)) - heads
        related = {
            fence
            for fence, rules in read.items()
            if rules and rules.operator in operators and fence not in chosen
            if rules.heads & missing or (rules.uses & heads and not rules.heads & heads)
        }
        if not related:
            return sorted(chosen, key=lambda fence: fence.opening)
        chosen |= related


@lru_cache(maxsize=1024)
def _rules(text: str) -> _Rules | None:
    """None unless most of the text reads as rules."""
    tree = parse(text)
    rules = [rule for block, rule in tree.definitions() if not block.is_broken(rule)]
    tokens = sum(token.end - token.start for block in tree.blocks for token in block.chunk.tokens)
    if not rules or 2 * sum(rule.end - rule.start for rule in rules) < tokens:
        return None
    operator = tree.notation.lexicon.operator
    heads = frozenset(rule.head.name for rule in rules)
    uses = frozenset(use.name for rule in rules for use in names_in(rule.alternatives))
    nodes = list(walk(body for rule in rules for body in rule.alternatives))
    has_choice = any(len(rule.alternatives) > 1 for rule in rules)
    has_choice = has_choice or any(isinstance(n, Group) and len(n.alternatives) > 1 for n in nodes)
    has_grammar_marks = any(isinstance(node, Repeat | Literal) for node in nodes)
    # Code and configuration have `=` and `:` too, and diagrams have arrows.
    is_linked = len(heads & uses) >= (1 if operator in ARROWS else max(2, len(heads) / 2))
    is_plain = operator == "::=" or (
        has_choice and is_linked and (has_grammar_marks or operator in ARROWS)
    )
    is_abnf = tree.notation.dialect.core_rules and re.search(r"%x[0-9A-F]{2}|\w =/ ", text)
    return _Rules(operator, heads, uses, is_plain or bool(is_abnf))

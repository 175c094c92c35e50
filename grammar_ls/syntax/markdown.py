"""The grammar in a Markdown document: its grammar fences, with all else blanked out.

Offsets stay the same, so that everything that is found or changed has its place in the document.
"""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.directives import MARKER
from grammar_ls.syntax.format import BNF, Format
from grammar_ls.syntax.formats import FORMATS, hooks_of
from grammar_ls.syntax.nodes import Group, Literal, Repeat, names_in, walk
from grammar_ls.syntax.scan.heads import ARROWS
from grammar_ls.syntax.tree import TooLarge, Tree, parse
from grammar_ls.text.edits import Edit, Span, apply_edits
from grammar_ls.text.lines import WHOLE_LINE

# The family that each tag names.
_TAGS = {tag: family for family, format in FORMATS.items() for tag in format.fence_tags}
PLAIN_TAGS = ("", "text", "txt", "plain", "plaintext", "none")
_OPENING = lazy_regex(
    r"(?P<margin>[\ufeff \t>]*(?:(?:[-*+]|\d+[.)]) +)?)"
    r"(?P<fence>`{3,}(?!.*`)|~{3,})\s*\{?\.?(?P<tag>[\w+-]*)"
)
_SETTINGS = lazy_regex(rf" *<!-- *{MARKER}.*-->\s*")
_DIVIDER = lazy_regex(r"\s*%%\s*")
_YACC_HEAD = lazy_regex(r"\s*(?!default|public|private)(?:[\w.-]+\s*)?:(?!:)")
_VISIBLE = lazy_regex(r"[^\r\n]")


class Fence(NamedTuple):
    tag: str
    opening: int  # The number of its first line.
    end: int  # That of its closing line, or of the first line after an unclosed fence.
    is_closed: bool
    margin: int  # The width of what holds it: a quote, or an item of a list.


class Embedded(NamedTuple):
    text: str
    suffix: str  # That of a file in the format which the tags name.
    skipped: Sequence[Span]  # The first lines of the fences in another format.


class _Rules(NamedTuple):
    family: str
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
    lines = WHOLE_LINE.findall(document)
    fences = list(fences_in(lines))
    outside = [line if _SETTINGS.fullmatch(line) else _blank(line) for line in lines]
    for fence in fences:
        outside[fence.opening : fence.end] = map(_blank, lines[fence.opening : fence.end])
    found = _grammar_fences(lines, fences)
    chosen, family = _of_one_format(lines, found)
    format = FORMATS[family]
    has_reader = hooks_of(format).reader is not None
    text = _shown(lines, outside, chosen, "//" if has_reader else "#")
    if has_reader and not _reads_exactly(text, format):  # The tag is only there for colour.
        format, text = BNF, _shown(lines, outside, chosen, "#")
    starts = [0, *accumulate(map(len, lines))]
    skipped = (fence for fence in found if fence not in chosen)
    return Embedded(
        text,
        format.suffixes[0] if format.suffixes else "",
        [
            Span(starts[f.opening], starts[f.opening] + len(lines[f.opening].rstrip()))
            for f in skipped
        ],
    )


def _shown(lines: Sequence[str], outside: Sequence[str], fences: Sequence[Fence], mark: str) -> str:
    """What is left of a fence's own lines is `mark`: a comment, which no rewrite goes past."""
    shown, follows_rules = list(outside), False
    for fence in fences:
        content = _without_dividers(_content(lines, fence), follows_rules)
        follows_rules = follows_rules or any(map(_YACC_HEAD.match, content))
        shown[fence.opening + 1 : fence.end] = content
        for number in (fence.opening, fence.end)[: 1 + fence.is_closed]:
            at = min(fence.margin, len(lines[number].rstrip()) - 3)
            shown[number] = " " * at + mark + _blank(lines[number][at + len(mark) :])
    return "".join(shown)


def _without_dividers(content: list[str], follows_rules: bool) -> list[str]:
    """yacc's `%%` would hide the rules of other fences, so only one before all rules is kept."""
    dividers = [number for number, line in enumerate(content) if _DIVIDER.fullmatch(line)]
    for number in dividers:
        has_rules_above = any(map(_YACC_HEAD.match, content[:number]))
        is_last = number == dividers[-1] and (len(dividers) > 1 or has_rules_above)
        if is_last or (follows_rules and not any(map(_YACC_HEAD.match, content[number:]))):
            return [*content[:number], *map(_blank, content[number:])]  # Only code follows.
        if follows_rules:
            content[number] = _blank(content[number])
    return content


def _of_one_format(lines: Sequence[str], fences: list[Fence]) -> tuple[list[Fence], str]:
    """The fences of the format that has most lines, and its family."""
    sizes: Counter[str] = Counter()
    for fence in (fence for fence in fences if fence.tag in _TAGS):
        sizes[_TAGS[fence.tag]] += fence.end - fence.opening
    family = max(sizes, key=sizes.__getitem__, default=BNF.family)
    if len(sizes) < 2:
        return fences, family
    own = [fence for fence in fences if _TAGS.get(fence.tag, family) == family]
    # Tags are chosen loosely, so a fence is only left out if its rules look different too.
    styles = {
        f: (r.family, r.operator) for f in fences if (r := _rules("".join(_content(lines, f))))
    }
    usual = {styles[fence] for fence in own if fence in styles}
    return [fence for fence in fences if fence in own or styles.get(fence) in usual], family


def _reads_exactly(text: str, format: Format) -> bool:
    """Whether the format's own reader finds no syntax error in most rules."""
    try:
        blocks = [block for block in parse(text, {"format": format}).blocks if block.rules]
    except TooLarge:
        return True
    return 2 * sum(not block.problems for block in blocks) > len(blocks)


def stays_within_fences(document: str, grammar: str, edits: Sequence[Edit]) -> bool:
    """Whether edits to the embedded grammar do the same to the document, and no more."""
    if any(document[start:end] != grammar[start:end] for start, end, _ in edits):
        return False
    return embedded_grammar(apply_edits(document, edits)).text == apply_edits(grammar, edits)


def heads_by_fence(document: str, tree: Tree) -> set[tuple[int, str]]:
    """Each rule of the embedded grammar, with the number of a fence that defines it."""
    lines = WHOLE_LINE.findall(document)
    offsets = list(accumulate(map(len, lines), initial=0))
    starts = [offsets[fence.opening] for fence in fences_in(lines)]
    return {
        (bisect(starts, tree.span(block, rule).start), rule.head.name)
        for block, rule in tree.own_definitions()
    }


def _blank(text: str) -> str:
    return _VISIBLE.sub(" ", text)


def _content(lines: Sequence[str], fence: Fence) -> list[str]:
    inside = lines[fence.opening + 1 : fence.end]
    return [line[: fence.margin].replace(">", " ") + line[fence.margin :] for line in inside]


def _grammar_fences(lines: Sequence[str], fences: Sequence[Fence]) -> list[Fence]:
    """Those that are tagged or plainly hold rules, and then those whose rules go with theirs."""
    read = {
        f: _rules("".join(_content(lines, f))) for f in fences if f.tag in {*_TAGS, *PLAIN_TAGS}
    }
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
    is_abnf = tree.notation.format.family == "abnf" and re.search(r"%x[0-9A-F]{2}|\w =/ ", text)
    return _Rules(tree.notation.format.family, operator, heads, uses, is_plain or bool(is_abnf))

"""Readings of informal BNF that are possible, but that its author hardly meant."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from grammar_ls.syntax.nodes import Alternative, Call, Literal, Name, Node, Rule, names_in, walk
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.extent import lines_of, text_of
from grammar_ls.syntax.scan.heads import ARROWS, GRAMMAR_MARK, reads_as_prose
from grammar_ls.syntax.scan.tokens import Gap, Kind

# People write these for ε, but each can be a terminal too.
_MAY_BE_EMPTY = frozenset(
    {"E", "∈", "€", "∅", "Ø", "ø", "Φ", "φ", "å", "{}", "nothing", "NULL", "none", "vide", "vazio"}
)
_SAYS_EMPTY = re.compile(r"\(empty\)|empty string", re.IGNORECASE)
# What ends an alternative, if it is a rule's number or a weight.
_NUMBER_AFTER = re.compile(r"(?<=\S )(?:\(\d{1,3}\)|:\d+|\[[01]?\.\d+\])\Z")
_STRAY = re.compile(r"[^\w\s]+")
_MAX_SKIPPED = 3  # Lines that are reported after one rule.


@dataclass(frozen=True, slots=True)
class Doubt(Node):
    message: str
    # The title of a quick fix, with the text that it puts here or else the setting that it writes.
    fix: str = ""
    replacement: str | None = None
    setting: str | None = None
    unless_rule: str | None = None  # There is no doubt if a rule has this name.
    is_skipped: bool = False  # It is about text outside the rule.


def doubts_in(chunk: Chunk, rule: Rule, notation: Notation) -> Iterator[Doubt]:
    if not notation.dialect.is_informal:
        return
    yield from _unexpanded(chunk, rule, notation)
    if notation.lexicon.quoted:
        yield from _stray_punctuation(chunk, rule, notation)
    else:
        yield from _inner_operator(chunk, rule, notation)
        yield from _line_for_each(chunk, rule, notation)
    yield from _odd_empty(chunk, rule, notation)
    yield from _numbered(chunk, rule)


def _unexpanded(chunk: Chunk, rule: Rule, notation: Notation) -> Iterator[Doubt]:
    written = chunk.tokens[chunk.body - 2].text
    if "(" in written and written != rule.head.text and not rule.parameters:
        message = f"`{rule.head.text}` does not use its parameters, so they are not expanded."
        yield Doubt(message, start=rule.head.start, end=rule.head.end)
    uses = list(names_in(rule.alternatives)) if notation.templates else []
    calls = [use for use in uses if isinstance(use, Call)]
    for use in uses:
        in_call = any(call.start <= use.start < call.end for call in calls)
        if use.name in notation.templates and not in_call and use.name not in rule.parameters:
            message = f"`{use.text}` has parameters, but is given no arguments here."
            yield Doubt(message, start=use.start, end=use.end)


def _numbered(chunk: Chunk, rule: Rule) -> Iterator[Doubt]:
    last = rule.alternatives[-1]
    found = _NUMBER_AFTER.search(chunk.text, max(last.start, last.end - 12), last.end)
    if found and last.items:
        message = f"`{found[0]}` is read as grammar. If a number or a weight, make it a comment."
        yield Doubt(message, start=found.start(), end=found.end())


def _stray_punctuation(chunk: Chunk, rule: Rule, notation: Notation) -> Iterator[Doubt]:
    """A sign that is a whole alternative, or that a setting makes a terminal, is plainly one."""
    if all(token.kind is not Kind.PUNCTUATION for token in chunk.tokens[chunk.body :]):
        return
    modes = {
        "()": notation.parens,
        "[]": notation.brackets,
        "{}": notation.braces,
        "*+?": notation.postfix,
    }
    settled = {"…", "...", '"'}.union(
        *(signs for signs, mode in modes.items() if mode == "terminal")
    )
    bodies = (n for n in walk(rule.alternatives) if isinstance(n, Alternative) and len(n.items) > 1)
    for node in (item for body in bodies for item in body.items):
        is_bare = isinstance(node, Literal) and node.text == node.value
        if (
            isinstance(node, Literal)
            and is_bare
            and _STRAY.fullmatch(node.text)
            and node.text not in settled
        ):
            message = (
                f"`{node.text}` is read as a terminal, though this file quotes its terminals. "
                "If it is an operator of the notation, the rule is misread."
            )
            quoted = f'"{node.text}"'
            yield Doubt(message, f"Change to {quoted}", quoted, start=node.start, end=node.end)
            return


def _inner_operator(chunk: Chunk, rule: Rule, notation: Notation) -> Iterator[Doubt]:
    operator = notation.lexicon.operator
    if (
        operator not in (*ARROWS, "::=")
        or chunk.text.find(operator, rule.operator.end, rule.end) < 0
    ):
        return
    for body in rule.alternatives:
        for name, after in zip(body.items, body.items[1:], strict=False):
            is_head = isinstance(name, Name) and (name.bracketed or name.text[0].isupper())
            if isinstance(name, Name) and is_head and chunk.text.startswith(operator, after.start):
                message = (
                    f"`{operator}` is read as a terminal here. "
                    "If it starts another rule, a line break is missing."
                )
                end, unless = after.start + len(operator), None if operator == "::=" else name.name
                quoted = f'"{operator}"'
                fix = f"Change to {quoted}"
                yield Doubt(message, fix, quoted, unless_rule=unless, start=after.start, end=end)
                return


def _line_for_each(chunk: Chunk, rule: Rule, notation: Notation) -> Iterator[Doubt]:
    if notation.separator == "newline" or len(rule.alternatives) > 1:
        return
    body = [token for token in chunk.tokens[chunk.body :] if token.start < rule.end]
    firsts = [token for index, token in enumerate(body) if token.gap >= Gap.LINE or not index]
    is_plain = all(token.text not in "()[]{}" for token in body)
    if (
        len(firsts) > 2
        and is_plain
        and all(t.kind is Kind.WORD and t.text.isupper() for t in firsts)
    ):
        message = "These lines are read as one sequence. Is each an alternative?"
        fix, place = "Read each line as an alternative", firsts[1]
        yield Doubt(message, fix, setting="separator=newline", start=place.start, end=place.end)


def _odd_empty(chunk: Chunk, rule: Rule, notation: Notation) -> Iterator[Doubt]:
    """Only where it alone ends a recursion, as ε would."""

    def text(body: Alternative) -> str:
        return chunk.text[body.start : body.end]

    def is_odd(body: Alternative) -> bool:
        is_listed = text(body) in _MAY_BE_EMPTY or _SAYS_EMPTY.fullmatch(text(body)) is not None
        return is_listed or (text(body) == "0" and rule.head.bracketed)

    last, others = rule.alternatives[-1], rule.alternatives[:-1]
    if not (others and last.items and is_odd(last)) or text(last) in notation.empty_words:
        return
    is_recursive = (any(use.name == rule.head.name for use in names_in([b])) for b in others)
    if all(is_recursive) and not any(text(last) in text(body).split() for body in others):
        message = f"`{text(last)}` is read as a terminal, but stands where ε would."
        yield Doubt(
            message, "Change to ε", "ε", unless_rule=text(last), start=last.start, end=last.end
        )


def skipped_rules(chunk: Chunk, start: int, notation: Notation) -> Iterator[Doubt]:
    """The lines after a rule that are shaped like one."""
    operator, found = notation.lexicon.operator, 0
    head = re.compile(rf"(?:\S+ +){{0,3}}?\S*[\w>'\"] *(?:::=|{re.escape(operator)}) *(\S.*)")
    for low, high in lines_of(chunk.tokens, start) if notation.dialect.is_informal else ():
        line = text_of(chunk, low, high)
        rule = head.match(line)
        # Prose and code are full of `:` and `=`.
        is_marked = rule and (operator not in ":=" or "::=" in line or " | " in rule[1])
        if (
            rule
            and is_marked
            and ("::=" in line or GRAMMAR_MARK.search(line))
            and not reads_as_prose(line)
        ):
            message = "This line looks like a rule, but is skipped as prose."
            first, last = chunk.tokens[low], chunk.tokens[high - 1]
            yield Doubt(message, is_skipped=True, start=first.start, end=last.end)
            if (found := found + 1) == _MAX_SKIPPED:
                return

"""Readings of informal BNF that are possible, but that its author hardly meant."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from grammar_ls.syntax.nodes import (
    Alternative,
    Call,
    Literal,
    Name,
    Node,
    Repeat,
    Rule,
    names_in,
    walk,
)
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.extent import lines_of, text_of
from grammar_ls.syntax.scan.heads import ARROWS, GRAMMAR_MARK, reads_as_prose
from grammar_ls.syntax.scan.tokens import OPERANDS, Gap, Kind

# People write these for ε, but each can be a terminal too.
_MAY_BE_EMPTY = frozenset(
    {*"E∈€∅ØøΦφå^@#&~_", "{}", "nothing", "null", "nil", "none", "void", "vide", "vazio", "vacio"}
)
_SAYS_EMPTY = re.compile(r"\(empty\)|empty string", re.IGNORECASE)
# What ends an alternative, if it is a rule's number or a weight.
_NUMBER_AFTER = re.compile(r"(?<=\S )(?:\(\d{1,3}\)|:\d+|\[[01]?\.\d+\])\Z")
_STRAY = re.compile(r"[^\w\s]+|[%@#]\w.*")
_CALL = re.compile(r"[^\W\d][\w-]+(?:\(\w+\)(?![*+?{.])|<\w+>(?!<))")
_EXCEPTING = frozenset({"except", "excluding", "but", "not", "without"})
_ONLY_BREAK = re.compile(r"[ \t]*[\r\n]\s*")
_POSTFIX_IN_NAME = re.compile(r"[*+?]>")
_THREE_WORDS = re.compile(r"\w \w+ \w")
_WEIGHT = re.compile(r"(?:[2-9]|[1-9]\d+|0?\.\d+) ")
_WORDS = re.compile(r"[^\W\d_]+(?: [^\W\d_]+)+")
_OTHER_HEAD = re.compile(r"[^\W\d][\w-]* *(?::=?|=|->|→) ")
_MAX_SKIPPED = 3  # Lines that are reported after one rule.


@dataclass(frozen=True, slots=True)
class Doubt(Node):
    message: str
    # The title of a quick fix, with the text that it puts here or else the setting that it writes.
    fix: str = ""
    replacement: str | None = None
    setting: str | None = None
    unless_rules: tuple[str, ...] = ()  # There is no doubt if a rule has one of these names.
    is_skipped: bool = False  # It is about text outside the rule.


def doubts_in(chunk: Chunk, rule: Rule, notation: Notation) -> Iterator[Doubt]:
    if notation.dialect.is_exact:
        yield from _stray_punctuation(chunk, rule, notation)
    if not notation.dialect.is_informal:
        return
    yield from _unexpanded(chunk, rule, notation)
    if notation.lexicon.quoted:
        yield from _stray_punctuation(chunk, rule, notation)
        yield from _among_quoted(chunk, rule, notation)
        if _THREE_WORDS.search(chunk.text, rule.operator.end, rule.end):
            yield from _words_as_prose(chunk, rule)
    else:
        yield from _inner_operator(chunk, rule, notation)
    yield from _line_for_each(chunk, rule, notation)
    yield from _open_list(rule)
    yield from _leading_bar(chunk, rule)
    if _POSTFIX_IN_NAME.search(chunk.text):
        yield from _operator_in_name(rule)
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
    settled = {'"'}.union(*(signs for signs, mode in modes.items() if mode == "terminal"))
    bodies = (n for n in walk(rule.alternatives) if isinstance(n, Alternative) and len(n.items) > 1)
    for item in (item for body in bodies for item in body.items):
        is_sign = chunk.text.startswith(("-", "+"), item.start)  # `-?` is plainly a terminal.
        node = item.item if isinstance(item, Repeat) and not is_sign else item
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
                end, unless = after.start + len(operator), () if operator == "::=" else (name.name,)
                quoted = f'"{operator}"'
                fix = f"Change to {quoted}"
                yield Doubt(message, fix, quoted, unless_rules=unless, start=after.start, end=end)
                return


def _line_for_each(chunk: Chunk, rule: Rule, notation: Notation) -> Iterator[Doubt]:
    if notation.separator == "newline" or len(rule.alternatives) > 1:
        return
    items = rule.alternatives[0].items
    gaps = (chunk.text[left.end : right.start] for left, right in pairwise(items))
    later = [item for item, gap in zip(items[1:], gaps, strict=True) if _ONLY_BREAK.fullmatch(gap)]
    if not later:
        return
    firsts = [chunk.text[item.start : item.end] for item in (items[0], *later)]
    are_keywords = len(firsts) > 2 and all(text.isalpha() and text.isupper() for text in firsts)
    are_strings = len(firsts) == len(items) and all(text[0] in "\"'" for text in firsts)
    never_ends = any(isinstance(item, Name) and item.name == rule.head.name for item in items)
    start_alike = len(set(firsts)) == 1 and len(items) >= 2 * len(firsts)
    if (are_keywords and not notation.lexicon.quoted) or are_strings or never_ends or start_alike:
        message = "These lines are read as one sequence. Is each an alternative?"
        fix, start = "Read each line as an alternative", later[0].start
        yield Doubt(message, fix, setting="separator=newline", start=start, end=later[0].end)


def _odd_empty(chunk: Chunk, rule: Rule, notation: Notation) -> Iterator[Doubt]:
    """Only where it alone ends a recursion, as ε would."""

    def text(body: Alternative) -> str:
        return chunk.text[body.start : body.end]

    def is_odd(body: Alternative) -> bool:
        word = text(body).strip("<>")
        is_listed = (word if len(word) == 1 else word.lower()) in _MAY_BE_EMPTY
        return (
            is_listed or bool(_SAYS_EMPTY.fullmatch(word)) or (word == "0" and rule.head.bracketed)
        )

    odd = next(filter(is_odd, (rule.alternatives[-1], rule.alternatives[0])), None)
    others = [body for body in rule.alternatives if body is not odd]
    if not (others and odd and odd.items) or text(odd) in notation.empty_words:
        return
    is_recursive = (any(use.name == rule.head.name for use in names_in([b])) for b in others)
    if all(is_recursive) and not any(text(odd) in text(body) for body in others):
        message = f"`{text(odd)}` is read as a terminal, but stands where ε would."
        unless = (text(odd).strip("<>"),)
        yield Doubt(message, "Change to ε", "ε", unless_rules=unless, start=odd.start, end=odd.end)


def _leading_bar(chunk: Chunk, rule: Rule) -> Iterator[Doubt]:
    """A list starts with a blank alternative. Above several others, one is rarely meant."""
    first, operator = rule.alternatives[0], chunk.tokens[chunk.body - 1]
    if len(rule.alternatives) < 3 or first.start < first.end or operator.text == ":":
        return
    is_blank = _ONLY_BREAK.fullmatch(chunk.text, operator.end, chunk.tokens[chunk.body].start)
    is_list = any(use.name == rule.head.name for use in names_in(rule.alternatives))
    if is_blank and first.start == operator.end and not is_list:
        message = "The first `|` is read as the end of an empty alternative."
        new = f"{operator.text} ε"
        yield Doubt(message, "Write the ε", new, start=operator.start, end=operator.end)


def _open_list(rule: Rule) -> Iterator[Doubt]:
    """`a | b | ...` stands for more than it says."""
    for body in rule.alternatives[2:]:
        if len(body.items) == 1 and getattr(body.items[0], "text", "") in ("...", "…", "etc"):
            message = "This is read as a terminal. If the list goes on, write it out."
            yield Doubt(message, start=body.start, end=body.end)
            return


def _operator_in_name(rule: Rule) -> Iterator[Doubt]:
    for use in names_in(rule.alternatives):
        if re.fullmatch(r"<\w[\w -]*[*+?]>", use.text):
            message = f"`{use.text}` is read as one name, and no rule defines it."
            new = f"{use.text[:-2]}>{use.text[-2]}"
            fix, unless = f"Change to {new}", (use.name,)
            yield Doubt(message, fix, new, unless_rules=unless, start=use.start, end=use.end)


def _among_quoted(chunk: Chunk, rule: Rule, notation: Notation) -> Iterator[Doubt]:
    """Bare words and bars that are hardly symbols, where terminals are quoted."""
    body = [token for token in chunk.tokens[chunk.body :] if token.start < rule.end]
    for before, token, after in zip([None, *body], body, body[1:], strict=False):
        is_first = before is None or before.text == "|"
        if token.text == after.text == "|" and not after.gap:
            message = "`||` is read as two bars with an empty alternative between them."
            yield Doubt(message, "Change to |", "|", start=token.start, end=after.end)
        elif token.text == "or" and before and before.kind is after.kind is Kind.STRING:
            message = "`or` is read as a terminal."
            yield Doubt(
                message, "Change to |", "|", None, ("or",), start=token.start, end=token.end
            )
        elif token.text in _EXCEPTING and after.kind is Kind.STRING:
            message = f"`{token.text}` is read as a terminal. For an exception, write `a - b`."
            yield Doubt(message, unless_rules=(token.text,), start=token.start, end=token.end)
        elif token.kind is Kind.WORD and not after.gap and token.text not in notation.templates:
            call = _CALL.match(chunk.text, token.start)
            if call and not notation.lexicon.angle_heads:
                message = (
                    f"`{call[0]}` is read as two symbols: no rule `{token.text}` has parameters."
                )
                yield Doubt(message, start=call.start(), end=call.end())
        elif is_first and _WEIGHT.match(chunk.text, token.start) and after.kind in OPERANDS:
            message = f"`{token.text}` is read as a terminal. If a weight, remove it."
            yield Doubt(message, "Remove it", "", start=token.start, end=after.start)
    if (
        rule.terminator == ";" != notation.terminator
        and rule.head.bracketed
        and body[-1].gap == Gap.SPACE
    ):
        message = "`;` is read as the end of the rule, though most rules here have none."
        yield Doubt(message, 'Change to ";"', '";"', start=body[-1].start, end=body[-1].end)


def _words_as_prose(chunk: Chunk, rule: Rule) -> Iterator[Doubt]:
    """Several bare words in a row, of which none is a rule."""
    bodies = (node for node in walk(rule.alternatives) if isinstance(node, Alternative))
    for body in bodies:
        if len(body.items) > 2 and _WORDS.fullmatch(chunk.text, body.start, body.end):
            words = tuple(chunk.text[body.start : body.end].split())
            if sum(word.islower() for word in words) > 1:
                message = "Each of these words is read as a terminal, but they may describe one."
                new = f"? {' '.join(words)} ?"
                fix = "Make it a description"
                yield Doubt(message, fix, new, None, words, start=body.start, end=body.end)


def skipped_rules(chunk: Chunk, start: int, notation: Notation) -> Iterator[Doubt]:
    """The lines after a rule that are shaped like one."""
    operator, found = notation.lexicon.operator, 0
    head = re.compile(rf"(?:\S+ +){{0,3}}?\S*[\w>'\"] *(?:::=|{re.escape(operator)}) *(\S.*)")
    for low, high in lines_of(chunk.tokens, start) if notation.dialect.is_informal else ():
        line = text_of(chunk, low, high)
        rule = head.match(line)
        # Prose and code are full of `:` and `=`.
        is_marked = rule and (operator not in ":=" or "::=" in line or " | " in rule[1])
        is_rule = is_marked and ("::=" in line or GRAMMAR_MARK.search(line))
        # With another operator, it shows by its alternatives.
        has_bar = " | " in line or (high < len(chunk.tokens) and chunk.tokens[high].text == "|")
        if (is_rule or (has_bar and _OTHER_HEAD.match(line))) and not reads_as_prose(line):
            message = "This line looks like a rule, but is skipped as prose."
            first, last = chunk.tokens[low], chunk.tokens[high - 1]
            yield Doubt(message, is_skipped=True, start=first.start, end=last.end)
            if (found := found + 1) == _MAX_SKIPPED:
                return

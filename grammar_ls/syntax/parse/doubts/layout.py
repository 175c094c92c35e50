"""Doubts about where a rule or an alternative ends."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import Alternative, Group, Item, Literal, Name, Repeat, Rule
from grammar_ls.syntax.notation import BLOCK_COMMENTS, Notation
from grammar_ls.syntax.parse.doubts.doubt import ONLY_BREAK, WORDY, Doubt, bare_text
from grammar_ls.syntax.parse.words import CAPITAL_HEAD
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.extent import lines_of, text_of
from grammar_ls.syntax.scan.heads import ARROWS, GRAMMAR_MARK, heads_in, reads_as_prose
from grammar_ls.text.lines import LINE_BREAK

# What ends an alternative, if it is a rule's number or a weight.
_NUMBER_AFTER = lazy_regex(r"(?<=\S )(?:\(\d{1,3}\)|:\d+|\[[01]?\.\d+\])\Z")
_UNBARRED_LINE = lazy_regex(r"[\r\n][ \t]*+[^|\s]")
_OTHER_HEAD = lazy_regex(r"[^\W\d][\w-]* *(?::=?|=|->|→) ")
# A head of three letters or more, since `x = 1` is rather an example.
_LONG_HEAD = lazy_regex(r"([^\W\d][\w-]{2,}) *(?::=|=|->|→) ")
_TEMPLATE_HEAD = lazy_regex(r"[^\W\d][\w-]*\(\$\w[$\w, ]*\) *(?:::=|:=?|=|->|→) ")
_MAX_SKIPPED = 3  # Lines that are reported after one rule.
_INDENTED_HEAD = lazy_regex(r"(?:<[^<>]+>|[^\W\d][\w-]*) *(::=|:=|=|:|->|→) ")
_TITLED_COMMENT = lazy_regex(r"(..(?=[^\r\n]*\w)[^\r\n=→]*)[\r\n]+")
_OPERATOR_SIGN = lazy_regex(r"[-+*/%<>=!&|^]{1,2}")


def numbered(chunk: Chunk, rule: Rule) -> Iterator[Doubt]:
    last = rule.alternatives[-1]
    found = _NUMBER_AFTER.search(chunk.text, max(last.start, last.end - 12), last.end)
    if found and last.items:
        message = f"`{found[0]}` is read as grammar. If a number or a weight, make it a comment."
        yield Doubt(message, start=found.start(), end=found.end())


def inner_operator(chunk: Chunk, rule: Rule, notation: Notation) -> Iterator[Doubt]:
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


def swallowed_rule(chunk: Chunk, rule: Rule, notation: Notation) -> Iterator[Doubt]:
    """A line that starts like a rule and has alternatives, with no bar to join it to this one."""
    for low, high in lines_of(chunk.tokens):
        first = chunk.tokens[low]
        if low <= chunk.body or first.start >= rule.end or notation.separator == "newline":
            continue
        line = text_of(chunk, low, high)
        head = _INDENTED_HEAD.match(line)
        if head and " | " in line and chunk.tokens[low - 1].text != "|":
            message = (
                f"This line is read as more of `{rule.head.text}`. "
                f"If it is a rule, write `{notation.lexicon.operator}` and do not indent it."
            )
            yield Doubt(message, start=first.start, end=first.start + head.end(1))
            return


def ended_alternatives(rule: Rule) -> Iterator[Doubt]:
    """In `e = e + e ; | e * e ;` the semicolons are no part of the language."""
    for body in rule.alternatives[:-1]:
        if len(body.items) > 3 and bare_text(last := body.items[-1]) == ";":
            ends = (body.items[0], body.items[-2])
            if all(isinstance(end, Name) and end.name == rule.head.name for end in ends):
                message = "`;` is read as a terminal. If it only ends the alternative, remove it."
                yield Doubt(message, "Remove it", "", start=last.start, end=last.end)
                return


def list_without_bars(chunk: Chunk, rule: Rule) -> Iterator[Doubt]:
    """A whole rule that is a run of the alphabet, of operators or of keywords."""
    body = rule.alternatives[0]
    if len(rule.alternatives) > 1 or CAPITAL_HEAD.fullmatch(rule.head.text):
        return
    items = [item for item in _members(body) if bare_text(item) != ","]
    values = [item.value if isinstance(item, Literal) else bare_text(item) for item in items]
    if len(set(values)) < max(4, len(values)) or not all(values):
        return
    # `0 … 9 a … f` has one jump for each run.
    jumps = sum(ord(b[0]) - ord(a[0]) != 1 for a, b in pairwise(values))
    is_alphabet = max(map(len, values)) == 1 and jumps <= len(values) // 6
    are_operators = all(map(_OPERATOR_SIGN.fullmatch, values))
    are_words = all(
        value.isalpha() and len(value) > 1 and not bare_text(item)
        for item, value in zip(items, values, strict=True)
    )
    if is_alphabet or are_operators or are_words:
        message = "These terminals are read as one sequence. Is each an alternative?"
        new = " | ".join(chunk.text[item.start : item.end] for item in items)
        unless = tuple(item.name for item in items if isinstance(item, Name))
        fix = "Put `|` between them"
        yield Doubt(message, fix, new, unless_rules=unless, start=body.start, end=body.end)


def _members(body: Alternative) -> Sequence[Item]:
    """The items of an alternative, or those of the braces that make it look like a set."""
    whole = body.items[0] if len(body.items) == 1 else None
    group = whole.item if isinstance(whole, Repeat) and not whole.operator else None
    if isinstance(group, Group) and group.brackets == "{}" and len(group.alternatives) == 1:
        return group.alternatives[0].items
    return body.items


def line_for_each(chunk: Chunk, rule: Rule, notation: Notation) -> Iterator[Doubt]:
    if notation.separator == "newline" or len(rule.alternatives) > 1:
        return
    text, items = chunk.without_comments(), rule.alternatives[0].items
    breaks = [
        (left, right)
        for left, right in pairwise(items)
        if ONLY_BREAK.fullmatch(text, left.end, right.start)
    ]
    later = [right for _, right in breaks]
    if not later:
        return
    firsts = [chunk.text[item.start : item.end] for item in (items[0], *later)]
    are_keywords = len(firsts) > 2 and all(text.isalpha() and text.isupper() for text in firsts)
    are_strings = len(firsts) == len(items) and all(text[0] in "\"'" for text in firsts)
    never_ends = any(isinstance(item, Name) and item.name == rule.head.name for item in items)
    # Lines that each end in the same `[x]` or `x*` are rather alternatives than one sequence.
    end_alike = isinstance(items[-1], Repeat) and all(left == items[-1] for left, _ in breaks)
    are_alike = (len(set(firsts)) == 1 or end_alike) and len(items) >= 2 * len(firsts)
    if (are_keywords and not notation.lexicon.quoted) or are_strings or never_ends or are_alike:
        message = "These lines are read as one sequence. Is each an alternative?"
        fix, start = "Read each line as an alternative", later[0].start
        yield Doubt(message, fix, setting="separator=newline", start=start, end=later[0].end)


def missing_bar(chunk: Chunk, rule: Rule) -> Iterator[Doubt]:
    """A line break between two lines of alternatives, where each half looks like a whole one."""
    text, bodies = chunk.without_comments(), rule.alternatives
    if not _UNBARRED_LINE.search(text, bodies[1].start, bodies[-1].start):
        return
    singles = sum(len(body.items) < 2 for body in bodies)
    for before, body, after in zip(bodies, bodies[1:], bodies[2:], strict=False):
        # If a bar beside it starts a line too, this alternative is only wrapped.
        if len(LINE_BREAK.findall(text, before.end, after.start)) != 1:
            continue
        for left, right in pairwise(body.items):
            if not ONLY_BREAK.fullmatch(text, left.end, right.start):
                continue
            are_single = len(body.items) == 2 and singles == len(bodies) - 1
            if are_single or left == body.items[-1] or right in after.items[:1]:
                message = "This line is read as more of the alternative above. Is a `|` missing?"
                new = f"| {chunk.text[right.start : right.end]}"
                yield Doubt(message, "Add a `|`", new, start=right.start, end=right.end)
                return


def inner_ellipsis(bodies: Sequence[Alternative]) -> Iterator[Doubt]:
    """`a1 | ... | a9`, where the ends make no range of characters."""
    texts = [getattr(body.items[0], "text", "") if len(body.items) == 1 else "" for body in bodies]
    for before, text, after, body in zip(texts, texts[1:], texts[2:], bodies[1:], strict=False):
        if text in ("...", "…") and WORDY.search(before) and WORDY.search(after):
            message = "This is read as a terminal. If it stands for more, write them out."
            yield Doubt(message, start=body.start, end=body.end)
            return


def open_list(rule: Rule) -> Iterator[Doubt]:
    """`a | b | ...` stands for more than it says."""
    for body in rule.alternatives[2:]:
        if len(body.items) == 1 and getattr(body.items[0], "text", "") in ("...", "…", "etc"):
            message = "This is read as a terminal. If the list goes on, write it out."
            yield Doubt(message, start=body.start, end=body.end)
            return


def rule_in_comment(chunk: Chunk, notation: Notation) -> Iterator[Doubt]:
    """A comment that lacks its closer runs on over rules, up to the end of the next comment."""
    for comment in chunk.comments:
        opener = comment.text[:2]
        if opener not in ("(*", "/*") or comment.text.count(opener) < 2:
            continue
        # Rules that are put in a comment on purpose start below its opener, or right after it.
        title = _TITLED_COMMENT.match(comment.text)
        if title and comment.text.count(BLOCK_COMMENTS[opener]) == 1:
            head = heads_in(notation.lexicon).match(comment.text, title.end())
            if head and head["operator"] == notation.lexicon.operator:
                message = (
                    f"This comment runs on over the rule `{head['name']}`. "
                    f"Is `{BLOCK_COMMENTS[opener]}` missing on this line?"
                )
                start = comment.start
                yield Doubt(message, is_skipped=True, start=start, end=start + title.end(1))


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
        # With another operator, as in `a = b | c`, only the bar shows that it is a rule.
        has_bar = " | " in line or (high < len(chunk.tokens) and chunk.tokens[high].text == "|")
        is_rule = is_rule or (_TEMPLATE_HEAD.match(line) and GRAMMAR_MARK.search(line))
        is_rule = is_rule or (has_bar and _OTHER_HEAD.match(line))
        named = _LONG_HEAD.match(line)
        if not (is_rule or named) or reads_as_prose(line):
            continue
        message = "This line looks like a rule, but is skipped as prose."
        first, last = chunk.tokens[low], chunk.tokens[high - 1]
        doubt = Doubt(message, is_skipped=True, start=first.start, end=last.end)
        if is_rule:
            yield doubt
            if (found := found + 1) == _MAX_SKIPPED:
                return
        elif named:  # `name = x` is a rule if `name` is used and has no other.
            yield replace(doubt, unless_rules=(named[1],), if_used=named[1])

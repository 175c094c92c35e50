"""Where a rule ends within its chunk, and whether what follows is prose or a broken rule."""

import re
from collections.abc import Iterator, Sequence

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import Problem
from grammar_ls.syntax.notation import BLOCK_COMMENTS, Notation
from grammar_ls.syntax.scan.chunks import DANGLING, Chunk
from grammar_ls.syntax.scan.heads import reads_as_prose
from grammar_ls.syntax.scan.tokens import Gap, Kind, Token
from grammar_ls.syntax.scan.unclosed import unclosed

_CONTINUING = frozenset({"|", ",", ")", "]", "}", ";", ".", "/"})
_DEPTH = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}
_RULER = lazy_regex(r"([-=*~_+`])\1{2}|%\w|%%")
_LABEL = lazy_regex(r"[A-Z]\w*:\s|\w+\(\S+\) *=")  # `Note: ...`, `FIRST(S) = ...`
_LONG_LINE = 72  # A line this long was probably wrapped by an editor.


def lines_of(tokens: Sequence[Token], start: int = 0) -> Iterator[tuple[int, int]]:
    """The range of token indexes of each line."""
    for index in range(start + 1, len(tokens)):
        if tokens[index].gap >= Gap.LINE:
            yield start, index
            start = index
    if start < len(tokens):
        yield start, len(tokens)


def text_of(chunk: Chunk, start: int, end: int) -> str:
    """The start of the text of a range of tokens: enough to judge it by."""
    first = chunk.tokens[start].start
    return chunk.text[first : min(chunk.tokens[end - 1].end, first + 400)]


def rule_end(chunk: Chunk, notation: Notation) -> int:
    """The index just past the last token of the chunk's rule, its terminator included."""
    tokens, terminator = chunk.tokens, notation.terminator
    if not chunk.body:
        return 0
    line = Gap.LINE  # In Python 3.11 it is slow to look up.
    if not terminator and all(token.text == "|" for token in tokens[1:] if token.gap >= line):
        return len(tokens)
    indent = tokens[0].column
    depth = 0
    lines = list(lines_of(tokens))
    closed_at = _paragraph_terminator(tokens, lines, terminator)
    for number, (start, end) in enumerate(lines):
        if number and not depth and tokens[start].text == "}" and tokens[start].column <= indent:
            return start  # This `}` closes a block around the rules, as of `grammar G {`.
        if number and not (start < closed_at or tokens[start].text in _CONTINUING):
            last = tokens[start - 1]
            if last.text == terminator:
                return start
            awaited = start == chunk.body or last.text in DANGLING or depth > 0
            if not _continues(chunk, notation, lines[number - 1][0], start, end, indent, awaited):
                return start
        for index in range(start, end):
            text = tokens[index].text
            depth += _DEPTH.get(text, 0)
            ends_early = text == terminator == ";" and notation.lexicon.quoted and index + 1 < end
            if ends_early and tokens[index + 1].text not in _CONTINUING:
                return index + 1
    return len(tokens)


def _paragraph_terminator(
    tokens: Sequence[Token], lines: list[tuple[int, int]], terminator: str
) -> int:
    """The index of the terminator, if a line of the rule's first paragraph ends in it."""
    for start, end in lines if terminator else ():
        if start and tokens[start].gap == Gap.PARAGRAPH:
            break
        if tokens[end - 1].text == terminator:
            return end - 1
    return 0


def _continues(
    chunk: Chunk, notation: Notation, above: int, start: int, end: int, indent: int, awaited: bool
) -> bool:
    first = chunk.tokens[start]
    adjacent = first.gap == Gap.LINE
    if notation.dialect.has_free_layout:
        return _continues_freely(chunk, notation, start, end, awaited or first.column > indent)
    if first.kind is Kind.CODE:
        return not first.text.startswith("%")
    if first.column > indent and (adjacent or awaited):
        return first.kind is not Kind.WORD or awaited or not _is_remark(text_of(chunk, start, end))
    line = text_of(chunk, start, end)
    if line.startswith(notation.lexicon.operator):
        return True
    if _is_remark(line) or _RULER.match(line):
        return False
    if first.column > indent or (notation.lexicon.quoted and chunk.tokens[start - 1].text == ","):
        return True
    if not adjacent or first.kind is Kind.UNCLOSED or _half_typed_operator(chunk, start, end):
        return False
    wrapped_above = chunk.tokens[start - 1].end - chunk.tokens[above].start >= _LONG_LINE
    return (
        awaited
        or notation.wrapped
        or first.kind not in (Kind.WORD, Kind.ANGLE)
        or (wrapped_above and end - start > 1)
        or (above > 0 and chunk.tokens[above].column <= indent and chunk.tokens[above].text != "|")
    ) and first.text != "<"


def _continues_freely(
    chunk: Chunk, notation: Notation, start: int, end: int, expected: bool
) -> bool:
    """Where layout means nothing, only a `;`, a declaration or plain prose ends a rule."""
    first, line, dialect = chunk.tokens[start], text_of(chunk, start, end), notation.dialect
    if first.kind is Kind.CODE:
        return not first.text.startswith(("%{", "%%"))
    if chunk.tokens[start - 1].text == ";" or re.match(dialect.pragma_pattern or "(?!)", line):
        return False
    is_prose = _RULER.match(line) or (first.gap == Gap.PARAGRAPH and _is_remark(line))
    is_broken = first.kind is Kind.UNCLOSED or _half_typed_operator(chunk, start, end)
    return expected or first.text == "%" or not (is_prose or is_broken)


def _is_remark(line: str) -> bool:
    return _LABEL.match(line) is not None or reads_as_prose(line)


def _is_title(chunk: Chunk, start: int, line: str, notation: Notation) -> bool:
    """Whether a line right below a rule is a title, rather than a rule without its operator."""
    if not (line[0].isupper() and re.fullmatch(r"[^\W\d]{3,}(?: [^\W\d]+)*[.:]?", line)):
        return False
    names_are_lower = chunk.tokens[chunk.body - 2].text[0].islower()
    return names_are_lower or (" " in line and chunk.tokens[start - 1].text == notation.terminator)


def _half_typed_operator(chunk: Chunk, start: int, end: int) -> bool:
    if end - start < 2 or chunk.tokens[start].kind not in (Kind.WORD, Kind.ANGLE):
        return False
    return text_of(chunk, start + 1, end) in ("-", "--", "<", "::")


def stray_problem(chunk: Chunk, notation: Notation, start: int) -> Problem | None:
    """The error, if any, in the tokens after the rule. Titles, prose and examples have none."""
    tokens, lexicon = chunk.tokens, notation.lexicon
    for low, high in lines_of(tokens, start):
        first, line = tokens[low], text_of(chunk, low, high)
        if first.kind is Kind.UNCLOSED and (
            first.text.startswith(tuple(BLOCK_COMMENTS)) or first.text[0] in "{%"
        ):
            return unclosed(first)
        opens_paragraph = first.gap == Gap.PARAGRAPH or low == start
        if not opens_paragraph or first.gap < Gap.LINE or _is_remark(line) or _RULER.match(line):
            continue
        if high < len(tokens) and _RULER.match(text_of(chunk, high, len(tokens))):
            continue  # An underlined title.
        adjacent = first.gap == Gap.LINE and not lexicon.dialect.pragma_pattern
        if first.kind is Kind.UNCLOSED and first.text[0] == "<":
            return unclosed(first)
        if first.kind is Kind.ANGLE:
            rule_like = lexicon.angle_heads
        elif first.kind is Kind.WORD and not lexicon.angle_heads:
            barred = any(token.text == "|" for token in tokens[low : high + 1])
            untitled = adjacent and not _is_title(chunk, low, line, notation)
            pragma = re.match(lexicon.dialect.pragma_pattern or "(?!)", first.text)
            rule_like = (
                untitled or (barred and not pragma) or _half_typed_operator(chunk, low, high)
            )
        else:
            rule_like = False
        if rule_like:
            message = f"Expected `{lexicon.operator}` after `{first.text}`."
            if adjacent and high - low > 1 and tokens[low - 1].text != notation.terminator:
                message += " If this line continues the rule above, indent it."
            return Problem(message, start=first.start, end=first.end)
        if line.startswith(lexicon.operator + " ") or line == lexicon.operator:
            message = f"Expected the name of a rule before `{lexicon.operator}`."
            return Problem(message, start=first.start, end=first.start + len(lexicon.operator))
        if line == "<" or (first.text == "|" and not chunk.body and line[-1] != "|"):
            message = f"Expected the start of a rule: a name, then `{lexicon.operator}`."
            return Problem(message, start=first.start, end=first.end)
    return None

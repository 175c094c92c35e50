"""Patterns for what people write in and beside rules that is not grammar: notes, prose and code."""

from grammar_ls.lazy import lazy_regex

# Read as comments, although they have no comment marker.
_CONSTRAINT = r"\[ ?(?i:vc|wfc):[^\]\r\n]{1,200}\]"  # In W3C specifications.
_NOTE = lazy_regex(
    rf"{_CONSTRAINT}"
    r"|(?<=  )<-+ [^\W\d]+ [^\r\n|]{1,200}(?![^\r\n])"  # An arrow that points at the rule.
    r"|(?<=[^|\s] )\\(?=(?:\r\n?|\n)[ \t]+\S)"  # A backslash that continues the line.
)
_NOTE_ON_ITS_LINE = lazy_regex(
    r"(?:e\.g\.|i\.e\.|\w+\.\w+ *:?= )[^\r\n]*"  # An example, or an attribute equation.
    r"|(?:\(\d+\)|\d+[.)])(?= +\|)"  # The number of an alternative.
    rf"|{_CONSTRAINT}"
)
# Where names are bracketed, words in parentheses that stand far to the right.
_GLOSS = lazy_regex(r"(?<=[^|=\s])(?:   +|\t+)\([^\W\d][\w ,-]{3,80}\)(?= *(?:[\r\n]|\Z))")

# `any character except "`, up to a terminator, a comment, or a bar or bracket that is not quoted.
PROSE = lazy_regex(
    r"(?i:any(?: \w+){0,3} \w{0,4}(?:char|byte|letter|digit|symbol|string|text|sequence)"
    r"|(?:any|every)thing \w|(?:[a-z]+ ){0,3}(?:followed by|(?:zero|one) or more|sequence of) )"
    r"""(?:"[^"\r\n]{1,9}"|'[^'\r\n]{1,9}'|\([^()\r\n]{0,80}\)|\[[^\]\s]{1,40}\]|"""
    r"(?! *+[;.]? *+(?:[\r\n]|\Z)| ++(?:[|;]|//|/\*|\(\*|# ))[^)\]}\r\n]){0,200}"
)
END_OF_INPUT = lazy_regex(r"(?i:end of (?:input|file))(?= *[;.]? *(?:[\r\n]|\Z))")
# Among quoted terminals, `all printable characters` up to the end of an alternative.
DESCRIPTION = lazy_regex(
    r"(?:[Aa]ny|[Aa]ll|[Aa]n?|[Tt]he)(?>(?: [A-Za-z][A-Za-z-]++){2,12})(?= *(?:[|;.)\]}\r\n]|\Z))"
)
# `<Any sequence of octets` and, on the next line, `but not CR>`.
WRAPPED_PROSE = lazy_regex(
    r"<(?:[^\s<>|=]+ ){2}[^<>|=\r\n]{1,200}(?:(?:\r\n?|\n)[ \t]+[^<>|=\r\n]{1,200}){1,2}>"
)
# The regex of a string, in quotes that it does not escape: `"[^"]*"`.
STRING_REGEX = r"""(?P<quote>["'])[^"'\s]{0,20}\[\^\\{0,2}(?P=quote)\S{0,80}?[*+](?P=quote)"""
# `regex("[a-z]+")`
REGEX_CALL = lazy_regex(
    r"""(?i:re|regexp?|pattern)\( ?r?(["'/])(?P<source>[^\r\n]{1,400}?)\1 ?\)(?P<flags>)"""
)
# What names an item for a parser's code: `left:`, `left=`, `items+=` or TatSu's `@:`.
LABEL = r"(?:[a-z_]\w*+|@)\+?(?::(?![:=])|=(?![\s=]))"
# Braces that hold a semantic action, in a notation that has no place for one.
ACTION = (
    r"\{(?:: .{0,200}:\}"
    r"|(?:(?>[(/]\*.{0,200}?\*[)/])|(?![(/]\*| // | # )[^{}<|\r\n]){0,200}?"  # Not in a comment.
    r"(?:\$[$\d]|\w\.\w+ *:?=|\bnew \w+\(|\w\w\('\w))"
)


def note_end(text: str, start: int, *, starts_line: bool, angle_heads: bool) -> int | None:
    found = (_NOTE_ON_ITS_LINE if starts_line else _NOTE).match(text, start)
    if found is None and angle_heads and text[start] == "(" and not starts_line:
        before = text[max(0, start - 120) : start]
        found = _GLOSS.match(text, start - (len(before) - len(before.rstrip(" \t"))))
    return found.end() if found else None

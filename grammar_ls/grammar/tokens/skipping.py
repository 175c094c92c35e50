"""The comments that a lexer can skip, by their openers."""

from grammar_ls.grammar.tokens import patterns
from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.grammar.tokens.regex import regex

CLOSERS = {
    "/*": "*/",
    "/**": "*/",
    "(*": "*)",
    "{-": "-}",
    "<!--": "-->",
    "%%": "%%",
    "#|": "|#",
    "#=": "=#",
    "#[": "]#",
    "--[[": "]]",
    "{": "}",
}
LINE_OPENERS = ("//", "#", "--", ";", "%", "!")


def is_opener(word: str) -> bool:
    """As opposed to the name of a rule."""
    return "..." in word[1:-1] or not any(map(str.isalnum, word))


def comment_pattern(opener: str) -> Pattern:
    """`OPEN...CLOSE` gives a closer. Any other opener that has none runs to the end of its line."""
    start, dots, closer = opener[1:].partition("...")
    if dots and closer:
        return up_to(opener[0] + start, closer)
    if opener in CLOSERS:
        return up_to(opener, CLOSERS[opener])
    return patterns.sequence((patterns.text(opener), regex(r"[^\r\n]*")))


def up_to(opener: str, closer: str, inside: Pattern = patterns.ANY_TEXT) -> Pattern:
    rest = patterns.shortest(patterns.sequence((inside, patterns.text(closer))))
    return patterns.sequence((patterns.text(opener), rest))

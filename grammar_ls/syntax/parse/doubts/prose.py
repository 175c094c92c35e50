"""Words that describe a terminal or remark on a rule, and are read as symbols."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, groupby

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import Alternative, Rule
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse.doubts.doubt import Doubt, bare_text
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.tokens import Kind

_WORDS = lazy_regex(r"[^\W\d_]+(?: [^\W\d_]+)+")
# Few languages have these as keywords.
_ENGLISH = lazy_regex("the|an|any|are|that|which|must|can|may|should|see|other|followed|valid|here")
_ABOUT_TEXT = lazy_regex(
    r"(?:char|character|letter|digit|identifier|sequence|symbol|alphanumeric|unicode|ascii)s?",
    re.IGNORECASE,
)
_EXPLAINS = lazy_regex(r"\b(?:is (?:an?|the|any)|(?:can|must|may|should) be|stands for|such as) ")
_ANNOTATION = lazy_regex(
    r"(?<=\S )([(\[{](?:optional|(?:left|right|non)[- ]?assoc\w*|deprecated|TODO)[)\]}])"
)
# Words at the end of a line, set far apart from the symbols before them.
_REMARK = lazy_regex(
    r"(?:(?<=[^\s|=:→>,(\[{])|(?<=\w>))(?:[ \t]{3,}+|\t)"
    r"((?:[-*] )?(\()?(?:[Aa]n? )?[^\W\d_][a-z]{2,}(?:[ -][^\W\d_]+)*(?(2)\)))[ \t]*(?=[\r\n]|\Z)"
)


def as_symbols(
    chunk: Chunk, rule: Rule, bodies: Sequence[Alternative], notation: Notation
) -> Iterator[Doubt]:
    quoted = notation.lexicon.quoted
    found = (_description(chunk, body, quoted) for body in bodies if len(body.items) > 1)
    described = list(filter(None, found))
    yield from described or _remarks(chunk, rule)


def _description(chunk: Chunk, body: Alternative, quoted: bool) -> Doubt | None:
    """Several bare words in a row, of which none is a rule."""
    for is_word, run in groupby(body.items, lambda item: bare_text(item).isalpha()):
        items = list(run)
        if not is_word or len(items) < (2 if quoted else 3):
            continue
        start, end = items[0].start, items[-1].end
        if not _WORDS.fullmatch(chunk.text, start, end):
            continue
        words = tuple(chunk.text[start:end].split())
        english = tuple(filter(_ENGLISH.fullmatch, words))
        is_about_text = any(map(_ABOUT_TEXT.fullmatch, words))
        is_whole = len(items) == len(body.items) > 2 and sum(map(str.islower, words)) > 1
        if _EXPLAINS.search(chunk.text, start, end):
            unless: tuple[str, ...] = ("is", "be", "for", "as")
        # Bare keywords may be English, as in `add a to the list`, so they must be about text.
        elif english and (is_about_text or (quoted and len(words) > 2)):
            unless = english
        elif quoted and is_whole:
            unless = words
        else:
            continue
        message = "Each of these words is read as a terminal, but they may describe one."
        fix, new = "Make it a description", f"? {' '.join(words)} ?"
        if not quoted and start > body.start:  # After a bare symbol, `?` would be a terminal.
            fix, new = "Make it a comment", f"/* {' '.join(words)} */"
        return Doubt(message, fix, new, None, unless, start=start, end=end)
    return None


def _remarks(chunk: Chunk, rule: Rule) -> Iterator[Doubt]:
    first = rule.alternatives[0].start
    for found in chain(
        _REMARK.finditer(chunk.text, first), _ANNOTATION.finditer(chunk.text, first)
    ):
        start, end = found.span(1)
        if end > rule.end:
            continue
        tokens = (token for token in chunk.tokens if start <= token.start < end)
        if words := tuple(token.text for token in tokens if token.kind is Kind.WORD):
            message = "This is read as part of the rule, though it looks like a remark."
            new = f"/* {found[1]} */"
            yield Doubt(message, "Make it a comment", new, None, words, start=start, end=end)
            return

"""What may be ε and is not read so, and the reverse."""

import re
from collections.abc import Iterator, Sequence

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import Alternative, Rule, names_in, walk
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse.doubts.doubt import ONLY_BREAK, Doubt
from grammar_ls.syntax.parse.words import CAPITAL_HEAD
from grammar_ls.syntax.scan.chunks import Chunk

# People write these for ε, but each can be a terminal too.
_MAY_BE_EMPTY = frozenset(
    {*"E∈€∅ØøΦφå^@#&~_", "{}", "nothing", "null", "nil", "none", "void", "vide", "vazio", "vacio"}
)
_SAYS_EMPTY = lazy_regex(r"\(empty\)|empty string", re.IGNORECASE)
_RARELY_TERMINAL = frozenset({*"eE∈€∅Øø", "nothing", "vide", "vazio", "vacio"})
_QUOTED_EMPTY = lazy_regex(r"""(["'])(?:eps|epsilon|empty)\1""", re.IGNORECASE)
_TAIL_NAME = lazy_regex(r"(?i:rest|tail|more|prime|opt|optional)(?![a-z])|'$")
_LONE_COMMENT = lazy_regex(
    r"[ \t]*([(/]\*\s*+([^*\r\n]+?)\s*+\*[)/])[ \t]*(?:[|)\]};]|$)", re.MULTILINE
)
_DESCRIBES = lazy_regex(r"(?i)\b(?:any\w*|all|every\w*|other|chars?|characters?|more|etc)\b|\.\.\.")
_ALPHABET = 8  # Characters. A shorter list may be of optional signs.
_CHARACTER = lazy_regex(r"""(["']?).\1""")
_TEXT_BEFORE = lazy_regex(r"\S[ \t]*\|\Z")
_BAR_AT_BOTH_ENDS = lazy_regex(r"\|[ \t]*[\r\n]\s*\|")


def odd_empty(chunk: Chunk, rule: Rule, notation: Notation) -> Iterator[Doubt]:
    """The `nil` of `list ::= item list | nil` may be ε: it ends a recursion or a tail."""

    def text(body: Alternative) -> str:
        return chunk.text[body.start : body.end]

    def is_odd(body: Alternative) -> bool:
        word = text(body).strip("<>")
        return (
            (word if len(word) == 1 else word.lower()) in _MAY_BE_EMPTY
            or bool(_SAYS_EMPTY.fullmatch(word) or _QUOTED_EMPTY.fullmatch(word))
            or (word == "0" and rule.head.bracketed)
            # In a textbook rule such as `S -> aS | e`, `e` is a letter like any other.
            or (word == "e" and not CAPITAL_HEAD.fullmatch(rule.head.text))
        )

    odd = next(filter(is_odd, (rule.alternatives[-1], rule.alternatives[0])), None)
    if odd is None:
        return
    is_course = bool(CAPITAL_HEAD.fullmatch(rule.head.text))
    others = [body for body in rule.alternatives if body is not odd]
    if not (others and odd.items) or text(odd) in notation.empty_words:
        return
    word = text(odd).strip("<>")
    is_list = all(any(use.name == rule.head.name for use in names_in([b])) for b in others)
    is_tail = (
        not is_course
        and (word in _RARELY_TERMINAL or (word != "0" and _TAIL_NAME.search(rule.head.name)))
        and all(len(body.items) > 1 for body in others)
    )
    # The bare `E` of `<a> | "b" | E` is hardly one of a list of letters or constants.
    is_apart = text(odd) == "E" and all(text(body)[:1] in ("<", '"', "'") for body in others)
    is_used = any(getattr(node, "text", "") == text(odd) for node in walk(others))
    if (is_list or is_tail or is_apart) and not is_used:
        message = f"`{text(odd)}` is read as a terminal, but stands where ε would."
        yield Doubt(message, "Change to ε", "ε", unless_rules=(word,), start=odd.start, end=odd.end)


def leading_bar(chunk: Chunk, rule: Rule) -> Iterator[Doubt]:
    """The ε of `list ::= | list a` is meant. That of `s ::= | a | b` rarely is."""
    first, operator = rule.alternatives[0], chunk.tokens[chunk.body - 1]
    if len(rule.alternatives) < 3 or first.start < first.end or operator.text == ":":
        return
    is_blank = ONLY_BREAK.fullmatch(chunk.text, operator.end, chunk.tokens[chunk.body].start)
    is_list = any(use.name == rule.head.name for use in names_in(rule.alternatives))
    if is_blank and first.start == operator.end and not is_list:
        message = "The first `|` is read as the end of an empty alternative."
        new = f"{operator.text} ε"
        yield Doubt(message, "Write the ε", new, start=operator.start, end=operator.end)


def trailing_bar(chunk: Chunk, rule: Rule) -> Iterator[Doubt]:
    """A long list of characters is an alphabet, so a last `|`, as in `y | z |`, is a slip."""
    others, last = rule.alternatives[:-1], rule.alternatives[-1]
    if last.start < last.end or len(others) < _ALPHABET or chunk.text[last.start - 1] != "|":
        return
    is_explained = any(
        comment.start >= last.start and comment.column < 0 for comment in chunk.comments
    )
    texts = (chunk.text[body.start : body.end] for body in others)
    if not is_explained and all(map(_CHARACTER.fullmatch, texts)):
        message = "This `|` is read as the start of an empty alternative."
        yield Doubt(message, "Write the ε", "| ε", start=last.start - 1, end=last.start)


def blank_alternative(chunk: Chunk, bodies: Sequence[Alternative]) -> Iterator[Doubt]:
    """An ε that is hardly meant: `a | /* any other */`, or `a |` above a line `| b`."""
    for body in (body for body in bodies if body.start == body.end and not body.items):
        comment = _LONE_COMMENT.match(chunk.text, body.start)
        if comment and _DESCRIBES.search(comment[2]) and "empty" not in comment[2].lower():
            message = "This comment is all of its alternative, which is therefore read as ε."
            fix, new = "Make it a description", f"? {comment[2]} ?"
            yield Doubt(message, fix, new, start=comment.start(1), end=comment.end(1))
        elif _BAR_AT_BOTH_ENDS.match(chunk.text, body.start - 1):
            if _TEXT_BEFORE.search(chunk.text, max(0, body.start - 80), body.start):
                message = "This `|` and the next are read with an empty alternative between them."
                yield Doubt(message, "Remove it", "", start=body.start - 1, end=body.start)
        elif chunk.text.startswith("| | |", body.start - 1):
            message = "This `|` is read as a separator of two empty alternatives."
            yield Doubt(message, 'Change to "|"', '"|"', start=body.start + 1, end=body.start + 2)

"""The evidence that one rule gives about its file's notation."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.characters import ESCAPED_SIGNS, is_surely_regex
from grammar_ls.syntax.detect.votes import RuleVote
from grammar_ls.syntax.notation import (
    EMPTY_LOOKALIKES,
    EMPTY_PHRASES,
    EMPTY_SIGNS,
    EMPTY_WORDS,
    MISDECODED_EMPTY,
    Notation,
)
from grammar_ls.syntax.parse.words import CAPITAL_HEAD, KNOWN_TOKEN, lists_terminals
from grammar_ls.syntax.scan.brackets import (
    CLOSERS,
    OPENERS,
    POSTFIXES,
    Pair,
    ends_operand,
    is_tight_postfix,
    pair_brackets,
    stands_alone,
)
from grammar_ls.syntax.scan.calls import is_template, meta_parameters
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.extent import lines_of, rule_end, text_of
from grammar_ls.syntax.scan.heads import reads_as_prose
from grammar_ls.syntax.scan.tokens import (
    OPEN_ANGLES,
    OPERANDS,
    PARAMETERS,
    PRIMES,
    Gap,
    Kind,
    Token,
    name_of,
)

_NAMES = (Kind.WORD, Kind.ANGLE)
_MARKED = (Kind.STRING, Kind.ANGLE)
_CLASS_WORDS = ("letter", "digit")
_EMPTY_NAMES = EMPTY_WORDS.union(EMPTY_PHRASES)
_COUNTED: dict[Kind, RuleVote] = {Kind.WORD: "word", Kind.ANGLE: "angle", Kind.CLASS: "class"}
_STATEMENT_LIST = lazy_regex(r"(?:statement|stmt)s?[-_ ]?list", re.IGNORECASE)
_EBNF = frozenset({"|", *CLOSERS, *OPENERS, *POSTFIXES})


def rule_votes(chunk: Chunk, neutral: Notation) -> Iterator[RuleVote]:
    """`neutral` has the file's lexicon, and assumes nothing else."""
    if not chunk.body:
        return
    head = chunk.tokens[chunk.body - 2].text
    end = rule_end(chunk, neutral)
    body = [token for token in chunk.tokens[chunk.body : end] if token.kind is not Kind.CODE]
    yield "rule"
    parts = PARAMETERS.fullmatch(head)
    if parts and neutral.dialect.is_informal and is_template(chunk):
        yield "template", parts[1]
    elif neutral.dialect.external_calls and meta_parameters(chunk):
        yield "template", name_of(head)
    if head[0] not in OPEN_ANGLES:
        yield "bare head"
        if head[0] in "$@%-[":
            yield "marked head", head
        if " " in head and not parts:
            yield "spaced name", name_of(head)
    if lists_terminals(body):
        return
    yield from _layout_votes(chunk, body, end)
    if body and body[-1].text in (";", ".") and (len(body) < 2 or body[-2].text != "."):
        yield "ends in", body.pop().text
        if chunk.text.endswith("; "):
            yield "; before a head"
    if CAPITAL_HEAD.fullmatch(head):
        yield from _capital_votes(head, body)
    if any(token.kind is not Kind.PUNCTUATION for token in body):
        name = name_of(head)
        own = {i for i, t in enumerate(body) if t.kind in _NAMES and name_of(t.text) == name}
        yield from _token_votes(body, own)
        if own and _needs_a_bar_on_each_line(body, own):
            yield "endless lines"
        for start, pair in pair_brackets(body, quoted=neutral.lexicon.quoted).items():
            yield from _pair_votes(body, start, pair, own)


def _layout_votes(chunk: Chunk, body: Sequence[Token], end: int) -> Iterator[RuleVote]:
    if any(token.gap >= Gap.LINE for token in body):
        if any(token.gap >= Gap.LINE for token in body[1:]):
            yield "several lines"
        if any(token.text in "|/" and token.gap >= Gap.LINE for token in body):
            yield "barred lines"
            commented = any(comment.start < body[0].start for comment in chunk.comments)
            if body[0].text in "|/" and not commented:
                yield "leading bar"
        elif body[0].gap >= Gap.LINE and any(token.gap >= Gap.LINE for token in body[1:]):
            yield "unbarred lines"
    for start, stop in lines_of(chunk.tokens, end):
        if chunk.tokens[start].gap != Gap.LINE or reads_as_prose(text_of(chunk, start, stop)):
            break
        if stop - start > 1 and not _is_example(chunk, body, start, stop):
            yield "flush line"


def _is_example(chunk: Chunk, body: Sequence[Token], start: int, stop: int) -> bool:
    """A line with no string or `<name>`, below a rule whose only bare words are in capitals."""
    is_marked = all(token.kind is not Kind.WORD or token.text.isupper() for token in body)
    is_marked = is_marked and any(token.kind in _MARKED for token in body)
    line = chunk.tokens[start:stop]
    return is_marked and all(token.kind not in _MARKED and token.text != "|" for token in line)


def _needs_a_bar_on_each_line(body: Sequence[Token], own: set[int]) -> bool:
    """Read as one sequence, these lines would recurse for ever. As alternatives they do not."""
    if any(token.text in _EBNF for token in body):
        return False
    lines = list(lines_of(body))
    are_aligned = len({body[start].column for start, _ in lines[1:]}) == 1
    return len(lines) > 2 and are_aligned and any(own.isdisjoint(range(*line)) for line in lines)


def _capital_votes(head: str, body: Sequence[Token]) -> Iterator[RuleVote]:
    yield from ("capital head", ("letter", head[0]))
    for index, token in enumerate(body):
        if token.text == "/":
            yield "slash"
        elif token.text in EMPTY_LOOKALIKES and stands_alone(body, index):
            yield "empty", token.text
        if token.kind is not Kind.WORD:
            continue
        if index and body[index - 1].kind is Kind.WORD and token.gap:
            yield "spaced words"
        word = token.text.rstrip(PRIMES)
        wordlike = KNOWN_TOKEN.fullmatch(word) or re.search(
            r"_|[a-z]{4}", KNOWN_TOKEN.sub("-", word)
        )
        if len(word) > 1 and re.search(r"[A-Z]", word) and not wordlike:
            yield "glued", word


def _token_votes(body: Sequence[Token], own: set[int]) -> Iterator[RuleVote]:
    if own:
        yield "recursive"
    for index, token in enumerate(body):
        kind, text = token.kind, token.text
        before = body[index - 1] if index else None
        after = body[index + 1] if index + 1 < len(body) else None
        if kind is not Kind.PUNCTUATION:
            if kind in _COUNTED:
                yield _COUNTED[kind]
            if kind is Kind.WORD and not text.isupper():
                yield "lower word"
                if text in _CLASS_WORDS:
                    yield "class word"
            if before and ends_operand(before):
                yield "two words" if before.kind is kind is Kind.WORD else "two operands"
            if text in EMPTY_SIGNS or text in ('""', "''") or text.strip("<>") in _EMPTY_NAMES:
                if stands_alone(body, index):
                    yield "empty", text
            elif text == MISDECODED_EMPTY and stands_alone(body, index):
                # In a list of letters, it is one.
                if sum(t.text != "|" for t in body) > sum(t.text == "|" for t in body) + 1:
                    yield "empty", text
            elif kind is Kind.STRING and text[1:-1] in EMPTY_SIGNS:
                if own and stands_alone(body, index):
                    yield "empty", text
            elif kind is Kind.STRING:
                if text[1].isalpha():
                    yield "quoted word"
                elif text[1] in "()":
                    yield "quoted paren"
                elif text[1:-1] in ("+", "*"):
                    yield "quoted arithmetic"
                elif ESCAPED_SIGNS.fullmatch(text[1:-1]):
                    yield "escaped sign"
                elif is_surely_regex(text[1:-1]):
                    yield "regex string"
            elif text == "E":
                yield _vote_on_e(body, index)
        elif text in POSTFIXES:
            # `R -> R*` is the star of a grammar of regular expressions.
            starred_self = index - 1 in own and (index == 1 or body[index - 2].text == "|")
            tight = is_tight_postfix(body, index) and not starred_self
            yield "tight postfix" if tight else "loose postfix"
            if before and before.text.isdigit() and token.gap:  # The count `3 * a`.
                continue
            yield "uses", text
            if token.gap and before and ends_operand(before):
                is_between = before.kind in _NAMES and after and after.gap and after.kind in _NAMES
                yield "infix" if is_between and text != "?" else "spaced postfix"
        elif text == "|":
            yield "bar"
            if before and (after is None or after.text == "|"):
                yield "empty", ""
        elif text == ",":
            yield "comma"
        elif text in "!&" and after and not after.gap and token.gap and after.text not in "=|&":
            yield "predicate"
        elif text == ">" and before and before.text == "-" and not token.gap:
            last = index + 2 >= len(body) or body[index + 2].text == "|"
            if after and after.kind is Kind.WORD and last:
                yield "action"
        elif text == "." and before and before.text == "." and not token.gap:
            yield "uses", "..."
        elif text not in _EBNF:
            yield "inner ;" if text == ";" else "punctuation"


def _vote_on_e(body: Sequence[Token], index: int) -> RuleVote:
    """In a list of letters or constants, `E` is one more of them."""
    is_listed = all(token.kind is Kind.WORD or token.text == "|" for token in body)
    is_listed = is_listed and not any(a.kind is b.kind for a, b in pairwise(body))
    return "lone E" if stands_alone(body, index) and not is_listed else "inner E"


def _pair_votes(body: Sequence[Token], start: int, pair: Pair, own: set[int]) -> Iterator[RuleVote]:
    """What this pair of brackets looks like."""
    opener, size = body[start].text, pair.close - start - 1
    inner = body[start + 1 : min(pair.close, start + 20)]
    before = body[start - 1] if start and body[start - 1].text != "|" else None
    ends = pair.close + 1 == len(body) or body[pair.close + 1].text == "|"
    recursive = any(index in own for index in range(start, start + 1 + len(inner)))
    yield "pair", opener
    if opener == "(" and size == 1 and start and not before and ends and inner[0].kind in _NAMES:
        yield "name in parens"
    if not inner:
        yield "as terminal", opener
    elif is_tight_postfix(body, pair.close + 1):
        yield "before postfix", opener
        if opener == "[" and body[pair.close + 1].text != "*":
            yield "[ ]? or [ ]+"
    elif pair.has_bar:
        yield "as operator", opener
    elif before is None and (ends or size == 1) and recursive:
        yield "as terminal", opener
    elif opener == "{":
        separated = size > 1 and inner[0].kind is Kind.PUNCTUATION and inner[0].text not in "{."
        if separated or (before and before.kind in OPERANDS and before.text == inner[-1].text):
            yield "as operator", "{"
        elif size == 1 and _STATEMENT_LIST.fullmatch(name_of(inner[0].text)):
            yield "block"  # Nobody repeats a list.
    elif opener == "[":
        if before and not body[start].gap and before.kind in _NAMES:
            yield "as terminal", "["
        elif size > 1 and any(token.text == "," for token in inner[1:]):
            pass
        elif (
            inner[0].kind is Kind.PUNCTUATION
            or (size > 1 and inner[0].kind is Kind.WORD)
            or (before is None and not ends)
        ):
            yield "as operator", "["
    if (
        opener == "["
        and inner
        and not any(t.gap or t.kind in (Kind.STRING, Kind.ANGLE) for t in inner)
    ):
        word = "".join(token.text for token in inner)
        if not re.search(r"^[A-Z_]{3,}$|\w[_-]\w|[|*+?\[({]", word):
            yield "bracketed", word
            if is_tight_postfix(body, pair.close + 1):
                yield "repeated word"

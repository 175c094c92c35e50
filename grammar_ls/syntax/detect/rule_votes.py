"""The evidence that one rule gives about its file's notation."""

import re
from collections.abc import Iterator, Sequence

from grammar_ls.syntax.detect.bracket_votes import bracket_votes
from grammar_ls.syntax.detect.token_votes import token_votes
from grammar_ls.syntax.detect.votes import RuleVote
from grammar_ls.syntax.notation import EMPTY_LOOKALIKES, Notation
from grammar_ls.syntax.parse.words import CAPITAL_HEAD, KNOWN_TOKEN, lists_terminals
from grammar_ls.syntax.scan.brackets import CLOSERS, OPENERS, POSTFIXES, pair_brackets, stands_alone
from grammar_ls.syntax.scan.calls import is_template, meta_parameters
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.extent import lines_of, rule_end, text_of
from grammar_ls.syntax.scan.heads import reads_as_prose
from grammar_ls.syntax.scan.tokens import (
    NAMES,
    OPEN_ANGLES,
    PARAMETERS,
    PRIMES,
    Gap,
    Kind,
    Token,
    name_of,
)

_MARKED = (Kind.STRING, Kind.ANGLE)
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
        own = {i for i, t in enumerate(body) if t.kind in NAMES and name_of(t.text) == name}
        if own:
            yield "recursive"
        yield from token_votes(body, own)
        if own and _needs_a_bar_on_each_line(body, own):
            yield "endless lines"
        for start, pair in pair_brackets(body, quoted=neutral.lexicon.quoted).items():
            yield from bracket_votes(body, start, pair, own)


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
    """Below `<e> ::= <e> "+" NUM`, the line `1 + 2` is an example: it has no string or `<name>`."""
    is_marked = all(token.kind is not Kind.WORD or token.text.isupper() for token in body)
    is_marked = is_marked and any(token.kind in _MARKED for token in body)
    line = chunk.tokens[start:stop]
    return is_marked and all(token.kind not in _MARKED and token.text != "|" for token in line)


def _needs_a_bar_on_each_line(body: Sequence[Token], own: set[int]) -> bool:
    """Whether lines such as `e + t` and `t`, in the rule `e`, end only if read as alternatives."""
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

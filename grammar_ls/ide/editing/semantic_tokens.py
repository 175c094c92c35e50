"""Colours that show how the file was read: which brackets are operators, which names are rules."""

import re
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.editing.mentions import mentions_in
from grammar_ls.ide.editing.references import blocks_naming
from grammar_ls.syntax.directives import MARKER, find_directives
from grammar_ls.syntax.nodes import Alternative, Literal, Name, Node, walk
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.scan.tokens import OPERANDS, Token
from grammar_ls.text.edits import Span


class Role(IntEnum):
    HEAD = 1
    RULE = 2
    TOKEN = 3  # A token rule, a part of one, or a name that no rule defines.
    LITERAL = 4
    PATTERN = 5  # A class, a regex, or a terminal described in words.
    EMPTY = 6
    OPERATOR = 7
    MODIFIER = 8
    CODE = 9  # Actions, attributes and pragmas.
    PROSE = 10
    COMMENT = 11
    SETTING = 12
    TOKEN_HEAD = 13


class Coloured(NamedTuple):
    start: int
    end: int
    role: Role


_ROLES = {role.value: role for role in Role}
_RUN = re.compile(b"|".join(re.escape(bytes([role])) + b"+" for role in Role))
_ON_ONE_LINE = re.compile(r"\S(?:[^\r\n]*\S)?")


def semantic_tokens(grammar: Grammar, span: Span) -> Iterator[Coloured]:
    """The tokens that overlap a span, in order. None spans lines or overlaps another."""
    tree = grammar.tree
    for block in tree.blocks[tree.index_at(span.start) : tree.index_at(span.end) + 1]:
        offset = tree.offsets[block]
        for start, end, role in colour_block(grammar, block):
            if offset + start < span.end and span.start < offset + end:
                yield Coloured(offset + start, offset + end, role)


def colour_block(grammar: Grammar, block: Block) -> Iterator[Coloured]:
    """Offsets count from the start of the block."""
    # Each character takes the role of the last part that covers it, so nothing can overlap.
    roles = bytearray(len(block.text))
    for part, role in _layers(grammar, block):
        roles[part.start : part.end] = bytes([role]) * (part.end - part.start)
    for run in _RUN.finditer(roles):
        for piece in _ON_ONE_LINE.finditer(block.text, *run.span()):
            yield Coloured(*piece.span(), _ROLES[roles[run.start()]])


def recoloured_blocks(old: Grammar, new: Grammar) -> set[Block]:
    """The blocks of both versions whose colours may differ: a name changed its role."""
    flipped = old.rules.keys() ^ new.rules.keys()
    flipped |= old.tokens.roles.keys() ^ new.tokens.roles.keys()
    return blocks_naming(new, flipped) if flipped else set()


def _layers(grammar: Grammar, block: Block) -> Iterator[tuple[Node | Token | Span, Role]]:
    """The parts of a block, outer ones first."""
    notation = grammar.tree.notation
    if block.prose:
        pragmas = block.starts or notation.has_declarations
        yield block.prose, Role.CODE if pragmas else Role.PROSE
    if block.chunk.body:
        yield from _signs(block)
    for mention in mentions_in(block, grammar.tree):
        node, rule = mention
        if rule and rule.implied and not block.text.startswith(node.text, node.start):
            continue
        if isinstance(node, Name):
            if node.name in grammar.tokens.roles:
                yield node, Role.TOKEN_HEAD if mention.is_head else Role.TOKEN
            elif node.name in grammar.rules:
                yield node, Role.HEAD if mention.is_head else Role.RULE
            elif not rule or node.name not in {name.name for name in rule.mentions}:
                yield node, Role.TOKEN
        else:
            yield node, Role.LITERAL if isinstance(node, Literal) else Role.PATTERN
    if block.chunk.body:
        yield from ((body, Role.EMPTY) for body in _empty_alternatives(grammar, block))
    for comment in block.comments:
        yield comment, Role.COMMENT
        if MARKER in comment.text:
            for _, _, (start, end) in find_directives(comment.text):
                yield Span(comment.start + start, comment.start + end), Role.SETTING


def _signs(block: Block) -> Iterator[tuple[Node | Token, Role]]:
    """What each token of the rule is, unless a symbol turns out to cover it."""
    tokens, body, rule = block.chunk.tokens, block.chunk.body, block.rules[0]
    yield from ((token, Role.MODIFIER) for token in tokens[: body - 2])
    for token in tokens[body - 1 :]:
        if token.start < rule.end:
            is_empty = token.kind in OPERANDS and not token.text[0].isdigit()
            yield token, Role.EMPTY if is_empty else Role.OPERATOR
    yield from ((code, Role.CODE) for code in rule.code)


def _empty_alternatives(grammar: Grammar, block: Block) -> Iterator[Alternative]:
    words = grammar.tree.notation.empty_words
    for node in walk(block.rules[0].alternatives):
        if isinstance(node, Alternative):
            match node.items:
                case ():
                    yield node
                case (Name(name),) if name in words and name not in grammar.rules:
                    yield node

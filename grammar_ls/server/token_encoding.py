"""Semantic tokens as LSP's numbers: five to a token, placed relative to the token before.

So a block's numbers hold wherever it moves, all but the first two, and an edit colours only the
blocks that it changes.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.editing.semantic_tokens import Coloured, Role, colour_block, recoloured_blocks
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.text.lines import LINE_BREAK, Encoding, line_start, width

# Standard types, chosen so that common themes tell them apart.
_TYPE_OF = {
    Role.HEAD: "function",
    Role.RULE: "function",
    Role.TOKEN: "enumMember",
    Role.LITERAL: "string",
    Role.PATTERN: "regexp",
    Role.EMPTY: "keyword",
    Role.OPERATOR: "operator",
    Role.MODIFIER: "keyword",
    Role.CODE: "macro",
    Role.PROSE: "comment",
    Role.COMMENT: "comment",
    Role.SETTING: "property",
    Role.TOKEN_HEAD: "enumMember",
}
TYPES = list(dict.fromkeys(_TYPE_OF.values()))
MODIFIERS = ["definition"]
_NUMBERS = {
    role: (TYPES.index(name), int(role in (Role.HEAD, Role.TOKEN_HEAD)))
    for role, name in _TYPE_OF.items()
}

_Move = tuple[int, int]  # Lines down, and columns: from the line's start, if it is another.


class _Encoded(NamedTuple):
    numbers: list[int]
    rest: _Move  # From the last token's start to the end of the block.


def _move(text: str, start: int, end: int, encoding: Encoding) -> _Move:
    between = text[start:end]
    if lines := len(LINE_BREAK.findall(between)):
        between = between[line_start(between, len(between)) :]
    return lines, width(between, encoding)


def _then(first: _Move, second: _Move) -> _Move:
    return first[0] + second[0], second[1] if second[0] else first[1] + second[1]


def encode(text: str, tokens: Iterable[Coloured], encoding: Encoding) -> _Encoded:
    numbers: list[int] = []
    previous = 0
    for start, end, role in tokens:
        numbers += _move(text, previous, start, encoding)
        numbers += width(text[start:end], encoding), *_NUMBERS[role]
        previous = start
    return _Encoded(numbers, _move(text, previous, len(text), encoding))


@dataclass(frozen=True)
class EncodedFile:
    grammar: Grammar = field(default_factory=Grammar)
    blocks: Mapping[Block, _Encoded] = field(default_factory=dict)
    numbers: list[int] = field(default_factory=list)

    def updated(
        self, grammar: Grammar, encoding: Encoding, checkpoint: Checkpoint
    ) -> "EncodedFile":
        stale = recoloured_blocks(self.grammar, grammar)
        blocks: dict[Block, _Encoded] = {}
        numbers: list[int] = []
        pending = (0, 0)
        for block in grammar.tree.blocks:
            checkpoint()
            encoded = self.blocks.get(block)
            if encoded is None or block in stale:
                encoded = encode(block.text, colour_block(grammar, block), encoding)
            blocks[block] = encoded
            if own := encoded.numbers:
                first = len(numbers)
                numbers += own
                numbers[first : first + 2] = _then(pending, (own[0], own[1]))
                pending = (0, 0)
            pending = _then(pending, encoded.rest)
        return EncodedFile(grammar, blocks, numbers)

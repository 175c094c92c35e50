"""What the text between the rules declares."""

from typing import NamedTuple

from grammar_ls.syntax.declarations import Declaration
from grammar_ls.syntax.nodes import Name, Rule
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse.atoms import name_at
from grammar_ls.syntax.parse.doubts import Doubt
from grammar_ls.syntax.parse.yacc_declarations import parser_declarations, statements
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.extent import lines_of
from grammar_ls.syntax.scan.tokens import Kind


class Pragmas(NamedTuple):
    starts: tuple[Name, ...] = ()
    rules: tuple[Rule, ...] = ()
    declarations: tuple[Declaration, ...] = ()
    doubts: tuple[Doubt, ...] = ()


def borrowed_pragmas(chunk: Chunk, start: int, notation: Notation) -> Pragmas:
    """yacc's `%start` and LBNF's `entrypoints`, and above the rules `%left` and its kin."""
    starts = []
    for low, high in lines_of(chunk.tokens, start):  # Among prose, each ends with its line.
        line = chunk.tokens[low:high]
        words = [token.text for token in line[:2]]
        skipped = 2 if words == ["%", "start"] else 1 if words[0] == "entrypoints" else len(line)
        names = (token for token in line[skipped:] if token.kind in (Kind.WORD, Kind.ANGLE))
        starts += [name_at(name.text, name.start, notation) for name in names]
    above = () if chunk.body else statements(chunk.tokens, notation.dialect)
    declared = (node for each in above for node in parser_declarations(each, notation.dialect))
    return Pragmas(tuple(starts), declarations=tuple(declared))

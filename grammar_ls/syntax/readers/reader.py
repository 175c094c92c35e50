"""A format's scanner and parser. They give the same chunks and blocks as those of BNF."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.readers.parser import ChunkParser
from grammar_ls.syntax.readers.scanner import ChunkScanner
from grammar_ls.syntax.scan.chunks import Chunk


class Reader(NamedTuple):
    scanner: type[ChunkScanner]
    parser: type[ChunkParser]

    def scan(self, text: str, start: int = 0, section: str = "") -> Iterator[Chunk]:
        """`start` is 0 or the start of a chunk, and `section` is that chunk's."""
        return self.scanner(text, start, section).chunks()

    def parse(self, chunk: Chunk) -> Block:
        return self.parser(chunk).block()

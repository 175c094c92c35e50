"""Lark's tokens, and the heads of its rules."""

import re

from grammar_ls.syntax.readers.scanner import ChunkScanner, Head
from grammar_ls.syntax.scan.tokens import Gap, Kind

CONTINUATION = "\\"


class LarkScanner(ChunkScanner):
    PIECE = re.compile(
        r"""(?P<COMMENT>(?://|\#)[^\r\n]*)
        |(?P<STRING>"(?>(?:\\.|[^"\\\r\n])*)"i?)
        # Only a verbose regex can span lines.
        |(?P<OPAQUE>/(?>(?:\\.|[^/\\\r\n])+)/[imslux]*|/(?>(?:\\[\s\S]|[^/\\])+)/[imslu]*x[imslu]*\b)
        |(?P<WORD>\w+)
        |(?P<UNCLOSED>["/])
        |(?P<PUNCTUATION>->|\.\.|%[a-z]+|.)""",
        re.VERBOSE,
    )

    def head(self) -> Head | None:
        if self.peek().gap < Gap.LINE:
            return None
        name = int(self.peek().text in ("%override", "%extend"))
        while self.peek(name).text in ("?", "!") and name < 3:
            name += 1
        if self.peek(name).kind is not Kind.WORD:
            return None
        at = name + 1
        if self.peek(at).text == "{":
            while self.peek(at).text in ("{", ",") and self.peek(at + 1).kind is Kind.WORD:
                at += 2
            at += self.peek(at).text == "}"
        if self.peek(at).text == ".":
            at += 2 + (self.peek(at + 1).text in ("-", "+"))
        is_one_line = all(self.peek(each).gap < Gap.LINE for each in range(1, at + 1))
        return Head(name, at) if self.peek(at).text == ":" and is_one_line else None

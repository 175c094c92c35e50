"""ANTLR's tokens, and the heads of its rules."""

import re

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.readers.scanner import ChunkScanner, Head
from grammar_ls.syntax.scan.tokens import Kind, Token

DEFAULT_MODE = "DEFAULT_MODE"

_MODIFIERS = ("fragment", "public", "private", "protected")
_SET = lazy_regex(r"\[(?>(?:\\.|[^\]\\\r\n])*)\]")
_QUOTED = r""" "(?>(?:\\.|[^"\\])*)" | '(?>(?:\\.|[^'\\\r\n])*)' | \\. """
_IN_CODE = {
    "{": re.compile(rf"{_QUOTED} | //[^\r\n]* | /\*.*?\*/ | [{{}}]", re.VERBOSE | re.DOTALL),
    "[": re.compile(rf"{_QUOTED} | [\[\]]", re.VERBOSE | re.DOTALL),
}


class AntlrScanner(ChunkScanner):
    """The section is the lexer's mode."""

    PIECE = re.compile(
        r"""(?P<COMMENT>//[^\r\n]*|/\*(?s:.*?)\*/)
        |(?P<STRING>'(?>(?:\\.|[^'\\\r\n])*)')
        |(?P<WORD>\w[\w\u00b7\u0300-\u036f]*)
        |(?P<UNCLOSED>'|/\*)
        |(?P<PUNCTUATION>->|\+=|\.\.|::|.)""",
        re.VERBOSE,
    )
    _rule = ""  # The name of the one whose body this is.

    def piece_at(self, start: int) -> tuple[Kind, int]:
        opener = self.text[start]
        if opener == "[" and self._rule[:1].isupper():
            found = _SET.match(self.text, start)
            return (Kind.CLASS, found.end()) if found else self.unclosed(start)
        if opener not in _IN_CODE:
            return super().piece_at(start)
        depth = 0
        for piece in _IN_CODE[opener].finditer(self.text, start):
            depth += (piece[0] == opener) - (piece[0] in ("}", "]"))
            if not depth:
                return Kind.CODE, piece.end()
        return self.unclosed(start)

    def head(self) -> Head | None:
        name = 0
        while self.peek(name).text in _MODIFIERS and name < len(_MODIFIERS):
            name += 1
        if self.peek(name).kind is not Kind.WORD:
            return None
        # In a body, where a `;` must have been left out, only a plain head is sure to be one.
        operator = name + 1 if self._rule else self._after_attributes(name + 1)
        if self.peek(operator).text != ":":
            return None
        self._rule = self.peek(name).text
        return Head(name, operator)

    def _after_attributes(self, at: int) -> int:
        while True:
            token = self.peek(at)
            if token.text in ("returns", "locals") or token.text.startswith("["):
                at += 1
            elif token.text in ("options", "throws", ","):
                at += 2
            elif token.text == "@":
                at += 3
            else:
                return at

    def passed(self, token: Token) -> None:
        if token.text == ";":
            before = [each.text for each in self.tokens[max(0, self.index - 3) : self.index - 1]]
            if not self._rule and len(before) == 2 and before[0] == "mode":
                self.section = "" if before[1] == DEFAULT_MODE else before[1]
            self._rule = ""

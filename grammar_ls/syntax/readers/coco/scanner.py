"""Coco/R's tokens, and the heads of its sets, tokens and productions."""

import re

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.readers.scanner import ChunkScanner, Head
from grammar_ls.syntax.scan.tokens import Kind, Token

SECTIONS = (
    "IGNORECASE",
    "CHARACTERS",
    "TOKENS",
    "PRAGMAS",
    "COMMENTS",
    "IGNORE",
    "PRODUCTIONS",
    "END",
)

_QUOTED = r""" "(?>(?:\\.|[^"\\\r\n])*)" | '(?>(?:\\.|[^'\\\r\n])*)' """
_NOT_CODE = rf"{_QUOTED} | //[^\r\n]* | /\*(?s:.*?)\*/"
# For each opener of embedded code, what to look at on the way to its closer.
_CODE = {
    "(.": (re.compile(rf"{_NOT_CODE} | \.\)", re.VERBOSE), ".)"),
    "<.": (re.compile(rf"{_NOT_CODE} | \.>", re.VERBOSE), ".>"),
    "<": (re.compile(rf"{_NOT_CODE} | >", re.VERBOSE), ">"),
}
_PARENTHESIS = lazy_regex(rf"{_NOT_CODE} | [()]", re.VERBOSE)
_COMMENT_MARK = lazy_regex(r"/\*|\*/")


class CocoScanner(ChunkScanner):
    PIECE = re.compile(
        # An option of the tool, such as `$namespace=Calc`, may stand wherever a comment may.
        rf"""(?P<COMMENT>//[^\r\n]*|\$\w*(?:=[\w.:-]*)?)
        |(?P<STRING>{_QUOTED})
        |(?P<WORD>\w+)
        |(?P<UNCLOSED>["'])
        |(?P<PUNCTUATION>\.\.|.)""",
        re.VERBOSE,
    )

    def piece_at(self, start: int) -> tuple[Kind, int]:
        text = self.text
        if text.startswith("/*", start):
            return self._nested(Kind.COMMENT, _COMMENT_MARK, start, "/*", "*/")
        if not self.section:  # The user's own declarations, in any language.
            kind, end = super().piece_at(start)
            return (Kind.PUNCTUATION, start + 1) if kind is Kind.UNCLOSED else (kind, end)
        if text[start] == "(" and self.tokens and self.tokens[-1].text == "IF":
            return self._nested(Kind.CODE, _PARENTHESIS, start, "(", ")")
        for opener, (pieces, closer) in _CODE.items():
            if text.startswith(opener, start):
                ends = (
                    p.end() for p in pieces.finditer(text, start + len(opener)) if p[0] == closer
                )
                return (Kind.CODE, end) if (end := next(ends, 0)) else self.unclosed(start)
        return super().piece_at(start)

    def _nested(
        self, kind: Kind, pieces: re.Pattern[str], start: int, opener: str, closer: str
    ) -> tuple[Kind, int]:
        depth = 0
        for piece in pieces.finditer(self.text, start):
            depth += (piece[0] == opener) - (piece[0] == closer)
            if not depth:
                return kind, piece.end()
        return self.unclosed(start)

    def head(self) -> Head | None:
        if not self.section or self.peek().kind is not Kind.WORD or self.peek().text in SECTIONS:
            return None
        at = 1
        while at < 3 and self.peek(at).kind is Kind.CODE:
            at += 1
        return Head(0, at) if self.peek(at).text == "=" else None

    def passed(self, token: Token) -> None:
        if token.text in SECTIONS and (self.section or token.text != "END"):
            self.section = token.text

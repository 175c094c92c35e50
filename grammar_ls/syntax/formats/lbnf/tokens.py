"""LBNF's regular expressions, and the tokens that it predefines."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from grammar_ls.ranges import ANY_CHARACTER, ranges_of
from grammar_ls.syntax.characters import class_ranges, unescape_c
from grammar_ls.syntax.format import Dialect, Format
from grammar_ls.syntax.nodes import (
    Alternative,
    Chars,
    Difference,
    Group,
    Item,
    Literal,
    Name,
    Node,
    Repeat,
    Rule,
    TokenRule,
)
from grammar_ls.syntax.notation import Lexicon
from grammar_ls.syntax.scan.brackets import POSTFIXES
from grammar_ls.syntax.scan.scanner import Scanner
from grammar_ls.syntax.scan.tokens import Kind, Token

_MAX_TOKENS = 1000  # In one expression, which is parsed by recursion.
_UPPER, _LOWER = "A-ZÀ-ÖØ-Þ", "a-zß-öø-ÿ"
_CLASSES = {
    "digit": class_ranges("[0-9]"),
    "letter": class_ranges(f"[{_UPPER}{_LOWER}]"),
    "upper": class_ranges(f"[{_UPPER}]"),
    "lower": class_ranges(f"[{_LOWER}]"),
    "char": ANY_CHARACTER,
}
_PREDEFINED = {
    "Integer": "digit+",
    "Double": "digit+ '.' digit+ ('e' '-'? digit+)?",
    "Char": r"""'\'' ((char - ["'\\"]) | '\\' ["'\\tnrf"]) '\'' """,
    "String": r"""'"' ((char - ["\"\\"]) | '\\' ["\"\\tnrf"])* '"' """,
    "Ident": """letter (letter | digit | ["_'"])*""",
}


@cache
def predefined_tokens() -> dict[str, Rule]:
    format = Format("lbnf", dialect=Dialect(is_exact=True, classes="never"))
    lexicon = Lexicon(format, quoted=True, escapes="on")
    rules = (
        token_rule(Name(name, name), list(Scanner(text, lexicon).tokens_from(0)))
        for name, text in _PREDEFINED.items()
    )
    return {rule.head.name: rule for rule in rules if rule}


def token_rule(head: Name, tokens: Sequence[Token]) -> Rule | None:
    """None if the tokens are no regular expression."""
    parser = _Parser(tokens)
    try:
        bodies = parser.choice()
    except _Malformed:
        return None
    if parser.position < len(tokens):
        return None
    operator = Node(start=head.end, end=head.end)
    return Rule(head, bodies, operator, implied=True, token=TokenRule())


class _Malformed(Exception):
    pass


class _Parser:
    """From the loosest to the tightest: `a | b`, `a - b`, `a b`, `a*`."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self.tokens, self.position = tokens, 0

    def _peek(self) -> str:
        return self.tokens[self.position].text if self.position < len(self.tokens) else ""

    def _take(self, expected: str = "") -> Token:
        if not self._peek() or self.position > _MAX_TOKENS or expected not in ("", self._peek()):
            raise _Malformed
        self.position += 1
        return self.tokens[self.position - 1]

    def choice(self) -> tuple[Alternative, ...]:
        bodies = [self._difference()]
        while self._peek() == "|":
            self._take()
            bodies.append(self._difference())
        return tuple(bodies)

    def _difference(self) -> Alternative:
        parts = [self._sequence()]
        while self._peek() == "-":
            self._take()
            parts.append(self._sequence())
        if len(parts) == 1:
            return parts[0]
        start, end = parts[0].start, parts[-1].end
        text = " ".join(token.text for token in self.tokens if start <= token.start < end)
        operands = tuple(Group((part,), start=part.start, end=part.end) for part in parts)
        item = Difference(text, operands=operands, start=start, end=end)
        return Alternative((item,), start=start, end=end)

    def _sequence(self) -> Alternative:
        items = [self._repeated()]
        while self._peek() not in ("", "|", "-", ")"):
            items.append(self._repeated())
        return Alternative(tuple(items), start=items[0].start, end=items[-1].end)

    def _repeated(self) -> Item:
        item = self._atom()
        while self._peek() in POSTFIXES:
            sign = self._take()
            item = Repeat(item, *POSTFIXES[sign.text], sign.text, start=item.start, end=sign.end)
        return item

    def _atom(self) -> Item:
        token = self._take()
        start, text = token.start, token.text
        if text == "(":
            return Group(self.choice(), start=start, end=self._take(")").end)
        if text in ("[", "{"):  # Any one of the characters of a string, or all of them.
            string = self._string(self._take())
            closer = self._take("]" if text == "[" else "}")
            text += string.text + closer.text
            if token.text == "[":
                return Chars(ranges_of(string.value), text, start=start, end=closer.end)
            return replace(string, text=text, start=start, end=closer.end)
        if text in _CLASSES:
            return Chars(_CLASSES[text], text, start=start, end=token.end)
        return (
            Literal("", text, start=start, end=token.end) if text == "eps" else self._string(token)
        )

    def _string(self, token: Token) -> Literal:
        if token.kind is not Kind.STRING:
            raise _Malformed
        return Literal(unescape_c(token.text[1:-1]), token.text, start=token.start, end=token.end)

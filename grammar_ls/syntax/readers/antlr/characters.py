"""What ANTLR's strings and character sets stand for."""

from grammar_ls.escapes import HEX, BadCharacters, Escapes, decoded, members
from grammar_ls.ranges import CharRanges, complement
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.parse.cursor import Broken
from grammar_ls.syntax.readers.parser import EMPTY_STRING
from grammar_ls.syntax.scan.tokens import Token
from grammar_ls.unicode_properties import unicode_property

# ANTLR's own names, which Unicode does not have.
_PROPERTIES = {
    "emojipresentation=emojidefault": "Emoji_Presentation",
    "emojirk": "Emoji",
}


def _property(text: str) -> CharRanges:
    name = text[3:-1]
    ranges = unicode_property(_PROPERTIES.get(name.lower(), name))
    if ranges is None:
        raise BadCharacters(f"`{name[:40]}` is no Unicode property.")
    return ranges if text[1] == "p" else complement(ranges)


_STRING = Escapes(
    rf"\\u{HEX}{{4}}|\\u\{{{HEX}+\}}",
    controls="nrtbf",
    signs=r"[\\']",
    error="ANTLR has no escape `{}` here.",
)
_SET = _STRING._replace(signs=r"[\\\]-]", sets=r"\\[pP]\{[^{}]*\}", set_of=_property)


def string_value(token: Token) -> str:
    if len(token.text) == 2:
        raise Broken(EMPTY_STRING, token)
    if "\\" not in token.text:
        return token.text[1:-1]
    try:
        text = decoded(token.text[1:-1], _STRING)
    except BadCharacters as error:
        raise Broken(str(error), token) from None
    # Two escapes can be the halves of one character.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")


def set_ranges(token: Token) -> CharRanges:
    if len(token.text) == 2:
        raise Broken("A set cannot be empty.", token)
    try:
        return members(token.text[1:-1], _SET)
    except (BadCharacters, Refusal) as error:
        raise Broken(str(error), token) from None

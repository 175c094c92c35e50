"""What ANTLR's strings and character sets stand for."""

from grammar_ls.lazy import lazy_regex
from grammar_ls.ranges import LAST_CHARACTER, CharRanges, complement, merged
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.parse.cursor import Broken
from grammar_ls.syntax.readers.parser import EMPTY_STRING
from grammar_ls.syntax.scan.tokens import Token
from grammar_ls.unicode_properties import unicode_property

_NAMED = dict(zip("nrtbf\\", "\n\r\t\b\f\\", strict=True))
_CHARACTER = lazy_regex(r"\\u[\da-fA-F]{4}|\\u\{[\da-fA-F]+\}|\\[pP]\{[^{}]*\}|\\.|.")
# ANTLR's own names, which Unicode does not have.
_PROPERTIES = {
    "emojipresentation=emojidefault": "Emoji_Presentation",
    "emojirk": "Emoji",
}


def _character(text: str, signs: str, token: Token) -> str:
    if len(text) == 1:
        return text
    if text[1] in _NAMED or text[1] in signs:
        return _NAMED.get(text[1], text[1])
    if (
        text[1] == "u"
        and len(text) > 2
        and (code := int(text[2:].strip("{}"), 16)) <= LAST_CHARACTER
    ):
        return chr(code)
    raise Broken(f"ANTLR has no escape `{text[:12]}` here.", token)


def string_value(token: Token) -> str:
    if len(token.text) == 2:
        raise Broken(EMPTY_STRING, token)
    if "\\" not in token.text:
        return token.text[1:-1]
    text = "".join(_character(c, "'", token) for c in _CHARACTER.findall(token.text[1:-1]))
    # Two escapes can be the halves of one character.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")


def set_ranges(token: Token) -> CharRanges:
    pieces = _CHARACTER.findall(token.text[1:-1])
    if not pieces:
        raise Broken("A set cannot be empty.", token)
    spans: list[tuple[int, int]] = []
    while pieces:
        first = last = pieces.pop(0)
        if first.startswith(("\\p{", "\\P{")):
            spans += _property(first, token)
            continue
        if len(pieces) > 1 and pieces[0] == "-":
            last, pieces = pieces[1], pieces[2:]
        low, high = (ord(_character(end, "]-", token)) for end in (first, last))
        if high < low:
            raise Broken(f"The range `{first}-{last}` is empty.", token)
        spans.append((low, high))
    return merged(spans)


def _property(text: str, token: Token) -> CharRanges:
    name = text[3:-1]
    try:
        ranges = unicode_property(_PROPERTIES.get(name.lower(), name))
    except Refusal as refusal:
        raise Broken(str(refusal), token) from None
    if ranges is None:
        raise Broken(f"`{name[:40]}` is no Unicode property.", token)
    return ranges if text[1] == "p" else complement(ranges)

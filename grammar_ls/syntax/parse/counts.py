"""Reads how often an item occurs: `a*`, `a...`, `a{2,3}`, `1*4a`."""

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import Repeat
from grammar_ls.syntax.parse.cursor import Broken, Cursor
from grammar_ls.syntax.scan.brackets import POSTFIXES, is_tight_postfix
from grammar_ls.syntax.scan.tokens import OPERANDS, Token

MAX_COUNT = 1000

# A count such as `{2,3}` or `{2..3}`. But `{0..9}` is a repetition of digits.
_COUNT = lazy_regex(r"\{ *(\d{1,9}|(?=, *\d)) *((?:,|(?:-|\.\.)(?![79] *\})) *(\d{0,9}) *)?\}")

_ABNF_COUNT = lazy_regex(r"(\d{0,9})\*(\d{0,9})|(\d{1,9})")
_PREFIX_STAR = lazy_regex(r"""(?<=[\s(\[])(?:[01]?\*|\d\*(?=\d))[\w"'(<\[]""")
# Not `?EOF?`, which is a terminal in words, nor `a ?")"`: no closing bracket is optional.
_PREFIX_OPTION = lazy_regex(r"""(?<=[\s(\[{])\?(?!["'][)\]}]["'])(?:["'(<]|[^\W\d][\w-]*+(?!\?))""")
_ISO_COUNT = lazy_regex(r"(\d{1,9})[ \t]*\*[ \t]*")
_ELLIPSIS = lazy_regex(r"\.\.\.(?!\.)|…")


def read_prefix_count(cursor: Cursor, token: Token, end: int) -> tuple[int, int | None, str] | None:
    """ABNF's `1*4`, ISO's `3 *`, and `?a`."""
    if token.text == "?" and _is_prefix_option(cursor, token) and cursor.position + 1 < end:
        cursor.position += 1
        return 0, 1, "?"
    is_abnf = cursor.dialect.repetition == "prefix" or _has_prefix_star(cursor, token)
    if is_abnf and (count := _ABNF_COUNT.match(cursor.source, token.start)):
        low = int(count[1] or count[3] or 0)
        high = int(count[2] or count[3]) if count[2] or count[3] else None
    elif (cursor.notation.commas or (cursor.quoted and cursor.dialect.is_informal)) and (
        count := _ISO_COUNT.match(cursor.source, token.start)
    ):
        low = high = int(count[1])
    else:
        return None
    index = cursor.position
    while index < end and cursor.tokens[index].end <= count.end():
        index += 1
    if index >= end or not cursor.starts_operand(index):
        return None
    operand = cursor.tokens[index]
    if operand.start < count.end():  # `2DIGIT` is one word to the scanner.
        rest = cursor.source[count.end() : operand.end]
        cursor.tokens[index] = operand._replace(text=rest, start=count.end())
    cursor.position = index
    return low, high, count[0]


def _has_prefix_star(cursor: Cursor, token: Token) -> bool:
    """Informal files borrow ABNF's `*(a b)` and `1*a`, where the star touches only what follows."""
    is_star = cursor.quoted and _PREFIX_STAR.match(cursor.source, token.start)
    return bool(is_star) and cursor.dialect.is_informal


def _is_prefix_option(cursor: Cursor, token: Token) -> bool:
    """In `a ?b`, the sign touches only what follows."""
    if token.text != "?" or not (cursor.quoted and cursor.dialect.is_informal):
        return False
    is_operator = cursor.notation.postfix != "terminal"
    return is_operator and _PREFIX_OPTION.match(cursor.source, token.start) is not None


def read_postfix(cursor: Cursor, end: int) -> tuple[int, int | None, str] | None:
    if cursor.position >= end or (token := cursor.tokens[cursor.position]).kind in OPERANDS:
        return None
    mode = "terminal" if cursor.dialect.repetition == "prefix" else cursor.notation.postfix
    if token.text in POSTFIXES:
        if _has_prefix_star(cursor, token) or _is_prefix_option(cursor, token):
            return None
        if mode == "operator" or (
            mode == "tight" and is_tight_postfix(cursor.tokens, cursor.position)
        ):
            text = "*?" if cursor.source.startswith("*?", token.start) else token.text
            cursor.position += len(text)
            return *POSTFIXES[token.text], text
    elif token.text == "-" and cursor.tokens[cursor.position - 1].text == "}":
        is_iso = cursor.notation.commas or (cursor.quoted and cursor.notation.braces == "repeat")
        after = cursor.position + 1
        if is_iso and (after == end or cursor.is_sign(after, ",") or cursor.separator(after, end)):
            cursor.position += 1
            return 1, None, "-"  # ISO: a repetition, except the empty one.
    elif dots := _ELLIPSIS.match(cursor.source, token.start):
        if cursor.dialect.dot_is_any and cursor.dialect.is_exact:
            return None
        after = cursor.position + len(dots[0])
        on_operand = not token.gap and cursor.tokens[cursor.position - 1].kind in OPERANDS
        trailing = on_operand and (after >= end or cursor.separator(after, end))
        if (
            cursor.dialect.repetition == "ellipsis"
            or trailing
            or cursor.source[token.start - 1] in ("}])" if cursor.quoted else "}]")
        ):
            cursor.position = min(after, end)
            return 1, None, dots[0]
    elif count := _COUNT.match(cursor.source, token.start):
        # Where terminals can be bare, `a{2}` has a count, but `a { 2 }` has none.
        is_count = mode != "terminal" and not token.gap and " " not in count[0]
        is_count |= mode == "operator" and cursor.quoted and bool(count[2] or int(count[1]) > 1)
        if not (is_count or cursor.dialect.repetition == "postfix"):
            return None
        while cursor.position < end and cursor.tokens[cursor.position].start < count.end():
            cursor.position += 1
        high = int(count[3] or count[1]) if count[3] or not count[2] else None
        return int(count[1] or 0), high, count[0]
    return None


def checked(repeat: Repeat) -> Repeat:
    if max(repeat.low, repeat.high or 0) > MAX_COUNT:
        raise Broken(f"This count is above the limit of {MAX_COUNT:,}.", repeat)
    if repeat.high is not None and repeat.high < repeat.low:
        raise Broken("The least count is greater than the greatest.", repeat)
    return repeat

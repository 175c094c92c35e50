"""Reads a sign that is no operator of the notation. Most are terminals, as `+=` is."""

from grammar_ls.lazy import lazy_regex
from grammar_ls.ranges import ANY_CHARACTER
from grammar_ls.syntax.nodes import Chars, Item, Literal, Node
from grammar_ls.syntax.parse import atoms
from grammar_ls.syntax.parse.cursor import Broken, Cursor
from grammar_ls.syntax.parse.terminals import negated
from grammar_ls.syntax.scan.brackets import POSTFIXES
from grammar_ls.syntax.scan.tokens import Kind

_ESCAPED_ANGLE = lazy_regex(r"\\<=?(?=\s|$)")
_QUOTED_QUOTES = frozenset({"'\"'", '"\'"', r'"\""', r"'\''"})
_SIGILS = frozenset("^%@$#")
_JOINING = frozenset("-+*/=<>!&:.%^~@$?#")


def read_punctuation(cursor: Cursor, end: int, follows_item: bool) -> Item:
    _refuse_misplaced(cursor, end, follows_item)
    index, token = cursor.position, cursor.tokens[cursor.position]
    if escaped := _ESCAPED_ANGLE.match(cursor.source, token.start):  # `\<` starts no name.
        cursor.position = min(end, index + len(escaped[0]))
        return Literal(escaped[0][1:], escaped[0], start=token.start, end=escaped.end())
    # After an item, `^` may join the two, as in `a ^"b"`.
    is_caret = token.text == "^" and cursor.dialect.is_informal and not follows_item
    if (token.text == "~" or is_caret) and (others := _read_complement(cursor, end)):
        return others
    cursor.position = _end_of_sign(cursor, end, follows_item)
    start, stop = token.start, cursor.tokens[cursor.position - 1].end
    text = cursor.source[start:stop]
    if text in atoms.ELLIPSES and _is_between_quotes(cursor, index, end):
        return cursor.prose(start, stop)
    if text == "." and _is_any_character(cursor, index, end):
        return Chars(ANY_CHARACTER, text, start=start, end=stop)
    if text[0] in "$@%" and text in cursor.notation.marked_heads:  # `$name` has a rule.
        return atoms.name_at(text, start, cursor.notation)
    return Literal(text, text, start=start, end=stop)


def _refuse_misplaced(cursor: Cursor, end: int, follows_item: bool) -> None:
    token, after = cursor.tokens[cursor.position], cursor.position + 1
    is_operator = token.text in POSTFIXES and cursor.notation.postfix == "operator"
    if is_operator and not follows_item and after < end and cursor.starts_operand(after):
        message = f"`{token.text}` has nothing before it to repeat. If a terminal, quote it."
        raise Broken(message, token, f'"{token.text}"')
    if cursor.quoted and cursor.source.startswith("::=", token.start):
        message = "`::=` inside a rule. Start each rule on its own line, or quote a terminal."
        raise Broken(message, token._replace(text="::="))


def _read_complement(cursor: Cursor, end: int) -> Item | None:
    """`~"a"`, `~[a-z]` or `~("a" | "b")`: any other character."""
    tokens, first = cursor.tokens, cursor.position + 1
    if not cursor.quoted or first >= end or tokens[first].gap:
        return None
    if tokens[first].kind in (Kind.CLASS, Kind.STRING):
        last, inside = first, [tokens[first]]
    elif (pair := cursor.pairs.get(first)) and first + 1 < pair.close < end:
        last, inside = pair.close, tokens[first + 1 : pair.close]
    else:
        return None
    items = [atoms.read_atom(token, cursor.notation) for token in inside[::2]]
    whole = Node(start=tokens[first - 1].start, end=tokens[last].end)
    is_choice = all(token.text == "|" for token in inside[1::2])
    if others := negated(cursor, items, whole) if is_choice else None:
        cursor.position = last + 1
    return others


def _end_of_sign(cursor: Cursor, end: int, follows_item: bool) -> int:
    """The index just past the tokens that make one terminal."""
    tokens, index, dialect = cursor.tokens, cursor.position, cursor.dialect
    token, stop = tokens[index], index + 1
    if token.text == "|":  # A single bar is a separator, so this is `||`.
        return stop + 1
    if stop >= end or tokens[stop].gap:
        return stop
    if token.text == ".":  # In a PEG, `..` is any two characters.
        return stop if dialect.dot_is_any and dialect.is_exact else _end_of_run(cursor, end)
    if cursor.notation.run_together:  # In `S -> +-a`, each character is a symbol.
        return stop
    if token.text in _SIGILS and tokens[stop].kind is Kind.WORD and (token.gap or not index):
        return stop + 1  # `#define`
    if token.text in "+-" and tokens[stop].text[0].isdigit() and not follows_item:
        is_whole = stop + 1 == end or cursor.separator(stop + 1, end)
        return stop + 1 if is_whole else stop  # The alternative `-1` is one number.
    return _end_of_run(cursor, end) if token.text in _JOINING else stop


def _end_of_run(cursor: Cursor, end: int) -> int:
    """Signs that touch are one terminal, such as `<=`, up to a postfix operator."""
    operators = POSTFIXES if cursor.notation.postfix == "operator" else ()
    for index in range(cursor.position + 1, end):
        token = cursor.tokens[index]
        if token.gap or token.text not in _JOINING or token.text in operators:
            return index
    return end


def _is_between_quotes(cursor: Cursor, index: int, end: int) -> bool:
    """In `'"' ... '"'`, the dots stand for the text of a string."""
    if not (cursor.dialect.is_informal and index > 0 and cursor.position < end):
        return False
    before, after = cursor.tokens[index - 1], cursor.tokens[cursor.position]
    return before.text == after.text and before.text in _QUOTED_QUOTES


def _is_any_character(cursor: Cursor, index: int, end: int) -> bool:
    """A dot is that in a PEG. Among quoted terminals, it is also in `.*` and after a backslash."""
    tokens, dialect = cursor.tokens, cursor.dialect
    if dialect.dot_is_any or (cursor.notation.ordered and dialect.is_informal):
        return True
    is_repeated = index + 1 < end and tokens[index + 1].text in POSTFIXES
    is_escaped = index > 0 and tokens[index - 1].text[1:-1] in ("\\", "\\\\")
    return cursor.quoted and (is_repeated or is_escaped)

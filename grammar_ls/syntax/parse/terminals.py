"""Reads terminals that take several tokens: ranges, classes and runs of punctuation."""

import re

from grammar_ls.ranges import ANY_CHARACTER, merged
from grammar_ls.syntax.characters import class_ranges
from grammar_ls.syntax.nodes import Chars, Group, Item, Literal
from grammar_ls.syntax.parse import atoms
from grammar_ls.syntax.parse.cursor import Broken, Cursor
from grammar_ls.syntax.scan.brackets import POSTFIXES
from grammar_ls.syntax.scan.tokens import OPERANDS, Kind

_RANGE_SIGN = re.compile(r"\s*(?:\.\.\.?|…|-)\s*")
_SIGILS = frozenset("^%@$#")
_JOINING = frozenset("-+*/=<>!&:.%^~@$?#")


def read_range(cursor: Cursor, first: Item, end: int) -> Item | None:
    sign = _RANGE_SIGN.match(cursor.source, first.end)
    if sign is None:
        return None
    index = cursor.position + len(sign[0].strip())
    if index >= end or cursor.tokens[index].kind not in OPERANDS:
        return None
    last = cursor.tokens[index]
    if "-" in sign[0] and (last.kind is Kind.WORD or not isinstance(first, Literal)):
        return None
    found = atoms.range_between(first, atoms.read_atom(last, cursor.notation), cursor.source)
    if found:
        cursor.position = index + 1
    return found


def unparsed_brackets(cursor: Cursor, index: int, close: int) -> Item | None:
    """Brackets that hold no grammar: `<<external>>`, LBNF's `[List]`, the class `[ab]`."""
    token = cursor.tokens[index]
    start, stop = token.start, cursor.tokens[close].end
    if token.text == "<<":
        return cursor.opaque(start, stop)
    if token.text != "[" or close == index + 1 or stop - start > 400:
        return None
    text = cursor.source[start:stop]
    if cursor.dialect.name_pattern:
        return atoms.name_at(text, start, cursor.notation)
    if cursor.notation.brackets == "class":
        if re.match(r"\[(?:\w+ --? |[A-Za-z][a-z]{5}\w*[^\w\]])", text):  # A set made from a rule.
            return cursor.opaque(start, stop)
        if re.fullmatch(r"""\[[^\s"'<]+\]""", text):
            return atoms.characters(class_ranges(text), text, start)
    return None


def class_of(cursor: Cursor, group: Group) -> Item | None:
    """`['a'-'z' 'A'-'Z']` is meant as a class, not as an option."""
    items = [item for alternative in group.alternatives for item in alternative.items]
    quoted_ranges = [item for item in items if isinstance(item, Chars) and item.text[0] in "\"'"]
    if not quoted_ranges or not all(map(atoms.ranges_of, items)):
        return None
    ranges = merged(span for item in items for span in atoms.ranges_of(item))
    return atoms.characters(ranges, cursor.source[group.start : group.end], group.start)


def read_punctuation(cursor: Cursor, end: int, follows_item: bool) -> Item:
    tokens, index = cursor.tokens, cursor.position
    token = tokens[index]
    stop = index + 1
    is_operator = token.text in POSTFIXES and cursor.notation.postfix == "operator"
    if is_operator and not follows_item and stop < end and cursor.starts_operand(stop):
        message = f"`{token.text}` has nothing before it to repeat. If a terminal, quote it."
        raise Broken(message, token, f'"{token.text}"')
    if cursor.quoted and cursor.source.startswith("::=", token.start):
        message = "`::=` inside a rule. Start each rule on its own line, or quote a terminal."
        raise Broken(message, token._replace(text="::="))
    glued = stop < end and not tokens[stop].gap
    if token.text == "|":
        stop += 1
    elif (
        token.text in _SIGILS
        and glued
        and tokens[stop].kind is Kind.WORD
        and (token.gap or not index)
    ):
        stop += not cursor.notation.run_together
    elif token.text in _JOINING and (token.text == "." or not cursor.notation.run_together):
        operators = POSTFIXES if cursor.notation.postfix == "operator" else ()
        while stop < end and not tokens[stop].gap and tokens[stop].text in _JOINING:
            if tokens[stop].text in operators:
                break
            stop += 1
    cursor.position = stop
    text = cursor.source[token.start : tokens[stop - 1].end]
    repeated = stop < end and tokens[stop].text in POSTFIXES and cursor.quoted
    if text == "." and (cursor.dialect.dot_is_any or repeated):
        return Chars(ANY_CHARACTER, text, start=token.start, end=token.end)
    return Literal(text, text, start=token.start, end=token.start + len(text))

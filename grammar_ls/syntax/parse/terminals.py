"""Reads terminals that take several tokens: ranges and classes."""

import re
from collections.abc import Sequence
from dataclasses import replace

from grammar_ls.lazy import lazy_regex
from grammar_ls.ranges import complement, merged
from grammar_ls.syntax.characters import class_ranges
from grammar_ls.syntax.nodes import Alternative, Chars, Group, Item, Literal, Node
from grammar_ls.syntax.parse import atoms
from grammar_ls.syntax.parse.cursor import Broken, Cursor
from grammar_ls.syntax.scan.tokens import OPERANDS, Kind

_RANGE_SIGN = lazy_regex(r"\s*(?:\.\.\.?|…|–|->(?=[\x22'])|-|to(?= ['\x22]))\s*")
_RANGES = lazy_regex(r"(?:[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d)+_?")
_SPACED_RANGE = lazy_regex(r"([a-z]) - ([a-z])|([A-Z]) - ([A-Z])|(\d) - (\d)")


def read_range(cursor: Cursor, first: Item, end: int) -> Item | None:
    sign = _RANGE_SIGN.match(cursor.source, first.end)
    if sign is None or not re.fullmatch(cursor.dialect.range_sign or "(?s).*", sign[0]):
        return None
    if "-" in sign[0] and "-" in cursor.notation.marked_heads:
        return None
    index = cursor.position + (1 if "to" in sign[0] else len(sign[0].strip()))
    if index >= end or cursor.tokens[index].kind not in OPERANDS:
        return None
    last = cursor.tokens[index]
    if "to" in sign[0] and cursor.source[first.start] not in "\"'":
        return None
    if "-" in sign[0] and (last.kind is Kind.WORD or not isinstance(first, Literal)):
        return None
    other = atoms.read_atom(last, cursor.notation)
    found = atoms.range_between(first, other, cursor.source)
    is_quoted = all(isinstance(item, Literal) and item.text[0] in "\"'" for item in (first, other))
    if (
        is_quoted
        and sign[0].strip() in atoms.ELLIPSES
        and atoms.range_between(other, first, cursor.source)
    ):
        raise Broken("This range runs backwards.", Node(start=first.start, end=other.end))
    if found:
        cursor.position = index + 1
    return found


def unparsed_brackets(cursor: Cursor, index: int, close: int) -> Item | None:
    """Brackets that hold no grammar: `<<external>>`, LBNF's `[List]`, the class `[ab]`."""
    token = cursor.tokens[index]
    start, stop = token.start, cursor.tokens[close].end
    if token.text == "<<":
        return cursor.prose(start, stop)
    if token.text != "[" or close == index + 1 or stop - start > 400:
        return None
    text = cursor.source[start:stop]
    if cursor.dialect.name_pattern or text in cursor.notation.marked_heads:
        return atoms.name_at(text, start, cursor.notation)
    if re.fullmatch(r"\[ ?(?:(?:a - [fz]|A - [FZ]|[01] - [79]) ?)+\]", text):
        return atoms.characters(class_ranges(text.replace(" ", "")), text, start)
    if re.match(r"\[\w+ -- ", text):  # The difference of two sets.
        return cursor.prose(start, stop)
    if cursor.notation.brackets == "class":
        if re.match(r"\[(?:\w+ --? |[A-Za-z][a-z]{5}\w*[^\w\]])", text):  # A set made from a rule.
            return cursor.prose(start, stop)
        if re.fullmatch(r"""\[[^\s"'<]+\]""", text) and not _is_word(text[1:-1], cursor):
            return atoms.characters(class_ranges(text), text, start)
    return None


def _is_word(text: str, cursor: Cursor) -> bool:
    """No class lists a letter twice, so `[letter]` is an option."""
    return cursor.dialect.is_informal and text.isalpha() and len(set(text)) < len(text)


def class_of(cursor: Cursor, group: Group) -> Item | None:
    """`['a'-'z' 'A'-'Z']` is meant as a class, not as an option."""
    if cursor.dialect.is_exact:
        return None
    items = [item for alternative in group.alternatives for item in alternative.items]
    items = [item for item in items if getattr(item, "text", "") != ","]
    if len(items) > 1 and getattr(items[0], "text", "") == "^" and cursor.quoted:
        return negated(cursor, items[1:], group)
    if len(items) == 1 and isinstance(items[0], Literal) and _RANGES.fullmatch(items[0].value):
        whole = cursor.source[group.start : group.end]
        return atoms.characters(class_ranges(f"[{items[0].value}]"), whole, group.start)
    spans = [item for item in items if isinstance(item, Chars) and item.text[0] not in "[#%\\~."]
    if not spans or not all(map(atoms.ranges_of, items)):
        return None
    ranges = merged(span for item in items for span in atoms.ranges_of(item))
    return atoms.characters(ranges, cursor.source[group.start : group.end], group.start)


def negated(cursor: Cursor, items: Sequence[Item], whole: Node) -> Item | None:
    """Any character but those of the items, if each is a character or a set."""
    if not all(map(atoms.ranges_of, items)):
        return None
    ranges = complement(merged(span for item in items for span in atoms.ranges_of(item)))
    return atoms.characters(ranges, cursor.source[whole.start : whole.end], whole.start)


def bare_ranges(alternatives: tuple[Alternative, ...], source: str) -> tuple[Alternative, ...]:
    """A body of nothing but `1 - 7 | p - t`. Ends as close as `a - b` are a subtraction."""
    found = []
    for body in alternatives:
        ends = _SPACED_RANGE.fullmatch(source, body.start, body.end)
        low, high = (ord(ends[0][0]), ord(ends[0][-1])) if ends else (0, 0)
        if not ends or high - low < 4:
            return alternatives
        found.append(replace(body, items=(atoms.characters(((low, high),), ends[0], body.start),)))
    return tuple(found)

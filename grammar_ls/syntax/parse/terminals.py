"""Reads terminals that take several tokens: ranges, classes and runs of punctuation."""

import re
from collections.abc import Sequence
from dataclasses import replace

from grammar_ls.lazy import lazy_regex
from grammar_ls.ranges import ANY_CHARACTER, complement, merged
from grammar_ls.syntax.characters import class_ranges
from grammar_ls.syntax.nodes import Alternative, Chars, Group, Item, Literal, Node
from grammar_ls.syntax.parse import atoms
from grammar_ls.syntax.parse.cursor import Broken, Cursor
from grammar_ls.syntax.scan.brackets import POSTFIXES
from grammar_ls.syntax.scan.tokens import OPERANDS, Kind

_RANGE_SIGN = lazy_regex(r"\s*(?:\.\.\.?|…|–|->(?=[\x22'])|-|to(?= ['\x22]))\s*")
_RANGES = lazy_regex(r"(?:[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d)+_?")
_SPACED_RANGE = lazy_regex(r"([a-z]) - ([a-z])|([A-Z]) - ([A-Z])|(\d) - (\d)")
_ESCAPED_ANGLE = lazy_regex(r"\\<=?(?=\s|$)")
_QUOTED_QUOTES = frozenset({"'\"'", '"\'"', r'"\""', r"'\''"})
_SIGILS = frozenset("^%@$#")
_JOINING = frozenset("-+*/=<>!&:.%^~@$?#")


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
    """No class lists a letter twice."""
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
    if token.text == "." and cursor.dialect.dot_is_any and cursor.dialect.is_exact:
        cursor.position = stop
        return Chars(ANY_CHARACTER, ".", start=token.start, end=token.end)
    glued = stop < end and not tokens[stop].gap
    if escaped := _ESCAPED_ANGLE.match(cursor.source, token.start):
        cursor.position = min(end, index + len(escaped[0]))
        return Literal(escaped[0][1:], escaped[0], start=token.start, end=escaped.end())
    # After an item, `^` may join it to the next.
    is_caret = token.text == "^" and cursor.dialect.is_informal and not follows_item
    negates = (token.text == "~" or is_caret) and glued and cursor.quoted
    if negates and tokens[stop].kind in (Kind.CLASS, Kind.STRING):
        item = atoms.read_atom(tokens[stop], cursor.notation)
        if others := negated(cursor, [item], Node(start=token.start, end=item.end)):
            cursor.position = stop + 1
            return others
    if negates and (pair := cursor.pairs.get(stop)):
        inside = tokens[stop + 1 : pair.close]
        items = [atoms.read_atom(each, cursor.notation) for each in inside[::2]]
        is_choice = inside and all(each.text == "|" for each in inside[1::2]) and pair.close < end
        whole = Node(start=token.start, end=tokens[pair.close].end)
        if is_choice and (others := negated(cursor, items, whole)):
            cursor.position = pair.close + 1
            return others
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
    if token.text in "+-" and glued and stop == index + 1 and tokens[stop].text[0].isdigit():
        is_whole = not follows_item and (stop + 1 == end or cursor.separator(stop + 1, end))
        stop += bool(is_whole and not cursor.notation.run_together)  # A signed number.
    cursor.position = stop
    text = cursor.source[token.start : tokens[stop - 1].end]
    if text in atoms.ELLIPSES and index > 0 and stop < end and cursor.dialect.is_informal:
        before, after = tokens[index - 1], tokens[stop]
        if before.text == after.text and before.text in _QUOTED_QUOTES:  # The text of a string.
            return cursor.prose(token.start, tokens[stop - 1].end)
    repeated = stop < end and tokens[stop].text in POSTFIXES and cursor.quoted
    is_escaped = cursor.quoted and index and tokens[index - 1].text[1:-1] in ("\\", "\\\\")
    is_peg = cursor.dialect.dot_is_any or (cursor.notation.ordered and cursor.dialect.is_informal)
    if text == "." and (is_peg or repeated or is_escaped):
        return Chars(ANY_CHARACTER, text, start=token.start, end=token.end)
    if text[0] in "$@%" and text in cursor.notation.marked_heads:
        return atoms.name_at(text, token.start, cursor.notation)
    return Literal(text, text, start=token.start, end=token.start + len(text))

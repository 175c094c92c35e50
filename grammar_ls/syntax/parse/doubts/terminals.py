"""Strings and classes that may stand for more than their own text."""

import re
from collections.abc import Iterator, Sequence

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import Alternative, Chars, Literal, Name, Repeat, Rule
from grammar_ls.syntax.parse.doubts.doubt import WORDY, Doubt, bare_text
from grammar_ls.syntax.scan.tokens import name_of

_MAX_COMPARED = 200
_NAME_INSIDE = lazy_regex(r"<([^\W\d][\w -]*)>")
_PATTERN = lazy_regex(
    r"\^?\.[*+]\??\$?"  # `.*`
    r"|\\[dws]|\\p\{\w+\}"
    r"|\w+(?:\|\w+){2,}|\(\w+(?:\|\w+)+\)[*+?]?"  # `a|b|c`
    r"|\[[^\]\s]{2,}\][*+?]|\[\w-\w\]|\[(?:\+-|-\+)\]"
)
_DESCRIPTION = lazy_regex(
    r"(?i)(?=.* )[\w ,-]*\b(?:any|characters?|letters?|digits?|identifier|sequence|regex)\b.*"
)
_CHARACTER_NAME = lazy_regex(r"(?i)char(?:acter)?(?:[-_ ]?(?:lit|const)\w*)?")
_NUMBERS = lazy_regex(r"""["'<\[]?(?:0|[1-9]\d?)(?:-|\.\.\.?)[1-9]\d+["'>\]]?""")
_RANGES_IN_NAME = lazy_regex(r"<((?:a-[fz]|A-[FZ]|[01]-[79])+)>")
_PRONOUNCEABLE = lazy_regex(r"\[(?=[a-z]*[aeiou][^aeiou\]])(?=[a-z]*[^aeiou][aeiou])([a-z]{3,})\]")


def odd_terminals(rule: Rule, bodies: Sequence[Alternative]) -> Iterator[Doubt]:
    for body in bodies:
        for item in body.items:
            inner = item.item if type(item) is Repeat else item
            text = getattr(inner, "text", "")
            if text[1:-1].isidentifier() and text[0] != "[":
                continue
            start, end = inner.start, inner.end
            if (len(body.items) == 1 or isinstance(inner, Chars)) and _NUMBERS.fullmatch(text):
                message = f"`{text}` is not read as a range of numbers. Spell it out in digits."
                yield Doubt(message, unless_rules=(text.strip("<>"),), start=start, end=end)
            elif ranges := _RANGES_IN_NAME.fullmatch(text):
                message, new = f"`{text}` is read as a name, and not as a range.", f"[{ranges[1]}]"
                yield Doubt(
                    message, f"Change to {new}", new, None, (ranges[1],), start=start, end=end
                )
            elif text == "'.'" and _is_all_of_a_character(rule, body):
                message = "`'.'` is read as a full stop, and not as any character in quotes."
                yield Doubt(message, "Make it a regex", f'regex("{text}")', start=start, end=end)
            elif isinstance(inner, Literal) and len(inner.value) > 1 and not bare_text(inner):
                yield from _odd_string(rule, bodies, body, inner)
            elif isinstance(item, Chars) and (word := _PRONOUNCEABLE.fullmatch(item.text)):
                message = f"`{item.text}` is read as one of these letters, not as an optional word."
                fix, new = "Make it an option", f"{word[1]}?"
                yield Doubt(message, fix, new, start=item.start, end=item.end)


def _is_all_of_a_character(rule: Rule, body: Alternative) -> bool:
    is_whole = rule.alternatives == (body,) and len(body.items) == 1
    return is_whole and _CHARACTER_NAME.fullmatch(rule.head.name) is not None


def _odd_string(
    rule: Rule, bodies: Sequence[Alternative], body: Alternative, string: Literal
) -> Iterator[Doubt]:
    value, start, end = string.value, string.start, string.end
    if names := tuple(name_of(found[0]) for found in _NAME_INSIDE.finditer(value)):
        # A grammar of XML has the tag `"<row>"` in the rule `row`.
        if names := tuple(name for name in names if name != rule.head.name or value[0] != "<"):
            message = "This string is read as it stands, though it holds the name of a rule."
            quote = string.text[0]
            parts = re.split(r"(<[^\W\d][\w -]*>)", string.text[1:-1])
            new = " ".join(p if i % 2 else quote + p + quote for i, p in enumerate(parts) if p)
            fix = "Take the names out of the quotes"
            yield Doubt(message, fix, new, if_rules=names, start=start, end=end)
    elif _PATTERN.fullmatch(value) and not (value[0] == "." and _may_be_sign(bodies, body)):
        message = f"`{string.text}` is read as this very text, and not as a regex."
        yield Doubt(message, "Make it a regex", f"r{string.text}", start=start, end=end)
    elif rule.alternatives == (body,) and len(body.items) == 1 and _DESCRIPTION.fullmatch(value):
        message = "This string is read as this very text, but it may describe a terminal."
        yield Doubt(message, "Make it a description", f"? {value} ?", start=start, end=end)


def _may_be_sign(bodies: Sequence[Alternative], body: Alternative) -> bool:
    """`".*"` may be an operator among others, or follow a name as in an import."""
    firsts = (each.items[0] for each in bodies[:_MAX_COMPARED] if each.items)
    signs = [i.value for i in firsts if isinstance(i, Literal) and not WORDY.search(i.value)]
    lists_signs = "." in signs or len(set(signs).difference("([{")) > 1
    return lists_signs or any(isinstance(item, Name) for item in body.items)

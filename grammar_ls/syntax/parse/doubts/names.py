"""Names that are hardly the symbols that they are read as."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import Alternative, Call, Group, Literal, Name, Rule, names_in
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse.doubts.doubt import Doubt, bare_text
from grammar_ls.syntax.scan.calls import is_template
from grammar_ls.syntax.scan.chunks import Chunk

_POSTFIX_IN_NAME = lazy_regex(r"[*+?]>")
_COMPOUND = lazy_regex(r"[a-z][-_][a-z]|[a-z][A-Z]")
_COMBINATOR = lazy_regex(
    r"(?:(?:[a-z]+_)*list|option(?:al)?|opt|many1?|sep_?[Bb]y1?)\([^\W\d][\w, ]*\)"
)
_OPTIONAL = lazy_regex(r"(\w{3,}?)_?opt")


def unexpanded(chunk: Chunk, rule: Rule, notation: Notation) -> Iterator[Doubt]:
    written = chunk.tokens[chunk.body - 2].text
    if "(" in written and written != rule.head.text and not is_template(chunk):
        message = f"`{rule.head.text}` does not use its parameters, so they are not expanded."
        # The unused parameter of `opt(a) ::= ε` is no mistake beside `opt(a) ::= a`.
        if not rule.parameters or any(body.items for body in rule.alternatives):
            yield Doubt(message, start=rule.head.start, end=rule.head.end)
    uses = list(names_in(rule.alternatives)) if notation.templates else []
    calls = [use for use in uses if isinstance(use, Call)]
    for use in uses:
        in_call = any(call.start <= use.start < call.end for call in calls)
        if use.name in notation.templates and not in_call and use.name not in rule.parameters:
            message = f"`{use.text}` has parameters, but is given no arguments here."
            yield Doubt(message, start=use.start, end=use.end)


def operator_in_name(chunk: Chunk, rule: Rule) -> Iterator[Doubt]:
    for use in names_in(rule.alternatives) if _POSTFIX_IN_NAME.search(chunk.text) else ():
        if re.fullmatch(r"<\w[\w -]*[*+?]>", use.text):
            message = f"`{use.text}` is read as one name, and no rule defines it."
            new = f"{use.text[:-2]}>{use.text[-2]}"
            fix, unless = f"Change to {new}", (use.name,)
            yield Doubt(message, fix, new, unless_rules=unless, start=use.start, end=use.end)


def split_line_end(bodies: Sequence[Alternative]) -> Iterator[Doubt]:
    """Without rules, `CR` and `LF` each match a whole line end."""
    for left, right in (pair for body in bodies for pair in pairwise(body.items)):
        if [item.name for item in (left, right) if isinstance(item, Name)] == ["CR", "LF"]:
            message = "No rules define these, so they are read as two line ends."
            fix, new, unless = "Make them one", r'"\r\n"', ("CR", "LF")
            yield Doubt(message, fix, new, unless_rules=unless, start=left.start, end=right.end)


def unknown_call(bodies: Sequence[Alternative]) -> Iterator[Doubt]:
    """An undefined word that touches parentheses which group nothing: `sep(item, ",")`."""
    for name, group in (pair for body in bodies for pair in pairwise(body.items)):
        if not (isinstance(name, Name) and isinstance(group, Group) and name.end == group.start):
            continue
        if bare_text(name).islower() and len(group.alternatives) == 1:
            message = f"`{name.text}` is read as a terminal, and what follows as a group."
            yield Doubt(message, unless_rules=(name.name,), start=name.start, end=group.end)
            return


def combinator(chunk: Chunk, bodies: Sequence[Alternative]) -> Iterator[Doubt]:
    """Where terminals are bare, `print(e)` is usual, but `list(item)` is hardly a keyword."""
    for name in (item for body in bodies for item in body.items[:-3] if isinstance(item, Name)):
        if call := _COMBINATOR.match(chunk.text, name.start):
            message = f"`{name.text}` and its parentheses are read as terminals, and not as a call."
            yield Doubt(message, unless_rules=(name.name,), start=name.start, end=call.end())
            return


def misspelt_uses(rule: Rule, bodies: Sequence[Alternative]) -> Iterator[Doubt]:
    """Terminals that are a rule's name: without its brackets, or with a subscript."""
    own = rule.head.name
    for item in [item for body in bodies for item in body.items]:
        if type(item) is Literal:
            # A bare `if` beside `<if>` is a keyword, but a bare `if_stmt` is meant as the rule.
            if item.text != item.value or item.text == own or not _COMPOUND.search(item.text):
                continue
            reading, meant, new = "a keyword", item.text, f"<{item.text}>"
        elif not isinstance(item, Name) or item.name[-1:] not in "t12₁₂" or item.name == own:
            continue
        elif item.name.endswith("opt") and (optional := _OPTIONAL.fullmatch(item.name)):
            meant = optional[1]
            reading, new = "a terminal", item.text.replace(item.name, meant) + "?"
        elif len(own) > 1 and item.name[-1] in "12₁₂" and item.name[:-1].rstrip("_") == own:
            reading, meant, new = "a terminal", own, rule.head.text
        else:
            continue
        message = f"`{item.text}` is read as {reading}, and not as the rule `{meant}`."
        unless = (item.name,) if isinstance(item, Name) else ()
        fix = f"Change to {new}"
        yield Doubt(message, fix, new, None, unless, (meant,), start=item.start, end=item.end)

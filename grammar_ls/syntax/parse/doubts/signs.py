"""Signs that may be terminals or operators of the notation."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import (
    Alternative,
    Chars,
    Group,
    Literal,
    Name,
    Opaque,
    Repeat,
    Rule,
    alternatives_in,
    walk,
)
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse.doubts.doubt import Doubt, bare_text
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.tokens import OPERANDS, Gap, Kind

_STRAY = lazy_regex(r"[^\w\s]+|[%@#]\w.*")
_CALL = lazy_regex(r"[^\W\d][\w-]+(?:\(\w+\)(?![*+?{.])|<\w+>(?!<))")
_EXCEPTING = frozenset({"except", "excluding", "but", "not", "without"})
_WEIGHT = lazy_regex(r"(?:[2-9]|[1-9]\d+|0?\.\d+)[ \t]")
_BRACKETS = (("(", ")"), ("[", "]"), ("{", "}"))
_QUOTED_CLOSER = lazy_regex(r"""[)\]}]["']""")
_STACKED = lazy_regex(r"[*+?]{2}")
_SPACED_PLUS = lazy_regex(r" \+ +")


def stray_punctuation(chunk: Chunk, rule: Rule, notation: Notation) -> Iterator[Doubt]:
    """The bare `^` of `"a" ^ b` may be an operator. A sign alone in its alternative is not."""
    if all(token.kind is not Kind.PUNCTUATION for token in chunk.tokens[chunk.body :]):
        return
    modes = {
        "()": notation.parens,
        "[]": notation.brackets,
        "{}": notation.braces,
        "*+?": notation.postfix,
    }
    known_terminals = {'"'}.union(*(signs for signs, mode in modes.items() if mode == "terminal"))
    bodies = (body for body in alternatives_in(rule.alternatives) if len(body.items) > 1)
    for item in (item for body in bodies for item in body.items):
        is_sign = chunk.text.startswith(("-", "+"), item.start)  # `-?` is plainly a terminal.
        node = item.item if isinstance(item, Repeat) and not is_sign else item
        is_bare = isinstance(node, Literal) and node.text == node.value
        if (
            isinstance(node, Literal)
            and is_bare
            and _STRAY.fullmatch(node.text)
            and node.text not in known_terminals
        ):
            message = (
                f"`{node.text}` is read as a terminal, though this file quotes its terminals. "
                "If it is an operator of the notation, the rule is misread."
            )
            quoted = f'"{node.text}"'
            yield Doubt(message, f"Change to {quoted}", quoted, start=node.start, end=node.end)
            return


def among_quoted(chunk: Chunk, rule: Rule, notation: Notation) -> Iterator[Doubt]:
    """Bare words and bars that are hardly symbols, where terminals are quoted."""
    body = [token for token in chunk.tokens[chunk.body :] if token.start < rule.end]
    for before, token, after in zip([None, *body], body, body[1:], strict=False):
        is_first = before is None or before.text == "|"
        if token.text == after.text == "|" and not after.gap:
            message = "`||` is read as two bars with an empty alternative between them."
            yield Doubt(message, "Change to |", "|", start=token.start, end=after.end)
        elif token.text == "or" and before and before.kind is after.kind is Kind.STRING:
            message = "`or` is read as a terminal."
            yield Doubt(
                message, "Change to |", "|", None, ("or",), start=token.start, end=token.end
            )
        elif token.text in _EXCEPTING and after.kind is Kind.STRING:
            if before and (before.text[1:-1], after.text[1:-1]) == ("}", "{"):
                continue  # In `"}" except "{"` it is a keyword between two blocks.
            message = f"`{token.text}` is read as a terminal. For an exception, write `a - b`."
            yield Doubt(message, unless_rules=(token.text,), start=token.start, end=token.end)
        elif token.kind is Kind.WORD and not after.gap and token.text not in notation.templates:
            call = _CALL.match(chunk.text, token.start)
            if call and not notation.lexicon.angle_heads:
                message = (
                    f"`{call[0]}` is read as two symbols: no rule `{token.text}` has parameters."
                )
                yield Doubt(message, start=call.start(), end=call.end())
        elif is_first and _WEIGHT.match(chunk.text, token.start) and after.kind in OPERANDS:
            message = f"`{token.text}` is read as a terminal. If a weight, remove it."
            yield Doubt(message, "Remove it", "", start=token.start, end=after.start)
    if (
        rule.terminator == ";" != notation.terminator
        and rule.head.bracketed
        and body[-1].gap == Gap.SPACE
    ):
        message = "`;` is read as the end of the rule, though most rules here have none."
        yield Doubt(message, 'Change to ";"', '";"', start=body[-1].start, end=body[-1].end)


def doubled_operator(chunk: Chunk, rule: Rule) -> Iterator[Doubt]:
    operator, first = chunk.tokens[chunk.body - 1], rule.alternatives[0]
    # With a space before the operator, `type : : name` may well start with a terminal.
    is_typo = operator.text == "::=" or (operator.text == ":" and operator.start == rule.head.end)
    if is_typo and len(first.items) > 1 and bare_text(first.items[0]) == operator.text:
        message = f"This second `{operator.text}` is read as a terminal."
        yield Doubt(message, "Remove it", "", start=first.start, end=first.items[1].start)


def joining_plus(chunk: Chunk, bodies: Sequence[Alternative]) -> Iterator[Doubt]:
    """`"<" + "="` may concatenate, or lack the quotes of a terminal."""
    for left, right in (pair for body in bodies for pair in pairwise(body.items)):
        if not (isinstance(left, Repeat) and left.operator == "+"):
            continue
        # Between strings, or in `a + a`, the `+` is hardly a repetition.
        inside = walk([Alternative((left.item, right))])
        are_strings = not any(isinstance(node, Name | Chars | Opaque) for node in inside)
        if _SPACED_PLUS.fullmatch(chunk.text, left.end - 2, right.start) and (
            are_strings or left.item == right
        ):
            message = "`+` is read as repetition. If it joins two items, remove it."
            yield Doubt(message, "Remove it", "", start=left.end - 1, end=right.start)
            return


def stacked_postfixes(chunk: Chunk, bodies: Sequence[Alternative]) -> Iterator[Doubt]:
    """`a?*` says no more than `a*`, so one of the signs means something else."""
    for item in (item for body in bodies for item in body.items):
        if isinstance(item, Repeat) and isinstance(inner := item.item, Repeat):
            signs = chunk.text[inner.end - 1 : item.end]
            if signs == inner.operator + item.operator and _STACKED.fullmatch(signs):
                message = f"`{signs}` is read as two operators on the item before it."
                yield Doubt(message, start=inner.end - 1, end=item.end)
                return


def idle_parens(rule: Rule) -> Iterator[Doubt]:
    """In `atom = name | (expr)` they group nothing, unless other alternatives have them too."""
    wholes = [body.items[0] for body in rule.alternatives if len(body.items) == 1]
    groups = [item for item in wholes if isinstance(item, Group) and item.brackets == "()"]
    if len(groups) != 1 or len(rule.alternatives) == 1:
        return
    group = groups[0]
    inside = [item for body in group.alternatives for item in body.items]
    if len(inside) == len(group.alternatives) == 1 and isinstance(name := inside[0], Name):
        message = "These parentheses are read as a group. If they are terminals, quote them."
        new, rules = f'"(" {name.text} ")"', (name.name,)
        yield Doubt(message, "Quote them", new, if_rules=rules, start=group.start, end=group.end)


def split_brackets(chunk: Chunk, rule: Rule) -> Iterator[Doubt]:
    """In `"{" a | b "}"` the bar parts the whole rule, which leaves each bracket alone."""
    if not _QUOTED_CLOSER.search(chunk.text):
        return
    unclosed: dict[str, Literal] = {}  # By the closer that it awaits.
    for body in (body for body in rule.alternatives if len(body.items) > 1):
        literals = [item for item in body.items if isinstance(item, Literal)]
        values = [item.value for item in literals]
        if not sum((opener in values) - (closer in values) for opener, closer in _BRACKETS):
            continue  # They balance, as even the half-open interval `"[" a ")"` does.
        for opener, closer in _BRACKETS:
            if opener in values and closer not in values:
                unclosed[closer] = literals[values.index(opener)]
            elif closer in values and opener not in values and (item := unclosed.get(closer)):
                message = (
                    f"`{item.text}` is closed only in another alternative. "
                    "If the `|` is a choice between the brackets, put it in a group."
                )
                yield Doubt(message, start=item.start, end=item.end)
                return


def grouping_brackets(chunk: Chunk, bodies: Sequence[Alternative]) -> Iterator[Doubt]:
    for item in (item for body in bodies for item in body.items):
        if isinstance(item, Repeat) and not item.operator and chunk.text[item.start] == "[":
            message = (
                "`[ ]` is read as an option. Most brackets in this file have `?`, `*` or `+` "
                "after them, so these may only group."
            )
            new = f"({chunk.text[item.start + 1 : item.end - 1]})"
            yield Doubt(message, "Change to ( )", new, start=item.start, end=item.end)
            return

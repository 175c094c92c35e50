"""Where terminals are bare: signs that are read as terminals, but stand as operators do."""

import re
from collections.abc import Iterator, Sequence

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import Alternative, Chars, Item, Name, Rule
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse.atoms import ELLIPSES
from grammar_ls.syntax.parse.doubts.doubt import Doubt, bare_text
from grammar_ls.syntax.scan.brackets import CLOSERS
from grammar_ls.syntax.scan.chunks import Chunk

_RAISED = {"⁺": "+", "^+": "+", "∗": "*", "⋆": "*", "^*": "*"}
_SET = lazy_regex(r"\{ *(\w+(?: *, *\w+){2,}) *\}")
_SLASHED = lazy_regex(r"[^\W\d]{2,}(?:/[^\W\d]{2,})+")
_FIRST_OF_MANY = lazy_regex(r"(?<!\d)[1₁]$")


def operators_as_terminals(
    chunk: Chunk, rule: Rule, bodies: Sequence[Alternative], notation: Notation
) -> Iterator[Doubt]:
    for body in (body for body in bodies if len(body.items) > 1):
        yield from _listed_words(chunk, rule, body)
        items = body.items
        for index, item in enumerate(items[1:], 1):
            before, after = items[index - 1], items[index + 1 : index + 2]
            if isinstance(item, Chars) and after:
                if CLOSERS.get(bare_text(before)) == bare_text(after[0]):
                    message = "The brackets around this range are read as terminals."
                    yield Doubt(message, start=before.start, end=after[0].end)
            elif (text := bare_text(item)) in ELLIPSES and _leaves_out(items, index):
                message = f"`{text}` is read as a terminal, and not as a range or a repetition."
                yield Doubt(message, start=item.start, end=item.end)
            elif (
                text in _RAISED
                and before.end == item.start
                and not (after and after[0].start == item.end)
            ):
                message, new = f"`{text}` is read as a terminal.", _RAISED[text]
                yield Doubt(message, f"Change to {new}", new, start=item.start, end=item.end)
            elif (
                text == "?"
                and notation.postfix == "tight"
                and isinstance(before, Name)
                and not after
            ):
                message = "After a space, `?` is read as a terminal."
                yield Doubt(message, "Make it an option", "?", start=before.end, end=item.end)
    yield from _brackets_across_bars(rule)


def _listed_words(chunk: Chunk, rule: Rule, body: Alternative) -> Iterator[Doubt]:
    """`{a, b, c}` and `true/false`, as a whole rule."""
    found = _SET.fullmatch(chunk.text, body.start, body.end) or _SLASHED.fullmatch(
        chunk.text, body.start, body.end
    )
    if found and len(rule.alternatives) == 1:
        words = tuple(re.findall(r"\w+", found[0]))
        message = "This is read as one sequence of terminals. Is each word an alternative?"
        fix, new = "Put `|` between them", " | ".join(words)
        yield Doubt(message, fix, new, unless_rules=words, start=body.start, end=body.end)


def _leaves_out(items: Sequence[Item], index: int) -> bool:
    """Whether an ellipsis is that of `a, ..., a`, `a1 ... an` or `1, ..., 9`, and no operator."""
    before, after = (
        [item for item in side if bare_text(item) != ","]
        for side in (items[max(0, index - 2) : index], items[index + 1 : index + 3])
    )
    if not after:
        return isinstance(items[index - 1], Name) and len(items) == 2
    ends = bare_text(before[-1]) if before else "", bare_text(after[0])
    if all(end.isdigit() or (len(end) == 1 and end.islower()) for end in ends):
        return ends[0] != ends[1]
    # `<e> ... <e>` with neither commas nor subscripts is a range of the language.
    has_commas = bare_text(items[index - 1]) == bare_text(items[index + 1]) == ","
    return has_commas or any(_FIRST_OF_MANY.search(bare_text(item)) for item in before[-1:])


def _brackets_across_bars(rule: Rule) -> Iterator[Doubt]:
    """A bracket that is a terminal, and is closed only in a later alternative."""
    unclosed: dict[str, Item] = {}  # By the closer that it awaits.
    for body in (body for body in rule.alternatives if len(body.items) > 1):
        texts = [bare_text(item) for item in body.items]
        for opener, closer in (*CLOSERS.items(), ("<", ">")):
            balance = texts.count(opener) - texts.count(closer)
            if balance < 0 and closer in unclosed and texts[-1] == closer:
                item = unclosed[closer]
                message = f"`{opener}` is read as a terminal, but its `{closer}` is past a `|`."
                yield Doubt(message, start=item.start, end=item.end)
                return
            if balance > 0:
                unclosed[closer] = body.items[texts.index(opener)]

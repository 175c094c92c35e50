"""The signs that ISO 14977 offers for keyboards without `|`, `[ ]` and `{ }`."""

from collections.abc import Iterator, Sequence

from grammar_ls.syntax.scan.brackets import CLOSERS, ends_operand
from grammar_ls.syntax.scan.tokens import OPERANDS, Token

_BRACKETS = {"(/": "[", "/)": "]", "(:": "{", ":)": "}"}


def with_usual_signs(body: Sequence[Token]) -> Iterator[Token]:
    """Where commas join items, `/` or `!` between two of them can only be a bar."""
    rest = iter(zip(body, [*body[1:], None], strict=False))
    before = None
    for token, after in rest:
        if after and not after.gap and (bracket := _BRACKETS.get(token.text + after.text)):
            token = (token if bracket in CLOSERS else after)._replace(text=bracket)
            next(rest)
        elif token.text in ("/", "!") and before and after and ends_operand(before):
            is_apart = bool(token.gap) == bool(after.gap)  # Unlike the `!` of `a !b`.
            if is_apart and (after.kind in OPERANDS or after.text in CLOSERS):
                token = token._replace(text="|")
        yield token
        before = token

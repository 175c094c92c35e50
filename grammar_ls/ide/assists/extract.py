"""`S -> a $0b c$1` becomes `S -> a X ⏎ X -> b c`."""

from collections.abc import Iterator
from functools import partial

from grammar_ls.ide.assists.assist import EXTRACT, Assist, Target
from grammar_ls.refactor.transforms.extract import extract


def assists(target: Target) -> Iterator[Assist]:
    assert target.definition
    span, (block, rule) = target.span, target.definition
    if target.grammar.tree.span(block, rule.operator).end <= span.start < span.end:
        transform = partial(extract, rule=target.rule, selection=span)
        yield Assist("extract", "Extract to a new rule", transform, EXTRACT)

"""Finds the code and the marks, such as `%prec`, of each alternative."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.syntax.nodes import Node, Rule
from grammar_ls.syntax.parse.blocks import Block


def code_in(grammar: Grammar, head: int) -> Iterator[tuple[int, int, Node]]:
    """Each action or mark, after its alternative and the number of symbols before it."""
    known: dict[Block, tuple[list[int], dict[int, list[Node]]]] = {}
    for index, ((block, rule), written, items) in enumerate(grammar.origin(head).choices):
        if not (written and rule.code):
            continue
        if block not in known:
            known[block] = _code_between_bars(block, rule)
        bars, between = known[block]
        for count in range(bisect(bars, written.start - 1), bisect(bars, written.end - 1) + 1):
            for code in between.get(count, ()):
                position = sum(item.start < code.start for item in items)
                yield index, position, code


def _code_between_bars(block: Block, rule: Rule) -> tuple[list[int], dict[int, list[Node]]]:
    """The offsets of the bars, and the code by the number of bars before it.

    The span of an alternative cannot tell whose the code is, as it leaves out that around it.
    """
    bars = [token.start for token in block.chunk.tokens if token.text == "|"]
    between = defaultdict(list)
    for code in rule.code:
        between[bisect(bars, code.start)].append(code)
    return bars, between

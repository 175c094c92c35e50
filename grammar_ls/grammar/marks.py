"""Finds the alternative that an action or a mark, such as `%prec`, belongs to."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby
from operator import itemgetter
from typing import TypeVar

from grammar_ls.grammar.rule_lowering import Origin
from grammar_ls.syntax.nodes import Action, Node
from grammar_ls.syntax.parse.blocks import Block

N = TypeVar("N", bound=Node)


def marks_in(origin: Origin | None, kind: type[N]) -> list[tuple[int, int, N]]:
    """Those of a rule, each after its alternative and the number of symbols before it."""
    if origin is None or origin.node or not origin.choices:
        return []
    is_defined_once = origin.choices[-1].definition is origin.definition
    if is_defined_once and kind not in map(type, origin.definition.rule.code):
        return []
    found = []
    known: dict[Block, tuple[list[int], dict[int, list[N]]]] = {}
    for index, ((block, rule), written, items) in enumerate(origin.choices):
        if not (written and rule.code):
            continue
        if block not in known:
            known[block] = _between_bars(block, [n for n in rule.code if isinstance(n, kind)])
        bars, between = known[block]
        for count in range(bisect(bars, written.start - 1), bisect(bars, written.end - 1) + 1):
            for mark in between.get(count, ()):
                found.append((index, sum(item.start < mark.start for item in items), mark))
    return found


def mid_rule_actions(origins: Iterable[Origin | None]) -> dict[tuple[int, int], tuple[int, ...]]:
    """By rule and alternative, the number of symbols before each action that does not end it."""
    found = {}
    for head, origin in enumerate(origins):
        rules = (entry for entry in marks_in(origin, Action) if entry[2].is_rule)
        for index, actions in groupby(rules, key=itemgetter(0)):
            positions = [position for _, position, _ in actions]
            if origin and positions[-1] == len(origin.choices[index].items):
                positions.pop()
            if positions:
                found[head, index] = tuple(positions)
    return found


def _between_bars(block: Block, marks: list[N]) -> tuple[list[int], dict[int, list[N]]]:
    """The offsets of the bars, and the marks by the number of bars before them.

    The span of an alternative would not do: in `a %prec U | b`, that of `a` ends before `%prec`.
    """
    bars = [token.start for token in block.chunk.tokens if token.text == "|"]
    between = defaultdict(list)
    for mark in marks:
        between[bisect(bars, mark.start)].append(mark)
    return bars, between

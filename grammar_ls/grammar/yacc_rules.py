"""What an LR parser generator reads in a file besides the productions."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from grammar_ls.grammar.binding import Level
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.precedence import PRECEDENCE_MARK, declared_levels, symbol_name
from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import Node, Rule
from grammar_ls.syntax.parse.blocks import Block

_EXPECT = lazy_regex(r"%expect(?P<reduce>[-_]rr)?\s+(?P<count>\d{1,9})")
_KEYWORD = lazy_regex(r"""/\*(?s:.*?)\*/|//.*|%\{(?s:.*?)%\}|"(?:\\.|[^"\\\n])*"|(%[\w-]+)""")

ProductionId = tuple[int, int]  # A nonterminal, and the index of an alternative.


class Expectation(NamedTuple):
    """`%expect` or `%expect-rr`."""

    conflicts: int
    start: int
    end: int


class YaccRules(NamedTuple):
    levels: Mapping[str, Level] = {}
    marks: Mapping[ProductionId, str] = {}  # What follows `%prec`.
    actions: Mapping[ProductionId, tuple[int, ...]] = {}  # Positions of mid-rule actions.
    expecting: frozenset[ProductionId] = frozenset()  # They have an `%expect` of their own.
    has_default_precedence: bool = True  # Whether an alternative takes that of its last token.


def yacc_rules(grammar: Grammar) -> YaccRules:
    marks, actions, expecting = {}, {}, set()
    has_actions = grammar.tree.notation.dialect.has_mid_rule_actions
    for production, pieces in _code(grammar):
        head, index = production
        positions = [position for position, text in pieces if text.startswith("{")]
        if positions and positions[-1] == len(grammar.cfg.alternatives[head][index]):
            positions.pop()  # The last action runs when the production is reduced.
        if positions and has_actions:
            actions[production] = tuple(positions)
        for _, text in pieces:
            if (mark := PRECEDENCE_MARK.fullmatch(text)) and mark[1]:
                marks[production] = symbol_name(mark[1])
            elif _EXPECT.match(text):
                expecting.add(production)
    has_default = all(keyword[1] != "%no-default-prec" for keyword in _keywords(grammar))
    return YaccRules(declared_levels(grammar), marks, actions, frozenset(expecting), has_default)


def _code(grammar: Grammar) -> Iterator[tuple[ProductionId, list[tuple[int, str]]]]:
    """The code in each alternative, with the number of symbols before it."""
    if not grammar.tree.notation.dialect.precedence_marker:
        return
    for head in grammar.rules.values():
        known: dict[Block, tuple[list[int], dict[int, list[Node]]]] = {}
        for index, ((block, rule), written, items) in enumerate(grammar.origin(head).choices):
            if not (written and rule.code):
                continue
            if block not in known:
                known[block] = _code_between_bars(block, rule)
            bars, between = known[block]
            first, last = bisect(bars, written.start - 1), bisect(bars, written.end - 1)
            pieces = [
                (sum(item.start < code.start for item in items), block.text[code.start : code.end])
                for count in range(first, last + 1)
                for code in between.get(count, ())
            ]
            yield (head, index), pieces


def _code_between_bars(block: Block, rule: Rule) -> tuple[list[int], dict[int, list[Node]]]:
    """The offsets of the bars, and the code by the number of bars before it.

    The span of an alternative cannot tell whose the code is, as it leaves out that around it.
    """
    bars = [token.start for token in block.chunk.tokens if token.text == "|"]
    between = defaultdict(list)
    for code in rule.code:
        between[bisect(bars, code.start)].append(code)
    return bars, between


def _keywords(grammar: Grammar) -> Iterator[re.Match[str]]:
    """Each `%keyword` above the first rule, outside comments, code and strings."""
    blocks = grammar.tree.blocks
    text = blocks[0].text if blocks and not blocks[0].rules else ""
    return (found for found in _KEYWORD.finditer(text) if found[1])


def expectations(grammar: Grammar) -> dict[bool, Expectation]:
    """By whether they are of shift/reduce conflicts."""
    found = (_EXPECT.match(keyword.string, keyword.start()) for keyword in _keywords(grammar))
    return {not m["reduce"]: Expectation(int(m["count"]), *m.span()) for m in found if m}


def declared_method(grammar: Grammar) -> str:
    """The `method` that the file's own tool parses by, if that is an LR tool."""
    method = grammar.tree.notation.dialect.lr_method
    defines = (k.string[k.end() : k.end() + 40] for k in _keywords(grammar) if k[1] == "%define")
    is_full = any(re.match(r"\s+lr\.type\s+[\"{]?(?:ielr|canonical)", text) for text in defines)
    return "lr" if method and is_full else method

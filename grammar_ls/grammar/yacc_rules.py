"""What an LR parser generator reads in a file besides the productions."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import NamedTuple

from grammar_ls.grammar.binding import Level
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.precedence import declared_levels, has_default_precedence
from grammar_ls.grammar.yacc_code import code_in
from grammar_ls.syntax.declarations import Expect, Option
from grammar_ls.syntax.nodes import Action, ExpectMark, PrecedenceMark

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

    def level_of(self, production: ProductionId, last_terminal: str) -> Level | None:
        """That of `%prec`, or else of the production's last terminal."""
        default = last_terminal if self.has_default_precedence else ""
        return self.levels.get(self.marks.get(production, default))


def yacc_rules(grammar: Grammar, heads: Collection[int] = ()) -> YaccRules:
    """Of all rules, or only of `heads`."""
    tool = grammar.tree.notation.tool
    marks, expecting = {}, set()
    actions: dict[ProductionId, list[int]] = defaultdict(list)
    for head in (heads or grammar.rules.values()) if tool.declares_precedence else ():
        for index, position, code in code_in(grammar, head):
            if isinstance(code, Action):
                actions[head, index].append(position)
            elif isinstance(code, PrecedenceMark):
                marks[head, index] = grammar.terminal_of(code.terminal).name
            elif isinstance(code, ExpectMark):
                expecting.add((head, index))
    for (head, index), positions in actions.items():
        if positions[-1] == len(grammar.cfg.alternatives[head][index]):
            positions.pop()  # The last action runs when the production is reduced.
    return YaccRules(
        declared_levels(grammar),
        marks,
        {production: tuple(positions) for production, positions in actions.items() if positions},
        frozenset(expecting),
        has_default_precedence(grammar),
    )


def expectations(grammar: Grammar) -> dict[bool, Expectation]:
    """By whether they are of shift/reduce conflicts."""
    return {
        each.is_shift_reduce: Expectation(each.conflicts, each.start, each.end)
        for block in grammar.tree.blocks[:1]  # Bison takes them only above the rules.
        for each in block.declarations
        if isinstance(each, Expect)
    }


def declared_method(grammar: Grammar) -> str:
    """The `method` that the file's own tool parses by, if that is an LR tool."""
    method = grammar.tree.notation.tool.lr_method
    options = {option.name: option.value for option in grammar.tree.declared(Option)}
    is_full = options.get("lr.type", "").startswith(("ielr", "canonical"))
    return "lr" if method and is_full else method

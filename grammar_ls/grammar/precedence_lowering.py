"""Makes the precedence table, from `%left` and its kin or from the order of the alternatives."""

from collections.abc import Callable, Sequence
from functools import cache

from grammar_ls.grammar.cfg import Cfg, Terminal
from grammar_ls.grammar.marks import marks_in
from grammar_ls.grammar.precedence import Level, PrecedenceTable
from grammar_ls.grammar.rule_lowering import Origin
from grammar_ls.syntax.declarations import DefaultPrecedence, Precedence
from grammar_ls.syntax.nodes import AssociativityMark, Literal, Name, PrecedenceMark
from grammar_ls.syntax.tree import Tree

TerminalOf = Callable[[Name | Literal], Terminal]


def lower_precedence(
    tree: Tree, cfg: Cfg, origins: Sequence[Origin | None], terminal_of: TerminalOf
) -> PrecedenceTable:
    if tree.notation.tool.rewrites_left_recursion:
        return PrecedenceTable("order", {}, cache(lambda head: _levels_by_order(origins[head])))
    levels = {
        _key(terminal_of(symbol)): Level(rank, declared.associativity)
        for rank, declared in enumerate(tree.declared(Precedence), 1)
        for symbol in declared.terminals
    }
    if not levels:
        return PrecedenceTable()

    @cache
    def marked_levels(head: int) -> dict[int, Level | None]:
        # A rewrite of the grammar, such as that for LR, adds nonterminals that have no origin.
        marks = marks_in(origins[head], PrecedenceMark) if head < len(origins) else ()
        return {index: levels.get(_key(terminal_of(mark.terminal))) for index, _, mark in marks}

    keys = enumerate(map(_key, cfg.terminals))
    of_terminal = {~bit: levels[key] for bit, key in keys if key in levels}
    defaults = tree.declared(DefaultPrecedence)
    has_default = defaults[-1].applies if defaults else True  # In Bison, the last holds for all.
    return PrecedenceTable("declarations", of_terminal, marked_levels, has_default)


def _key(terminal: Terminal) -> tuple[str, str]:
    """Without the pattern, since `%left PLUS` also holds for a token that has a rule."""
    return terminal.name, terminal.quote


def _levels_by_order(origin: Origin | None) -> dict[int, Level]:
    """As in ANTLR, the first binds tightest, and `<assoc=right>` counts only at the start."""
    marks = marks_in(origin, AssociativityMark)
    right = {index for index, position, mark in marks if mark.is_right and position == 0}
    count = len(origin.choices) if origin else 0
    return {at: Level(count - at, "right" if at in right else "left") for at in range(count)}

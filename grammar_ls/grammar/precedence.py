"""The precedence that a grammar declares: by `%left` and its kin, or by the order of choices."""

from collections.abc import Iterable, Iterator, Sequence

from grammar_ls.grammar.binding import Binding, Level, binding
from grammar_ls.grammar.cfg import Cfg, Production
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.yacc_code import code_in
from grammar_ls.syntax.declarations import DeclaredToken, DefaultPrecedence, Precedence
from grammar_ls.syntax.nodes import AssociativityMark, PrecedenceMark

# The text of a `PrecedenceMark` or an `AssociativityMark`, for rewrites that hold no nodes of code.

_NO_LEVEL = Level(0, "left")


def declared_levels(grammar: Grammar) -> dict[str, Level]:
    """By the name of each terminal, and by its alias."""
    levels = {
        grammar.terminal_of(symbol).name: Level(rank, declared.associativity)
        for rank, declared in enumerate(grammar.tree.declared(Precedence), 1)
        for symbol in declared.terminals
    }
    for token in grammar.tree.declared(DeclaredToken):
        if token.alias and (level := levels.get(token.name) or levels.get(token.alias)):
            levels |= {token.name: level, token.alias: level}
    return levels


def has_default_precedence(grammar: Grammar) -> bool:
    """Whether an alternative without `%prec` has the level of its last terminal."""
    declared = grammar.tree.declared(DefaultPrecedence)
    return declared[-1].applies if declared else True  # In Bison, the last holds for all rules.


def last_terminal(cfg: Cfg, body: Production) -> str:
    return next((cfg.terminal(symbol).name for symbol in reversed(body) if symbol < 0), "")


def declared_bindings(grammar: Grammar, head: int) -> Sequence[Binding] | None:
    """For each alternative. None unless the rule needs precedence, and all of it is declared."""
    bodies = grammar.cfg.alternatives[head]
    opens = [(body[:1] == (head,), len(body) > 1 and body[-1] == head) for body in bodies]
    recurses_at_both_ends = any(left for left, _ in opens) and any(right for _, right in opens)
    if (head,) in bodies or not recurses_at_both_ends:
        return None
    by_order = grammar.tree.notation.tool.rewrites_left_recursion
    if by_order:
        levels: Iterable[tuple[Level, Level]] = ((n, n) for n in levels_by_order(grammar, head))
    else:
        levels = _levels_by_token(grammar, head)
    found = []
    for (is_left_open, is_right_open), (left, right) in zip(opens, levels, strict=True):
        is_open_tie = is_left_open and left.rank == right.rank and not right.associativity
        if (is_left_open and not left.rank) or (is_right_open and (not right.rank or is_open_tie)):
            return None
        ranks = left.rank * is_left_open, right.rank * is_right_open
        found.append(binding(*ranks, right.associativity or "left"))
    return found


def levels_by_order(grammar: Grammar, head: int) -> list[Level]:
    """For each alternative, as in ANTLR: the first binds tightest."""
    choices = grammar.origin(head).choices
    # ANTLR ignores `<assoc=right>` anywhere but at the start.
    right = {
        index
        for index, position, code in code_in(grammar, head)
        if isinstance(code, AssociativityMark) and code.is_right and position == 0
    }
    count = len(choices)
    return [Level(count - at, "right" if at in right else "left") for at in range(count)]


def _levels_by_token(grammar: Grammar, head: int) -> Iterator[tuple[Level, Level]]:
    """The same as in yacc: that of the token after the left operand, and that of the production."""
    cfg = grammar.cfg
    levels, has_default = declared_levels(grammar), has_default_precedence(grammar)
    marks = {
        index: grammar.terminal_of(code.terminal).name
        for index, _, code in code_in(grammar, head)
        if isinstance(code, PrecedenceMark)
    }
    for index, body in enumerate(cfg.alternatives[head]):
        operator = last_terminal(cfg, body[1:2])
        own = marks.get(index, last_terminal(cfg, body) if has_default else "")
        yield levels.get(operator, _NO_LEVEL), levels.get(own, _NO_LEVEL)


def precedence_source(grammar: Grammar) -> str:
    if grammar.tree.notation.tool.rewrites_left_recursion:
        return "the order of the alternatives"
    return "the precedence declarations"

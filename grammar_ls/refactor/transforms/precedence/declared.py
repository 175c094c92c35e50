"""The precedence that a file declares for each operator, and how it groups two of them."""

from typing import Literal, NamedTuple

from grammar_ls.grammar.binding import Level
from grammar_ls.grammar.precedence import levels_by_order
from grammar_ls.grammar.yacc_rules import yacc_rules
from grammar_ls.refactor.annotations import without_code
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.transforms.precedence.operators import Expression, Fixity, Operator
from grammar_ls.refactor.unfolding import can_unfold
from grammar_ls.syntax import nodes
from grammar_ls.syntax.meaning import Items

# Of two operators, the one that gets the operand between them. With "neither" that is an error.
Winner = Literal["first", "second", "neither"]

_LOOSEST = Level(0, "right")


class Sides(NamedTuple):
    """How tightly an operator holds the operand on each side. None if that is not declared."""

    left: Level | None = None
    right: Level | None = None
    is_void: bool = False  # Its token has a declaration, which has no effect here.

    def is_whole(self, fixity: Fixity) -> bool:
        """Whether each side that has an operand is declared."""
        return bool((self.left or fixity == "prefix") and (self.right or fixity == "postfix"))


def winner(first: Sides, second: Sides) -> Winner | None:
    """None if the declarations do not say."""
    before, after = first.right, second.left
    if not (before and after):
        return None
    if before.rank != after.rank:
        return "first" if before.rank > after.rank else "second"
    ties: dict[str | None, Winner] = {"left": "first", "right": "second", "none": "neither"}
    return ties.get(before.associativity)


def spelling(item: nodes.Item) -> str:
    """The name by which a declaration knows a terminal."""
    if isinstance(item, nodes.Literal):
        return item.value
    return item.name if isinstance(item, nodes.Name) else ""


class Declared:
    def __init__(self, draft: Draft, rule: str, expression: Expression) -> None:
        self._draft, self._rule, self._written = draft, rule, expression.written
        grammar = draft.grammar
        self._head, self._tool = grammar.rules[rule], grammar.tree.notation.tool
        self._yacc = yacc_rules(grammar, [self._head])

    def sides(self, operator: Operator, items: Items) -> Sides:
        """`items` are the operator's own, or one of the operators that it lists."""
        by_order = self._tool.rewrites_left_recursion
        left, right, is_void = (self._by_order if by_order else self._by_token)(operator, items)
        return Sides(
            left if operator.fixity != "prefix" else None,
            right if operator.fixity != "postfix" else None,
            is_void,
        )

    def _by_order(self, operator: Operator, _: Items) -> Sides:
        draft = self._draft
        cycle = draft.sets.left_recursive.get(self._head, frozenset())
        if not cycle:  # In `e : x ('+' e | '*' e)*`, each `e` takes all that follows.
            return Sides(_LOOSEST, _LOOSEST)
        if len(self._written) != len(draft[self._rule]):
            return Sides()
        level = levels_by_order(draft.grammar, self._head)[operator.alternative]
        written = list(without_code(self._written[operator.alternative].items))
        starts, ends = (item == draft.head(self._rule) for item in (written[0], written[-1]))
        # An operand within another rule or a group is read afresh. But ANTLR refuses a left
        # recursion through another rule, and so gives it no meaning.
        hidden = _LOOSEST if len(cycle) == 1 else None
        return Sides(level if starts else None, level if ends else hidden)

    def _by_token(self, operator: Operator, items: Items) -> Sides:
        """As in yacc: the level of the first token, and that of the production."""
        draft, cfg = self._draft, self._draft.grammar.cfg
        rules, levels = self._yacc, self._yacc.levels
        if not levels:
            return Sides()
        # Bison does not look into the `op` of `e op e`. Where no tool is meant, we do.
        seen = operator.items if self._tool.runs_lr_table else items
        tokens = [spelling(item) for item in seen if not can_unfold(draft, item)]
        starts_with_token = bool(seen) and not can_unfold(draft, seen[0])
        left = levels.get(tokens[0]) if starts_with_token else None
        right = rules.level_of((self._head, operator.alternative), tokens[-1] if tokens else "")
        first, _ = draft.first_of([*items, draft.head(self._rule)])
        has_level = any(cfg.terminal(token).name in levels for token in cfg.terminals_in(first))
        return Sides(left, right, has_level and not Sides(left, right).is_whole(operator.fixity))

"""The precedence that a file declares for each operator."""

from typing import NamedTuple

from grammar_ls.grammar.incremental import bits_of
from grammar_ls.grammar.precedence import Level
from grammar_ls.refactor.annotations import without_code
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.transforms.precedence.operators import Expression, Fixity, Operator
from grammar_ls.refactor.unfolding import can_unfold
from grammar_ls.syntax.meaning import Items

_LOOSEST = Level(0, "right")


class Sides(NamedTuple):
    """How tightly an operator holds the operand on each side. None if that is not declared."""

    left: Level | None = None
    right: Level | None = None
    is_void: bool = False  # Its token has a declaration, which has no effect here.

    def is_whole(self, fixity: Fixity) -> bool:
        """Whether each side that has an operand is declared."""
        return bool((self.left or fixity == "prefix") and (self.right or fixity == "postfix"))


class Declared:
    def __init__(self, draft: Draft, rule: str, expression: Expression) -> None:
        self._draft, self._rule, self._written = draft, rule, expression.written
        grammar = draft.grammar
        self._head, self._tool = grammar.rules[rule], grammar.tree.notation.tool
        self._table = grammar.precedence

    def sides(self, operator: Operator, items: Items) -> Sides:
        """`items` are the operator's own, or one of the operators that it lists."""
        by_order = self._table.source == "order"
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
        level = self._table.own_levels(self._head)[operator.alternative]
        written = list(without_code(self._written[operator.alternative].items))
        starts, ends = (item == draft.head(self._rule) for item in (written[0], written[-1]))
        # An operand within another rule or a group is read afresh. But ANTLR refuses a left
        # recursion through another rule, and so gives it no meaning.
        hidden = _LOOSEST if len(cycle) == 1 else None
        return Sides(level if starts else None, level if ends else hidden)

    def _by_token(self, operator: Operator, items: Items) -> Sides:
        """As in yacc: the level of the tokens that can start it, and that of the production."""
        draft, table = self._draft, self._table
        starting = table.of_terminals(draft.first_of([*items, draft.head(self._rule)])[0])
        left = next(iter(starting)) if len(starting) == 1 else None
        # Bison does not look into the `op` of `e op e`. Where no tool is meant, we do.
        seen = operator.items if self._tool.runs_lr_table else items
        tokens = (draft.first_of([item])[0] for item in seen if not can_unfold(draft, item))
        terminals = tuple(~bit for token in tokens for bit in bits_of(token))
        right = table.of_production(self._head, operator.alternative, terminals)
        is_void = any(starting) and not Sides(left, right).is_whole(operator.fixity)
        return Sides(left, right, is_void)

"""Rules whose shape says how an input groups, so that a rewrite has to keep that shape.

In ANTLR's `e : e '*' e | e '+' e | N`, each alternative is a precedence level. Factoring out the
first `e` keeps the language, but makes `1+2*3` mean `(1+2)*3`.
"""

from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.refactor.annotations import without_code
from grammar_ls.refactor.values import WouldLose
from grammar_ls.syntax.meaning import Alternatives
from grammar_ls.syntax.nodes import Name

Operands = list[tuple[bool, bool]]


class Grouping:
    def __init__(self, grammar: Grammar, sets: Sets) -> None:
        self._grammar, self._sets = grammar, sets
        self._is_by_order = grammar.precedence.source == "order"

    def check(self, head: Name, old: Alternatives, new: Alternatives) -> None:
        """Refuses new alternatives that would group an input in another way."""
        rule = self._grammar.rules[head.name]
        if not new or rule not in self._sets.left_recursive:
            return
        before, after = _operands(head, old), _operands(head, new)
        # Inlining `x : e` in `e : e '+' x` would give precedence to an operator that had none.
        is_direct = self._is_by_order and len(self._sets.left_recursive[rule]) == 1
        if before != after and (self._has_precedence(head, old) or (is_direct and _compete(after))):
            raise self._refusal(head)

    def check_copy(self, head: Name, alternatives: Alternatives) -> None:
        """In another rule, the operators would have no precedence."""
        if self._has_precedence(head, alternatives):
            raise self._refusal(head)

    def _has_precedence(self, head: Name, alternatives: Alternatives) -> bool:
        if not _compete(_operands(head, alternatives)):
            return False
        rule = self._grammar.rules.get(head.name)
        following = self._sets.follow[rule] if rule is not None else 0
        return self._is_by_order or any(self._grammar.precedence.of_terminals(following))

    def _refusal(self, head: Name) -> WouldLose:
        return WouldLose(
            f"The operators of `{head.text}` group by {self._grammar.precedence.title}, "
            "so they are not factored, inlined or moved."
        )


def _operands(head: Name, alternatives: Alternatives) -> Operands:
    """For each alternative that starts or ends with its own rule, which of the two it does."""
    bodies = (list(without_code(alternative.items)) for alternative in alternatives)
    ends = ((body[0] == head, body[-1] == head) for body in bodies if len(body) > 1)
    return [pair for pair in ends if any(pair)]


def _compete(operands: Operands) -> bool:
    """Whether an operand can stand between two operators."""
    return any(left for left, _ in operands) and any(right for _, right in operands)

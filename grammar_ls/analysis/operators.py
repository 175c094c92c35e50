"""What the precedence table decides in a rule, for a parser that works from the top down."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.cfg import Cfg
from grammar_ls.grammar.graph import closure
from grammar_ls.grammar.precedence import Level, PrecedenceTable, winner


class Binding(NamedTuple):
    """How tightly an alternative holds the operand on each side, as in a Pratt parser.

    A side on which it does not have its own rule has 0. An operand between two operators goes to
    the second only if its `left` is the greater.
    """

    left: int = 0
    right: int = 0
    chains: bool = True  # If not, `a < b < c` is an error.


def has_open_operators(sets: Sets, head: int) -> bool:
    """Whether a rule both starts and ends with itself, which leaves the grouping open."""
    bodies = [body for body in sets.cfg.alternatives[head] if len(body) > 1]
    return any(body[0] == head for body in bodies) and any(body[-1] == head for body in bodies)


def bindings_of(sets: Sets, table: PrecedenceTable, head: int) -> Sequence[Binding] | None:
    """For each alternative. None unless the rule needs precedence, and the table has all of it."""
    if not has_open_operators(sets, head):
        return None
    bodies = list(enumerate(sets.cfg.alternatives[head]))
    rights = {i: table.of_production(head, i, body) for i, body in bodies if body[-1:] == (head,)}
    lefts = {i: _left_levels(sets, table, head, i) for i, body in bodies if body[:1] == (head,)}
    if not _are_comparable(set(rights.values()), lefts.values()):
        return None
    found = []
    for index, _ in bodies:
        binding = Binding(2 * max((each.rank for each in lefts.get(index, ()) if each), default=0))
        if right := rights.get(index):
            strength = 2 * right.rank - (right.associativity == "right")
            binding = Binding(binding.left, strength, right.associativity != "none")
        found.append(binding)
    return found


def _are_comparable(rights: set[Level | None], lefts: Iterable[set[Level | None]]) -> bool:
    """Whether the levels say of every two operators which gets the operand between them."""
    for levels in lefts:
        if None in levels or None in rights or not levels:
            return False
        if any(level and level.associativity is None for level in levels & rights):
            return False
        # An operator has one binding, so all tokens that can start it must fare alike.
        if len(levels) > 1 and any(len({winner(r, left) for left in levels}) > 1 for r in rights):
            return False
    return True


def _left_levels(sets: Sets, table: PrecedenceTable, head: int, index: int) -> set[Level | None]:
    """In yacc, those of the tokens that can start the operator: `K`, for `e e` in `e : K | e e`."""
    bodies = sets.cfg.alternatives[head]
    body = bodies[index]
    if table.source == "order":
        return {table.of_production(head, index, body)}
    first, _ = sets.first_of(body[1:])
    if body[1] >= 0:
        # Precedence only weighs a shift against a reduction. It is of no use where the operator
        # starts with an empty rule, or where the `-` of `a - b` may also start `e e`'s operand.
        others = (other for other in bodies if other[:1] == (head,) and other is not body)
        is_shared = any(sets.first_of(other[1:])[0] & first for other in others)
        if is_shared or _starts_with_empty_rule(sets, body[1]):
            return {None}
    return table.of_terminals(first)


def _starts_with_empty_rule(sets: Sets, symbol: int) -> bool:
    rows = sets.cfg.alternatives
    leftmost = closure([symbol], lambda n: (body[0] for body in rows[n] if body and body[0] >= 0))
    return any(sets.nullable[n] for n in leftmost)


def declared_shifts(cfg: Cfg, table: PrecedenceTable, head: int) -> set[frozenset[int]]:
    """Pairs of alternatives where one is the start of the other, and the token that goes on wins.

    That is how a yacc grammar gives a dangling `else` to the nearest `if`.
    """
    bodies = cfg.alternatives[head]
    indexes = {body: index for index, body in enumerate(bodies)}
    found = set()
    for longer, body in enumerate(bodies):
        for at, token in enumerate(body):
            if token in table.of_terminal and (shorter := indexes.get(body[:at])) is not None:
                reduced = table.of_production(head, shorter, body[:at])
                if winner(reduced, table.of_terminal[token]) == "second":
                    found.add(frozenset((shorter, longer)))
    return found

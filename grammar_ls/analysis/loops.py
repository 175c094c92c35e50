"""Direct left recursion as a loop, for parsers. The rules that a user sees stay as they are.

    E → E + E | E ! | - E | id        E → operand tail
                                      operand → - operand | id
                                      tail → + operand tail | ! tail | ε

An `E` at the end becomes an operand only where precedence says how to group the operators.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from grammar_ls.analysis.operators import Binding
from grammar_ls.analysis.sets import Sets, analyze_rewrite
from grammar_ls.grammar.cfg import Production


class Loop(NamedTuple):
    operand: int
    tail: int
    bases: Sequence[int]  # For each alternative of `operand`, that of the rule.
    steps: Sequence[int]  # Likewise for `tail`, but for its last, which is ε.
    bindings: Sequence[Binding]


class Chained(Exception):
    """The input has a non-associative operator after another of its level, as in `a < b < c`."""

    def __init__(self, position: int) -> None:
        self.position = position


@dataclass(eq=False, slots=True)
class _Node:
    symbol: int
    alternative: int
    position: int = 0
    children: "list[_Node]" = field(default_factory=list)  # Without the terminals.


def can_loop(sets: Sets, head: int) -> bool:
    """Whether a rule is left-recursive only where its name comes first, and more has to follow."""
    if sets.left_recursive.get(head) != frozenset([head]) or sets.cfg.is_helper(head):
        return False
    for body in sets.cfg.alternatives[head]:
        later = [at for at, symbol in enumerate(body) if symbol == head and at]
        if body[:1] == (head,):
            if sets.first_of(body[1:])[1] or (sets.nullable[head] and later[:1] == [1]):
                return False
        elif later and sets.first_of(body[: later[0]])[1]:
            return False
    return sets.productive[head]


class Loops:
    def __init__(
        self, sets: Sets, heads: Iterable[int], precedence: Mapping[int, Sequence[Binding]]
    ) -> None:
        """`heads` are those that `can_loop`."""
        cfg = sets.cfg
        self.of: dict[int, Loop] = {}
        rows, names, owners = list(cfg.alternatives), list(cfg.names), list(cfg.owners)
        for head in sorted(heads, key=cfg.rank):
            bodies, operand, tail = rows[head], len(rows), len(rows) + 1
            bindings = precedence.get(head, [Binding()] * len(bodies))
            ended: list[Production] = [
                (*body[:-1], operand) if binding.right else body
                for body, binding in zip(bodies, bindings, strict=True)
            ]
            steps = [index for index, body in enumerate(bodies) if body[:1] == (head,)]
            bases = [index for index, body in enumerate(bodies) if body[:1] != (head,)]
            rows[head] = ((operand, tail),)
            rows += tuple(ended[i] for i in bases), (*((*ended[i][1:], tail) for i in steps), ())
            names += [names[head]] * 2
            owners += [head] * 2
            self.of[head] = Loop(operand, tail, bases, steps, bindings)
        self.sets = sets
        if self.of:
            changed = (n for head, loop in self.of.items() for n in (head, *loop[:2]))
            looped = replace(cfg, names=names, owners=owners, alternatives=rows)
            self.sets = analyze_rewrite(sets, looped, changed)

    def decisions(self, heads: Iterable[int]) -> set[int]:
        """The same nonterminals, with each that has become a loop replaced by its two parts."""
        return {n for head in heads for n in (self.of[head][:2] if head in self.of else (head,))}

    def restored(self, start: int, choices: Sequence[int]) -> Sequence[int]:
        """A leftmost derivation, in the rules as they are written. Raises `Chained`."""
        if not self.of or not choices:
            return choices
        nodes = self._nodes(start, choices)
        for node in reversed(nodes):
            if node.symbol in self.of:
                grouped = _grouped(self.of[node.symbol], *node.children)
                node.alternative, node.children = grouped.alternative, grouped.children
        found, pending = [], nodes[:1]
        while pending:
            found.append((node := pending.pop()).alternative)
            pending += reversed(node.children)
        return found

    def _nodes(self, start: int, choices: Sequence[int]) -> list[_Node]:
        """In preorder."""
        nodes, taken, position = list[_Node](), iter(choices), 0
        pending = [(start, _Node(start, 0))]
        while pending:
            symbol, parent = pending.pop()
            if symbol < 0:
                position += 1
                continue
            nodes.append(node := _Node(symbol, next(taken), position))
            parent.children.append(node)
            body = self.sets.cfg.alternatives[symbol][node.alternative]
            pending += ((child, node) for child in reversed(body))
        return nodes


def _grouped(loop: Loop, operand: _Node, tail: _Node) -> _Node:
    """By the shunting-yard algorithm."""
    waiting: list[_Node] = []  # Operators that lack their last operand.

    def started(operand: _Node) -> _Node:
        while True:
            node = _Node(operand.symbol, loop.bases[operand.alternative], 0, operand.children)
            if not loop.bindings[node.alternative].right:
                return node
            operand = node.children.pop()
            waiting.append(node)

    current = started(operand)
    while True:
        step = loop.steps[tail.alternative] if tail.children else None
        left = 0 if step is None else loop.bindings[step].left
        while waiting and (before := loop.bindings[waiting[-1].alternative]).right >= left:
            if before.right == left and not before.chains:
                raise Chained(tail.position)
            waiting[-1].children.append(current)
            current = waiting.pop()
        if step is None:
            return current
        *inside, tail = tail.children
        current = _Node(tail.symbol, step, 0, [current, *inside])
        if loop.bindings[step].right:
            waiting.append(current)
            current = started(current.children.pop())

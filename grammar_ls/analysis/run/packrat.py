"""The parser for a parsing expression grammar: the first alternative that matches is final."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from grammar_ls.analysis.alphabet import END_TOKEN
from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.run.inputs import BATCH, STEPS_PER_TOKEN, Lookahead, Run, Stuck
from grammar_ls.grammar.cfg import Production

_FAILED = -1


class Predicate(NamedTuple):
    tested: int  # A nonterminal.
    must_match: bool


# The alternatives that the next token allows, and last one without a body. Each has FIRST of those
# that were passed over before it, its index and its body.
_Cell = list[tuple[int, int, Production | None]]
_Memo = defaultdict[int, dict[int, int]]  # By nonterminal and position.


class Packrat:
    def __init__(self, grammar: Canonical, predicates: Mapping[int, Predicate]) -> None:
        """`predicates` are by helper, in the numbers of the `Cfg`."""
        self._grammar, number = grammar, grammar.number
        self._predicates = {
            number[helper]: Predicate(number[tested], must_match)
            for helper, (tested, must_match) in predicates.items()
            if helper in number
        }
        self._columns: dict[Lookahead, dict[int, _Cell]] = defaultdict(dict)

    def _cell(self, head: int, token: Lookahead) -> _Cell:
        bodies = self._grammar.bodies[head]
        if head in self._predicates:
            bodies = {0: (self._predicates[head].tested,)}
        cell: _Cell = []
        passed_over = 0
        for index, body in bodies.items():
            first, nullable = self._grammar.first_of(body)
            if nullable or first & token.tokens:
                cell.append((passed_over, index, body))
                passed_over = 0
            else:
                passed_over |= first
        cell.append((passed_over, 0, None))
        self._columns[token][head] = cell
        return cell

    def parse(self, tokens: Sequence[Lookahead], budget: Budget) -> Run:
        """One loop with a stack of its own, so that the depth of an input has no limit.

        It is at `dot` in entry `option` of the cell for `head`, which began at `start`. `end` is
        where the last symbol ended, or None if that nonterminal has yet to be tried there.
        """
        budget.earn(STEPS_PER_TOKEN * len(tokens))
        first, predicates, columns = self._grammar.first, self._predicates, self._columns
        ends: _Memo = defaultdict(dict, {0: {0: _FAILED}})
        taken: _Memo = defaultdict(dict)  # The alternative that matched, unless it is the first.
        callers: list[tuple[int, int, _Cell, int, int, int]] = []
        head = start = position = option = dot = 0
        cell = self._cell(head, tokens[0])
        furthest = expected = 0  # The furthest failure, and the tokens that were missed there.
        tests = steps = 0  # `tests` counts the open predicates, in which a failure is no error.
        while True:
            if not (steps := steps + 1) % BATCH:
                budget.spend(BATCH)
            missed, index, body = cell[option]
            if missed and start >= furthest and not tests:
                furthest, expected = start, missed | expected * (start == furthest)
            end: int | None = position if body is not None else _FAILED
            for symbol in body[dot:] if body else ():
                if symbol >= 0:
                    end = ends[symbol].get(position)
                elif symbol in tokens[position].terminals:
                    end = position + 1
                else:
                    end = _FAILED
                    if position >= furthest and not tests:
                        expected = first[symbol] | expected * (position == furthest)
                        furthest = position
                if end is None or end == _FAILED:
                    break
                dot, position = dot + 1, end
            if end is None:  # The caller goes on from the same symbol, whose end is then known.
                ends[symbol][position] = _FAILED  # A rule that asks for itself here fails.
                callers.append((head, start, cell, option, dot, position))
                head, start, option, dot = symbol, position, 0, 0
                cell = columns[tokens[start]].get(head) or self._cell(head, tokens[start])
                tests += head in predicates
            elif end == _FAILED and body is not None:
                option, dot, position = option + 1, 0, start
            else:
                if head in predicates:
                    tests -= 1
                    end = start if (end != _FAILED) == predicates[head].must_match else _FAILED
                    if end == _FAILED and start > furthest and not tests:
                        furthest, expected = start, 0
                elif index:
                    taken[head][start] = index
                ends[head][start] = end
                if not callers:
                    break
                head, start, cell, option, dot, position = callers.pop()
        if end == len(tokens) - 1:
            return Run(self._choices(taken, budget))
        if end >= furthest:
            furthest, expected = end, 1 << END_TOKEN | expected * (end == furthest)
        return Run([], Stuck(furthest, expected))

    def _choices(self, taken: _Memo, budget: Budget) -> list[int]:
        bodies = self._grammar.bodies
        pending, choices, position = [0], list[int](), 0
        while pending:
            symbol = pending.pop()
            if symbol < 0:
                position += 1
                continue
            choices.append(taken[symbol].get(position, 0))
            pending += reversed(bodies[symbol][choices[-1]])
            if not len(choices) % BATCH:
                budget.spend(BATCH)
        return choices

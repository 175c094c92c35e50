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


class _Cell(NamedTuple):
    options: list[tuple[int, Production]]  # The alternatives that the next token allows.
    passed_over: list[int]  # FIRST of those before each of them, and last of all the rest.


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
        column = self._columns[token]
        if head not in column:
            cell = column[head] = _Cell([], [0])
            bodies = self._grammar.bodies[head]
            if head in self._predicates:
                bodies = {0: (self._predicates[head].tested,)}
            for index, body in bodies.items():
                first, nullable = self._grammar.first_of(body)
                if nullable or first & token.tokens:
                    cell.options.append((index, body))
                    cell.passed_over.append(0)
                else:
                    cell.passed_over[-1] |= first
        return column[head]

    def parse(self, tokens: Sequence[Lookahead], budget: Budget) -> Run:
        budget.earn(STEPS_PER_TOKEN * len(tokens))
        size, first, predicates = len(self._grammar.bodies), self._grammar.first, self._predicates
        # By position and nonterminal: where the match ends, and by which alternative.
        ends, taken = {0: _FAILED}, dict[int, int]()
        callers: list[tuple[int, int, _Cell, int, int, int]] = []
        head = start = position = option = dot = 0
        cell = self._cell(head, tokens[0])
        furthest = expected = tests = steps = 0  # Failures within a predicate are no errors.
        while True:
            if not (steps := steps + 1) % BATCH:
                budget.spend(BATCH // 2)
            missed, at = (0 if dot else cell.passed_over[option]), start
            body = cell.options[option][1] if option < len(cell.options) else None
            end = _FAILED if body is None else position if dot == len(body) else None
            symbol = body[dot] if body and end is None else None
            if symbol is not None and symbol < 0 and symbol not in tokens[position].terminals:
                missed, at = first[symbol] | (0 if dot else missed), position
            if missed and at >= furthest and not tests:
                furthest, expected = at, missed | expected * (at == furthest)
            if symbol is None:
                assert end is not None
                if head in predicates:
                    tests -= 1
                    end = start if (end != _FAILED) == predicates[head].must_match else _FAILED
                    if end == _FAILED and start > furthest and not tests:
                        furthest, expected = start, 0
                elif end != _FAILED:
                    taken[start * size + head] = cell.options[option][0]
                ends[start * size + head] = end
                if not callers:
                    break
                head, start, cell, option, dot, position = callers.pop()
            elif symbol < 0:
                end = position + 1 if symbol in tokens[position].terminals else _FAILED
            elif (end := ends.get(position * size + symbol)) is None:
                ends[position * size + symbol] = _FAILED  # A rule that asks for itself here fails.
                callers.append((head, start, cell, option, dot, position))
                head, start, option, dot = symbol, position, 0, 0
                cell = self._cell(head, tokens[position])
                tests += head in predicates
                continue
            option, dot, position = (
                (option + 1, 0, start) if end == _FAILED else (option, dot + 1, end)
            )
        if end == len(tokens) - 1:
            return Run(self._choices(taken, budget))
        if end >= furthest:
            furthest, expected = end, 1 << END_TOKEN | expected * (end == furthest)
        return Run([], Stuck(furthest, expected))

    def _choices(self, taken: Mapping[int, int], budget: Budget) -> list[int]:
        bodies = self._grammar.bodies
        pending, choices, position = [0], list[int](), 0
        while pending:
            symbol = pending.pop()
            if symbol < 0:
                position += 1
                continue
            choices.append(taken.get(position * len(bodies) + symbol, 0))
            pending += reversed(bodies[symbol][choices[-1]])
            if not len(choices) % BATCH:
                budget.spend(BATCH)
        return choices

"""FIRST and FOLLOW as the textbook computes them: pass over the rules until nothing changes.

A pass takes the rules in the given order, and uses each new member at once. Round 0 is the state
before any pass, and the last round repeats the one before it. EBNF operators are worked out within
their rule, so they take no rounds of their own.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from grammar_ls.analysis.budget import Budget, OutOfBudget
from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.cfg import END, Cfg

ROUND_STEPS = 3_000_000

T = TypeVar("T")


class First(NamedTuple):
    terminals: int  # A set, for `Cfg.terminals_in`.
    nullable: bool


def first_rounds(sets: Sets, order: Sequence[int], steps: Budget) -> list[dict[int, First]] | None:
    """FIRST of the user's rules after each round, or None if the budget ran out."""
    cfg = sets.cfg
    table = [First(0, False)] * len(cfg.alternatives)

    def visit(head: int) -> bool:
        before = table[head]
        for body in cfg.alternatives[head]:
            steps.spend(1 + len(body))
            terminals, nullable = table[head]
            for symbol in body:
                first = table[symbol] if symbol >= 0 else First(1 << ~symbol, False)
                terminals |= first.terminals
                if not first.nullable:
                    break
            else:
                nullable = True
            table[head] = First(terminals, nullable)
        return table[head] != before

    return _rounds(cfg, order, table, visit, helpers_first=True)


def follow_rounds(sets: Sets, order: Sequence[int], steps: Budget) -> list[dict[int, int]] | None:
    """FOLLOW of the user's rules after each round, or None if the budget ran out."""
    cfg = sets.cfg
    reachable = cfg.links.reachable
    table = [0] * len(cfg.alternatives)
    for start in cfg.starts:
        table[start] = 1 << ~END

    def visit(head: int) -> bool:
        changed = False
        for body in cfg.alternatives[head]:
            steps.spend(1 + len(body))
            after = table[head]
            for symbol in reversed(body):
                if symbol >= 0 and (reachable[head] or not reachable[symbol]):
                    changed |= bool(after & ~table[symbol])
                    table[symbol] |= after
                first, nullable = sets.first_of([symbol])
                after = first | after if nullable else first
        return changed

    return _rounds(cfg, order, table, visit, helpers_first=False)


def _rounds(
    cfg: Cfg,
    order: Sequence[int],
    table: Sequence[T],
    visit: Callable[[int], bool],
    *,
    helpers_first: bool,
) -> list[dict[int, T]] | None:
    """`visit` applies one nonterminal's productions to the table, and says if that changed it."""
    rules = dict.fromkeys(n for n in (*order, *cfg.nonterminals) if not cfg.is_helper(n))
    helpers = defaultdict(list)
    for helper in filter(cfg.is_helper, cfg.nonterminals):
        helpers[cfg.owners[helper]].append(helper)

    def solve_helpers(rule: int) -> None:
        while sum(map(visit, helpers[rule])):
            pass

    rounds = [{rule: table[rule] for rule in rules}]
    try:
        while len(rounds) < 2 or rounds[-1] != rounds[-2]:
            for rule in rules:
                if helpers_first:
                    solve_helpers(rule)
                visit(rule)
                if not helpers_first:
                    solve_helpers(rule)
            rounds.append({rule: table[rule] for rule in rules})
    except OutOfBudget:
        return None
    return rounds

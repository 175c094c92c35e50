"""The decision table, completed for a recursive-descent parser, which cannot keep a choice open."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.analysis.decisions import DecisionTable, Losses
from grammar_ls.analysis.loops import Loops
from grammar_ls.analysis.sets import Sets


class Descent(NamedTuple):
    loops: Loops  # The grammar that it runs. The decisions below are of that grammar.
    preferred: Collection[int]  # By preference, or by order.
    backtracking: Mapping[int, int]  # Each with the terminals on which its alternatives clash.
    by_order: Collection[str]  # The rules in which the order counts, though nobody asked for it.
    losses: Losses


def descent_of(
    table: DecisionTable, overlaps: Iterable[tuple[int, int]], checkpoint: Checkpoint
) -> Descent:
    """`overlaps` are the pairs of terminals that match one text."""
    preferred, longest = table.by_preference(checkpoint), table.by_backtracking(checkpoint)
    ordered = table.by_order(checkpoint) - preferred
    losses = table.losses(preferred | ordered, longest, checkpoint)
    # What the author has not asked for is only taken where it loses nothing.
    harmless = sorted((n for n in ordered if table.name_of(n) not in losses), key=table.position)
    loops, all_preferred = table.looped(preferred.union(harmless), everywhere=True)
    backtracking = {head: loops.sets.conflicts[head] for head in longest}
    for head, pair in _overlapping_starts(table.sets, overlaps):
        if head not in loops.sets.conflicts and head not in loops.of:
            backtracking[head] = backtracking.get(head, 0) | pair
    derived = (head for head in harmless if table.sets.cfg.links.reachable[head])
    by_order = dict.fromkeys(map(table.name_of, derived))
    return Descent(loops, all_preferred, backtracking, by_order, losses)


def _overlapping_starts(
    sets: Sets, overlaps: Iterable[tuple[int, int]]
) -> Iterator[tuple[int, int]]:
    """Decisions in which such a pair starts different alternatives, and the rest may tell which."""
    pairs = [1 << ~one | 1 << ~other for one, other in overlaps]
    for head in sets.cfg.nonterminals if pairs else ():
        for pair in (pair for pair in pairs if sets.first[head] & pair == pair):
            bodies = [body for body in sets.cfg.alternatives[head] if sets.first_of(body)[0] & pair]
            if len(bodies) > 1 and any(len(body) > 1 or body[0] >= 0 for body in bodies):
                yield head, pair

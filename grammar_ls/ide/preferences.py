"""The sentences that a preference loses."""

from collections.abc import Mapping

from grammar_ls.analysis.budget import Checkpoint, Meter
from grammar_ls.ide.search_results import Losses
from grammar_ls.ide.snapshot import Snapshot

PREFER = "prefer=first"


def losses(
    snapshot: Snapshot, checkpoint: Checkpoint, proposed: Mapping[str, str] | None = None
) -> Losses:
    """What each preference loses, beside the harmless ones before it. `proposed` come last."""
    wishes = {**snapshot.decisions.preferences, **(proposed or {})}
    table = snapshot.decisions.of_preferences(wishes)
    first, longest = table.by_preference(checkpoint), table.by_backtracking(checkpoint)
    return losses_of(snapshot, first, longest, checkpoint)


def losses_of(
    snapshot: Snapshot, first: frozenset[int], longest: frozenset[int], checkpoint: Checkpoint
) -> Losses:
    """`first` and `longest` are the decisions that are made in each way."""
    from grammar_ls.analysis.lost_sentences import LossSearch

    grammar = snapshot.grammar
    with_first = set(map(grammar.name_of, first))
    loops, _ = snapshot.decisions.looped(first, everywhere=True)
    by_rule: dict[str, set[int]] = {}
    for head in sorted(first | longest, key=grammar.position):
        by_rule.setdefault(grammar.name_of(head), set()).update(loops.decisions([head]))
    if not by_rule:
        return {}
    meter = Meter(checkpoint)
    search, found, harmless = LossSearch(loops.sets, meter), Losses(), set[int]()
    is_left_recursive = any(loops.sets.cfg.links.reachable[n] for n in loops.sets.left_recursive)
    for rule in sorted(
        by_rule,
        key=lambda name: (name not in snapshot.decisions.preferences, name not in with_first),
    ):
        chosen = harmless | by_rule[rule]
        if meter.is_spent or (rule not in with_first and is_left_recursive):
            found[rule] = None
        elif (lost := search.lost(by_rule[rule], chosen - longest, chosen & longest)) is not None:
            found[rule] = lost
        else:
            harmless = chosen
    return found

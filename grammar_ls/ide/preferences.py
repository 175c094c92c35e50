"""The decisions that a preference settles, and the sentences that it loses."""

from collections.abc import Collection, Mapping

from grammar_ls.analysis.budget import Checkpoint, Meter
from grammar_ls.analysis.loops import can_loop
from grammar_ls.analysis.preference import Disambiguation
from grammar_ls.ide.search_results import Losses
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.syntax.nodes import Repeat

PREFER = "prefer=first"


def open_decisions(
    snapshot: Snapshot,
    rules: Collection[str],
    k: int,
    checkpoint: Checkpoint,
    *,
    strong: bool = False,
) -> frozenset[int]:
    """Those of some rules that k tokens do not settle, and that a preference could."""
    sets, grammar = snapshot.sets, snapshot.grammar
    heads = [head for head in (sets.conflicts if rules else ()) if grammar.name_of(head) in rules]
    heads = [head for head in heads if head not in sets.left_recursive or can_loop(sets, head)]
    if k == 1 or not heads:
        return frozenset(heads)
    from grammar_ls.analysis.ll.explain import Explainer

    explainer, rows = Explainer(sets, checkpoint), sets.cfg.alternatives
    least = {
        head: explainer.least_k(head, range(len(rows[head])), k, strong=strong)
        for head in sorted(heads, key=sets.cfg.rank)
    }
    return frozenset(head for head in heads if not isinstance(least[head], int))


def stated_preferences(snapshot: Snapshot, checkpoint: Checkpoint) -> frozenset[int]:
    """The decisions that `prefer=first` settles."""
    rules = {name for name, value in snapshot.preferred.items() if value == "first"}
    return open_decisions(snapshot, rules, snapshot.settings.k, checkpoint)


def beyond_lookahead(
    snapshot: Snapshot, rules: Collection[str], checkpoint: Checkpoint
) -> frozenset[int]:
    """The decisions of some rules that a generated parser could only make by trying."""
    found = open_decisions(snapshot, rules, snapshot.settings.max_k, checkpoint, strong=True)
    return found.difference(snapshot.sets.left_recursive)


def backtracking_decisions(snapshot: Snapshot, checkpoint: Checkpoint) -> frozenset[int]:
    rules = {name for name, value in snapshot.preferred.items() if value == "longest"}
    shifting = set(map(snapshot.grammar.name_of, snapshot.shifts))
    return beyond_lookahead(snapshot, rules | (shifting - snapshot.preferred.keys()), checkpoint)


def greedy_decisions(snapshot: Snapshot, checkpoint: Checkpoint) -> frozenset[int]:
    """Those that no lookahead settles, and that the format's own tool settles as `first` does."""
    grammar, sets = snapshot.grammar, snapshot.sets
    if not grammar.tree.notation.tool.takes_first_match:
        return frozenset()
    rules = grammar.rules.keys() - snapshot.preferred.keys()
    found = open_decisions(snapshot, rules, snapshot.settings.max_k, checkpoint)
    return frozenset(
        head
        for head in found.difference(lazy_decisions(snapshot))
        if not any(sets.first_of(body)[1] for body in sets.cfg.alternatives[head][:-1])
    )


def lazy_decisions(snapshot: Snapshot) -> set[int]:
    """Those of operators such as `*?`."""
    return {
        helper
        for helper, origin in enumerate(snapshot.grammar.origins)
        if origin and isinstance(origin.node, Repeat) and not origin.node.is_greedy
    }


def disambiguation(snapshot: Snapshot, checkpoint: Checkpoint) -> Disambiguation:
    """A conflict that is ignored is preferred too, but only where no lookahead would do."""
    ignored = {
        name
        for name, codes in snapshot.ignored.items()
        if any(code.yields_to_preference for code in codes)
    }
    if snapshot.grammar.has_ordered_choice:
        return Disambiguation()
    implied = open_decisions(snapshot, ignored, snapshot.settings.max_k, checkpoint)
    return Disambiguation(stated_preferences(snapshot, checkpoint) | implied, snapshot.precedence)


def losses(
    snapshot: Snapshot, checkpoint: Checkpoint, proposed: Mapping[str, str] | None = None
) -> Losses:
    """What each preference loses, beside the harmless ones before it. `proposed` come last."""
    wishes = {**snapshot.preferred, **(proposed or {})}
    with_first = {name for name, value in wishes.items() if value == "first"}
    first = open_decisions(snapshot, with_first, snapshot.settings.k, checkpoint)
    longest = beyond_lookahead(snapshot, wishes.keys() - with_first, checkpoint)
    return losses_of(snapshot, first, longest, checkpoint)


def losses_of(
    snapshot: Snapshot, first: frozenset[int], longest: frozenset[int], checkpoint: Checkpoint
) -> Losses:
    """`first` and `longest` are the decisions that are made in each way."""
    from grammar_ls.analysis.lost_sentences import LossSearch

    grammar = snapshot.grammar
    with_first = set(map(grammar.name_of, first))
    loops, _ = Disambiguation(first, snapshot.precedence).applied(snapshot.sets, all_loops=True)
    by_rule: dict[str, set[int]] = {}
    for head in sorted(first | longest, key=grammar.position):
        by_rule.setdefault(grammar.name_of(head), set()).update(loops.decisions([head]))
    if not by_rule:
        return {}
    meter = Meter(checkpoint)
    search, found, harmless = LossSearch(loops.sets, meter), Losses(), set[int]()
    is_left_recursive = any(loops.sets.cfg.links.reachable[n] for n in loops.sets.left_recursive)
    for rule in sorted(
        by_rule, key=lambda name: (name not in snapshot.preferred, name not in with_first)
    ):
        chosen = harmless | by_rule[rule]
        if meter.is_spent or (rule not in with_first and is_left_recursive):
            found[rule] = None
        elif (lost := search.lost(by_rule[rule], chosen - longest, chosen & longest)) is not None:
            found[rule] = lost
        else:
            harmless = chosen
    return found

"""The decisions that a preference settles, and the sentences that it loses."""

from collections.abc import Collection, Iterable, Iterator

from grammar_ls.analysis.budget import TRIED_K, Checkpoint, Meter
from grammar_ls.analysis.loops import can_loop
from grammar_ls.analysis.preference import Disambiguation
from grammar_ls.ide.display import show_sentence
from grammar_ls.ide.findings import CONFLICT_CODES, Finding, Place
from grammar_ls.ide.snapshot import Snapshot

PREFER = "prefer=first"

Losses = dict[str, tuple[str, ...] | None]  # By rule. None if the search ran out of budget.


def open_decisions(
    snapshot: Snapshot, rules: Collection[str], k: int, checkpoint: Checkpoint
) -> frozenset[int]:
    """Those of some rules that k tokens do not settle, and that a preference could."""
    sets, grammar = snapshot.sets, snapshot.grammar
    heads = [h for h in (sets.conflicts if rules else ()) if grammar.name_of(h) in rules]
    heads = sorted((head for head in heads if _has_say(snapshot, head)), key=sets.cfg.rank)
    if k == 1 or not heads:
        return frozenset(heads)
    from grammar_ls.analysis.ll.explain import Explainer

    explainer, rows = Explainer(sets, checkpoint), sets.cfg.alternatives
    return frozenset(
        head
        for head in heads
        if not isinstance(explainer.least_k(head, range(len(rows[head])), k), int)
    )


def _has_say(snapshot: Snapshot, head: int) -> bool:
    return head not in snapshot.sets.left_recursive or can_loop(snapshot.sets, head)


def stated_preferences(snapshot: Snapshot, checkpoint: Checkpoint) -> frozenset[int]:
    return open_decisions(snapshot, snapshot.preferred, snapshot.settings.k, checkpoint)


def disambiguation(snapshot: Snapshot, checkpoint: Checkpoint) -> Disambiguation:
    """A conflict that is ignored is preferred too, but only where no lookahead would do."""
    ignored = {name for name, codes in snapshot.ignored.items() if codes & CONFLICT_CODES}
    if snapshot.grammar.has_ordered_choice:
        return Disambiguation()
    implied = open_decisions(snapshot, ignored, max(TRIED_K, snapshot.settings.k), checkpoint)
    return Disambiguation(stated_preferences(snapshot, checkpoint) | implied, snapshot.precedence)


def losses(snapshot: Snapshot, rules: Iterable[str], checkpoint: Checkpoint) -> Losses:
    """What each rule's preference would lose, beside those of the harmless ones before it."""
    from grammar_ls.analysis.lost_sentences import LossSearch

    grammar, meter = snapshot.grammar, Meter(checkpoint)
    heads = open_decisions(snapshot, {*rules, *snapshot.preferred}, snapshot.settings.k, checkpoint)
    loops, _ = Disambiguation(heads, snapshot.precedence).applied(snapshot.sets)
    by_rule: dict[str, set[int]] = {}
    for head in sorted(
        heads, key=lambda h: (grammar.name_of(h) not in snapshot.preferred, grammar.position(h))
    ):
        by_rule.setdefault(grammar.name_of(head), set()).update(loops.decisions([head]))
    search = LossSearch(loops.sets, meter) if by_rule else None
    found: Losses = {}
    harmless: set[int] = set()
    for rule, own in by_rule.items():
        assert search
        if meter.is_spent:
            found[rule] = None
        elif (sentence := search.lost(own, harmless | own)) is not None:
            found[rule] = sentence
        else:
            harmless |= own
    return found


def lossy_preferences(snapshot: Snapshot, found: Losses) -> Iterator[Finding]:
    for name, sentence in found.items():
        if sentence is not None:
            block, rule = snapshot.grammar.definitions[name][0]
            shown = show_sentence(snapshot.grammar, sentence)
            message = (
                f"With `{PREFER}` in `{rule.head.text}`, `{shown}` is rejected, though the grammar "
                "derives it. It needs a choice that the preference never makes."
            )
            place = Place.of(block, rule.head)
            yield Finding(
                "lossy-preference", message, place, name, example={"sentence": [*sentence]}
            )

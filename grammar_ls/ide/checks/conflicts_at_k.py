"""With k above 1, keeps only the LL(1) conflicts that full LL(k) does not resolve."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from grammar_ls.analysis.budget import Checkpoint, Meter
from grammar_ls.analysis.sets import Sets
from grammar_ls.ide.checks.decisions import COMMON_PREFIX, LL_CONFLICT
from grammar_ls.ide.checks.recursion import LEFT_RECURSION
from grammar_ls.ide.findings import Finding
from grammar_ls.ide.search_results import Groups


def conflict_groups(sets: Sets, k: int, checkpoint: Checkpoint) -> Groups:
    from grammar_ls.analysis.ll.explain import Explainer

    meter = Meter(checkpoint)
    explainer = Explainer(sets, meter)
    heads = sorted(sets.conflicts, key=sets.cfg.rank)
    return {head: None if meter.is_spent else explainer.conflicts_at(head, k) for head in heads}


def at_depth(findings: Sequence[Finding], k: int, groups: Groups) -> Iterator[Finding]:
    # Alternatives with a common prefix are one family. `ll-conflict` is about different families.
    family = {
        (finding.conflict.head, index): finding.conflict.alternatives[0]
        for finding in findings
        if finding.conflict and finding.code is COMMON_PREFIX
        for index in finding.conflict.alternatives
    }
    for finding in findings:
        if finding.conflict is None or finding.code is LEFT_RECURSION:
            yield finding
            continue
        head, members = finding.conflict.head, set(finding.conflict.alternatives)
        found = groups[head]
        if found is None:
            doubt = f"The search ran out of budget: whether {k} tokens resolve this is unknown."
            yield replace(finding, message=f"{finding.message} {doubt}", conflict=None)
            continue
        left: list[int] = []
        for group in map(members.intersection, found):
            parties = (
                {family.get((head, i), i) for i in group} if finding.code is LL_CONFLICT else group
            )
            left += group if len(parties) > 1 else ()
        if left:
            decision = finding.conflict._replace(alternatives=tuple(sorted(left)))
            message = f"{finding.message} It remains with {k} tokens of lookahead."
            yield replace(finding, message=message, conflict=decision)

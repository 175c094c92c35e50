"""What the single fixes and Make LL(1) share: the conflicts that count, and their rewrites."""

from collections.abc import Iterator
from dataclasses import replace

from grammar_ls.ide.assists.assist import Assist
from grammar_ls.ide.assists.registry import assists_for
from grammar_ls.ide.checks.ambiguous import AMBIGUOUS
from grammar_ls.ide.checks.decisions import COMMON_PREFIX
from grammar_ls.ide.findings import Diagnostic
from grammar_ls.ide.snapshot import Snapshot

TRIAL_STEPS = 40_000  # For one rewrite.


def shown_conflicts(snapshot: Snapshot) -> list[Diagnostic]:
    return [diagnostic for diagnostic in snapshot.diagnostics if diagnostic.code.counted_as]


def conflict_count(snapshot: Snapshot) -> int:
    """The number that previews and reports give, and that Make LL(1) never raises."""
    return len(shown_conflicts(snapshot))


def possible_rewrites(snapshot: Snapshot, rule: str) -> Iterator[Assist]:
    """All that the conflicts of a rule can offer, whatever the searches may find out about them."""
    for conflict in shown_conflicts(snapshot):
        finding = conflict.finding
        if finding.rule != rule:
            continue
        yield from assists_for(snapshot, conflict)
        if finding.conflict and finding.code is COMMON_PREFIX:
            # Its ambiguity would be a diagnostic of its own, on the whole decision.
            origin = snapshot.grammar.origin(finding.conflict.head)
            block, written = origin.definition
            span = snapshot.tree.span(block, origin.node or written.head)
            ambiguous = conflict._replace(span=span, finding=replace(finding, code=AMBIGUOUS))
            yield from assists_for(snapshot, ambiguous)

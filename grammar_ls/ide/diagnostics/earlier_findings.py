"""What the searches said before an edit. It stays in view until they have run again."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from grammar_ls.ide.findings import Finding
from grammar_ls.ide.snapshot import Snapshot


def remember_explained(
    snapshot: Snapshot, pairs: Iterable[tuple[Finding, Sequence[Finding]]]
) -> None:
    """Each fast finding comes with those that take its place."""
    rows = snapshot.sets.cfg.alternatives
    snapshot.results.latest.explained = {
        _identity(fast): [
            # The trees of a witness may have productions that will be gone.
            (
                replace(finding, witness=None),
                rows[finding.conflict.head] if finding.conflict else (),
            )
            for finding in findings
        ]
        for fast, findings in pairs
    }


def as_explained_earlier(snapshot: Snapshot, fast: Finding) -> list[Finding]:
    """Nothing, unless the edits have left the finding and its rules alone."""
    rows, findings = snapshot.sets.cfg.alternatives, []
    for finding, row in snapshot.results.latest.explained.get(_identity(fast), ()):
        if not _is_in_place(snapshot, finding) or (
            finding.conflict and rows[finding.conflict.head] != row
        ):
            return []
        findings.append(finding)
    return findings


def earlier_lr_conflicts(snapshot: Snapshot) -> list[Finding]:
    found = snapshot.results.latest.lr_conflicts
    return [replace(f, witness=None) for f in found if _is_in_place(snapshot, f)]


def _identity(finding: Finding) -> object:
    return finding.code, finding.message, finding.place, finding.conflict


def _is_in_place(snapshot: Snapshot, finding: Finding) -> bool:
    places = (finding.place, *(related.place for related in finding.related))
    return all(place.block in snapshot.tree.offsets for place in places)

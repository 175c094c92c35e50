"""The cap on how many diagnostics are shown."""

from collections.abc import Sequence

from grammar_ls.ide.diagnostics.findings import SEVERITIES, Diagnostic, Finding, Place
from grammar_ls.text.edits import Span


def capped(diagnostics: Sequence[Diagnostic], limit: int) -> Sequence[Diagnostic]:
    """The `limit` most severe in their order, after a note that says how many were left out."""
    if len(diagnostics) <= limit:
        return diagnostics
    by_severity = sorted(
        range(len(diagnostics)), key=lambda i: SEVERITIES.index(diagnostics[i].severity)
    )
    message = (
        f"{len(diagnostics) - limit:,} more diagnostics are left out. "
        f"Set `max-diagnostics` above {limit:,} to see them."
    )
    note = Diagnostic(Span(0, 0), "information", Finding("limit", message, Place(None, 0, 0)))
    return [note, *(diagnostics[index] for index in sorted(by_severity[:limit]))]

"""Words what Make LL(1) did, and what is left."""

from collections.abc import Iterator, Sequence
from textwrap import indent

from grammar_ls.analysis.budget import uninterrupted
from grammar_ls.grammar.yacc_rules import expectations
from grammar_ls.ide.assists.make_ll1.advice import advice
from grammar_ls.ide.assists.make_ll1.moves import head_of
from grammar_ls.ide.assists.make_ll1.search import Outcome
from grammar_ls.ide.display import counted
from grammar_ls.ide.findings import Diagnostic
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.ide.status import CAUSES, with_preferences


def verdict(outcome: Outcome, diagnostics: Sequence[Diagnostic]) -> str:
    """One line. It rests on the analysis of the new text alone."""
    after, count = outcome.after, len(outcome.done)
    did = f"Made {counted(count, 'change')}." if count else "Nothing was changed."
    if outcome.has_errors:
        return f"{did} The grammar has syntax errors, so it is not known to be LL(1)."
    if after.sets.ll1:
        return f"{did} The grammar is {'now' if count else 'already'} LL(1)."
    if settled := with_preferences(after):
        return f"{did} The grammar is {'now' if count else 'already'} {settled}."
    left = sum(diagnostic.code in CAUSES for diagnostic in after.diagnostics)
    if not left:
        return f"{did} The grammar is not LL(1), but its conflicts are silenced."
    remain = "1 conflict remains" if left == 1 else f"{left:,} conflicts remain"
    if ambiguities := sum(diagnostic.code == "ambiguous" for diagnostic in diagnostics):
        remain += f", with {counted(ambiguities, 'ambiguity')}"
    reason = "" if count else f" {_why_unchanged(outcome, diagnostics)}"
    return f"{did} The grammar is not LL(1): {remain}.{reason}"


def _why_unchanged(outcome: Outcome, diagnostics: Sequence[Diagnostic]) -> str:
    if outcome.obstacles:
        return outcome.obstacles[0]
    conflicts = [d for d in diagnostics if d.code in CAUSES or d.code == "ambiguous"]
    first = min(conflicts, key=lambda d: d.code != "ambiguous", default=None)
    if first is None or first.finding.rule is None:
        return "No rewrite lessens the conflicts."
    head = head_of(outcome.after, first.finding.rule)
    if first.finding.rule in outcome.after.preferred:
        return f"`{head}` has a preference, which rests on its shape. Remove it to allow a rewrite."
    if first.code == "ambiguous":
        return (
            f"`{head}` is ambiguous, and neither factoring nor inlining can choose "
            "which of its parse trees you mean."
        )
    return f"Neither factoring nor inlining lessens the conflict in `{head}`."


def _stale_expectations(snapshot: Snapshot) -> Iterator[str]:
    """Bison refuses a file whose `%expect` is not the number of its conflicts."""
    from grammar_ls.ide.lr import lr_result

    if not (expected := expectations(snapshot.grammar)):
        return
    lr = lr_result(snapshot, uninterrupted)
    for is_shift, (count, start, end) in expected.items():
        found = lr.shift_reduce if is_shift else lr.reduce_reduce
        if found != count or not lr.is_known:
            now = f"which have {found}" if lr.is_known else "which may have another number"
            yield (
                f"line {snapshot.lines.line_of(start) + 1}: `{snapshot.text[start:end]}` does not "
                f"count the conflicts of the new rules, {now}. Bison needs it corrected."
            )


def report(outcome: Outcome, diagnostics: Sequence[Diagnostic]) -> str:
    """`diagnostics` are those of the new text, to which the line numbers refer."""
    left = list(_stale_expectations(outcome.after)) if outcome.done else []
    for diagnostic in diagnostics:
        if diagnostic.severity in ("error", "warning"):
            line, _ = outcome.after.lines.position(diagnostic.span.start)
            message = diagnostic.message.replace("\n", "\n  ")
            left.append(f"line {line + 1}: {message} [{diagnostic.code}]")
            if remedy := advice(outcome.after, diagnostic.finding, has_preferred=outcome.prefers):
                left.append(f"  You could {remedy}")
    sections = {"Done": outcome.done, "Not rewritten": outcome.obstacles, "Left": left}
    lines = []
    for title, entries in sections.items():
        if entries:
            lines += [f"{title}:", *(indent(entry, "  ") for entry in entries)]
    return "\n".join([*lines, verdict(outcome, diagnostics)]) + "\n"

"""Words what Make LL(1) did, and what is left."""

from collections.abc import Iterator, Sequence
from textwrap import indent

from grammar_ls.grammar.lr_options import expectations
from grammar_ls.ide.assists.conflict_rewrites import conflict_count, shown_conflicts
from grammar_ls.ide.assists.make_ll1.advice import advice
from grammar_ls.ide.assists.make_ll1.moves import head_of
from grammar_ls.ide.assists.make_ll1.search import Outcome
from grammar_ls.ide.assists.tree_changes import effects_on_code
from grammar_ls.ide.checks.ambiguous import AMBIGUOUS
from grammar_ls.ide.display import counted
from grammar_ls.ide.findings import Diagnostic
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.ide.status import with_preferences

_MAX_LISTED = 20  # Entries of a section that has more than twice as many.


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
    left = conflict_count(after)
    if not left:
        return f"{did} The grammar is not LL(1), but its conflicts are silenced."
    remain = "1 conflict remains" if left == 1 else f"{left:,} conflicts remain"
    if (had := conflict_count(outcome.before)) != left:
        remain += f" of {had:,}"
    if ambiguities := sum(diagnostic.code is AMBIGUOUS for diagnostic in diagnostics):
        remain += f", with {counted(ambiguities, 'ambiguity')}"
    reason = outcome.limit if count else why_unchanged(outcome, diagnostics)
    sentences = [did, f"The grammar is not LL(1): {remain}.", reason, _why_harmless(after)]
    return " ".join(filter(None, sentences))


def _why_harmless(snapshot: Snapshot) -> str:
    """Why conflicts that are left are no warnings, if any are not."""
    conflicts, notation = shown_conflicts(snapshot), snapshot.tree.notation
    harmless = sum(not is_fault(conflict) for conflict in conflicts)
    if not harmless or notation.ordered:  # Ordered choice is the reason why nothing was changed.
        return ""
    if harmless < len(conflicts):
        hints = f"{harmless:,} of the conflicts {'is a hint' if harmless == 1 else 'are hints'}"
    else:
        hints = "The conflict is only a hint" if harmless == 1 else "The conflicts are only hints"
    if snapshot.method == "ll":
        return f"{hints}, by a setting or because a predicate decides."
    tool = f"`method={snapshot.method}`" if snapshot.settings.method else notation.format.title
    return f"{hints}: {tool} does not need an LL(1) grammar."


def is_fault(diagnostic: Diagnostic) -> bool:
    return diagnostic.severity in ("error", "warning")


def why_unchanged(outcome: Outcome, diagnostics: Sequence[Diagnostic]) -> str:
    if outcome.limit or outcome.obstacles:
        return outcome.limit or outcome.obstacles[0]
    conflicts = [d for d in diagnostics if d.code.counted_as or d.code is AMBIGUOUS]
    first = min(conflicts, key=lambda d: d.code is not AMBIGUOUS, default=None)
    if first is None or first.finding.rule is None:
        return "No rewrite lessens the conflicts."
    head = head_of(outcome.after, first.finding.rule)
    if first.finding.rule in outcome.after.decisions.preferences:
        return f"`{head}` has a preference, which rests on its shape. Remove it to allow a rewrite."
    if first.code is AMBIGUOUS:
        return (
            f"`{head}` is ambiguous, and neither factoring nor inlining can choose "
            "which of its parse trees you mean."
        )
    return f"Neither factoring nor inlining lessens the conflict in `{head}`."


def _new_expectations(outcome: Outcome) -> Iterator[str]:
    """Bison refuses a file whose `%expect` is not the number of its conflicts."""
    old = expectations(outcome.before.grammar)
    for kind, (count, start, end) in expectations(outcome.after.grammar).items():
        if count != old[kind].conflicts:
            yield f"Wrote `{outcome.after.text[start:end]}`, the new number of conflicts."


def _abridged(entries: Sequence[str]) -> Sequence[str]:
    """An entry with notes always stays: it may hold a guess for the user to check."""
    if len(entries) <= 2 * _MAX_LISTED:
        return entries
    shown = [entry for at, entry in enumerate(entries) if at < _MAX_LISTED or "\n" in entry]
    hidden = len(entries) - len(shown)
    return [*shown, f"And {hidden:,} more."] if hidden else shown


def report(outcome: Outcome, diagnostics: Sequence[Diagnostic]) -> str:
    """`diagnostics` are those of the new text, to which the line numbers refer."""
    left = []
    for diagnostic in diagnostics:
        if is_fault(diagnostic):
            line, _ = outcome.after.lines.position(diagnostic.span.start)
            message = diagnostic.message.replace("\n", "\n  ")
            left.append(f"line {line + 1}: {message} [{diagnostic.code}]")
            if remedy := advice(outcome.after, diagnostic.finding, has_preferred=outcome.prefers):
                left.append(f"  You could {remedy}")
    sections = {
        "Done": [*_abridged(outcome.done), *_new_expectations(outcome)],
        "Not rewritten": _abridged(outcome.obstacles),
        "Left": left,
        "For your code": effects_on_code(outcome.before, outcome.after) if outcome.done else [],
    }
    lines = []
    for title, entries in sections.items():
        if entries:
            lines += [f"{title}:", *(indent(entry, "  ") for entry in entries)]
    return "\n".join([*lines, verdict(outcome, diagnostics)]) + "\n"

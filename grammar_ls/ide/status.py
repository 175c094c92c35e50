"""The verdict in a few words, for a status line. It starts no search, and waits for none."""

from collections import Counter
from typing import Literal, NamedTuple

from grammar_ls.ide.diagnostics.explanations import known_diagnostics
from grammar_ls.ide.display import counted, listing
from grammar_ls.ide.findings import CONFLICT_CODES
from grammar_ls.ide.guesses import notation_name
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.syntax.comments import as_comment

Tone = Literal["good", "warning", "error", "neutral"]

# What keeps a grammar from being LL(k): the code of each finding, and its name in the singular.
# An `ambiguous` diagnostic is one of these, explained.
CAUSES = {
    "left-recursion": "left recursion",
    "common-prefix": "common prefix",
    "ll-conflict": "lookahead conflict",
    "duplicate-alternative": "duplicate alternative",
    "nullable-repetition": "nullable repetition",
}


class Status(NamedTuple):
    verdict: str
    tone: Tone
    summary: str
    notation: str
    conflicts: int  # Silenced ones too: they do not make a grammar LL(k).
    comment: tuple[str, str]  # What opens and what closes a comment in the file's style.


def status(snapshot: Snapshot) -> Status:
    causes = Counter(finding.code for finding in snapshot.findings if finding.code in CAUSES)
    opener, _, closer = as_comment(snapshot.tree, "\0").partition("\0")
    return Status(
        *(_unreadable(snapshot) or _verdict(snapshot, causes)),
        notation_name(snapshot.tree.notation),
        causes.total(),
        (opener.strip(), closer.strip()),
    )


def _unreadable(snapshot: Snapshot) -> tuple[str, Tone, str] | None:
    if snapshot.too_large:
        return "Too large", "error", f"This file is not analysed: {snapshot.too_large}."
    if snapshot.unsupported:
        return "Not supported", "neutral", snapshot.unsupported
    if not snapshot.grammar.rules:
        return "No rules", "neutral", "Write a rule, such as `S ::= a S b | ε`."
    errors = [found for found in snapshot.diagnostics if found.code == "syntax-error"]
    if errors and snapshot.broken_rules:
        line = snapshot.lines.line_of(errors[0].span.start) + 1
        return counted(len(errors), "syntax error"), "error", f"Line {line}: {errors[0].message}"
    return None


def _verdict(snapshot: Snapshot, causes: Counter[str]) -> tuple[str, Tone, str]:
    k, total = snapshot.settings.k, causes.total()
    if snapshot.sets.ll1:
        return "LL(1)", "good", "One token of lookahead makes every choice."
    if verdict := with_preferences(snapshot):
        return verdict, "good", "Where lookahead does not choose, a `prefer` comment does."
    if not total and (k == 1 or snapshot.sets.left_recursive):
        return f"Not LL({k})", "warning", "Its conflicts are in rules that have other faults."
    if not total:
        return f"LL({k})", "good", f"{k} tokens of lookahead make every choice; one does not."
    # At k above 1, a finding that the search could not settle is left without a decision.
    unsettled = sum(
        finding.code in ("ll-conflict", "common-prefix") and not finding.conflict
        for finding in (snapshot.findings if k > 1 else ())
    )
    if unsettled == total:
        summary = f"The search ran out of budget on {counted(total, 'choice')}."
        return f"LL({k}) unknown", "neutral", summary

    kinds = listing([counted(causes[code], CAUSES[code]) for code in CAUSES if causes[code]])
    if ambiguities := sum(found.code == "ambiguous" for found in known_diagnostics(snapshot)):
        kinds += f", with {counted(ambiguities, 'ambiguity')}"
    shown = [found.severity for found in snapshot.diagnostics if found.code in CAUSES]
    summary = f"Not LL({k}): {kinds}."
    if snapshot.tree.notation.ordered:
        summary += " With ordered choice, it need not be."
    elif len(shown) < total:
        summary += f" {total - len(shown):,} silenced."
    tone: Tone = "warning" if {"warning", "error"}.intersection(shown) else "neutral"
    return counted(total, "conflict"), tone, summary


def with_preferences(snapshot: Snapshot) -> str | None:
    """`LL(1) with 2 preferences`, if they settle every conflict."""
    causes = [finding for finding in snapshot.findings if finding.code in CAUSES]
    is_settled = all(f.code in CONFLICT_CODES and f.rule in snapshot.preferred for f in causes)
    if not (causes and is_settled) or snapshot.sets.left_recursive:
        return None
    kinds = Counter(snapshot.preferred[rule] for rule in {f.rule or "" for f in causes})
    parts = [counted(kinds["first"], "preference")] * bool(kinds["first"])
    parts += [f"backtracking in {counted(kinds['longest'], 'rule')}"] * bool(kinds["longest"])
    return f"LL({snapshot.settings.k}) with {listing(parts)}"

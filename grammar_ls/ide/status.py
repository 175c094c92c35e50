"""The verdict in a few words, for a status line. It starts no search, and waits for none."""

from collections import Counter
from typing import Literal, NamedTuple

from grammar_ls.ide.checks.ambiguous import AMBIGUOUS
from grammar_ls.ide.checks.codes import CODES
from grammar_ls.ide.checks.decisions import COMMON_PREFIX, DUPLICATE_ALTERNATIVE, LL_CONFLICT
from grammar_ls.ide.checks.lr_conflicts import LR_CONFLICT
from grammar_ls.ide.checks.syntax_errors import SYNTAX_ERROR
from grammar_ls.ide.diagnostics.explanations import (
    is_fully_known,
    known_diagnostics,
    known_lr,
    unambiguous_as,
)
from grammar_ls.ide.display import counted, listing
from grammar_ls.ide.findings import LR_METHODS, Code
from grammar_ls.ide.guesses import notation_name
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.syntax.comments import as_comment

Tone = Literal["good", "warning", "error", "neutral"]


class Status(NamedTuple):
    verdict: str
    tone: Tone
    summary: str
    notation: str
    conflicts: int  # Silenced ones too: they do not make a grammar LL(k).
    comment: tuple[str, str]  # What opens and what closes a comment in the file's style.
    method: str


def status(snapshot: Snapshot) -> Status:
    causes = Counter(finding.code for finding in snapshot.findings if finding.code.counted_as)
    opener, _, closer = as_comment(snapshot.tree, "\0").partition("\0")
    return Status(
        *(_unreadable(snapshot) or _verdict(snapshot, causes)),
        notation_name(snapshot.tree.notation),
        causes.total(),
        (opener.strip(), closer.strip()),
        snapshot.method,
    )


def _unreadable(snapshot: Snapshot) -> tuple[str, Tone, str] | None:
    if snapshot.too_large:
        return "Too large", "error", f"This file is not analysed: {snapshot.too_large}."
    if snapshot.unsupported:
        return "Not supported", "neutral", snapshot.unsupported
    if not snapshot.grammar.rules:
        return "No rules", "neutral", "Write a rule, such as `S ::= a S b | ε`."
    errors = [found for found in snapshot.diagnostics if found.code is SYNTAX_ERROR]
    if errors and snapshot.broken_rules:
        line = snapshot.lines.line_of(errors[0].span.start) + 1
        return counted(len(errors), "syntax error"), "error", f"Line {line}: {errors[0].message}"
    return None


def _verdict(snapshot: Snapshot, causes: Counter[Code]) -> tuple[str, Tone, str]:
    if snapshot.method in LR_METHODS:
        return _lr_verdict(snapshot)
    if snapshot.settings.method == "any":
        return _ambiguity_verdict(snapshot)
    verdict, tone, summary = _ll_verdict(snapshot, causes)
    if tone != "good" and (proof := unambiguous_as(snapshot)):
        summary += f" It is {proof}, and so unambiguous."
    return verdict, tone, summary


def _lr_verdict(snapshot: Snapshot) -> tuple[str, Tone, str]:
    title, lr = LR_METHODS[snapshot.method], known_lr(snapshot)
    if lr is None:
        return f"{title}?", "neutral", f"The {title} table is being built."
    if not lr.is_known:
        return f"{title} unknown", "neutral", f"The {title} table is too large to build."
    counts = {"shift/reduce": lr.shift_reduce, "reduce/reduce": lr.reduce_reduce}
    kinds = [counted(count, f"{kind} conflict") for kind, count in counts.items() if count]
    proof = unambiguous_as(snapshot)
    also = f" It is {proof}, and so unambiguous." if proof else ""
    shown = sum(found.code is LR_CONFLICT for found in known_diagnostics(snapshot))
    if shown:
        summary = f"Not {title}: {listing(kinds)}." if kinds else "`%expect` is too high."
        return counted(shown, f"{title} conflict"), "warning", summary + also
    if kinds and _duplicates(snapshot):
        return f"Not {title}", "warning", f"Not {title}: an alternative is written twice."
    if kinds:
        summary = f"The {title} table has {listing(kinds)}, expected or silenced."
        return f"{title} with known conflicts", "neutral", summary + also
    if lr.needs_precedence:
        return f"{title} with precedence", "good", "Precedence settles every conflict."
    return title, "good", f"The {title} table has no conflict, so the grammar is unambiguous."


def _ambiguity_verdict(snapshot: Snapshot) -> tuple[str, Tone, str]:
    found = sum(diagnostic.code.is_ambiguity for diagnostic in known_diagnostics(snapshot))
    if found := found + _duplicates(snapshot):
        return counted(found, "ambiguity"), "warning", "Some sentences have two parse trees."
    if proof := "LL(1)" if snapshot.sets.ll1 else unambiguous_as(snapshot):
        return "Unambiguous", "good", f"The grammar is {proof}, so no sentence has two parse trees."
    if not is_fully_known(snapshot):
        return "Ambiguous?", "neutral", "The search for ambiguities is under way."
    summary = "No ambiguity is reported, but the search is bounded and proves nothing."
    return "No ambiguity found", "neutral", summary


def _duplicates(snapshot: Snapshot) -> int:
    """Each is an ambiguity that is not reported as one. A restated rule is only a hint."""
    return sum(
        found.code is DUPLICATE_ALTERNATIVE and found.severity != "hint"
        for found in snapshot.diagnostics
    )


def _ll_verdict(snapshot: Snapshot, causes: Counter[Code]) -> tuple[str, Tone, str]:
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
        finding.code in (LL_CONFLICT, COMMON_PREFIX) and not finding.conflict
        for finding in (snapshot.findings if k > 1 else ())
    )
    if unsettled == total:
        summary = f"The search ran out of budget on {counted(total, 'choice')}."
        return f"LL({k}) unknown", "neutral", summary

    kinds = listing(
        [counted(causes[code], code.counted_as) for code in CODES.values() if causes[code]]
    )
    if ambiguities := sum(found.code is AMBIGUOUS for found in known_diagnostics(snapshot)):
        kinds += f", with {counted(ambiguities, 'ambiguity')}"
    shown = [found.severity for found in snapshot.diagnostics if found.code.counted_as]
    summary = f"Not LL({k}): {kinds}."
    if snapshot.tree.notation.ordered:
        summary += " With ordered choice, it need not be."
    elif not snapshot.tree.notation.tool.needs_lookahead and snapshot.method != "ll":
        summary += f" For {snapshot.tree.notation.format.title}, it need not be."
    elif len(shown) < total:
        summary += f" {total - len(shown):,} silenced."
    tone: Tone = "warning" if {"warning", "error"}.intersection(shown) else "neutral"
    return counted(total, "conflict"), tone, summary


def with_preferences(snapshot: Snapshot) -> str | None:
    """`LL(1) with 2 preferences`, if they settle every conflict."""
    causes = [finding for finding in snapshot.findings if finding.code.counted_as]
    is_settled = all(
        f.code.yields_to_preference and f.rule in snapshot.decisions.preferences for f in causes
    )
    if not (causes and is_settled) or snapshot.sets.left_recursive:
        return None
    kinds = Counter(snapshot.decisions.preferences[rule] for rule in {f.rule or "" for f in causes})
    parts = [counted(kinds["first"], "preference")] * bool(kinds["first"])
    parts += [f"backtracking in {counted(kinds['longest'], 'rule')}"] * bool(kinds["longest"])
    return f"LL({snapshot.settings.k}) with {listing(parts)}"

"""The words for what the searches have found out about a conflict."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from grammar_ls.analysis.budget import TRIED_K
from grammar_ls.ide.checks.ambiguous import AMBIGUOUS, ambiguous
from grammar_ls.ide.checks.decisions import LL_CONFLICT
from grammar_ls.ide.checks.evidence import example_lines
from grammar_ls.ide.checks.recursion import LEFT_RECURSION
from grammar_ls.ide.findings import Conflict, Finding
from grammar_ls.ide.search_results import Explanation
from grammar_ls.ide.snapshot import Snapshot


def most_k(snapshot: Snapshot) -> int:
    """How much lookahead is tried: always more than is in use."""
    return max(TRIED_K, snapshot.settings.k + 1)


def explained(
    snapshot: Snapshot, finding: Finding, answers: Mapping[Conflict, Explanation], proof: str | None
) -> Iterator[Finding]:
    hidden = snapshot.settings.severities.get(AMBIGUOUS) == "off"
    for conflict, answer in answers.items():
        shifts = snapshot.decisions.shifts.get(conflict.head, ())
        if answer.ambiguity and not (hidden or frozenset(answer.ambiguity.alternatives) in shifts):
            yield ambiguous(snapshot.grammar, finding, conflict, answer.ambiguity, answer.trees)
            # Left recursion and a common prefix are faults of their own, with their own fixes.
            if finding.code is LL_CONFLICT:
                return
    if finding.code is LEFT_RECURSION:
        yield finding
        return
    (answer,) = answers.values()
    lines = [finding.message, _lookahead_advice(answer, most_k(snapshot))]
    example: dict[str, list[str | None]] | None = None
    assert finding.conflict
    if found := answer.example:
        lines[2:] = example_lines(snapshot.grammar, finding.conflict.head, found)
        example = {"prefix": [*found.prefix], "lookahead": [*found.lookahead]}
    if proof and snapshot.sets.cfg.links.reachable[finding.conflict.head]:
        lines.append(f"This is no ambiguity: the grammar is {proof}.")
    least_k = answer.least_k if isinstance(answer.least_k, int) else None
    yield replace(finding, message="\n".join(lines), example=example, least_k=least_k)


def _lookahead_advice(answer: Explanation, max_k: int) -> str:
    if isinstance(answer.least_k, int):
        return f"{answer.least_k} tokens of lookahead resolve this."
    if answer.least_k is None or answer.ambiguity:
        advice = f"More lookahead does not help: no k up to {max_k} resolves this."
        return f"{advice} Left factoring does." if answer.factoring_helps else advice
    return "Whether more lookahead resolves this is unknown: the search ran out of budget."

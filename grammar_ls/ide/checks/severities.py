"""Which findings are shown and how severely, by the method, the settings and the comments."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from grammar_ls.grammar.tokens.stock import stock_token
from grammar_ls.ide.checks.causes import merged_by_cause
from grammar_ls.ide.config.settings import Settings
from grammar_ls.ide.findings import (
    AMBIGUITY_CODES,
    CONFLICT_CODES,
    DEFAULT_SEVERITIES,
    LL_CODES,
    Diagnostic,
    Finding,
    Severity,
)
from grammar_ls.syntax.tree import Tree

# Findings that rest on the meaning of a rule, which a syntax error leaves in doubt.
_SPOILED_BY_ERRORS = LL_CODES | {
    "unproductive",
    "duplicate-alternative",
    "undefined-symbol",
    "unreachable",
    "empty-token",
    "shadowed-token",
    "dead-alternative",
    "lr-conflict",
}


class Silenced(NamedTuple):
    """What holds findings back, by the names of rules."""

    ignored: Mapping[str, Collection[str]]  # The codes of `ignore=` comments.
    preferred: Collection[str]
    broken: Collection[str]

    def covers(self, finding: Finding) -> bool:
        code, rule = finding.code, finding.rule
        ignored = self.ignored.get(rule or "", ())
        return (
            code in ignored
            # An ambiguity is a conflict, explained: to accept one is to accept the other.
            or (code == "ambiguous" and "ll-conflict" in ignored)
            or (code in CONFLICT_CODES and rule in self.preferred)
            or (rule in self.broken and code in _SPOILED_BY_ERRORS)
        )


def placed(
    findings: Iterable[Finding], tree: Tree, settings: Settings, method: str, silenced: Silenced
) -> list[Diagnostic]:
    """The diagnostics that are shown, in source order."""
    overrides = {**_severities_for_method(tree, settings, method), **settings.severities}
    diagnostics = []
    for finding in findings:
        code, block = finding.code, finding.place.block
        if block and tree.source_of(block):  # It is for the other file to report.
            continue
        severity = overrides.get(code) or finding.severity or _usual_severity(finding, settings)
        if severity != "off" and not silenced.covers(finding):
            diagnostics.append(Diagnostic(finding.place.span(tree), severity, finding))
    if tree.linked.blocks:  # The instances of a template may all say the same.
        diagnostics = list({(d.span, d.code, d.message): d for d in diagnostics}.values())
    diagnostics = merged_by_cause(diagnostics)
    diagnostics.sort(key=lambda found: (found.span, found.finding.code, found.finding.message))
    return diagnostics


def _usual_severity(finding: Finding, settings: Settings) -> Severity:
    """A specification has no lexer to supply a name, unless it is a well-known token's."""
    if settings.method == "any" and finding.code == "undefined-symbol":
        assert finding.cause
        if not stock_token(finding.cause.name):
            return "warning"
    return DEFAULT_SEVERITIES[finding.code]


def _severities_for_method(tree: Tree, settings: Settings, method: str) -> dict[str, Severity]:
    """Findings that do not matter to the method are hints."""
    if settings.method == "ll":  # Whatever the format's own tool allows.
        return {"left-recursion": DEFAULT_SEVERITIES["left-recursion"]}
    if method == "ll":
        return {}
    # Where `any` is only a format's default, its tool has rules of its own for an ambiguity.
    matters = AMBIGUITY_CODES if settings.method == "any" else frozenset()
    return dict.fromkeys(LL_CODES - matters - tree.notation.tool.refused, "hint")

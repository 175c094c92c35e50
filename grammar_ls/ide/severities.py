"""Which findings are shown and how severely, by the method, the settings and the comments."""

from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from grammar_ls.grammar.tokens.stock import stock_token
from grammar_ls.ide.checks.ambiguous import AMBIGUOUS
from grammar_ls.ide.checks.causes import merged_by_cause
from grammar_ls.ide.checks.codes import CODES
from grammar_ls.ide.checks.decisions import LL_CONFLICT
from grammar_ls.ide.checks.recursion import LEFT_RECURSION, NULLABLE_REPETITION
from grammar_ls.ide.checks.undefined import UNDEFINED_SYMBOL
from grammar_ls.ide.config.settings import Settings
from grammar_ls.ide.findings import Code, Diagnostic, Finding, Severity
from grammar_ls.syntax.format import Tool
from grammar_ls.syntax.tree import Tree


class Silenced(NamedTuple):
    """What holds findings back, by the names of rules."""

    ignored: Mapping[str, Collection[Code]]  # The codes of `ignore=` comments.
    preferred: Collection[str]
    broken: Collection[str]

    def covers(self, finding: Finding) -> bool:
        code, rule = finding.code, finding.rule
        ignored = self.ignored.get(rule or "", ())
        return (
            code in ignored
            # An ambiguity is a conflict, explained: to accept one is to accept the other.
            or (code is AMBIGUOUS and LL_CONFLICT in ignored)
            or (code.yields_to_preference and rule in self.preferred)
            or (code.needs_intact_rule and rule in self.broken)
        )


def placed(
    findings: Iterable[Finding], tree: Tree, settings: Settings, method: str, silenced: Silenced
) -> list[Diagnostic]:
    """The diagnostics that are shown, in source order."""
    overrides = {
        **_severities_for_method(tree.notation.tool, settings, method),
        **settings.severities,
    }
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
    diagnostics.sort(key=lambda found: (found.span, found.code.name, found.message))
    return diagnostics


def _usual_severity(finding: Finding, settings: Settings) -> Severity:
    """A specification has no lexer to supply a name, unless it is a well-known token's."""
    if settings.method == "any" and finding.code is UNDEFINED_SYMBOL:
        assert finding.cause
        if not stock_token(finding.cause.name):
            return "warning"
    return finding.code.severity


def _severities_for_method(tool: Tool, settings: Settings, method: str) -> dict[Code, Severity]:
    """Findings that do not matter to the method are hints."""
    if settings.method == "ll":  # Whatever the format's own tool allows.
        return {LEFT_RECURSION: LEFT_RECURSION.severity}
    if method == "ll":
        return {}
    # Where `any` is only a format's default, its tool has rules of its own for an ambiguity.
    keeps_ambiguities = settings.method == "any"
    refused = {
        LEFT_RECURSION: tool.refuses_left_recursion,
        NULLABLE_REPETITION: tool.refuses_nullable_repetition,
    }
    return {
        code: "hint"
        for code in CODES.values()
        if code.is_about_ll
        and not (code.is_ambiguity and keeps_ambiguities)
        and not refused.get(code)
    }

"""The findings that are quick enough for each keystroke, and how findings become diagnostics."""

from collections.abc import Iterable, Iterator

from grammar_ls.ide.checks import bad_settings, limits
from grammar_ls.ide.checks.conflicts_at_k import at_depth
from grammar_ls.ide.checks.method import check_method
from grammar_ls.ide.checks.notation import skipped_fence
from grammar_ls.ide.checks.review import Review, check_reading
from grammar_ls.ide.findings import Diagnostic, Finding
from grammar_ls.ide.model import Model
from grammar_ls.ide.search_results import Groups
from grammar_ls.ide.severities import Silenced, placed


def fast_findings(model: Model, review: Review, groups: Groups | None) -> list[Finding]:
    """In no order, and before any is silenced. `groups` are the conflicts at a k above 1."""
    if model.too_large:
        return [limits.too_large(model.too_large)]
    if model.unsupported:
        return [limits.unsupported(model.unsupported, model.text)]
    findings = [*_reading_findings(model), *review.findings]
    if not (model.settings.method or model.sets.ll1):
        findings += check_method(model.grammar)
    return list(at_depth(findings, model.settings.k, groups)) if groups else findings


def reading_diagnostics(model: Model) -> list[Diagnostic]:
    """Those that say the file may not have been read as its author meant."""
    return diagnostics_of(model, _reading_findings(model))


def diagnostics_of(model: Model, findings: Iterable[Finding]) -> list[Diagnostic]:
    """Applies the settings and `ignore=` comments to findings, and puts them in source order."""
    silenced = Silenced(model.ignores.codes, model.decisions.preferences, model.broken_rules)
    return placed(findings, model.tree, model.settings, model.method, silenced)


def _reading_findings(model: Model) -> Iterator[Finding]:
    yield from check_reading(model.grammar)
    yield from map(skipped_fence, model.source.skipped_fences)
    yield from model.source.bad_settings
    yield from model.ignores.mistakes
    yield from bad_settings.unknown_starts(model.grammar, model.settings.start, model.directives)
    yield from bad_settings.bad_token_names(model.grammar, model.directives)

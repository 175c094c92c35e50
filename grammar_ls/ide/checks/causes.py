"""One cause, one diagnostic. This comes after silencing, which works rule by rule."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from grammar_ls.ide.checks.undefined import UNDEFINED_SYMBOL
from grammar_ls.ide.findings import Diagnostic, Related

_MAX_RELATED = 100


def merged_by_cause(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """The first use of an undefined name stands for all that comes from it."""
    merged: list[Diagnostic] = []
    groups: dict[str, list[Diagnostic]] = defaultdict(list)
    for diagnostic in diagnostics:
        cause = diagnostic.finding.cause
        (groups[cause.name] if cause else merged).append(diagnostic)
    for group in groups.values():
        group.sort(key=lambda found: (found.code is not UNDEFINED_SYMBOL, found.span))
        merged += [_merged(group)] if group[0].code is UNDEFINED_SYMBOL else group
    return merged


def _merged(group: list[Diagnostic]) -> Diagnostic:
    if len(group) == 1:
        return group[0]
    first, *others = (diagnostic.finding for diagnostic in group)
    related = (Related(f.place, f.cause.note) for f in others[:_MAX_RELATED] if f.cause)
    message, fixes = first.message, first.fixes
    if (uses := 1 + sum(other.code == first.code for other in others)) > 1:
        message += f" It is used {uses:,} times."
        if fixes:
            every = tuple(
                each for f in (first, *others) for x in f.fixes for each in x.replacements
            )
            fixes = (fixes[0]._replace(replacements=every),)
    finding = replace(first, message=message, related=tuple(related), fixes=fixes)
    return group[0]._replace(finding=finding)

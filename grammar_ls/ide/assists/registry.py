"""Which assists are tried at a diagnostic and at the cursor, the most useful first."""

from collections.abc import Iterator

from grammar_ls.ide.assists import (
    create_rule,
    duplicates,
    expand_ebnf,
    extract,
    hidden_prefix,
    inline,
    left_factor,
    left_recursion,
    merge_heads,
    nonempty,
    optional_end,
    precedence,
    unproductive,
    unreachable,
)
from grammar_ls.ide.assists.assist import Assist, Target
from grammar_ls.ide.checks.ambiguous import AMBIGUOUS
from grammar_ls.ide.checks.decisions import COMMON_PREFIX, DUPLICATE_ALTERNATIVE, LL_CONFLICT
from grammar_ls.ide.checks.lr_conflicts import LR_CONFLICT
from grammar_ls.ide.checks.recursion import LEFT_RECURSION, NULLABLE_REPETITION
from grammar_ls.ide.checks.undefined import UNDEFINED_SYMBOL
from grammar_ls.ide.checks.useless import UNPRODUCTIVE, UNREACHABLE
from grammar_ls.ide.findings import Diagnostic
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.text.edits import Span

_FOR_CONFLICT = (nonempty, hidden_prefix, optional_end)
_FOR_CODE = {
    LEFT_RECURSION: (precedence, left_recursion),
    COMMON_PREFIX: (left_factor, hidden_prefix),
    LL_CONFLICT: _FOR_CONFLICT,
    AMBIGUOUS: _FOR_CONFLICT,
    LR_CONFLICT: (precedence,),
    NULLABLE_REPETITION: (nonempty,),
    DUPLICATE_ALTERNATIVE: (duplicates,),
    UNPRODUCTIVE: (unproductive,),
    UNREACHABLE: (unreachable,),
    UNDEFINED_SYMBOL: (create_rule,),
}
_FOR_FAULTS = (
    precedence,
    left_recursion,
    left_factor,
    hidden_prefix,
    duplicates,
    nonempty,
    unproductive,
)
_AT_CURSOR = (extract, *_FOR_FAULTS, unreachable, inline, create_rule, merge_heads, expand_ebnf)
_IN_TOKENS = (unreachable, create_rule, merge_heads, expand_ebnf)


def assists_for(snapshot: Snapshot, diagnostic: Diagnostic) -> Iterator[Assist]:
    finding, files = diagnostic.finding, _FOR_CODE.get(diagnostic.code, ())
    if finding.rule is not None and finding.rule in snapshot.grammar.rules:
        target = Target(snapshot, finding.rule, diagnostic.span, finding)
        if files is _FOR_CONFLICT:
            yield from precedence.assists(target)
        # The left recursion of a rule has to go before its other conflicts can.
        if files is not _FOR_CONFLICT or (finding.conflict and not target.is_recursive):
            yield from (assist for file in files for assist in file.assists(target))


def assists_at(snapshot: Snapshot, span: Span) -> Iterator[Assist]:
    if definition := snapshot.tree.definition_at(span.start):
        target = Target(snapshot, definition.rule.head.name, span, None)
        files = _IN_TOKENS if target.rule in snapshot.grammar.tokens.roles else _AT_CURSOR
        yield from (a for file in files for a in file.assists(target))

"""The parse table, a rule at a time: LL(1), or the full LL(k) table when `k` is set and it fits."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from grammar_ls.ide.display import shortened, show_terminal
from grammar_ls.ide.lookahead_sets import LocalTable, LookaheadSets, show_word
from grammar_ls.ide.productions import Decision
from grammar_ls.reports.panel.context import Data, PanelContext, TokenLists

_MAX_COLUMNS = 40
_MAX_ROWS = 60  # Of one rule.
_MAX_PRODUCTIONS = 400  # Of one row.
# The LL(k) table is built whole, after each edit, so it has far less room than in `analyze`.
_MAX_NONTERMINALS = 400
_STEPS = 300_000

_Row = tuple[Decision, LocalTable | None]
_LocalTables = Mapping[int, Sequence[LocalTable]]  # By nonterminal.


def table_outline(context: PanelContext) -> Data:
    k, tables = context.snapshot.settings.k, _local_tables(context)
    if tables is None:
        terminals = context.productions.columns[: _MAX_COLUMNS + 1]
        columns = [show_terminal(context.cfg, terminal) for terminal in terminals]
        note = "LL(1) table: the production to take on each next token. $ is the end of input."
        if k > 1 and not context.sets.ll1:
            note = f"The LL({k}) table is too large to show. {note}"
    else:
        words = {word for found in tables.values() for table in found for word in table.cells}
        columns = [show_word(word, k) for word in sorted(words, key=lambda w: (not w, w))]
        note = f"LL({k}) table: a rule has a row for each set of what can follow it in one place."
    return {"columns": columns if len(columns) <= _MAX_COLUMNS else None, "tableNote": note}


def table_rows(context: PanelContext, rule: int, tokens: TokenLists) -> Data:
    rows = list(_rows(context, rule))
    shown = [_row(context, row, tokens) for row in rows[:_MAX_ROWS]]
    return {"rows": shown, "more": len(rows) - len(shown)}


def _local_tables(context: PanelContext) -> _LocalTables | None:
    k, known = context.snapshot.settings.k, context.snapshot.results.local_tables
    if (
        k == 1
        or context.sets.ll1
        or context.productions.preferred
        or len(context.cfg.nonterminals) > _MAX_NONTERMINALS
    ):
        return None
    if k not in known:
        tables = LookaheadSets(context.sets, k, context.checkpoint, steps=_STEPS).local_tables()
        grouped = defaultdict(list)
        for table in tables or ():
            grouped[table.nonterminal].append(table)
        known[k] = dict(grouped) or None
    return known[k]


def _rows(context: PanelContext, rule: int) -> Iterator[_Row]:
    tables = _local_tables(context)
    for decision in context.productions.of_rule(rule):
        if tables is None:
            yield decision, None
        else:
            unused = [LocalTable(decision.nonterminal, [], {})]
            yield from ((decision, local) for local in tables.get(decision.nonterminal, unused))


def _row(context: PanelContext, row: _Row, tokens: TokenLists) -> Data:
    decision, local = row
    k = context.snapshot.settings.k
    notes = [f"in {decision.owner}"] * decision.is_operator
    notes += ["by preference"] * (decision.nonterminal in context.productions.preferred)
    cells: Iterable[tuple[str, list[int]]]
    if local is None:
        filled = context.productions.row(decision.nonterminal)
        cells = ((cell.label, [p.alternative for p in cell.productions]) for cell in filled)
    else:
        cells = ((show_word(w, k), [c.alternative for c in cs]) for w, cs in local.cells.items())
        follow = shortened(", ".join(show_word(word, k) for word in local.follow[:20]), 32)
        notes.append(f"before {follow}" if local.follow else "not reached")
    lookaheads = defaultdict(list)
    for label, alternatives in cells:
        lookaheads[tuple(alternatives)].append(label)
    # A conflict needs two of its productions in view, or it would look like a plain choice.
    kept = sorted((group for group in lookaheads if group[:2][-1] < _MAX_PRODUCTIONS), key=_order)
    shown = decision.productions[:_MAX_PRODUCTIONS]
    return {
        "label": decision.label,
        "note": ", ".join(notes),
        "at": context.at(decision.span),
        "productions": [
            {
                "label": p.label,
                "text": shortened(p.body, 200) + f" ({p.note})" * bool(p.note),
                "at": context.at(p.span),
            }
            for p in shown
        ],
        "choices": [
            {"productions": group[:_MAX_PRODUCTIONS], "tokens": tokens.of_labels(lookaheads[group])}
            for group in kept
        ],
        "more": len(decision.productions) - len(shown),
    }


def _order(group: tuple[int, ...]) -> tuple[bool, tuple[int, ...]]:
    """Conflicts come first."""
    return len(group) == 1, group

"""The parse table, a rule at a time: LL(1), or the full LL(k) table when `k` is set and it fits."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from grammar_ls.export.view.picture import Data, Picture, TokenLists
from grammar_ls.ide.display import shortened, show_terminal
from grammar_ls.ide.tables.lookahead_sets import LocalTable, LookaheadSets, show_word
from grammar_ls.ide.tables.productions import Decision

_MAX_COLUMNS = 40
_MAX_ROWS = 60  # Of one rule.
_MAX_PRODUCTIONS = 400  # Of one row.
# The LL(k) table is built whole, after each edit, so it has far less room than in `analyze`.
_MAX_NONTERMINALS = 400
_STEPS = 300_000

_LocalTables = Mapping[int, Sequence[LocalTable]]  # By nonterminal.


class _Row(NamedTuple):
    decision: Decision
    local: LocalTable | None


def table_outline(picture: Picture) -> Data:
    k, tables = picture.snapshot.settings.k, _local_tables(picture)
    if tables is None:
        terminals = picture.productions.columns[: _MAX_COLUMNS + 1]
        columns = [show_terminal(picture.cfg, terminal) for terminal in terminals]
        note = "LL(1) table: the production to take on each next token. $ is the end of input."
        if k > 1 and not picture.sets.ll1:
            note = f"The LL({k}) table is too large to show. {note}"
    else:
        words = {word for found in tables.values() for table in found for word in table.cells}
        columns = [show_word(word, k) for word in sorted(words, key=lambda w: (not w, w))]
        note = f"LL({k}) table: a rule has a row for each set of what can follow it in one place."
    return {"columns": columns if len(columns) <= _MAX_COLUMNS else None, "tableNote": note}


def table_rows(picture: Picture, rule: int, tokens: TokenLists) -> Data:
    rows = list(_rows(picture, rule))
    shown = [_row(picture, row, tokens) for row in rows[:_MAX_ROWS]]
    return {"rows": shown, "more": len(rows) - len(shown)}


def _local_tables(picture: Picture) -> _LocalTables | None:
    k, answers = picture.snapshot.settings.k, picture.snapshot.answers
    if k == 1 or picture.sets.ll1 or len(picture.cfg.nonterminals) > _MAX_NONTERMINALS:
        return None
    key = "the panel's tables", k
    if key not in answers:
        answers[key] = _build_local_tables(picture, k)
    tables: _LocalTables | None = answers[key]
    return tables


def _build_local_tables(picture: Picture, k: int) -> _LocalTables | None:
    tables = LookaheadSets(picture.sets, k, picture.checkpoint, steps=_STEPS).local_tables()
    grouped = defaultdict(list)
    for table in tables or ():
        grouped[table.nonterminal].append(table)
    return dict(grouped) or None


def _rows(picture: Picture, rule: int) -> Iterator[_Row]:
    tables = _local_tables(picture)
    for decision in picture.productions.of_rule(rule):
        if tables is None:
            yield _Row(decision, None)
        else:
            unused = [LocalTable(decision.nonterminal, [], {})]
            yield from (_Row(decision, local) for local in tables.get(decision.nonterminal, unused))


def _row(picture: Picture, row: _Row, tokens: TokenLists) -> Data:
    decision, local = row
    k = picture.snapshot.settings.k
    notes = [f"in {decision.owner}"] * decision.is_operator
    cells: Iterable[tuple[str, list[int]]]
    if local is None:
        filled = picture.productions.row(decision.nonterminal)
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
        "at": picture.at(decision.span),
        "productions": [
            {
                "label": p.label,
                "text": shortened(p.body, 200) + f" ({p.note})" * bool(p.note),
                "at": picture.at(p.span),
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

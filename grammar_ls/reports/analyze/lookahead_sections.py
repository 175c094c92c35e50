"""The sections of `analyze` for k above 1: sets of strings, T(A, L) and the two parse tables."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from grammar_ls.analysis.ll.ktables import TableEntry
from grammar_ls.ide.display import show_members
from grammar_ls.ide.lookahead_sets import LocalTable, Word, show_word
from grammar_ls.ide.markup import Code, Line
from grammar_ls.ide.productions import Production
from grammar_ls.lazy import cached_property
from grammar_ls.reports.analyze.overview import Overview
from grammar_ls.reports.sheets import Grid, Sheet, Table

_MAX_RIVALS = 8  # In one cell.


def entry_of(productions: Sequence[Production]) -> str:
    """A cell of a parse table: `3`, or `3,4!` for a conflict."""
    if len(productions) == 1:
        return productions[0].label
    labels = [production.label for production in productions[:_MAX_RIVALS]]
    if len(productions) > _MAX_RIVALS:
        labels.append(f"… {len(productions) - _MAX_RIVALS} more")
    return ",".join(labels) + "!"


def table_notes(has_conflict: bool) -> list[Line]:
    marks = (" ", Code("!"), " marks a conflict.") if has_conflict else ()
    return [("An entry is the number of the production to apply.", *marks)]


def _unknown(title: str) -> Table:
    return Table(title, [("This is unknown: listing the lookaheads ran out of budget.",)])


class LookaheadSheets:
    def __init__(self, overview: Overview, limit: int | None) -> None:
        self._overview, self._limit, self._k = overview, limit, overview.k
        self._productions = overview.productions

    def _set(self, words: Sequence[Word] | None, *, whole: bool = False) -> str:
        """In FIRST_k a short string is a `whole` derivation. Elsewhere the input ends there."""
        if words is None:
            return "unknown"
        shown = [show_word(word, 0 if whole else self._k) for word in words[: self._limit]]
        return show_members(shown, total=len(words))

    def sets(self) -> Table:
        deep, k = self._overview.deep, self._k
        rows = [
            (
                self._productions.symbol(rule),
                self._set(deep.first(rule), whole=True),
                self._set(deep.follow(rule)),
            )
            for rule in self._overview.rules
        ]
        notes: list[Line] = []
        if any("unknown" in row[1:] for row in rows):
            advice = (Code("--rule"), " spends the budget on the rules that you choose.")
            notes.append(("A set is unknown where listing it ran out of budget. ", *advice))
        return Table(
            f"FIRST_{k} and FOLLOW_{k}", notes, ("Rule", f"FIRST_{k}", f"FOLLOW_{k}"), rows
        )

    @cached_property
    def _predicts(self) -> dict[int, list[list[Word]] | None]:
        heads = (decision.nonterminal for decision in self._overview.decisions)
        return {head: self._overview.deep.predict(head) for head in heads}

    def predict(self) -> Table:
        title = f"PREDICT_{self._k}"
        if not any(self._predicts.values()):
            return _unknown(title)
        rows = []
        for production in self._overview.numbered:
            predicts = self._predicts[production.nonterminal]
            shown = self._set(predicts[production.alternative] if predicts else None)
            rows.append((production.label, production.text, shown))
        note = (f"FIRST_{self._k} of the production followed by FOLLOW_{self._k} of its rule.",)
        return Table(title, [note], ("No.", "Production", title), rows, keys=2)

    def strong_table(self) -> Sheet:
        title = f"Strong LL({self._k}) table"
        rows = []
        for decision in self._overview.decisions:
            predicts = self._predicts[decision.nonterminal]
            if predicts is None:
                return _unknown(title)
            cells = defaultdict(list)
            for production, words in zip(decision.productions, predicts, strict=True):
                for word in words:
                    cells[word].append(production)
            rows.append((decision.title, cells))
        return self._grid(title, "Rule", rows)

    @cached_property
    def _tables(self) -> list[tuple[int, LocalTable]] | None:
        tables, rules = self._overview.deep.local_tables(), set(self._overview.rules)
        if tables is None:
            return None
        owners = self._overview.cfg.owners
        return [(i, table) for i, table in enumerate(tables) if owners[table.nonterminal] in rules]

    def local_tables(self) -> Table:
        title = "Tables T(A, L)"
        if self._tables is None:
            return _unknown(title)
        rows = []
        for index, table in self._tables:
            self._overview.checkpoint()
            rule = self._productions.symbol(table.nonterminal)
            name = f"T{index} = T({rule}, {self._set(table.follow)})"
            selected = defaultdict(list)
            for word, choices in table.cells.items():
                for choice in choices:
                    selected[choice].append(word)
            for choice in sorted(selected, key=lambda choice: choice.alternative):
                label = self._productions.production(table.nonterminal, choice.alternative).label
                pushed = self._pushed(table, choice)
                rows.append((name, label, pushed, self._set(selected[choice])))
                name = f"T{index}"
        note = (
            "There is a table for each rule A with each set L of what can follow it in one place. "
            "On one of the lookaheads, the parser replaces the table with the symbols to push.",
        )
        return Table(title, [note], ("Table", "No.", "Push", "Lookahead"), rows)

    def _pushed(self, table: LocalTable, choice: TableEntry) -> str:
        body = self._overview.cfg.alternatives[table.nonterminal][choice.alternative]
        symbols = [
            self._productions.symbol(symbol) if index is None else f"T{index}"
            for symbol, index in zip(body, choice.tables, strict=True)
        ]
        return " ".join(symbols) or "ε"

    def table(self) -> Sheet:
        title = f"LL({self._k}) table"
        if self._tables is None:
            return _unknown(title)
        rows = []
        for index, table in self._tables:
            decision = self._productions.decision(table.nonterminal)
            cells = {
                word: [decision.productions[choice.alternative] for choice in choices]
                for word, choices in table.cells.items()
            }
            rows.append((f"T{index} ({decision.title})", cells))
        return self._grid(title, "Table", rows)

    def _grid(
        self,
        title: str,
        corner: str,
        rows: Sequence[tuple[str, Mapping[Word, Sequence[Production]]]],
    ) -> Grid:
        words = sorted({word for _, cells in rows for word in cells}, key=lambda w: (not w, w))
        places = {word: place for place, word in enumerate(words)}
        entries = []
        for label, cells in rows:
            self._overview.checkpoint()
            entries.append((label, dict(sorted((places[w], entry_of(cells[w])) for w in cells))))
        notes = table_notes(any(len(found) > 1 for _, cells in rows for found in cells.values()))
        columns = [show_word(word, self._k) for word in words]
        return Grid(title, notes, corner, columns, entries, self._limit)

"""The sections of `analyze` as tables: how the file was read, sets, the LL(1) table and more."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache

from grammar_ls.grammar.cfg import END
from grammar_ls.grammar.tokens.printing import show_pattern
from grammar_ls.ide.display import counted, listing, show_set, show_terminal
from grammar_ls.ide.findings import LR_METHODS
from grammar_ls.ide.guesses import guesses, notation_name, token_names
from grammar_ls.ide.markup import Code, Line
from grammar_ls.ide.token_notes import example_texts
from grammar_ls.reports.analyze.lookahead_sections import LookaheadSheets, entry_of, table_notes
from grammar_ls.reports.analyze.overview import Overview
from grammar_ls.reports.analyze.verdict_section import verdict_sheet
from grammar_ls.reports.sheets import Grid, Sheet, Table

_USUAL = ("reading", "verdict", "productions", "sets", "predict", "table")
_MAX_MEMBERS = 30  # Of a set, for a reader.
_MAX_ENTRIES = 2_000_000  # Members of all sets together: a large grammar can have billions.
_MAX_ROUNDS = 12  # As columns. More are listed by what they add.


def analysis_sheets(overview: Overview, *, cut_sets: bool) -> list[Sheet]:
    sections = overview.sections(
        [
            *_USUAL,
            *["local-tables"] * (overview.k > 1),
            *["lr"] * (overview.snapshot.method in LR_METHODS),
        ]
    )
    left_out = [] if overview.request.full else _keep_first_rules(overview, sections)
    sheets = _Sheets(overview, _MAX_MEMBERS if cut_sets else None)
    return [sheet for name in sections for sheet in sheets.section(name)] + left_out


def _keep_first_rules(overview: Overview, sections: Sequence[str]) -> list[Sheet]:
    sets, entries = overview.sets, 0
    if {"sets", "steps", "predict", "table"}.isdisjoint(sections):
        return []
    for count, rule in enumerate(overview.rules):
        if entries > _MAX_ENTRIES:
            note = (
                f"The sets are so large that {counted(len(overview.rules) - count, 'rule')} "
                "had to be left out. Choose rules with ",
                *(Code("--rule"), ", or print all with ", Code("--full"), "."),
            )
            overview.rules = overview.rules[:count]
            return [Table("Left out", [note])]
        entries += sets.first[rule].bit_count() + sets.follow[rule].bit_count()
    return []


class _Sheets:
    def __init__(self, overview: Overview, limit: int | None) -> None:
        self._overview, self._limit = overview, limit
        self._sets, self._cfg = overview.sets, overview.cfg
        self._symbol = overview.productions.symbol
        self._deep = LookaheadSheets(overview, limit)
        self._set = cache(self._show_set)  # Many rules have the same sets.

    def section(self, name: str) -> Iterator[Sheet]:
        if name == "lr":
            from grammar_ls.reports.analyze.lr_section import LrSection

            return LrSection(self._overview).sheets(self._limit)
        is_deep, grammar = self._overview.k > 1, self._overview.snapshot.grammar
        makers: dict[str, list[Callable[[], Sheet]]] = {
            "reading": [self._reading, *[self._tokens] * bool(token_names(grammar))],
            "verdict": [lambda: verdict_sheet(self._overview, self._limit)],
            "productions": [self._productions],
            "sets": [self._first_and_follow, *[self._deep.sets] * is_deep],
            "steps": [self._first_rounds, self._follow_rounds],
            "predict": [self._deep.predict if is_deep else self._predict],
            "local-tables": [self._deep.local_tables],
            "table": [self._deep.strong_table, self._deep.table] if is_deep else [self._table],
            "automaton": [self._automaton],
        }
        return (make() for make in makers[name])

    def _show_set(self, bitset: int, nullable: bool = False) -> str:
        self._overview.checkpoint()
        return show_set(self._cfg, bitset, nullable=nullable, limit=self._limit)

    def _reading(self) -> Table:
        snapshot = self._overview.snapshot
        rules = snapshot.grammar.rules.values()
        productions = sum(len(rule.alternatives) for _, rule in snapshot.tree.definitions())
        notes: list[Line] = [
            (
                f"{notation_name(snapshot.tree.notation)}, with {counted(len(rules), 'rule')} and "
                f"{counted(productions, 'production')}. To override a guess, write it after ",
                *(Code("grammar-ls:"), " in a comment."),
            )
        ]
        if skipped := self._overview.skipped_lines():
            ranges = [f"{low}-{high}" if low < high else str(low) for low, high in skipped]
            noun = "line" if skipped == [(skipped[0][0],) * 2] else "lines"
            shown = listing(ranges, limit=self._limit or len(ranges))
            notes.append((f"Skipped as prose: {noun} {shown}.",))
        return Table("How the file is read", notes, ("Guess", "Meaning"), guesses(snapshot.grammar))

    def _tokens(self) -> Table:
        grammar, rows = self._overview.snapshot.grammar, []
        for rule in self._overview.all_rules:
            self._overview.checkpoint()
            if grammar.tokens.roles.get(name := grammar.name_of(rule)) == "token":
                pattern = grammar.tokens.pattern(name)
                examples = "  ".join(example_texts(grammar, pattern))
                rows.append((self._symbol(rule), show_pattern(pattern, 60) or "…", examples))
        return Table("Tokens", (), ("Token", "Matches", "Examples"), rows)

    def _productions(self) -> Table:
        numbered = self._overview.numbered
        notes: list[Line] = []
        if any(production.number is None for production in numbered):
            notes.append(("A letter marks a choice that an EBNF operator makes in a production.",))
        rows = [(production.label, production.text) for production in numbered]
        return Table("Productions", notes, ("No.", "Production"), rows)

    def _first_and_follow(self) -> Table:
        sets, reachable = self._sets, self._cfg.links.reachable
        rows = [
            (
                self._symbol(rule) + " (unreachable)" * (not reachable[rule]),
                "yes" if sets.nullable[rule] else "no",
                self._set(sets.first[rule], sets.nullable[rule]),
                self._set(sets.follow[rule]),
            )
            for rule in self._overview.rules
        ]
        notes: list[Line] = [(Code("$"), " is the end of input.")]
        sizes = (
            s[rule].bit_count() for rule in self._overview.rules for s in (sets.first, sets.follow)
        )
        if self._limit and max(sizes, default=0) > self._limit:
            notes.append(("Long sets are cut short. ", Code("--full"), " prints them whole."))
        return Table("FIRST and FOLLOW", notes, ("Rule", "Nullable", "FIRST", "FOLLOW"), rows)

    def _first_rounds(self) -> Table:
        return self._rounds("FIRST", self._overview.first_rounds())

    def _follow_rounds(self) -> Table:
        rounds, rules = self._overview.follow_rounds(), self._overview.rules
        if rounds is None:
            return self._rounds("FOLLOW", None)
        return self._rounds("FOLLOW", [{r: (found[r], False) for r in rules} for found in rounds])

    def _rounds(self, name: str, rounds: Sequence[Mapping[int, tuple[int, bool]]] | None) -> Table:
        title, rules = f"{name}, round by round", self._overview.rules
        if rounds is None:
            return Table(title, [("The rounds are unknown: the iteration ran out of budget.",)])
        notes = [
            (
                "A round takes the rules in source order, and uses each new member at once. "
                f"Round {len(rounds) - 1} changes nothing, so it is the last.",
            )
        ]
        if len(rounds) <= _MAX_ROUNDS and len(rules) <= 4 * _MAX_ROUNDS:
            header = ["Rule", *(f"Round {number}" for number in range(len(rounds)))]
            rows = [[self._symbol(r), *(self._set(*found[r]) for found in rounds)] for r in rules]
            return Table(title, notes, header, rows)
        rows = []
        before: Mapping[int, tuple[int, bool]] = dict.fromkeys(rules, (0, False))
        for number, found in enumerate(rounds):
            for rule in (rule for rule in rules if found[rule] != before[rule]):
                (old, was_empty), (new, is_empty) = before[rule], found[rule]
                gained = self._set(new & ~old, is_empty and not was_empty)
                rows.append([f"Round {number}", self._symbol(rule), gained])
            before = found
        return Table(title, notes, ("Round", "Rule", "Gains"), rows, keys=2)

    def _predict(self) -> Table:
        predicts = {
            d.nonterminal: self._sets.predict(d.nonterminal) for d in self._overview.decisions
        }
        rows = [
            (p.label, p.text, self._set(predicts[p.nonterminal][p.alternative]))
            for p in self._overview.numbered
        ]
        return Table("PREDICT", (), ("No.", "Production", "PREDICT"), rows, keys=2)

    def _table(self) -> Grid:
        overview = self._overview
        filled = [overview.productions.row(d.nonterminal) for d in overview.decisions]
        used = {END, *(cell.terminal for cells in filled for cell in cells)}
        # A grid that can be drawn has a column for every terminal, as in a textbook.
        for decision in overview.decisions:
            bodies = self._cfg.alternatives[decision.nonterminal]
            used.update(symbol for body in bodies for symbol in body if symbol < 0)
        columns = sorted(used, key=lambda t: (t == END, self._cfg.terminal(t)))
        places = {terminal: place for place, terminal in enumerate(columns)}
        rows = [
            (decision.title, {places[c.terminal]: entry_of(c.productions) for c in cells})
            for decision, cells in zip(overview.decisions, filled, strict=True)
        ]
        notes = table_notes(any(cell.is_conflict for cells in filled for cell in cells))
        labels = [show_terminal(self._cfg, terminal) for terminal in columns]
        return Grid("LL(1) table", notes, "Rule", labels, rows, self._limit)

    def _automaton(self) -> Table:
        def shown(*symbols: int | None) -> str:
            return " ".join(self._symbol(s) for s in symbols if s is not None) or "ε"

        rows = [
            (
                move.source,
                move.target,
                f"{shown(move.read)}, {shown(move.pop)} → {shown(*move.push)}",
            )
            for move in self._overview.automaton()
        ]
        note = (
            *(
                Code("a, b → c"),
                " reads a, pops b and pushes c, whose first symbol ends up on top. ",
            ),
            *(Code("$"), " marks the bottom of the stack."),
        )
        return Table("Pushdown automaton", [note], ("From", "To", "Transition"), rows, keys=2)

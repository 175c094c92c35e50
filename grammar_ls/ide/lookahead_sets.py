"""FIRST_k, FOLLOW_k, PREDICT_k and the LL(k) tables, by name. None is "unknown"."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple, TypeVar

from grammar_ls.analysis.budget import Budget, Checkpoint, OutOfBudget, uninterrupted
from grammar_ls.analysis.ll.ktables import TABLE_STEPS, KTables, Lookahead, TableEntry
from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.cfg import Terminal
from grammar_ls.ide.display import END_MARK, show_token
from grammar_ls.ranges import class_name

T = TypeVar("T")


class LookaheadToken(NamedTuple):
    name: str
    is_literal: bool


Word = tuple[LookaheadToken, ...]  # Up to k tokens.


class LocalTable(NamedTuple):
    """T(A, L)."""

    nonterminal: int
    follow: list[Word]
    cells: Mapping[Word, tuple[TableEntry, ...]]


class LookaheadSets:
    """Each kind of result has a budget of its own, so a large FOLLOW does not cost FIRST."""

    def __init__(
        self,
        sets: Sets,
        k: int,
        checkpoint: Checkpoint = uninterrupted,
        *,
        few_rules: bool = False,
        steps: int | None = None,
    ) -> None:
        self._few_rules, self._steps = few_rules, steps or TABLE_STEPS
        self.k, self._sets, self._checkpoint = k, sets, checkpoint
        self._tables: dict[str, KTables] = {}
        self._tokens: dict[Terminal, LookaheadToken] = {}
        used = map(sets.cfg.terminal, sets.cfg.used_terminals)
        self._classes = {terminal.chars: terminal.name for terminal in used if terminal.chars}

    def first(self, rule: int) -> list[Word] | None:
        return self._within("first", lambda tables: self._words(tables.first(rule)))

    def follow(self, rule: int) -> list[Word] | None:
        return self._within("follow", lambda tables: self._words(tables.follow(rule)))

    def predict(self, rule: int) -> list[list[Word]] | None:
        return self._within("follow", lambda tables: [*map(self._words, tables.predict(rule))])

    def local_tables(self) -> list[LocalTable] | None:
        return self._within("local", lambda tables: [*self._local(tables)])

    def _local(self, tables: KTables) -> Iterable[LocalTable]:
        for table in tables.local_tables():
            self._checkpoint()
            cells = {self._word(lookahead): found for lookahead, found in table.cells.items()}
            ordered = {word: cells[word] for word in sorted(cells)}
            yield LocalTable(table.nonterminal, self._words(table.follow), ordered)

    def _within(self, kind: str, work: Callable[[KTables], T]) -> T | None:
        if kind not in self._tables:
            budget = Budget(self._steps, self._checkpoint)
            self._tables[kind] = KTables(self._sets, self.k, budget, few_rules=self._few_rules)
        try:
            return work(self._tables[kind])
        except OutOfBudget:
            return None

    def _words(self, lookaheads: Iterable[Lookahead]) -> list[Word]:
        return sorted(map(self._word, lookaheads))

    def _word(self, lookahead: Lookahead) -> Word:
        return tuple([self._tokens.get(t) or self._new_token(t) for t in lookahead])

    def _new_token(self, terminal: Terminal) -> LookaheadToken:
        """A class that overlaps other terminals is split, and a part has no name in the text."""
        name = terminal.name
        if terminal.chars:
            name = self._classes.get(terminal.chars) or class_name(terminal.chars)
        self._tokens[terminal] = LookaheadToken(name, terminal.kind == "literal")
        return self._tokens[terminal]


def show_word(word: Word, complete: int = 0) -> str:
    """A word shorter than `complete` runs into the end of input."""
    tokens = [show_token(name) if is_literal else name for name, is_literal in word]
    tokens = ['","' if token == "," else token for token in tokens]  # Commas part the words.
    return " ".join(tokens + [END_MARK] * (len(word) < complete)) or "ε"

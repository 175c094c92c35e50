"""FIRST_k, FOLLOW_k and the LL(k) tables, listed in full for a person or a parser generator."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from grammar_ls.analysis.alphabet import ANY_TOKEN, END_TOKEN, Word
from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.ll.following import DONE, Need, climb
from grammar_ls.analysis.ll.matcher import Matcher
from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.cfg import Production, Terminal
from grammar_ls.grammar.incremental import bits_of
from grammar_ls.lazy import cached_property

# Up to k tokens. Fewer are a whole derivation in FIRST_k, and elsewhere end at the end of input.
# No two tokens overlap: a class is split into parts, each with its `chars` and a sample as `name`.
Lookahead = tuple[Terminal, ...]

TABLE_STEPS = 3_000_000

# Inside this module a whole string ends with END_TOKEN. One that is short without it runs into an
# unproductive rule, and only counts once other tokens before it make it k long.
_Words = frozenset[Word]
_AT_END: _Words = frozenset({(END_TOKEN,)})


@dataclass(frozen=True)
class TableEntry:
    """An alternative that a lookahead selects in a table T(A, L)."""

    alternative: int
    # For each symbol of the alternative, the index of its table, or None for a terminal. These
    # are the symbols that the parser pushes, and each table's `follow` is the local follow set.
    tables: tuple[int | None, ...]


@dataclass(frozen=True)
class LocalTable:
    """T(A, L), which is also a row of the parse table. Several choices in a cell conflict."""

    nonterminal: int
    follow: tuple[Lookahead, ...]
    cells: Mapping[Lookahead, tuple[TableEntry, ...]]


class KTables:
    """The sets and tables of one grammar for one k. All lists of lookaheads are sorted.

    They can be exponential in k, so every method may raise `OutOfBudget`: the answer is unknown.
    """

    def __init__(
        self, sets: Sets, k: int, budget: Budget | None = None, *, few_rules: bool = False
    ) -> None:
        """With `few_rules`, each FOLLOW_k is searched for alone, and not solved with all others."""
        self.k, self._budget, self._few_rules = k, budget or Budget(TABLE_STEPS), few_rules
        self._searched: dict[int, set[Word]] = {}
        self._grammar = Canonical(sets, self._budget.checkpoint)
        self._matcher = Matcher(self._grammar)
        self._firsts: dict[Production, _Words] = {}

    def first(self, nonterminal: int) -> list[Lookahead]:
        return self._listed(self._first((self._grammar.number[nonterminal],)))

    def follow(self, nonterminal: int) -> list[Lookahead]:
        return self._listed(self._follow(self._grammar.number[nonterminal]))

    def predict(self, nonterminal: int) -> list[list[Lookahead]]:
        """For each alternative, FIRST_k of it followed by FOLLOW_k of the nonterminal."""
        head = self._grammar.number[nonterminal]
        bodies = self._grammar.bodies[head].values()
        return [self._listed(self._before(body, self._follow(head))) for body in bodies]

    def local_tables(self) -> list[LocalTable]:
        """The tables of full LL(k) that the start symbols lead to, theirs first and in order.

        Together they are the parse table: with table i on the stack, the parser replaces it as
        the choice in `cells[lookahead]` says.
        """
        grammar = self._grammar
        keys = [(root, _AT_END) for root, is_start in grammar.roots.items() if is_start]
        indexes = {key: index for index, key in enumerate(keys)}

        def table_of(symbol: int, after: Production, follow: _Words) -> int:
            key = symbol, self._before(after, follow)
            if key not in indexes:
                indexes[key] = len(keys)
                keys.append(key)
            return indexes[key]

        tables = []
        for head, follow in keys:  # It grows as tables name others.
            cells = defaultdict(list)
            for index, body in grammar.bodies[head].items():
                pushed = tuple(
                    table_of(symbol, body[position + 1 :], follow) if symbol >= 0 else None
                    for position, symbol in enumerate(body)
                )
                for lookahead in self._listed(self._before(body, follow)):
                    cells[lookahead].append(TableEntry(index, pushed))
            row = {lookahead: tuple(cells[lookahead]) for lookahead in sorted(cells)}
            tables.append(LocalTable(grammar.original[head], tuple(self._listed(follow)), row))
        return tables

    def _first(self, symbols: Production) -> _Words:
        self._budget.spend(1 + len(symbols) // 64)
        if symbols not in self._firsts:
            words: set[Word] = set()
            pending: list[Word] = [()]
            while pending:
                word = pending.pop()
                ends, beyond = self._matcher.string(symbols, word, self._budget)
                if ends >> len(word):
                    words.add((*word, END_TOKEN))
                elif not beyond:
                    words.add(word)
                for token in bits_of(beyond):
                    self._budget.spend()
                    if len(word) + 1 == self.k:
                        words.add((*word, token))
                    else:
                        pending.append((*word, token))
            self._firsts[symbols] = frozenset(words)
        return self._firsts[symbols]

    def _before(self, symbols: Production, context: Collection[Word]) -> _Words:
        """FIRST_k of the symbols followed by any string of the context."""
        words = set()
        cut: dict[int, set[Word]] = {}
        for word in self._first(symbols):
            self._budget.spend()
            if word[-1:] != (END_TOKEN,):
                words.add(word)
                continue
            room = self.k - len(word) + 1
            if room not in cut:
                cut[room] = set()
                for rest in context:
                    self._budget.spend()
                    cut[room].add(rest[:room])
            for rest in cut[room]:
                self._budget.spend()
                words.add(word[:-1] + rest)
        return frozenset(words)

    def _follow(self, head: int) -> set[Word]:
        if not self._few_rules:
            return self._follows[head]
        if head not in self._searched:
            words: set[Word] = set()
            pending: list[Word] = [()]
            for word in pending:
                finds = climb(self._matcher, head, word, [Need(0, DONE, ANY_TOKEN)], self._budget)
                tokens = sum(found.tokens for found in finds)
                if not tokens:
                    words.add(word)
                for token in bits_of(tokens):
                    self._budget.spend()
                    is_whole = token == END_TOKEN or len(word) + 1 == self.k
                    (words.add if is_whole else pending.append)((*word, token))
            self._searched[head] = words
        return self._searched[head]

    @cached_property
    def _follows(self) -> list[set[Word]]:
        grammar = self._grammar
        below: dict[int, list[tuple[int, Production]]] = defaultdict(list)
        for symbol, uses in grammar.uses.items():
            for use in uses:
                self._budget.spend(1 + len(use.body) // 64)
                below[use.head].append((symbol, use.body[use.position + 1 :]))
        follows: list[set[Word]] = [set() for _ in grammar.bodies]
        # Only the strings that a nonterminal has not passed on yet.
        news: dict[int, set[Word]] = {root: set(_AT_END) for root in grammar.roots}
        pending = list(news)
        for head in pending:
            fresh = news.pop(head)
            follows[head] |= fresh
            for symbol, after in below[head]:
                if gained := self._before(after, fresh) - follows[symbol]:
                    if symbol not in news:
                        pending.append(symbol)
                    news.setdefault(symbol, set()).update(gained)
        return follows

    def _listed(self, words: Iterable[Word]) -> list[Lookahead]:
        tokens = self._grammar.alphabet.tokens
        lookaheads = []
        for word in words:
            self._budget.spend()
            if len(word) == self.k or word[-1:] == (END_TOKEN,):
                lookaheads.append(tuple(tokens[token] for token in word if token != END_TOKEN))
        return sorted(lookaheads)

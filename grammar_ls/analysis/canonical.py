"""The grammar that the searches read: numbered afresh, and with tokens that never overlap.

Symbols are numbered in the order in which the roots reach them. The history of a document thus
leaves no trace, and a search may visit symbols in any order and still spend the same steps.

Terminals stay negative, and their rows are at the far end of `first` and `nullable`, so that any
symbol indexes those tables.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grammar_ls.analysis.alphabet import END_TOKEN, Alphabet
from grammar_ls.analysis.budget import Budget, Checkpoint, uninterrupted
from grammar_ls.analysis.propagate import propagate
from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.cfg import Cfg, Production
from grammar_ls.grammar.graph import closure
from grammar_ls.grammar.incremental import bits_of
from grammar_ls.lazy import cached_property

FEW_ALTERNATIVES = 24  # Up to here, trying each is cheaper than an index.


class Use(NamedTuple):
    """An occurrence of a nonterminal: `body[position]`, in an alternative of `head`."""

    head: int
    alternative: int
    position: int
    body: Production


class Canonical:
    def __init__(
        self,
        sets: Sets,
        checkpoint: Checkpoint = uninterrupted,
        *,
        starts: Sequence[int] | None = None,
        productive_only: bool = False,
    ) -> None:
        """Take the whole grammar, or with `starts` only what those nonterminals derive.

        `productive_only` leaves out the alternatives that derive no sentence.
        """
        self.cfg = cfg = sets.cfg
        # Work that is linear in the grammar needs no limit, only checkpoints.
        self.unlimited = Budget(sys.maxsize, checkpoint)
        self.original: list[int] = []  # Each nonterminal's number in `cfg`.
        self.original_terminals: list[int] = []
        self.number: dict[int, int] = {}  # The reverse of both.
        self.bodies: list[dict[int, Production]] = []  # By index of the alternative.
        self._indexes: dict[int, dict[int, list[int]]] = {}

        strays = _stray_roots(cfg, self.unlimited) if starts is None else []
        # The end of input follows a root. Those that are not start symbols map to False.
        self.roots: dict[int, bool] = {}
        for roots, is_start in (cfg.starts if starts is None else starts, True), (strays, False):
            for root in roots:
                self.unlimited.spend()
                if sets.productive[root] or not productive_only:
                    self.roots[self._renumbered(root)] = is_start
        self._copy_bodies(sets, productive_only)
        self.symbols = self.original + self.original_terminals[::-1]  # Indexed by any symbol.
        self.uses = self._uses(every_context=starts is not None)
        self.alphabet = Alphabet([cfg.terminal(t) for t in self.original_terminals], self.unlimited)
        self.nullable = [sets.nullable[head] for head in self.original]
        self.nullable += [False] * len(self.original_terminals)
        self.first = [0] * len(self.bodies) + self.alphabet.matches[::-1]
        # A symbol is at least as high as all that it can start with.
        self.height = [0] * len(self.first)
        self._solve_first()

    def _renumbered(self, symbol: int) -> int:
        if symbol not in self.number:
            table = self.original if symbol >= 0 else self.original_terminals
            self.number[symbol] = len(table) if symbol >= 0 else ~len(table)
            table.append(symbol)
        return self.number[symbol]

    def _copy_bodies(self, sets: Sets, productive_only: bool) -> None:
        for head in self.original:  # It grows as new nonterminals are met.
            bodies = {}
            for index, body in enumerate(self.cfg.alternatives[head]):
                self.unlimited.spend(1 + len(body))
                if not productive_only or all(s < 0 or sets.productive[s] for s in body):
                    bodies[index] = tuple(map(self._renumbered, body))
            self.bodies.append(bodies)

    def _uses(self, every_context: bool) -> dict[int, list[Use]]:
        """The uses that give context, for each nonterminal that has a context."""
        reachable = [every_context or self.cfg.links.reachable[n] for n in self.original]
        uses: dict[int, list[Use]] = {root: [] for root in self.roots}
        pending = list(uses)
        for head in pending:
            for index, body in self.bodies[head].items():
                self.unlimited.spend(1 + len(body))
                for position, symbol in enumerate(body):
                    if symbol >= 0 and (reachable[head] or not reachable[symbol]):
                        if symbol not in uses:
                            uses[symbol] = []
                            pending.append(symbol)
                        uses[symbol].append(Use(head, index, position, body))
        return uses

    def _solve_first(self) -> None:
        sources: list[list[int]] = []
        for head, bodies in enumerate(self.bodies):
            sources.append([])
            for body in bodies.values():
                for symbol in body:
                    self.unlimited.spend()
                    if symbol < 0:
                        self.first[head] |= self.first[symbol]
                    else:
                        sources[head].append(symbol)
                    if not self.nullable[symbol]:
                        break
        order = propagate(self.first, sources, range(len(sources)), self.unlimited.spend)
        for height, component in enumerate(order, 1):
            for head in component:
                self.height[head] = height

    @cached_property
    def follow(self) -> list[int]:
        follow = [int(head in self.roots) << END_TOKEN for head in range(len(self.bodies))]
        sources: list[list[int]] = [[] for _ in follow]
        tails: dict[tuple[int, int], list[tuple[int, bool]]] = {}
        for symbol, uses in self.uses.items():
            for head, index, position, body in uses:
                self.unlimited.spend(3)
                if (head, index) not in tails:
                    tails[head, index] = self.tails(body)
                first, nullable = tails[head, index][position + 1]
                follow[symbol] |= first
                if nullable:
                    sources[symbol].append(head)
        propagate(follow, sources, range(len(sources)), self.unlimited.spend)
        return follow

    def tails(self, body: Production) -> list[tuple[int, bool]]:
        """`first_of` each suffix of a body."""
        tails = [(0, True)]
        for symbol in reversed(body):
            self.unlimited.spend()
            first, nullable = tails[-1] if self.nullable[symbol] else (0, False)
            tails.append((first | self.first[symbol] if first else self.first[symbol], nullable))
        return tails[::-1]

    def first_of(self, symbols: Sequence[int], start: int = 0) -> tuple[int, bool]:
        """FIRST of `symbols[start:]`, and whether that is nullable."""
        first = 0
        for position in range(start, len(symbols)):
            symbol = symbols[position]
            first |= self.first[symbol]
            if not self.nullable[symbol]:
                return first, False
        return first, True

    def starting_with(self, head: int, token: int) -> list[int]:
        """The alternatives that can start with a token."""
        bodies = self.bodies[head]
        if len(bodies) <= FEW_ALTERNATIVES:
            return [i for i, body in bodies.items() if self.first_of(body)[0] >> token & 1]
        if head not in self._indexes:
            by_token = defaultdict(list)
            for index, body in bodies.items():
                for member in bits_of(self.first_of(body)[0]):
                    self.unlimited.spend()
                    by_token[member].append(index)
            self._indexes[head] = by_token
        return self._indexes[head].get(token, [])

    def starting_with_any(self, head: int, tokens: int) -> list[int]:
        """The same for a set of tokens."""
        return sorted({i for token in bits_of(tokens) for i in self.starting_with(head, token)})


def _stray_roots(cfg: Cfg, unlimited: Budget) -> list[int]:
    """The fewest nonterminals that derive all that the start symbols do not."""
    reachable = cfg.links.reachable

    def claim(roots: Sequence[int], claimed: set[int]) -> None:
        def children(head: int) -> Iterator[int]:
            for body in cfg.alternatives[head]:
                unlimited.spend(1 + len(body))
                for s in body:
                    if s >= 0 and s not in claimed and reachable[s] == reachable[head]:
                        yield s

        claimed |= closure(roots, children)

    derived: set[int] = set()
    claim(cfg.starts, derived)
    roots = [n for n, bodies in enumerate(cfg.alternatives) if bodies and n not in derived]
    roots.sort(key=lambda n: (cfg.is_helper(n), cfg.rank(n)))  # Users know no helpers.
    # A candidate can only be derived by a later one, so the way back drops those.
    for _ in range(2):
        candidates, roots, claimed = roots, [], set(derived)
        for candidate in candidates:
            unlimited.spend()
            if candidate not in claimed:
                roots.append(candidate)
                claim([candidate], claimed)
        roots.reverse()
    return roots

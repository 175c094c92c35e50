"""The grammar that the LR analysis reads: each EBNF operator takes in all that follows it.

    A → a [b] c | a d        A → a X | a d
                             X → b c | c

So nothing is reduced before its rule ends, and an operator makes no conflict of its own. Leftmost
derivations make the same choices as before.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import compress, count
from typing import NamedTuple

from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.sets import Sets, analyze_rewrite
from grammar_ls.grammar.cfg import Production

# For a nonterminal and an alternative, the positions of its mid-rule actions. As in yacc, each
# becomes a marker: a new nonterminal that derives only ε.
Markers = Mapping[tuple[int, int], Collection[int]]


class Position(NamedTuple):
    """Before a symbol of the written grammar."""

    head: int
    alternative: int
    symbol: int


class RightLinear:
    def __init__(self, sets: Sets, markers: Markers, budget: Budget) -> None:
        cfg = self._cfg = sets.cfg
        self.sets, self._markers = sets, markers
        self.actions: dict[int, Position] = {}  # By marker.
        self._helpers: dict[int, int] = {}  # For each other new nonterminal, the one it copies.
        self._rests: dict[int, Sequence[Position]] = {}  # What such a one took in.
        if not (markers or any(map(cfg.is_helper, compress(count(), cfg.links.reachable)))):
            return  # Plain BNF stays as it is.
        self._rows, self._names, self._owners = [*cfg.alternatives], [*cfg.names], [*cfg.owners]
        self._made: dict[Production, int] = {}  # By an operator with the symbols after it.
        rules = (n for n in cfg.nonterminals if cfg.links.reachable[n] and not cfg.is_helper(n))
        # Each nonterminal, the written one that gives its alternatives, and what is added to them.
        self._pending: list[tuple[int, int, Production]] = [(n, n, ()) for n in rules]
        for number, written, rest in self._pending:
            indexes = range(len(cfg.alternatives[written]))
            bodies = [self._marked(written, index) + rest for index in indexes]
            budget.spend(sum(map(len, bodies)))
            self._rows[number] = tuple(self._linear(number, *each) for each in enumerate(bodies))
        changed = {number for number, _, _ in self._pending}.union(self.actions)
        linear = replace(cfg, names=self._names, owners=self._owners, alternatives=self._rows)
        self.sets = analyze_rewrite(sets, linear, changed)

    def written(self, nonterminal: int) -> int | None:
        """The decision that a nonterminal makes. None for the marker of an action."""
        return None if nonterminal in self.actions else self._helpers.get(nonterminal, nonterminal)

    def taken_in(self, nonterminal: int) -> Production:
        """The written symbols that follow the operator which a nonterminal starts with."""
        bodies = self._cfg.alternatives
        return tuple(
            bodies[head][index][at] for head, index, at in self._rests.get(nonterminal, ())
        )

    def position(self, nonterminal: int, index: int, dot: int) -> Position:
        """Where the symbol after a dot is written."""
        head = self._helpers.get(nonterminal, nonterminal)
        markers = sorted(self._markers.get((head, index), ()))
        dot -= sum(at + earlier < dot for earlier, at in enumerate(markers))
        beyond = dot - len(self._cfg.alternatives[head][index])
        rest = self._rests.get(nonterminal, ())
        return rest[beyond] if 0 <= beyond < len(rest) else Position(head, index, dot)

    def _new(self, owner: int) -> int:
        self._rows.append(((),))
        self._names.append(self._names[owner])
        self._owners.append(self._owners[owner])
        return len(self._rows) - 1

    def _marked(self, head: int, index: int) -> Production:
        body = list(self._cfg.alternatives[head][index])
        for position in sorted(self._markers.get((head, index), ()), reverse=True):
            body.insert(position, marker := self._new(head))
            self.actions[marker] = Position(head, index, position)
        return tuple(body)

    def _linear(self, head: int, index: int, body: Production) -> Production:
        for at, symbol in enumerate(body):
            if 0 <= symbol < len(self._cfg.names) and self._cfg.is_helper(symbol):
                if (rest := body[at:]) not in self._made:
                    number = self._made[rest] = self._new(symbol)
                    self._helpers[number] = symbol
                    dots = range(at + 1, len(body))
                    self._rests[number] = [self.position(head, index, dot) for dot in dots]
                    self._pending.append((number, symbol, rest[1:]))
                return (*body[:at], self._made[rest])
        return body

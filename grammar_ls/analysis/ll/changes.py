"""Which rows of the searches' tables differ between two versions of a grammar."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import groupby
from typing import Any

from grammar_ls.analysis.canonical import FEW_ALTERNATIVES, Canonical, Use
from grammar_ls.analysis.derivations.shortest import Shortest
from grammar_ls.analysis.ll.explain import Explainer
from grammar_ls.grammar.graph import unrolled

# By the name of a table, some of its rows. They have the numbers of the `Cfg`, which edits keep.
Rows = Mapping[str, set[int]]

CONTEXTS = ("by_prefix", "by_sentence")  # Attributes of `Shortest`, with tables of their own.


def changed_rows(old: Explainer, new: Explainer) -> Rows:
    changed: Rows = defaultdict(set)
    if new.matcher is not new.real_matcher:
        _Renumbering(old.matcher.grammar, new.matcher.grammar, changed).compare_grammars()
    renumbering = _Renumbering(old.shortest.grammar, new.shortest.grammar, changed)
    renumbering.compare_grammars()
    renumbering.compare_shortest(old.shortest, new.shortest)
    return changed


class _Renumbering:
    """Compares two versions, each with its own numbers for symbols and tokens."""

    def __init__(self, old: Canonical, new: Canonical, changed: Rows) -> None:
        self._old, self._new, self._changed = old, new, changed
        # From an old number to the new one, for the symbols that still mean the same.
        self._symbols = {
            number: new.number[symbol]
            for symbol, number in old.number.items()
            if symbol in new.number and _meaning(old, symbol) == _meaning(new, symbol)
        }
        # A search tries tokens in their order, so one that moved counts as another.
        places = {token: place for place, token in enumerate(new.alphabet.tokens)}
        kept = _in_order(
            [(at, places[t]) for at, t in enumerate(old.alphabet.tokens) if t in places]
        )
        # Tokens that moved by the same distance, as a bitset with that distance.
        self._runs = [
            (sum(1 << at for at, _ in pairs), shift)
            for shift, pairs in groupby(kept, lambda pair: pair[1] - pair[0])
        ]
        self._tokens = cache(self._moved_tokens)

    def _moved_tokens(self, tokens: int) -> int | None:
        """An old set in the new numbers. None if one of its tokens is gone."""
        moved = 0
        for mask, shift in self._runs:
            moved |= (tokens & mask) << shift if shift >= 0 else (tokens & mask) >> -shift
        return moved if moved.bit_count() == tokens.bit_count() else None

    def _body(self, body: Sequence[int]) -> tuple[int | None, ...]:
        return tuple(map(self._symbols.get, body))

    def _use(self, use: Use | None) -> object:
        return use and (
            self._symbols.get(use.head),
            use.alternative,
            use.position,
            self._body(use.body),
        )

    def _compare(
        self,
        name: str,
        old: Any,
        new: Any,
        moved: Callable[[Any], object] = lambda row: row,
        *,
        terminals: bool = False,
    ) -> None:
        """Marks the rows that differ, once `moved` has put the old one in the new numbers."""
        get_old, get_new = (t.get if isinstance(t, dict) else t.__getitem__ for t in (old, new))
        for symbol, number in self._old.number.items():
            if number >= 0 or terminals:
                self._new.unlimited.spend()
                now, row = self._symbols.get(number), get_old(number)
                if now is None or (row if row is None else moved(row)) != get_new(now):
                    self._changed[name].add(symbol)

    def compare_grammars(self) -> None:
        old, new, changed = self._old, self._new, self._changed
        self._compare(
            "bodies", old.bodies, new.bodies, lambda row: {i: self._body(b) for i, b in row.items()}
        )
        self._compare("first", old.first, new.first, self._tokens, terminals=True)
        self._compare("nullable", old.nullable, new.nullable, terminals=True)
        self._compare("follow", old.follow, new.follow, self._tokens)
        self._compare("uses", old.uses, new.uses, lambda uses: [*map(self._use, uses)])
        changed["height"].update(self._reordered())
        changed["uses"].update(new.number.keys() - old.number.keys())
        before, after = ({(g.original[r], kind) for r, kind in g.roots.items()} for g in (old, new))
        changed["uses"].update(root for root, _ in before ^ after)
        # A long rule has an index by first token, which is shared and so records no reads.
        starts = {old.number.get(symbol) for symbol in changed["first"] | changed["nullable"]}
        for head, bodies in enumerate(old.bodies):
            if len(bodies) > FEW_ALTERNATIVES and not all(map(starts.isdisjoint, bodies.values())):
                changed["bodies"].add(old.original[head])

    def compare_shortest(self, old: Shortest, new: Shortest) -> None:
        self._compare("length", old.length, new.length, terminals=True)
        self._compare("best", old.best, new.best)
        for name in CONTEXTS:
            before, after = getattr(old, name), getattr(new, name)
            self._compare(name + "cost", before.cost, after.cost)
            self._compare(name + "last_use", before.last_use, after.last_use, self._use)

    def _reordered(self) -> Iterator[int]:
        """Heights are only ever compared, so all that counts is their order."""
        before, after = _by_height(self._old), _by_height(self._new)
        new_height = {symbols: height for height, symbols in after.items()}
        pairs = [(h, new_height[before[h]]) for h in sorted(before) if before[h] in new_height]
        kept = dict(_in_order(pairs))
        return (s for height, symbols in before.items() if height not in kept for s in symbols)


def _by_height(grammar: Canonical) -> dict[int, frozenset[int]]:
    found = defaultdict(list)
    for head, symbol in enumerate(grammar.original):
        found[grammar.height[head]].append(symbol)
    return {height: frozenset(symbols) for height, symbols in found.items()}


def _meaning(grammar: Canonical, symbol: int) -> object:
    cfg = grammar.cfg
    return cfg.terminal(symbol) if symbol < 0 else (cfg.names[symbol], cfg.owners[symbol])


def _in_order(pairs: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """A longest subsequence in which the second numbers increase too, by patience sorting."""
    # For each length, the least second number that ends such a subsequence, and its linked list.
    ends: list[int] = []
    chains: list[Any] = []
    for pair in pairs:
        at = bisect_left(ends, pair[1])
        ends[at : at + 1] = [pair[1]]
        chains[at : at + 1] = [(pair, chains[at - 1] if at else None)]
    return unrolled(chains[-1] if chains else None)

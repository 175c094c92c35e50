"""The immutable, interned context-free grammar that all analyses read.

A symbol is an int. Nonterminals count up from 0 and index the tables. Terminals count down from
-1: terminal `t` is `cfg.terminals[~t]`, and bit `~t` in a set of terminals.

Numbers survive edits, so they depend on the history of a document. No result may depend on them:
order nonterminals by `Cfg.rank`, and terminals by `Cfg.terminals_in`.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import accumulate, chain, compress, count
from operator import or_, xor
from typing import Literal, NamedTuple

from grammar_ls.grammar.incremental import bits_of
from grammar_ls.grammar.links import Links
from grammar_ls.grammar.tokens import automata, patterns
from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.lazy import cached_property
from grammar_ls.ranges import CharRanges

Production = tuple[int, ...]


END = -1  # The end of input. It is in FOLLOW sets, never in a production.
QUOTES = ("", "'", '"')


class Terminal(NamedTuple):
    """All the fields make its identity, so two terminals may have one name.

    `Grammar.tokens.terminal` gives the one that a name or a string stands for.
    """

    name: str  # Without quotes or angle brackets.
    kind: Literal["end", "literal", "class", "opaque", "token"] = "literal"
    chars: CharRanges = ()  # What a class matches.
    pattern: Pattern | None = None  # What a token matches.
    is_distinct: bool = False  # The lexer tells it from all others, whatever texts they share.
    quote: str = ""  # Only where `x`, `'x'` and `"x"` are three tokens.

    @property
    def ranges(self) -> CharRanges:
        """The single characters that this terminal matches."""
        if self.kind == "literal" and len(self.name) == 1:
            return ((ord(self.name), ord(self.name)),)
        return self.chars

    @property
    def can_overlap(self) -> bool:
        return bool(self.chars or self.pattern) and not self.is_distinct

    def shared_text(self, other: "Terminal") -> str | None:
        """A text that this token and another terminal both match. Keywords are reserved."""
        if self.pattern is None or self.is_distinct:
            return None
        if other.kind == "literal":
            is_shared = not is_keyword(other.name) and automata.matches(self.pattern, other.name)
            return other.name if is_shared else None
        pattern = other.pattern or (patterns.chars(other.chars) if other.chars else None)
        return automata.shared_text(self.pattern, pattern) if pattern else None


def is_keyword(text: str) -> bool:
    """A single letter is too often a variable too, so it is none."""
    return len(text) > 1 and any(map(str.isalpha, text))


END_OF_INPUT = Terminal("", "end")


@dataclass(frozen=True, eq=False)
class Cfg:
    # A helper, made by lowering an EBNF operator, has the name of the rule that owns it.
    names: Sequence[str] = ()
    owners: Sequence[int] = ()  # A rule of the user's owns itself.
    alternatives: Sequence[tuple[Production, ...]] = ()  # Empty for a number that is out of use.
    terminals: Sequence[Terminal] = (END_OF_INPUT,)  # May hold terminals that are out of use.
    links: Links = field(default_factory=Links)
    # Versions of a grammar that share this object number their symbols alike.
    lineage: object = field(default_factory=object)

    @property
    def starts(self) -> tuple[int, ...]:
        return self.links.starts

    def is_helper(self, nonterminal: int) -> bool:
        return self.owners[nonterminal] != nonterminal

    def rank(self, nonterminal: int) -> tuple[str, int]:
        """A sort key that is the same in every history: a rule's helpers are numbered in order."""
        return self.names[nonterminal], nonterminal

    @cached_property
    def nonterminals(self) -> list[int]:
        """The nonterminals in use, by rank."""
        return sorted(compress(count(), self.alternatives), key=self.names.__getitem__)

    @cached_property
    def used_terminals(self) -> list[int]:
        used = {s for bodies in self.alternatives for body in bodies for s in body if s < 0}
        return sorted(used, key=self.terminal)

    def terminal(self, symbol: int) -> Terminal:
        return self.terminals[~symbol]

    def terminals_in(self, bitset: int) -> list[int]:
        """The terminals of a set, by name, with the end of input last."""
        bits = sorted(bits_of(bitset & ~1), key=self.terminals.__getitem__)
        return [~bit for bit in bits] + [END] * (bitset & 1)

    @cached_property
    def classes(self) -> int:
        """The set of terminals that can overlap others: character classes and tokens."""
        return sum(1 << bit for bit, t in enumerate(self.terminals) if t.can_overlap)

    def keep_classes_of(self, old: "Cfg") -> None:
        """Spares a pass over all terminals at each edit, which can only add some."""
        added = enumerate(self.terminals[len(old.terminals) :], len(old.terminals))
        vars(self)["classes"] = old.classes | sum(1 << bit for bit, t in added if t.can_overlap)

    def overlapping(self, bitset: int) -> int:
        """The terminals that share a text with a class or token in `bitset`."""
        result = 0
        for bit in bits_of(bitset & self.classes):
            if bit not in self._overlaps and (token := self.terminals[bit]).pattern:
                others = (i for i in self._unreserved if token.shared_text(self.terminals[i]))
                self._overlaps[bit] = sum(1 << other for other in {bit, *others})
            elif bit not in self._overlaps:
                bounds, matching = self._segments
                runs = (
                    matching[bisect_left(bounds, low) : bisect_left(bounds, high + 1)]
                    for low, high in self.terminals[bit].chars
                )
                self._overlaps[bit] = reduce(or_, chain.from_iterable(runs))
            result |= self._overlaps[bit]
        return result

    def shared(self, left: int, right: int) -> int:
        """The terminals of either set that can match the same token as one of the other."""
        if not self.classes:
            return left & right
        return left & (right | self.overlapping(right)) | right & self.overlapping(left)

    @cached_property
    def _segments(self) -> tuple[list[int], list[int]]:
        """The code points at which the set of matching terminals changes, and each such set."""
        toggles: dict[int, int] = defaultdict(int)
        for bit, terminal in enumerate(self.terminals):
            for low, high in terminal.ranges:
                toggles[low] ^= 1 << bit
                toggles[high + 1] ^= 1 << bit
        bounds = sorted(toggles)
        return bounds, list(accumulate(map(toggles.__getitem__, bounds), xor))

    @cached_property
    def _unreserved(self) -> list[int]:
        numbered = enumerate(self.terminals)
        return [bit for bit, t in numbered if t.kind != "literal" or not is_keyword(t.name)]

    @cached_property
    def _overlaps(self) -> dict[int, int]:
        return {}

"""The one mechanism for reuse between versions of a grammar.

Every fact is a table: a list indexed by nonterminal, never changed once it is built. The next
version copies the table and rewrites some rows. Its readers ask `differences` which rows those
are, and redo only the work that read them.
"""

from collections.abc import Iterator, Sequence
from typing import Generic, TypeVar

from grammar_ls.lazy import lazy_regex

K = TypeVar("K")
T = TypeVar("T")

_STRIDE = 128
_ONE = lazy_regex("1")


def differences(old: Sequence[T], new: Sequence[T]) -> list[int]:
    """The rows of `new` that `old` lacks or has otherwise. Tables only grow."""
    rows: list[int] = []
    if old is not new and old != new:
        # Slices compare at C speed, and shared rows by identity.
        for low in range(0, len(old), _STRIDE):
            high = min(low + _STRIDE, len(old))
            if old[low:high] != new[low:high]:
                rows += (row for row in range(low, high) if old[row] != new[row])
        rows += range(len(old), len(new))
    return rows


def grown(table: Sequence[T], size: int, blank: T) -> list[T]:
    """A copy of `table` with `size` rows."""
    return [*table, *[blank] * (size - len(table))]


class CopyOnWrite(Generic[K, T]):
    """The next version of a table that has keys. It is copied at its first change, if any."""

    def __init__(self, table: dict[K, T]) -> None:
        self.table = table
        self._copy: dict[K, T] | None = None

    def put(self, key: K, value: T | None) -> None:
        """None removes the key."""
        if self.table.get(key) == value:
            return
        if self._copy is None:
            # Unlike `dict(table)`, `copy` stays quick on a dict that has had keys removed.
            self.table = self._copy = self.table.copy()
        if value is None:
            del self._copy[key]
        else:
            self._copy[key] = value


def bits_of(bitset: int) -> Iterator[int]:
    """The positions of the set bits, lowest first."""
    if bitset.bit_count() > 32:
        yield from (found.start() for found in _ONE.finditer(bin(bitset)[:1:-1]))
        return
    while bitset:  # This is quicker on a few bits among very many.
        bit = bitset & -bitset
        yield bit.bit_length() - 1
        bitset ^= bit

"""Sets of characters."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import lru_cache

CharRanges = tuple[tuple[int, int], ...]  # Sorted, disjoint, inclusive ranges of code points.

LAST_CHARACTER = 0x10FFFF
ANY_CHARACTER: CharRanges = ((0, LAST_CHARACTER),)

# Every character but the surrogates, which cannot be printed, from the most readable down.
_BY_READABILITY = (
    *((ord(low), ord(high)) for low, high in ("az", "AZ", "09", "!/", ":@", "[`", "{~", "  ")),
    (0xA1, 0xD7FF),
    (0xE000, 0x10FFFF),
    (0x00, 0x1F),
    (0x7F, 0xA0),
)


def merged(ranges: Iterable[tuple[int, int]]) -> CharRanges:
    result: list[tuple[int, int]] = []
    for low, high in sorted(ranges):
        if result and low <= result[-1][1] + 1:
            result[-1] = result[-1][0], max(high, result[-1][1])
        else:
            result.append((low, high))
    return tuple(result)


def complement(ranges: CharRanges) -> CharRanges:
    lows = [0, *(high + 1 for _, high in ranges)]
    highs = [*(low - 1 for low, _ in ranges), LAST_CHARACTER]
    return tuple((low, high) for low, high in zip(lows, highs, strict=True) if low <= high)


def without(ranges: CharRanges, removed: CharRanges) -> CharRanges:
    return complement(merged(complement(ranges) + removed))


def contains(ranges: CharRanges, code: int) -> bool:
    index = bisect_right(ranges, (code, LAST_CHARACTER + 1))
    return index > 0 and code <= ranges[index - 1][1]


def ranges_of(text: str) -> CharRanges:
    return merged((ord(char), ord(char)) for char in text)


def characters(chars: CharRanges) -> Iterator[str]:
    """The characters of a class, the most readable first."""
    for floor, ceiling in _BY_READABILITY:
        for low, high in chars:
            yield from map(chr, range(max(low, floor), min(high, ceiling) + 1))


def readability(char: str) -> tuple[int, str]:
    """A sort key for the order of `characters`."""
    ranks = (rank for rank, (low, high) in enumerate(_BY_READABILITY) if low <= ord(char) <= high)
    return next(ranks, len(_BY_READABILITY)), char


def class_name(chars: CharRanges) -> str:
    def shown(code: int) -> str:
        plain = chr(code).isprintable() and chr(code) not in " -[]^\\#"
        return chr(code) if plain else f"#x{code:X}"

    return "[" + "".join(shown(a) + f"-{shown(b)}" * (a < b) for a, b in chars) + "]"


@lru_cache(maxsize=1024)  # A grammar that ignores case has the same few letters in every keyword.
def in_either_case(ranges: CharRanges) -> CharRanges:
    """With the other case of each range whose ends both have one, at the same distance."""
    ends = ((chr(low).swapcase(), chr(high).swapcase(), high - low) for low, high in ranges)
    others = [
        (ord(a), ord(b)) for a, b, size in ends if len(a + b) == 2 and ord(b) - ord(a) == size
    ]
    letters = (without(ranges, complement(((first, first + 25),))) for first in b"Aa")
    return merged([*ranges, *others, *((a ^ 32, b ^ 32) for some in letters for a, b in some)])

"""Finding the names that fit a few typed letters."""

import re
from collections.abc import Collection
from itertools import compress, repeat
from operator import contains


def best_matches(typed: str, names: Collection[str], limit: int) -> list[str]:
    """Names that start with `typed`, then those that hold it, then those with its letters in order.

    Case is ignored. Each kind of match is in alphabetical order.
    """
    typed = typed.lower()
    if not typed:
        return sorted(names)[:limit]
    lowered = list(map(str.lower, names))
    holding = list(compress(names, map(contains, lowered, repeat(typed))))
    starting = [name for name in holding if name.lower().startswith(typed)]
    found = sorted(starting)
    if len(found) < limit:
        found += sorted(set(holding).difference(starting))
    if len(found) < limit and len(typed) > 1:
        letters = [re.escape(letter) for letter in typed if letter != " "]
        in_order = re.compile("".join(f"[^{letter}]*+{letter}" for letter in letters)).match
        found += sorted(set(compress(names, map(in_order, lowered))) - set(holding))
    return found[:limit]

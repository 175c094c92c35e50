"""Finding the names that fit a few typed letters."""

import re
from collections.abc import Collection


def best_matches(typed: str, names: Collection[str], limit: int) -> list[str]:
    """Names that start with `typed`, then those that hold it, then those with its letters in order.

    Case is ignored. Each kind of match is in alphabetical order.
    """
    if not typed:
        return sorted(names)[:limit]
    # Searching one text is several times quicker than visiting thousands of names.
    text = "\0" + "\0".join(names)
    whole = re.escape(typed)
    letters = [re.escape(letter) for letter in typed if letter != " "]
    in_order = "".join(f"[^\0{letter}]*+{letter}" for letter in letters)
    found: dict[str, None] = {}
    for start in (whole, f"[^\0]*?{whole}", in_order):
        if len(found) < limit:
            matches = re.findall(f"\0({start}[^\0]*)", text, re.IGNORECASE)
            found |= dict.fromkeys(name for name in sorted(matches) if name in names)
    return list(found)[:limit]

"""Which names could be misspellings of each other."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

_MIN_LENGTH = 4


def _within(name: str, others: Sequence[str], edits: int) -> list[tuple[int, str]]:
    """The names that are at most so many edits away, whatever their case, nearest first."""
    from rapidfuzz import distance, process

    measure = distance.OSA.distance
    candidates = _plausible(name, others, edits)
    close = process.extract(
        name, candidates, scorer=measure, processor=str.lower, score_cutoff=edits, limit=None
    )
    return sorted((int(cost), other) for other, cost, _ in close)


def _plausible(name: str, others: Sequence[str], edits: int) -> list[str]:
    """A quick first cut, since in the .vsix RapidFuzz runs as Python, 80 times slower."""
    lengths, lower = range(len(name) - edits, len(name) + edits + 1), name.lower()
    # With a letter between each two pieces, no edit touches both, so one piece is left whole.
    cuts = [(len(lower) + 1) * number // (edits + 1) for number in range(edits + 2)]
    pieces = [lower[start:end][: end - start - 1] for start, end in pairwise(cuts)]
    similar = [other for other in others if len(other) in lengths]
    return [other for other in similar if any(map(other.lower().__contains__, pieces))]


def did_you_mean(typed: str, names: Iterable[str]) -> str:
    """A sentence to follow the error for a name that is surely wrong."""
    close = _within(typed.strip("<>"), list(names), (len(typed) + 1) // 3)
    return f" Did you mean `{close[0][1]}`?" if close else ""


def near_names(name: str, others: Sequence[str]) -> list[str]:
    """For a name that may well be meant: those that it is probably a typo for, nearest first."""
    if len(name) < _MIN_LENGTH - 1 or not others:
        return []
    found = {
        (cost, other) for cost, other in _within(name, others, 2) if _is_typo(name, other, cost)
    }
    words = _words(name)
    if len(words) == 2:  # `rest_expression` for `expression_rest`
        swapped = re.sub(r"^([^-_ ]+)([-_ ])([^-_ ]+)$", r"\3\2\1", name)
        found |= {(2, swapped)} if swapped != name and swapped in others else set()
    return [other for _, other in sorted(found)]


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", name.lower())


def _is_typo(one: str, other: str, cost: int) -> bool:
    if one.isupper() != other.isupper():
        return False  # `NUMBER` is a token, and `number` the rule that wraps it.
    if re.sub(r"[\d']", "", one) == re.sub(r"[\d']", "", other):
        return False  # `expr1`, `expr2` and `expr'` differ on purpose.
    shorter, longer = sorted((len(one), len(other)))
    if cost == 2:
        # In a long name, two letters may be the whole of a word: `left_op`, `left_id`.
        differing = set(_words(one)) ^ set(_words(other))
        return shorter >= 8 and all(len(word) >= 6 for word in differing) and one[0] == other[0]
    if cost == 1 and shorter == longer == _MIN_LENGTH:
        return sorted(one) == sorted(other)  # `exrp`, but not `word` for `work`.
    return shorter >= _MIN_LENGTH or (
        longer == _MIN_LENGTH and one[0] == other[0] and one[-1] == other[-1]
    )


def resembles(name: str, other: str) -> bool:
    """Looser than `near_names`, for when other evidence points at `other`: `stmt`, `statement`."""
    if name.isupper() != other.isupper():
        return False
    short, long = sorted(("".join(_words(name)), "".join(_words(other))), key=len)
    if len(short) < 2 or short[0] != long[0] or 3 * len(short) < len(long):
        return False
    letters = iter(long)
    return all(letter in letters for letter in short) or bool(near_names(name, [other]))

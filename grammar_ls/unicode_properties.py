"""The characters that `\\p{…}` stands for."""

import sys
from array import array
from functools import cache, lru_cache

from grammar_ls.ranges import LAST_CHARACTER, CharRanges
from grammar_ls.without_regex import lacks_regex, standard_property


@lru_cache(maxsize=256)
def unicode_property(name: str) -> CharRanges | None:
    """A category, a script or a block. None if there is none; a Refusal if that cannot be told."""
    if lacks_regex():
        return standard_property(name)
    import regex

    if not regex.fullmatch(r"[\w =.&-]+", name):
        return None
    try:
        runs = regex.finditer(rf"\p{{{name}}}+", _all_characters())
    except regex.error:
        return None
    return tuple((run.start(), run.end() - 1) for run in runs)


@cache
def _all_characters() -> str:
    codes = array("I", range(LAST_CHARACTER + 1))
    return codes.tobytes().decode(f"utf-32-{sys.byteorder[0]}e", "surrogatepass")

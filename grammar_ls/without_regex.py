"""What stands in for the package `regex`, which is compiled and so is not in the .vsix."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache
from importlib.util import find_spec
from itertools import groupby

from grammar_ls.ranges import ANY_CHARACTER, LAST_CHARACTER, CharRanges, complement, merged
from grammar_ls.refusal import Refusal

HOW_TO_GET_REGEX = (
    "The extension's own server lacks the package `regex`. For one that has it, run "
    "`uv tool install .` or `pipx install .` in a checkout of grammar-ls, and restart the server."
)

_CATEGORIES = dict(
    pair.split("=")
    for pair in """
    letter=l casedletter=lc l&=lc uppercaseletter=lu lowercaseletter=ll titlecaseletter=lt
    modifierletter=lm otherletter=lo mark=m nonspacingmark=mn spacingmark=mc enclosingmark=me
    number=n decimalnumber=nd letternumber=nl othernumber=no punctuation=p connectorpunctuation=pc
    dashpunctuation=pd openpunctuation=ps closepunctuation=pe initialpunctuation=pi
    finalpunctuation=pf otherpunctuation=po symbol=s mathsymbol=sm currencysymbol=sc
    modifiersymbol=sk othersymbol=so separator=z spaceseparator=zs lineseparator=zl
    paragraphseparator=zp other=c control=cc format=cf surrogate=cs privateuse=co unassigned=cn
    """.split()  # noqa: SIM905
)
_TESTS: dict[str, Callable[[str], bool]] = {
    "xidstart": lambda char: char.isidentifier() and char != "_",
    "xidcontinue": lambda char: f"a{char}".isidentifier(),
    "lowercase": str.islower,
    "uppercase": str.isupper,
    "whitespace": lambda char: char.isspace() and char not in "\x1c\x1d\x1e\x1f",
}
_FIXED = {"any": ANY_CHARACTER, "ascii": ((0, 0x7F),)}
_PROPERTY = r"\\(?P<sign>[pP])(?:\{(?P<name>[^{}]*)\}|(?P<letter>\w))"
_CLASS_OR_ESCAPE = re.compile(r"\[\^?\]?(?:\\.|[^\]\\])*\]|\\[pP](?:\{[^{}]*\}|\w)|\\.", re.DOTALL)


def lacks_regex() -> bool:
    return find_spec("regex") is None


def standard_property(name: str) -> CharRanges:
    """The characters of `\\p{name}`, if Python's own Unicode data can tell."""
    key = re.sub(r"[ _-]", "", name.lower())
    if key in _FIXED:
        return _FIXED[key]
    if key in _TESTS:
        return _runs(map(_TESTS[key], _characters()))["True"]
    key = re.sub(r"^(?:gc|generalcategory)=", "", key)
    key = _CATEGORIES.get(key, key)
    if key not in _CATEGORIES.values():
        raise Refusal(f"The Unicode property `{name[:40]}` is not known. {HOW_TO_GET_REGEX}")
    wanted = ("lu", "ll", "lt") if key == "lc" else key
    chosen = (runs for kind, runs in _categories().items() if kind.lower().startswith(wanted))
    return merged(run for runs in chosen for run in runs)


def for_re(source: str) -> str:
    """The regex with each `\\p{…}` spelled as a class."""

    def members(found: re.Match[str]) -> str:
        if not found["sign"]:
            return found[0]
        ranges = standard_property(found["name"] or found["letter"] or "")
        ranges = ranges if found["sign"] == "p" else complement(ranges)
        return "".join(rf"\U{low:08x}-\U{high:08x}" for low, high in ranges)

    def spelled(found: re.Match[str]) -> str:
        text = re.sub(rf"{_PROPERTY}|\\.", members, found[0])
        return f"[{text}]" if found[0].startswith((r"\p", r"\P")) else text

    return _CLASS_OR_ESCAPE.sub(spelled, source)


def _characters() -> Iterable[str]:
    return map(chr, range(LAST_CHARACTER + 1))


@cache
def _categories() -> dict[str, CharRanges]:
    return _runs(map(unicodedata.category, _characters()))


def _runs(values: Iterable[object]) -> dict[str, CharRanges]:
    """Where each value is, given one for every character."""
    found: dict[str, list[tuple[int, int]]] = {}
    start = 0
    for value, run in groupby(values):
        end = start + len(list(run))
        found.setdefault(str(value), []).append((start, end - 1))
        start = end
    return {value: tuple(runs) for value, runs in found.items()}

"""A pattern as a regex, for people to read."""

from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.ranges import ANY_CHARACTER, LAST_CHARACTER, CharRanges, complement

_ESCAPES = {"\n": "\\n", "\r": "\\r", "\t": "\\t", "\0": "\\0"}
_COUNTS = {(0, None): "*", (1, None): "+", (0, 1): "?"}


class _TooLong(Exception):
    pass


def show_pattern(pattern: Pattern, limit: int = 120) -> str | None:
    """None if it is longer than `limit`, or takes an exception that no regex has."""
    try:
        return _shown(pattern, limit)
    except (_TooLong, RecursionError):
        return None


def _shown(pattern: Pattern, room: int) -> str:
    if pattern.kind == "chars":
        text = _set(pattern.ranges)
    elif pattern.kind in ("minus", "variable"):
        raise _TooLong
    else:
        texts: list[str] = []
        for part in pattern.parts:
            shown = _shown(part, room - sum(map(len, texts)))
            is_tight = part.kind == "chars" or pattern.kind in ("choice", "shortest")
            is_tight = is_tight or (pattern.kind == "sequence" and part.kind != "choice")
            texts.append(shown if is_tight else f"({shown})")
        text = _joined(pattern, texts)
    if len(text) > room:
        raise _TooLong
    return text


def _joined(pattern: Pattern, texts: list[str]) -> str:
    if pattern.kind == "repeat":
        low, high = pattern.low, pattern.high
        count = f"{{{low}}}" if low == high else f"{{{low},{high or ''}}}"
        return texts[0] + _COUNTS.get((low, high), count)
    if pattern.kind == "shortest":
        return texts[0].replace("*", "*?", 1)
    if pattern.kind == "choice" and "" in texts:
        return f"({'|'.join(filter(None, texts))})?"
    return ("|" if pattern.kind == "choice" else "").join(texts)


def _set(ranges: CharRanges) -> str:
    if ranges == ANY_CHARACTER:
        return "[\\s\\S]"
    if len(ranges) == 1 and ranges[0][0] == ranges[0][1]:
        return _character(ranges[0][0], ".*+?()[]{}|\\^$")
    is_negated = not ranges or ranges[-1][1] == LAST_CHARACTER
    spans = (
        ("-" * (high > low + 1)).join(_character(code, "]\\^-[") for code in sorted({low, high}))
        for low, high in (complement(ranges) if is_negated else ranges)
    )
    return f"[{'^' * is_negated}{''.join(spans)}]"


def _character(code: int, special: str) -> str:
    char = chr(code)
    if not char.isprintable():
        return _ESCAPES.get(char) or (f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}")
    return "\\" * (char in special) + char

"""Plain data as Python source that fits the line."""

from collections.abc import Iterator, Mapping
from dataclasses import MISSING, fields, is_dataclass

from grammar_ls.codegen.python.names import INDENT, bracketed, fits, literal


def value_lines(opening: str, value: object, closing: str, indent: str = "") -> Iterator[str]:
    """For strings, numbers, collections of them, and dataclasses."""
    if fits(line := f"{indent}{opening}{_flat(value)}{closing}") or not (parts := _parts(value)):
        yield line
        return
    start, members, end = parts
    shown = [label + _flat(member) for label, member in members]
    if not any(label for label, _ in members) and all(len(text) <= 40 for text in shown):
        yield from bracketed(opening + start, shown, end + closing, indent)
        return
    yield indent + opening + start
    for label, member in members:
        yield from value_lines(label, member, ",", indent + INDENT)
    yield indent + end + closing


def _flat(value: object) -> str:
    if (parts := _parts(value)) is None:
        return literal(value) if isinstance(value, str) else repr(value)
    start, members, end = parts
    comma = "," * (start == "(" and len(members) == 1)
    return start + ", ".join(label + _flat(member) for label, member in members) + comma + end


def _parts(value: object) -> tuple[str, list[tuple[str, object]], str] | None:
    """What opens a value, its members with their labels, and what closes it."""
    if is_dataclass(value):
        given = [(f, getattr(value, f.name)) for f in fields(value) if f.init]
        members = [(f"{f.name}=", v) for f, v in given if f.default is MISSING or v != f.default]
        return f"{type(value).__name__}(", members, ")"
    if isinstance(value, Mapping):
        return "{", [(f"{_flat(key)}: ", member) for key, member in value.items()], "}"
    if isinstance(value, frozenset) and value:
        return "frozenset({", [("", member) for member in sorted(value)], "})"
    if isinstance(value, tuple | list):
        return "(", [("", member) for member in value], ")"
    return None

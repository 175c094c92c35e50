"""The usual precedence of operators, as in mathematics and in the C family."""

import re
from collections.abc import Collection
from typing import NamedTuple

from grammar_ls.grammar.precedence import Associativity
from grammar_ls.refactor.transforms.precedence.operators import Fixity


class Level(NamedTuple):
    rank: int  # The loosest first.
    name: str
    associativity: Associativity = "left"


# The name of each level, how it groups, and its infix operators.
_TABLE: tuple[tuple[str, Associativity, str], ...] = (
    ("sequence", "left", "; ,"),
    ("open", "right", ""),
    ("assignment", "right", ":= <- ← += -= *= /= %= &= |= ^= <<= >>= >>>= **= //= ||= &&= assign"),
    ("conditional", "right", "? if question"),
    ("pipe", "left", "|> >>= $"),
    ("equivalence", "left", "<-> <=> ↔ ⇔ iff equiv"),
    ("implication", "right", "-> => → ⇒ ==> implies"),
    ("coalescing", "right", "?? ?:"),
    ("or", "left", "|| or ∨ \\/ orelse"),
    ("xor", "left", "xor ⊕ ^^"),
    ("and", "left", "&& and ∧ /\\ andalso"),
    ("not", "right", ""),
    ("bit or", "left", "| ∪ union"),
    ("bit xor", "left", ""),
    ("bit and", "left", "& ∩ intersect"),
    ("equality", "left", "== != <> === !== ~= ≠ eq ne neq equal equals"),
    (
        "relational",
        "left",
        "< > <= >= =< ≤ ≥ lt gt le ge leq geq lte gte in is not like between instanceof",
    ),
    ("range", "left", ".. ..= ... ..<"),
    ("cons", "right", ":: @"),
    ("infix", "left", ""),
    ("shift", "left", "<< >> >>> shl shr"),
    ("additive", "left", "+ - − ++ +. -. add sub plus minus"),
    ("multiplicative", "left", "* / % // × ÷ · *. /. mul mult times div divide mod rem"),
    ("unary", "right", ""),
    ("power", "right", "** ^ ↑ pow power"),
    ("application", "left", ""),
    ("member", "left", "."),
    ("postfix", "left", ""),
)
_LEVELS = {name: Level(rank, name, grouping) for rank, (name, grouping, _) in enumerate(_TABLE)}
_INFIX = {sign: _LEVELS[name] for name, _, signs in _TABLE for sign in signs.split()}
_CLASSES = {
    "assign": "assignment",
    "add": "additive",
    "mul": "multiplicative",
    "rel": "relational",
    "comp": "relational",
    "cmp": "relational",
    "eq": "equality",
    "log": "or",
    "bool": "or",
}
_CLASS = re.compile(rf"({'|'.join(_CLASSES)}).*op")  # As in `relop` or `MUL_OPERATOR`.
_ORDERS = frozenset({"<", ">", "<=", ">=", "<>", "!=", ":=", "<-", "←", "≠"})


def usual_level(fixity: Fixity, sign: str | None, length: int, signs: Collection[str]) -> Level:
    """`sign` is the operator's first, `length` its number of items, and `signs` those of all."""
    if sign is None:
        return _LEVELS["application"]
    if fixity == "prefix":
        if length > 1 and sign != "(":
            return _LEVELS["open"]  # `let x = 1 in`, which takes all that follows.
        return _LEVELS["not" if sign in ("not", "¬") else "unary"]
    # `E + T` is no infix operator of `E`, but it binds like one. `E ++` and `E . name` do not.
    if fixity == "postfix" and (
        length == 1 or sign not in _INFIX or sign in (".", "->", "::", "<")
    ):
        return _LEVELS["postfix"]
    if sign == "=":
        compares = "==" not in signs and not _ORDERS.isdisjoint(signs)
        return _LEVELS["equality" if compares else "assignment"]
    if sign == "^" and ("**" in signs or {"&", "|"}.issubset(signs)):
        return _LEVELS["bit xor"]
    if sign in ("|", "&") and 2 * sign not in signs and not {"and", "or", "<<"}.intersection(signs):
        return _LEVELS["or" if sign == "|" else "and"]
    if found := sign not in _INFIX and _CLASS.match(sign):
        return _LEVELS[_CLASSES[found[1]]]
    return _INFIX.get(sign, _LEVELS["infix"])

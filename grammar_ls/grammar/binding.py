"""How tightly an operator holds its operands, as in a Pratt parser."""

from typing import Literal, NamedTuple

Associativity = Literal["left", "right", "none"]


class Level(NamedTuple):
    rank: int  # From 1, the loosest first.
    associativity: Associativity | None  # `%precedence` gives none.


class Binding(NamedTuple):
    """Of an alternative that starts or ends with its own rule. A side that does not has 0.

    An operand between two operators goes to the second only if its `left` is the greater.
    """

    left: int = 0
    right: int = 0
    chains: bool = True  # If not, `a < b < c` is an error.


def binding(left: int, right: int, associativity: Associativity) -> Binding:
    """From the level of each side. Levels count from 1, the loosest first."""
    return Binding(
        2 * left, max(0, 2 * right - (associativity == "right")), associativity != "none"
    )

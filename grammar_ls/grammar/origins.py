"""The map from a lowered grammar back to its source."""

from dataclasses import dataclass
from typing import NamedTuple

from grammar_ls.syntax.nodes import Alternative, Item
from grammar_ls.syntax.tree import Definition


class Choice(NamedTuple):
    """Where a production is written."""

    definition: Definition
    alternative: Alternative | None  # None for skipping an option or leaving a repetition.
    items: tuple[Item, ...]  # For each symbol of the production.


@dataclass(frozen=True, slots=True, eq=False)
class Origin:
    """Where a nonterminal is written. It is replaced whenever its rule's text changes."""

    definition: Definition  # The first, if the head is repeated.
    node: Item | None  # The group or operator that a helper stands for; None for a rule.
    choices: tuple[Choice, ...]

"""The plan of a recursive-descent parser: plain data, and all that a target language reads."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from grammar_ls.analysis.lexing.lexemes import Scanner
from grammar_ls.ranges import CharRanges

# The strings of terminals that select an alternative, each as short as it can be. In a string, None
# is the end of input. An alternative that can be empty has none: it is taken when no other is.
Words = list[tuple[str | None, ...]] | None


class Step(NamedTuple):
    """Runs a decision."""

    decision: int
    at_least_once: bool = False  # It is a repetition, and takes in the copy before it.
    binding: int = 0  # It is an operand, and takes only operators that bind more tightly.


Steps = Sequence[Step | str]  # A string is a terminal to take.


class Branch(NamedTuple):
    words: Words  # None for the alternative that is taken when no other is.
    steps: Steps | None  # None takes the token that chose the branch.
    repeats: bool = False
    binding: int = 0  # Of an operator, to the operand on its left.
    barred: Sequence[str] = ()  # The operators that must not follow.
    # In place of steps, alternatives that are all tried. The one that reads furthest is taken.
    attempts: Sequence[Steps] = ()
    follow: Sequence[str | None] = ()  # What an attempt should stop before.


class Decision(NamedTuple):
    """A rule, or an EBNF operator in it."""

    rule: str
    description: Sequence[str]  # The productions of a rule, or the text of an operator.
    branches: Sequence[Branch]
    # For a left-recursive rule, what may follow its first part. Each wraps the node so far.
    loop: Sequence[Branch] = ()
    follow: Sequence[str] = ()  # Of a rule, for recovery.


class Part(NamedTuple):
    """Those texts of overlapping tokens that some of them match, and the others do not."""

    needed: Sequence[str]
    barred: Sequence[str]


class Plan(NamedTuple):
    rules: Sequence[int]  # Those that the start symbols derive, in source order.
    decisions: Mapping[int, Decision]  # Of those rules and their operators.
    scanners: Mapping[int, Scanner]  # By start symbol.
    classes: Mapping[str, CharRanges]
    parts: Mapping[str, Part]
    k: int
    is_ll: bool  # Lookahead makes every decision, and no rule is left-recursive.
    is_over_symbols: bool  # An input is a list of the names of terminals.
    has_opaque_terminals: bool
    notes: Sequence[str]  # Where the parser may not accept all that the grammar derives.

    @property
    def backtracks(self) -> bool:
        return any(decision.branches[-1].attempts for decision in self.decisions.values())

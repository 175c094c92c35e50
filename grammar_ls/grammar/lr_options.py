"""What an LR parser generator reads in a file besides productions and precedence."""

from typing import NamedTuple

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.marks import marks_in
from grammar_ls.syntax.declarations import Expect, Option
from grammar_ls.syntax.nodes import ExpectMark


class Expectation(NamedTuple):
    """`%expect` or `%expect-rr`."""

    conflicts: int
    start: int
    end: int


def expects_conflicts(grammar: Grammar, head: int, index: int) -> bool:
    """Whether an alternative has an `%expect` of its own."""
    return any(marked == index for marked, _, _ in marks_in(grammar.origin(head), ExpectMark))


def expectations(grammar: Grammar) -> dict[bool, Expectation]:
    """By whether they are of shift/reduce conflicts."""
    return {
        each.is_shift_reduce: Expectation(each.conflicts, each.start, each.end)
        for block in grammar.tree.blocks[:1]  # Bison takes them only above the rules.
        for each in block.declarations
        if isinstance(each, Expect)
    }


def declared_method(grammar: Grammar) -> str:
    """The `method` that the file's own tool parses by, if that is an LR tool."""
    method = grammar.tree.notation.tool.lr_method
    options = {option.name: option.value for option in grammar.tree.declared(Option)}
    is_full = options.get("lr.type", "").startswith(("ielr", "canonical"))
    return "lr" if method and is_full else method

"""The lines of a message that show an input which reaches a conflict, or has two trees."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.display import show_choice, show_nonterminal, show_sentence, show_token

if TYPE_CHECKING:
    from grammar_ls.analysis.ambiguity.witness import Ambiguity
    from grammar_ls.analysis.ll.counterexamples import Counterexample

_MAX_CONTINUATIONS = 3


def _from_root(grammar: Grammar, root: int) -> str:
    starts = grammar.cfg.starts
    return "" if starts == (root,) else f" (from `{show_nonterminal(grammar, root)}`)"


def example_line(
    grammar: Grammar, prefix: Sequence[str], lookahead: Sequence[str | None], source: str = ""
) -> str:
    before = show_sentence(grammar, prefix, 20) + " " if prefix else ""
    return (
        f"Example{source}: `{before}• {' '.join(map(show_token, lookahead))}`, "
        "where • marks the point at which the parser must choose."
    )


def example_lines(grammar: Grammar, head: int, example: "Counterexample") -> Iterator[str]:
    source = _from_root(grammar, example.root)
    yield example_line(grammar, example.prefix, example.lookahead, source)
    for index in sorted(example.continuations)[:_MAX_CONTINUATIONS]:
        rest = show_sentence(grammar, example.continuations[index] or [None], 20)
        yield f"  {_taking(grammar, head, index)}, it goes on `• {rest}`"


def _taking(grammar: Grammar, head: int, index: int) -> str:
    choice = grammar.origin(head).choices[index]
    return f"with `{show_choice(choice)}`" if choice.alternative else "without it"


def has_two_trees(grammar: Grammar, witness: "Ambiguity") -> str:
    sentence = show_sentence(grammar, witness.sentence)
    return f"`{sentence}`{_from_root(grammar, witness.root)} has two parse trees"


def tree_lines(
    grammar: Grammar, head: int, witness: "Ambiguity", trees: Sequence[str]
) -> list[str]:
    if trees[0] == trees[1]:  # As when a class and a literal match the same character.
        return [f"  `{trees[0]}` {_taking(grammar, head, i)}" for i in witness.alternatives]
    return [f"  `{tree}`" for tree in trees]

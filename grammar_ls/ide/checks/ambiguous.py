"""`ambiguous`: a conflict for which the searches have found a sentence with two trees."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.checks.decisions import LL_CONFLICT
from grammar_ls.ide.checks.evidence import has_two_trees, tree_lines
from grammar_ls.ide.display import show_nonterminal
from grammar_ls.ide.findings import Code, Conflict, Finding

if TYPE_CHECKING:
    from grammar_ls.analysis.ambiguity.witness import Ambiguity

AMBIGUOUS = Code(
    "ambiguous",
    "warning",
    summary="The grammar is ambiguous.",
    explanation="A sentence has two parse trees, so no amount of lookahead can choose between "
    "them.",
    advice="Rewrite the rules to allow only the intended tree, for example with a rule for each "
    "level of precedence. If the parser settles it, as for a dangling else, put the comment "
    "`grammar-ls: ignore=ambiguous` above the rule.",
    example="stmt -> if cond then stmt tail | other\ntail -> else stmt | ε",
    is_about_ll=True,
    is_ambiguity=True,
    yields_to_preference=True,
    needs_intact_rule=True,
)


def ambiguous(
    grammar: Grammar,
    cause: Finding,
    conflict: Conflict,
    witness: "Ambiguity",
    trees: Sequence[str],
) -> Finding:
    head = conflict.head
    lines = [
        f"`{show_nonterminal(grammar, head)}` is ambiguous: "
        f"{has_two_trees(grammar, witness)}, so no lookahead can help.",
        *tree_lines(grammar, head, witness, trees),
    ]
    block, rule = grammar.origin(head).definition
    place, related = cause.place, cause.related
    if cause.code is not LL_CONFLICT:
        place, related = place.of(block, grammar.origin(head).node or rule.head), ()
    return Finding(
        AMBIGUOUS,
        "\n".join(lines),
        place,
        rule.head.name,
        related,
        conflict=conflict,
        example={"sentence": [*witness.sentence]},
        witness=witness,
    )

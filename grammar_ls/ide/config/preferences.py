"""What the comments and the settings say of how a grammar's decisions are made."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial

from grammar_ls.analysis.decisions import DecisionTable
from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.config.comments import preference_comments
from grammar_ls.ide.config.settings import Settings
from grammar_ls.ide.findings import Code
from grammar_ls.syntax.directives import Directive
from grammar_ls.syntax.nodes import Repeat

PREFER = "prefer=first"


def decision_table(
    grammar: Grammar,
    sets: Sets,
    settings: Settings,
    directives: Sequence[Directive],
    ignored: Mapping[str, Collection[Code]],
) -> DecisionTable:
    """`ignored` has the codes that comments silence, by rule."""
    table = DecisionTable(sets, grammar.name_of, grammar.position, settings.k, settings.max_k)
    if grammar.has_ordered_choice:  # As in a PEG. The order leaves nothing else to decide.
        return table
    stated = preference_comments(grammar.tree, directives)
    everywhere = stated.pop(None, settings.prefer)
    names = grammar.rules if everywhere else stated
    values = ((name, stated.get(name, everywhere)) for name in names if name)
    takes_first_match = grammar.tree.notation.tool.takes_first_match
    return replace(
        table,
        precedence=grammar.precedence,
        preferences={name: value for name, value in values if value in ("first", "longest")},
        ignored={name for name in ignored if any(c.yields_to_preference for c in ignored[name])},
        find_lazy=partial(_lazy_decisions, grammar) if takes_first_match else None,
    )


def _lazy_decisions(grammar: Grammar) -> set[int]:
    return {
        helper
        for helper, origin in enumerate(grammar.origins)
        if origin and isinstance(origin.node, Repeat) and not origin.node.is_greedy
    }

"""The call hierarchy: which rules use a rule, and which it uses."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.editing.mentions import mentions_in
from grammar_ls.ide.editing.outline import Symbol, symbol_of
from grammar_ls.ide.editing.references import rule_named
from grammar_ls.text.edits import Span


class Call(NamedTuple):
    rule: Symbol  # The one at the other end.
    spans: list[Span]  # The uses, in the rule that calls.


def rule_symbol(grammar: Grammar, name: str) -> Symbol:
    """A rule's first definition, if possible one that is written out."""
    first = min(grammar.definitions[name], key=lambda definition: definition.rule.implied)
    return symbol_of(grammar.tree, first)


def incoming_calls(grammar: Grammar, name: str) -> Iterator[Call]:
    users = grammar.users.get(name, ())
    for user in sorted(users, key=lambda user: grammar.position(grammar.rules[user])):
        if spans := _uses_in(grammar, user).get(name):
            yield Call(rule_symbol(grammar, user), sorted(spans))


def outgoing_calls(grammar: Grammar, name: str) -> Iterator[Call]:
    for used, spans in _uses_in(grammar, name).items():
        yield Call(rule_symbol(grammar, used), sorted(spans))


def _uses_in(grammar: Grammar, name: str) -> dict[str, set[Span]]:
    """The rules that a rule uses, in the order of their first use."""
    tree = grammar.tree
    uses: dict[str, set[Span]] = defaultdict(set)
    for block in dict.fromkeys(block for block, _ in grammar.definitions.get(name, ())):
        for mention in () if block in tree.linked.blocks else mentions_in(block, tree):
            ours = mention.rule and mention.rule.head.name == name and not mention.is_head
            if ours and (used := rule_named(grammar, mention.node)):
                uses[used].add(tree.span(block, mention.node))
    return uses

"""The rule that a command's argument names."""

from grammar_ls.ide.model import rule_named
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refusal import Refusal


def deriving_rule(snapshot: Snapshot, name: str) -> int:
    """Refuses a template, whose sets and productions are only placeholders."""
    grammar = snapshot.grammar
    rule = grammar.rules[name] if name in grammar.rules else rule_named(snapshot, name)
    if grammar.origin(rule).definition.rule.parameters:
        raise Refusal(f"`{name}` is a template, so only its calls derive anything. Name a call.")
    return rule

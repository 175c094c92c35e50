"""A conflict that the author has resolved with code, such as Coco/R's `IF (…)`."""

from dataclasses import replace

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.rule_lowering import Choice
from grammar_ls.ide.findings import Finding
from grammar_ls.syntax.nodes import Predicate


def with_resolvers(grammar: Grammar, finding: Finding) -> Finding:
    """It is only a hint if each alternative but the last starts with a predicate."""
    if finding.conflict is None:
        return finding
    choices = grammar.origin(finding.conflict.head).choices
    if not all(_is_guarded(choices[index]) for index in sorted(finding.conflict.alternatives)[:-1]):
        return finding
    message = f"{finding.message} A predicate decides."
    return replace(finding, message=message, severity="hint", conflict=None)


def _is_guarded(choice: Choice) -> bool:
    start = choice.alternative.start if choice.alternative else None
    return any(isinstance(c, Predicate) and c.start == start for c in choice.definition.rule.code)

"""Moves a rule into the tokens or out of them, by writing the `tokens` setting."""

from collections.abc import Iterator

from grammar_ls.grammar.tokens.rule_spelling import Speller
from grammar_ls.ide.display import shortened
from grammar_ls.ide.guesses import token_names
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.syntax.directives import list_setting
from grammar_ls.text.edits import Span


def token_moves(snapshot: Snapshot, span: Span) -> Iterator[tuple[str, str]]:
    """Each title with its setting. They are offered at a rule's head."""
    grammar, tree, table = snapshot.grammar, snapshot.tree, snapshot.grammar.tokens
    definition = tree.definition_at(span.start)
    if not definition or table.stated or grammar.chosen_lexer not in (None, "tokens"):
        return
    head = definition.rule.head
    if not tree.span(definition.block, head).touches(span):
        return
    shown, name = shortened(head.text), grammar.cfg.names[grammar.rules[head.name]]
    tokens, role = token_names(grammar), table.roles.get(head.name)
    if role == "token":
        others = [token for token in tokens if token != name]
        yield f"Take {shown} out of the tokens", list_setting("tokens", others)
    elif role is None and grammar.rules[head.name] not in grammar.cfg.starts:
        speller = Speller(tree.notation, grammar.definitions, grammar.uses, dict(table.spellings))
        spelling = speller.rule(head.name)
        # Many rules of an exercise are regular, and none is meant as a token.
        if spelling and (spelling.has_characters or table.mode == "tokens"):
            yield f"Make {shown} a token", list_setting("tokens", [*tokens, name])

"""Tokens that the lexer of an exact format refuses, or never gives to the parser."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from grammar_ls.analysis.lexing.lexemes import TooManyRescans
from grammar_ls.analysis.lexing.modal import ModalLexer
from grammar_ls.grammar.cfg import Terminal
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.tokens.automata import all_matches
from grammar_ls.grammar.tokens.machine import machine_of
from grammar_ls.grammar.tokens.stated import StatedTokens, only_item
from grammar_ls.ide.checks.syntax_errors import SYNTAX_ERROR
from grammar_ls.ide.checks.tokens import EMPTY_TOKEN, SHADOWED_TOKEN
from grammar_ls.ide.display import printable, quoted_list, shortened
from grammar_ls.ide.findings import Finding, Place, Related
from grammar_ls.syntax.nodes import Literal, Rule, names_in

_MAX_TEXTS = 20  # A token with more is not made of keywords alone.


def check_stated_tokens(grammar: Grammar, tokens: StatedTokens) -> Iterator[Finding]:
    def head_of(name: str) -> Place:
        block, rule = grammar.definitions[name][0]
        return Place.of(block, rule.head)

    faults = list(tokens.recursion_faults())
    yield from (Finding(SYNTAX_ERROR, message, head_of(name), name) for name, message in faults)
    for name, role in grammar.tokens.roles.items():
        rule = tokens.rules[name]
        if (
            role != "fragment"
            and grammar.tokens.pattern(name).nullable
            and not _is_meant_empty(rule, tokens)
        ):
            message = f"The token `{name}` can match the empty text. Make it take a character."
            yield Finding(EMPTY_TOKEN, message, head_of(name), name)
        if role != "token":
            yield from _unseen_uses(grammar, name)
    if tokens.matching.method == "longest" and not faults:
        for name, texts, winners in _shadowed(tokens):
            listed = quoted_list([shortened(printable(t)) for t in texts[:5]], total=len(texts))
            taken_for = quoted_list([shortened(printable(t.name)) for t in winners], "or")
            message = (
                f"The token `{name}` is never produced: it matches only {listed}, which the lexer "
                f"takes for {taken_for}. Of two matches as long, the earlier rule wins"
            )
            is_ruled = [t.name in grammar.tokens.roles and t.kind == "token" for t in winners]
            message += "." if all(is_ruled) else ", and a string in a parser rule wins over both."
            related = tuple(
                Related(head_of(winner.name), "This rule takes it.")
                for winner, has_rule in zip(winners, is_ruled, strict=True)
                if has_rule
            )
            # One that only serves as a part of others lacks nothing but `fragment`.
            users = grammar.users.get(name)
            is_part = users and users <= tokens.rules.keys()
            yield Finding(
                SHADOWED_TOKEN, message, head_of(name), name, related, "hint" if is_part else None
            )


def _is_meant_empty(rule: Rule, tokens: StatedTokens) -> bool:
    """It may only be there to leave a mode, or else be empty only at the end of the input."""
    commands = (c for some in (rule.token.commands if rule.token else ()) for c in some)
    return rule.head.name in tokens.expressions.partial or any(
        "mode" in c.name.lower() for c in commands
    )


def _unseen_uses(grammar: Grammar, name: str) -> Iterator[Finding]:
    roles = grammar.tokens.roles
    cause = "is skipped" if roles[name] == "skipped" else "is only a part of other tokens"
    for user in (rule for rule in grammar.users.get(name, ()) if rule not in roles):
        for block, rule in grammar.definitions[user]:
            for use in (use for use in names_in(rule.alternatives) if use.name == name):
                message = f"`{name}` {cause}, so the parser never gets it and this cannot match."
                yield Finding(SHADOWED_TOKEN, message, Place.of(block, use), user)


@lru_cache(maxsize=4)
def _shadowed(tokens: StatedTokens) -> list[tuple[str, list[str], list[Terminal]]]:
    """Each token whose every text goes to others, with those texts and tokens."""
    machine, found = machine_of(tokens), []
    outcomes = [(None, commands, back) for _, commands, back in machine.outcomes]
    lexer = ModalLexer(machine.states, outcomes, machine.modes, None, {})
    for name, rule in tokens.rules.items():
        assert rule.token
        if rule.token.is_fragment or rule.token.commands or rule.token.context:
            continue
        if isinstance(only := only_item(rule.alternatives), Literal):
            texts = [only.value]
        elif name in tokens.expressions.partial:
            continue
        else:
            texts = sorted(all_matches(tokens.pattern(name), _MAX_TEXTS) or ())
        with suppress(TooManyRescans):
            numbers = [lexer.outcome_of(rule.token.mode, text) for text in texts]
            winners = [machine.outcomes[n] for n in numbers if n is not None]
            names = list(dict.fromkeys(w.terminal for w in winners if w.terminal))
            if names and len(winners) == len(texts) and tokens.named(name) not in names:
                found.append((name, texts, names))
    return found

"""Finds the use of a nonterminal that puts a token in its FOLLOW set."""

from collections.abc import Sequence
from typing import Literal

from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.cfg import END
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.checks.recursion import is_nullable_repetition, leading_symbols
from grammar_ls.ide.display import list_tokens, show_nonterminal
from grammar_ls.ide.findings import Place, Related

_STEPS_PER_RULE = 5


def follow_source(
    grammar: Grammar, sets: Sets, head: int, tokens: int, steps: int, read: set[int]
) -> Related | Literal["unknown"] | None:
    """The nearest such use, for any of `tokens`. The nonterminals looked at are added to `read`.

    None means that only a left recursion or a nullable repetition puts them there.
    """
    cfg = grammar.cfg
    reachable = cfg.links.reachable
    pending, seen = [head], {head}
    for node in pending:
        shown = show_nonterminal(grammar, node)
        passed_on = (
            "" if node == head else f", and it can end with `{show_nonterminal(grammar, head)}`"
        )
        if node in cfg.starts and tokens >> ~END & 1:
            block, rule = grammar.origin(node).definition
            message = f"The end of input follows the start symbol `{shown}`{passed_on}."
            return Related(Place.of(block, rule.head), message)
        users = cfg.links.users[node]
        if (steps := steps - _STEPS_PER_RULE - len(users)) < 0:
            return "unknown"
        read.update(users)
        for user in sorted(users, key=grammar.position):
            if reachable[node] and not reachable[user]:
                continue
            if (steps := steps - len(cfg.alternatives[user])) < 0:
                return "unknown"
            for body, choice in zip(
                cfg.alternatives[user], grammar.origin(user).choices, strict=True
            ):
                if (steps := steps - len(body) // 16) < 0:
                    return "unknown"
                for position in (at for at, symbol in enumerate(body) if symbol == node):
                    rest = _until_recursion(grammar, sets, user, body, position)
                    first, at_end = sets.first_of(rest)
                    if found := first & tokens:
                        message = f"{list_tokens(cfg, found)} can follow `{shown}` here{passed_on}."
                        place = Place.of(choice.definition.block, choice.items[position])
                        return Related(place, message)
                    if at_end and user not in seen and sets.follow[user] & tokens:
                        seen.add(user)
                        pending.append(user)
    return None


def _until_recursion(
    grammar: Grammar, sets: Sets, user: int, body: Sequence[int], position: int
) -> list[int]:
    """What comes after a position, without the symbols that have a finding of their own there."""
    component = sets.left_recursive.get(user, ())
    hidden = {at for at, symbol in leading_symbols(sets, body) if symbol in component}
    rest = []
    for at in range(position + 1, len(body)):
        symbol = body[at]
        if at not in hidden and (symbol < 0 or not is_nullable_repetition(grammar, sets, symbol)):
            rest.append(symbol)
        if symbol < 0 or not sets.nullable[symbol]:
            break
    return rest

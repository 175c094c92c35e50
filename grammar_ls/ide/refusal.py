"""The answer to a request that cannot be met."""

from collections.abc import Iterable

from grammar_ls.ide.snapshot import Snapshot


class Refusal(Exception):
    """The message names the cause, for the user to read."""


def require_rules(snapshot: Snapshot) -> None:
    if snapshot.too_large:
        raise Refusal(f"This file is not analysed: {snapshot.too_large}.")
    if not snapshot.grammar.rules:
        raise Refusal("The file has no rules.")


def rule_named(snapshot: Snapshot, name: str) -> int:
    """The nonterminal that a user means by a name, typed with or without brackets."""
    rule = snapshot.grammar.find(name)
    if rule is None:
        raise Refusal(f"There is no rule `{name}`.{suggestion(name, snapshot.grammar.rules)}")
    return rule


def suggestion(typed: str, names: Iterable[str]) -> str:
    """A sentence to follow an error, if one of the names is close to what was typed."""
    from rapidfuzz import fuzz, process

    match = process.extractOne(
        typed.strip("<>"), sorted(names), scorer=fuzz.ratio, processor=str.lower, score_cutoff=70
    )
    return f" Did you mean `{match[0]}`?" if match else ""

"""Removing rules that no start symbol reaches."""

from collections.abc import Iterable, Iterator

from grammar_ls.grammar.graph import closure
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.rules import why_frozen
from grammar_ls.refusal import Refusal


def is_unreachable(draft: Draft, name: str) -> bool:
    grammar = draft.grammar
    is_skipped = grammar.tokens.roles.get(name) == "skipped"
    return not (is_skipped or grammar.cfg.links.reachable[grammar.rules[name]])


def with_users(draft: Draft, names: Iterable[str]) -> list[str]:
    """To remove a rule and leave a use of it would turn that use into a terminal."""
    grammar = draft.grammar

    def users(rule: int) -> Iterator[int]:
        draft.budget.spend()
        return map(grammar.rules.__getitem__, grammar.users.get(draft.grammar.name_of(rule), ()))

    found = closure(map(grammar.rules.__getitem__, names), users)
    return [draft.grammar.name_of(rule) for rule in sorted(found, key=grammar.position)]


def remove_unreachable(draft: Draft, name: str) -> None:
    for member in with_users(draft, [name]):
        draft.remove(member)


def remove_all_unreachable(draft: Draft) -> None:
    """But for those that are marked as meant, or cannot be removed, and all that those use."""
    grammar, links = draft.grammar, draft.grammar.cfg.links
    draft.budget.spend(len(grammar.rules))
    unreached = [name for name in grammar.rules if is_unreachable(draft, name)]
    staying = [
        grammar.rules[name]
        for name in unreached
        if name in draft.pinned or any(map(why_frozen, grammar.definitions[name]))
    ]
    needed = closure(staying, links.children.__getitem__)
    for name in unreached:
        if grammar.rules[name] not in needed:
            draft.remove(name)
    if not draft.changed:
        raise Refusal("Every unreachable rule has code, an error or an `ignore=` comment.")

"""Removing alternatives that repeat an earlier one, in a rule and in its groups."""

from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.rules import map_choices


def remove_duplicates(draft: Draft, name: str) -> None:
    old = draft[name]
    new = map_choices(old, lambda choices, _: draft.meaning.distinct(choices))
    if new is not old:
        draft[name] = new

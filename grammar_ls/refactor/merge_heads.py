"""Merging the definitions of a name into one.

A → a          A → a | b
A → b
"""

from grammar_ls.refactor.draft import Draft


def merge_heads(draft: Draft, name: str) -> None:
    draft[name] = draft[name]
    draft.merged.add(name)

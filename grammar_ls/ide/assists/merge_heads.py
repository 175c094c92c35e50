"""`$0A -> a ⏎ A -> b` becomes `A -> a | b`."""

from collections.abc import Iterator

from grammar_ls.ide.assists.assist import Assist, Target
from grammar_ls.refactor.draft import Draft


def assists(target: Target) -> Iterator[Assist]:
    def transform(draft: Draft) -> None:
        draft[target.rule] = draft[target.rule]
        draft.merged.add(target.rule)

    if (count := len(target.grammar.definitions[target.rule])) > 1:
        yield Assist("merge-heads", f"Merge the {count:,} definitions of {target.head}", transform)

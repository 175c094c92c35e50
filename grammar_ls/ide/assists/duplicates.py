"""`A -> a | b | $0a` becomes `A -> a | b`."""

from collections.abc import Iterator
from functools import partial

from grammar_ls.ide.assists.assist import Assist, Target
from grammar_ls.refactor.transforms.duplicates import remove_duplicates


def assists(target: Target) -> Iterator[Assist]:
    if target.has_conflict:
        title = f"Remove duplicate alternatives from {target.head}"
        yield Assist("duplicates", title, partial(remove_duplicates, name=target.rule))

"""`S -> a | U ⏎ $0U -> b U` becomes `S -> a`."""

from collections.abc import Iterator
from functools import partial

from grammar_ls.ide.assists.assist import Assist, Target
from grammar_ls.refactor.transforms.unproductive import remove_unproductive


def assists(target: Target) -> Iterator[Assist]:
    if not target.sets.productive[target.number]:
        title = f"Remove {target.head} and the alternatives that need it"
        yield Assist("unproductive", title, partial(remove_unproductive, name=target.rule))

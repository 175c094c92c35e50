"""`S -> a ⏎ $0U -> b` becomes `S -> a`."""

from collections.abc import Iterator
from functools import partial

from grammar_ls.ide.assists.assist import Assist, Target
from grammar_ls.refactor.transforms.unreachable import remove_all_unreachable, remove_unreachable


def assists(target: Target) -> Iterator[Assist]:
    grammar, reachable = target.grammar, target.grammar.cfg.links.reachable
    if not reachable[target.number]:
        used = grammar.users.get(target.rule, frozenset()) - {target.rule}
        title = f"Remove unreachable rule {target.head}{' and the rules that use it' * bool(used)}"
        yield Assist("unreachable", title, partial(remove_unreachable, name=target.rule))
        if sum(map(reachable.__getitem__, grammar.rules.values())) + 1 < len(grammar.rules):
            yield Assist("all-unreachable", "Remove all unreachable rules", remove_all_unreachable)

"""Which nonterminals refer to which, and which the start symbols reach."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from grammar_ls.grammar.graph import closure
from grammar_ls.grammar.incremental import grown

NO_SYMBOLS: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Links:
    # Children include rules that are only mentioned, in a predicate or an exception.
    children: Sequence[frozenset[int]] = ()
    users: Sequence[frozenset[int]] = ()
    starts: tuple[int, ...] = ()
    reachable: Sequence[bool] = ()
    # The user through which each nonterminal was reached: removing any other edge costs nothing.
    parents: Sequence[int | None] = ()

    def with_children(self, changes: Mapping[int, frozenset[int]], size: int) -> "Links":
        children = grown(self.children, size, NO_SYMBOLS)
        changes = {head: new for head, new in changes.items() if new != children[head]}
        if not changes and size == len(self.children):
            return self
        gained: dict[int, list[int]] = defaultdict(list)
        lost: dict[int, list[int]] = defaultdict(list)
        for head, new in changes.items():
            for child in new - children[head]:
                gained[child].append(head)
            for child in children[head] - new:
                lost[child].append(head)
            children[head] = new
        users = grown(self.users, size, NO_SYMBOLS)
        for child in gained.keys() | lost.keys():
            users[child] = users[child].difference(lost.get(child, ())).union(gained.get(child, ()))
        cut = [child for child, heads in lost.items() if self.parents[child] in heads]
        return replace(self, children=children, users=users)._reach_again(cut, gained)

    def with_starts(self, starts: tuple[int, ...]) -> "Links":
        if starts == self.starts:
            return self
        return replace(self, starts=starts)._reach_again([*self.starts, *starts], ())

    def _reach_again(self, cut: Iterable[int], linked: Iterable[int]) -> "Links":
        """Forget all that was reached through `cut`, then reach what can be reached."""
        children = self.children
        parents = grown(self.parents, len(children), None)
        reachable = grown(self.reachable, len(children), False)
        doubted = closure(cut, lambda head: [c for c in children[head] if parents[c] == head])
        for node in doubted:
            parents[node], reachable[node] = None, False
        pending = [(start, start) for start in self.starts]
        for node in doubted.union(linked):
            if not reachable[node]:
                pending += ((node, user) for user in self.users[node] if reachable[user])
        for node, parent in pending:
            if not reachable[node]:
                # A start symbol is its own parent, so that no lost edge can cut it off.
                parents[node], reachable[node] = parent, True
                pending += ((child, node) for child in children[node] if not reachable[child])
        return replace(self, parents=parents, reachable=reachable)

"""Graph algorithms without recursion and free of grammar types."""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import Any, TypeVar

T = TypeVar("T")
Edges = Sequence[Collection[int]]

_DONE = 1 << 62


def components(
    nodes: Collection[int], edges: Edges, step: Callable[[], None] | None = None
) -> Iterator[list[int]]:
    """Strongly connected components among `nodes`, each after all that it has edges to (Tarjan).

    `step` is called on the way down to each new node.
    """
    low = dict.fromkeys(nodes, 0)
    stack: list[int] = []
    for root in nodes:
        if low[root]:
            continue
        if not edges[root]:
            low[root] = _DONE
            yield [root]
            continue
        stack.append(root)
        low[root] = 1
        path = [(root, 1, iter(edges[root]))]
        while path:
            node, height, successors = path[-1]
            for successor in successors:
                reached = low.get(successor, _DONE)
                if not reached:
                    if step:
                        step()
                    stack.append(successor)
                    low[successor] = len(stack)
                    path.append((successor, len(stack), iter(edges[successor])))
                    break
                if reached < low[node]:
                    low[node] = reached
            else:
                path.pop()
                if low[node] == height:
                    component = stack[height - 1 :]
                    del stack[height - 1 :]
                    for member in component:
                        low[member] = _DONE
                    yield component
                elif low[node] < low[path[-1][0]]:
                    low[path[-1][0]] = low[node]


def closure(roots: Iterable[T], successors: Callable[[T], Iterable[T]]) -> set[T]:
    """All nodes that the roots reach, the roots included."""
    seen = set(roots)
    pending = list(seen)
    while pending:
        for node in successors(pending.pop()):
            if node not in seen:
                seen.add(node)
                pending.append(node)
    return seen


def breadth_first(root: int, successors: Callable[[int], Iterable[int]]) -> dict[int, int]:
    """Map each node that `root` reaches to its parent on a shortest path, nearest first."""
    parents = {root: root}
    pending = deque([root])
    while pending:
        parent = pending.popleft()
        for node in successors(parent):
            if node not in parents:
                parents[node] = parent
                pending.append(node)
    return parents


def unrolled(cell: tuple[T, Any] | None) -> list[T]:
    """The items of a linked list of `(item, rest)` pairs, in the order they were added."""
    items = []
    while cell is not None:
        item, cell = cell
        items.append(item)
    return items[::-1]

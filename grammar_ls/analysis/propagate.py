"""Seed, then propagate: the least sets with `value[n] ⊇ seed[n]` and `value[n] ⊇ value[source]`."""

from collections.abc import Callable, Collection, Mapping, Sequence, Set
from dataclasses import dataclass, field

from grammar_ls.grammar.graph import Edges, closure, components
from grammar_ls.grammar.incremental import grown
from grammar_ls.grammar.links import NO_SYMBOLS


def propagate(
    values: list[int],
    sources: Edges,
    nodes: Collection[int],
    step: Callable[[], None] | None = None,
) -> list[list[int]]:
    """Add to the value of each of `nodes` those of its sources, and of theirs.

    Gives their strongly connected components, each after its sources.
    """
    order = []
    for component in components(nodes, sources, step):
        value = 0
        for node in component:
            value |= values[node]
            for source in sources[node]:
                value |= values[source]
        for node in component:
            values[node] = value
        order.append(component)
    return order


@dataclass(frozen=True)
class Solution:
    values: Sequence[int] = ()
    seeds: Sequence[int] = ()
    sources: Sequence[Set[int]] = ()
    # For each node on a cycle of sources, its strongly connected component.
    cycles: Mapping[int, frozenset[int]] = field(default_factory=dict)

    def updated(
        self, new_seeds: Mapping[int, int], new_sources: Mapping[int, Set[int]], readers: Edges
    ) -> "Solution":
        """Replace the equations of the nodes in `new_seeds`, and solve again what they feed.

        `readers[n]` must include every node that has `n` as a source.
        """
        size = len(readers)
        if size == len(self.values) and all(
            (seed, new_sources.get(node, NO_SYMBOLS)) == (self.seeds[node], self.sources[node])
            for node, seed in new_seeds.items()
        ):
            return self
        seeds, values = grown(self.seeds, size, 0), grown(self.values, size, 0)
        sources = grown(self.sources, size, NO_SYMBOLS)
        affected = set()
        for node, seed in new_seeds.items():
            source = new_sources.get(node, NO_SYMBOLS)
            if seed != seeds[node] or source != sources[node]:
                seeds[node], sources[node] = seed, source
                affected.add(node)
        if self.values:
            affected = closure(affected, lambda n: [r for r in readers[n] if n in sources[r]])

        cycles = dict(self.cycles)
        for node in affected:
            values[node] = seeds[node]
            cycles.pop(node, None)
        for component in propagate(values, sources, [node for node in affected if sources[node]]):
            if len(component) > 1 or component[0] in sources[component[0]]:
                cycles.update(dict.fromkeys(component, frozenset(component)))
        return Solution(values, seeds, sources, cycles)

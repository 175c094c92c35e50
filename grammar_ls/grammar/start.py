"""Guessing the start symbol of a grammar that declares none."""

from collections import Counter
from collections.abc import Collection, Sequence

from grammar_ls.grammar.graph import closure, components
from grammar_ls.grammar.links import Links
from grammar_ls.grammar.tables import bits_of

_MAX_ROOTS = 1000


def reaches_half(links: Links, owners: Sequence[int], rules: Collection[int], first: int) -> bool:
    if links.starts == (first,):
        reached = sum(map(links.reachable.__getitem__, rules))
    else:
        reached = sum(owners[n] == n for n in closure([first], links.children.__getitem__))
    return 2 * reached >= len(rules)


def widest_root(links: Links, rules: Sequence[int]) -> int:
    """Of the first rule and the roots, the earliest that reaches the most rules.

    A root is a rule that no other uses, or the earliest of a cycle that no other rule uses.
    """
    order = {rule: index for index, rule in enumerate(rules)}
    downward = list(components(closure(rules, links.children.__getitem__), links.users))
    tops = (
        min(order.get(node, len(rules)) for node in component)
        for component in downward
        if links.children[component[0]]
        and set(component).issuperset(user for node in component for user in links.users[node])
    )
    roots = [rules[index] for index in sorted({0, *tops})[:_MAX_ROOTS] if index < len(rules)]
    # One pass down the components tells, for each nonterminal, which roots reach it.
    reached_by = {root: 1 << bit for bit, root in enumerate(roots)}
    for component in downward:
        bitset = 0
        for node in component:
            bitset |= reached_by.get(node, 0)
            for user in links.users[node]:
                bitset |= reached_by.get(user, 0)
        reached_by.update(dict.fromkeys(component, bitset))
    sizes = [0] * len(roots)
    for bitset, count in Counter(map(reached_by.__getitem__, rules)).items():
        for bit in bits_of(bitset):
            sizes[bit] += count
    return roots[sizes.index(max(sizes))]

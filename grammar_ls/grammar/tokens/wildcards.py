"""The tokens that each wildcard of a parser rule stands for."""

from collections.abc import Iterable, Mapping, Sequence

from grammar_ls.grammar.cfg import Terminal
from grammar_ls.grammar.tokens.stated import StatedTokens, Unnamed
from grammar_ls.syntax.nodes import Alternative, Group, Item, Name, Repeat, Wildcard, walk
from grammar_ls.syntax.tree import Definition

Exclusions = Mapping[int, frozenset[Terminal]]  # By the offset of the wildcard.

_First = tuple[frozenset[Terminal], bool]  # And whether it can be empty.


def exclusions(
    tokens: StatedTokens, definitions: Mapping[str, Sequence[Definition]]
) -> dict[str, Exclusions]:
    """For each rule, what Coco/R leaves out of `ANY`: all that another choice there starts with."""
    bodies = {
        name: [body for _, rule in found if not rule.token for body in rule.alternatives]
        for name, found in definitions.items()
    }
    users = [n for n in bodies if any(isinstance(node, Wildcard) for node in walk(bodies[n]))]
    if not users:
        return {}
    firsts = _Firsts(tokens, {name: some for name, some in bodies.items() if some})
    return {name: firsts.exclusions(bodies[name]) for name in users}


class _Firsts:
    """FIRST sets without the wildcards. The lowering needs the result, so it cannot serve."""

    def __init__(self, tokens: StatedTokens, bodies: Mapping[str, Sequence[Alternative]]) -> None:
        self._tokens, self._found = tokens, dict[int, frozenset[Terminal]]()
        self._rules: dict[str, _First] = dict.fromkeys(bodies, (frozenset(), False))
        before = None
        while before != self._rules:
            before = dict(self._rules)
            for name in reversed(before):
                self._rules[name] = self._choice(bodies[name])

    def _choice(self, bodies: Iterable[Alternative]) -> _First:
        parts = [self._sequence(body.items) for body in bodies]
        return frozenset[Terminal]().union(*(p[0] for p in parts)), any(p[1] for p in parts)

    def _sequence(self, items: Iterable[Item]) -> _First:
        total = frozenset[Terminal]()
        for item in items:
            first, nullable = self._item(item)
            total |= first
            if not nullable:
                return total, False
        return total, True

    def _item(self, item: Item) -> _First:
        if isinstance(item, Name) and item.name in self._rules:
            return self._rules[item.name]
        if isinstance(item, Name | Unnamed):
            return frozenset([self._tokens.terminal(item)]), False
        if isinstance(item, Repeat):
            return self._item(item.item)[0], True
        return self._choice(item.alternatives) if isinstance(item, Group) else (frozenset(), False)

    def exclusions(self, bodies: Sequence[Alternative]) -> Exclusions:
        self._found = {}
        self._visit(bodies, frozenset(), frozenset())
        return self._found

    def _visit(
        self, bodies: Sequence[Alternative], others: frozenset[Terminal], after: frozenset[Terminal]
    ) -> None:
        """`others` are taken by other choices at this point, and `after` can follow in the rule."""
        for body in bodies:
            taken = others | self._choice(other for other in bodies if other is not body)[0]
            for index, item in enumerate(body.items):
                rest, is_last = self._sequence(body.items[index + 1 :])
                rest |= after if is_last else frozenset()
                if isinstance(item, Wildcard):
                    self._found[item.start] = taken
                elif isinstance(item, Group):
                    self._visit(item.alternatives, taken, rest)
                elif isinstance(item, Repeat) and isinstance(item.item, Group):
                    self._visit(item.item.alternatives, taken | rest, rest)
                first, nullable = self._item(item)
                taken = taken | first if nullable else frozenset()

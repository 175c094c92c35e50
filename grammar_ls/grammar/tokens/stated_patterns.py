"""The patterns of stated tokens. They serve to show a token and its examples, not to read input.

So a part that is not regular, such as a nested comment or a lookbehind, is left out, and
letters have the case that they are written in.
"""

from collections.abc import Iterable, Iterator, Mapping

from grammar_ls.grammar.graph import components
from grammar_ls.grammar.tokens import patterns
from grammar_ls.grammar.tokens.patterns import ANY, EMPTY, NOTHING, Pattern
from grammar_ls.grammar.tokens.regex import read_regex
from grammar_ls.syntax.format import Matching
from grammar_ls.syntax.nodes import (
    Alternative,
    Chars,
    Difference,
    Group,
    Item,
    Literal,
    Name,
    Regex,
    Repeat,
    Rule,
    Wildcard,
    names_in,
)


class StatedPatterns:
    def __init__(self, rules: Mapping[str, Rule], matching: Matching) -> None:
        self._rules, self._end = rules, matching.end_token
        self._known: dict[str, Pattern] = {}
        self._is_partial = False
        self.partial: set[str] = set()  # The rules of which something is left out.
        self.cycles: list[list[str]] = []
        names = list(rules)
        numbers = {name: number for number, name in enumerate(names)}
        uses = [
            {numbers[use.name] for use in names_in(rule.alternatives) if use.name in numbers}
            for rule in rules.values()
        ]
        for component in components(range(len(names)), uses):
            members = [names[number] for number in sorted(component)]
            if len(members) > 1 or component[0] in uses[component[0]]:
                self.cycles.append(members)
            for name in members:
                self._is_partial = False
                self._known[name] = self.of_choice(rules[name].alternatives)
                if self._is_partial:
                    self.partial.add(name)

    @property
    def in_order(self) -> list[str]:
        """Each rule after those that it uses."""
        return list(self._known)

    def of_rule(self, rule: Rule) -> Pattern:
        name = rule.head.name
        is_known = self._rules[name].token is rule.token
        return self._known[name] if is_known else self.of_choice(rule.alternatives)

    def of_choice(self, bodies: Iterable[Alternative]) -> Pattern:
        return patterns.choice(self._sequence(body.items) for body in bodies)

    def _sequence(self, items: tuple[Item, ...]) -> Pattern:
        parts = [self.of_item(item) for item in items]
        for index, item in reversed(list(enumerate(items))):
            if isinstance(item, Repeat) and not item.is_greedy and parts[index + 1 :]:
                parts[index:] = [patterns.shortest(patterns.sequence(parts[index:]))]
        return patterns.sequence(parts)

    def of_item(self, item: Item) -> Pattern:
        found: Pattern | None = None
        if isinstance(item, Literal):
            return patterns.text(item.value)
        if isinstance(item, Chars):
            return patterns.chars(item.ranges)
        if isinstance(item, Group):
            return self.of_choice(item.alternatives)
        if isinstance(item, Repeat):
            return patterns.repeat(self.of_item(item.item), item.low, item.high)
        if isinstance(item, Name):
            self._is_partial |= item.name in self.partial or item.name == self._end
            found = EMPTY if item.name == self._end else self._known.get(item.name)
        elif isinstance(item, Regex):
            found = read_regex(item.source, item.flags.replace("i", ""))
        elif isinstance(item, Wildcard | Difference):
            parts = [self.of_item(operand) for operand in item.operands]
            whole = ANY if isinstance(item, Wildcard) else parts.pop(0)
            return patterns.minus(whole, patterns.choice(parts))
        self._is_partial |= found is None
        return found or NOTHING

    def is_left_recursive(self, cycle: list[str]) -> bool:
        """Whether a rule of a cycle can come back to itself before it has read a character."""
        numbers = {name: number for number, name in enumerate(cycle)}
        edges = [
            {numbers[n] for n in self._leading(self._rules[name].alternatives) if n in numbers}
            for name in cycle
        ]
        return any(len(c) > 1 or c[0] in edges[c[0]] for c in components(range(len(cycle)), edges))

    def _leading(self, bodies: Iterable[Alternative]) -> Iterator[str]:
        for body in bodies:
            for item in body.items:
                inner = item.item if isinstance(item, Repeat) else item
                if isinstance(inner, Name):
                    yield inner.name
                elif isinstance(inner, Group):
                    yield from self._leading(inner.alternatives)
                if not self.of_item(item).nullable:
                    break

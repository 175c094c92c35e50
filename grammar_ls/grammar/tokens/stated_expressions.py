"""The expressions of stated tokens.

Their patterns serve to show a token and its examples, not to read input. So a part that is not
regular, such as a nested comment or a lookbehind, is left out of a pattern, and letters have the
case that they are written in.
"""

from collections.abc import Iterator, Mapping

from grammar_ls.grammar.graph import components
from grammar_ls.grammar.tokens import patterns
from grammar_ls.grammar.tokens.expressions import (
    Alternation,
    Concatenation,
    Expression,
    PythonRegex,
    Repetition,
    Text,
    Translator,
    Use,
)
from grammar_ls.grammar.tokens.patterns import EMPTY, NOTHING, Pattern
from grammar_ls.grammar.tokens.regex import read_regex
from grammar_ls.syntax.nodes import Chars, Item, Literal, Name, Regex, Rule, names_in


class StatedExpressions(Translator):
    def __init__(self, rules: Mapping[str, Rule], end_token: str) -> None:
        self._rules, self._end_token = rules, end_token
        self.by_rule: dict[str, Alternation] = {}  # Each rule after those that it uses.
        self.partial: set[str] = set()  # The rules whose pattern leaves something out.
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
                self.by_rule[name] = self.choice(rules[name].alternatives)
                if self._is_partial:
                    self.partial.add(name)

    def of_rule(self, rule: Rule) -> Alternation:
        """In Coco/R it may be a token whose name is that of a character set too."""
        is_known = self._rules[rule.head.name].token is rule.token
        return self.by_rule[rule.head.name] if is_known else self.choice(rule.alternatives)

    def leaf(self, item: Item) -> Expression:
        if isinstance(item, Literal):
            return Text(patterns.text(item.value), item.value, item.ignores_case)
        if isinstance(item, Chars):
            return Expression(patterns.chars(item.ranges))
        if isinstance(item, Regex):
            pattern = read_regex(item.source, item.flags.replace("i", ""))
            return PythonRegex(pattern or self._left_out(NOTHING), item.source, item.flags)
        if not isinstance(item, Name):
            return Expression(self._left_out(NOTHING))
        if item.name == self._end_token:
            return Use(self._left_out(EMPTY), item.name)
        self._is_partial |= item.name in self.partial
        known = self.by_rule.get(item.name)
        return Use(known.pattern if known else self._left_out(NOTHING), item.name)

    def _left_out(self, stand_in: Pattern) -> Pattern:
        self._is_partial = True
        return stand_in

    def is_left_recursive(self, cycle: list[str]) -> bool:
        """Whether a rule of a cycle can come back to itself before it has read a character."""
        numbers = {name: number for number, name in enumerate(cycle)}
        # Translated again, because only now is it known which rules of the cycle can be empty.
        expressions = (self.choice(self._rules[name].alternatives) for name in cycle)
        edges = [{numbers[n] for n in _leading(each) if n in numbers} for each in expressions]
        return any(len(c) > 1 or c[0] in edges[c[0]] for c in components(range(len(cycle)), edges))


def _leading(expression: Expression) -> Iterator[str]:
    """The rules that it can start with."""
    if isinstance(expression, Use):
        yield expression.rule
    elif isinstance(expression, Repetition):
        yield from _leading(expression.part)
    elif isinstance(expression, Alternation | Concatenation):
        for part in expression.parts:
            yield from _leading(part)
            if isinstance(expression, Concatenation) and not part.pattern.nullable:
                break

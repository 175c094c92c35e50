"""A preference at work: the first alternative that can start with the next token wins.

If there is none, the first that can be empty does.
"""

from collections.abc import Collection, Mapping

from grammar_ls.analysis.canonical import Canonical


class Preference:
    """What is left of a grammar's choices before each token."""

    def __init__(self, grammar: Canonical, preferred: Collection[int]) -> None:
        """`preferred` are in the numbers of the `Cfg`."""
        self._grammar = grammar
        self.heads = {grammar.number[head] for head in preferred if head in grammar.number}
        self._empties: dict[int, dict[int, int]] = {}
        self._nullable = {
            head: [index for index, body in bodies.items() if grammar.first_of(body)[1]]
            for head, bodies in enumerate(grammar.bodies)
            if grammar.nullable[head]
        }

    def starting(self, head: int, tokens: int) -> list[int]:
        found = self._grammar.starting_with_any(head, tokens)
        return found[:1] if head in self.heads else found

    def empty_alternatives(self, head: int, tokens: int) -> list[int]:
        """Those that may be taken to derive ε, if their own symbols can."""
        nullable = self._nullable[head]
        if head not in self.heads:
            return nullable
        return [index for index in self.starting(head, tokens) or nullable[:1] if index in nullable]

    def empties(self, tokens: int) -> Mapping[int, int]:
        """The nonterminals that can still derive ε, each with an alternative that leads there."""
        if tokens not in self._empties:
            bodies, found = self._grammar.bodies, dict[int, int]()
            options = [
                (h, i) for h in reversed(self._nullable) for i in self.empty_alternatives(h, tokens)
            ]
            size = -1
            while size < len(found):
                size = len(found)
                self._grammar.unlimited.spend(len(options))
                for head, index in options:
                    if head not in found and all(symbol in found for symbol in bodies[head][index]):
                        found[head] = index
            self._empties[tokens] = found
        return self._empties[tokens]

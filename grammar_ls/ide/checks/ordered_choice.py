"""`dead-alternative`: under ordered choice, an earlier alternative matches wherever this one could.

The question is undecidable, so only what can be proved from the first symbols is reported.
"""

from collections.abc import Iterator

from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.cfg import Production
from grammar_ls.grammar.graph import closure
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.display import show_choice, show_sentence
from grammar_ls.ide.findings import Code, Finding, Place, Related
from grammar_ls.ranges import without
from grammar_ls.syntax.nodes import Group, Repeat

DEAD_ALTERNATIVE = Code(
    "dead-alternative",
    "warning",
    summary="An alternative is never taken.",
    explanation="Choice is ordered, and an earlier alternative matches wherever this one could.",
    details="Only what its first symbols prove is found.",
    advice="Put the longer alternative first, and one that can match nothing last.",
    example="Sign <- '<' / '<='",
    example_suffix=".peg",
    needs_intact_rule=True,
)

_STEPS = 5000  # For one decision.
_MAX_DEPTH = 30


class OrderCheck:
    def __init__(self, grammar: Grammar, sets: Sets, head: int) -> None:
        self._grammar, self._sets, self._cfg, self._head = grammar, sets, grammar.cfg, head
        self.read = {head}  # The nonterminals that the findings depend on.
        self._steps = _STEPS

    def findings(self) -> Iterator[Finding]:
        origin, bodies = self._grammar.origin(self._head), self._cfg.alternatives[self._head]
        if self._head in self._sets.left_recursive or not isinstance(
            origin.node, Group | Repeat | None
        ):
            return
        firsts = [self._sets.first_of(body) for body in bodies]
        for index, choice in enumerate(origin.choices):
            for earlier in range(index if choice.alternative and self._steps > 0 else 0):
                first, nullable = firsts[earlier]
                winner = origin.choices[earlier]
                if winner.alternative == choice.alternative or bodies[earlier] == bodies[index]:
                    break  # It is a `duplicate-alternative`.
                may_win = nullable or self._cfg.shared(first, firsts[index][0])
                if may_win and self._wins(self._body(earlier), self._body(index)):
                    yield self._finding(index, earlier)
                    break

    def _body(self, index: int) -> Production:
        """Without the step back into a repetition."""
        body = self._cfg.alternatives[self._head][index]
        return body[:-1] if self._cfg.is_helper(self._head) and body[-1:] == (self._head,) else body

    def _finding(self, index: int, earlier: int) -> Finding:
        from grammar_ls.analysis.derivations.sentences import shortest_text  # Few grammars need it.

        origin = self._grammar.origin(self._head)
        dead, winner = origin.choices[index], origin.choices[earlier]
        assert dead.alternative and winner.alternative
        opening = f"`{show_choice(dead)}` is never taken: `{show_choice(winner)}` comes first, and "
        never_fails = self._never_fails(self._body(earlier), 0)
        message = opening + ("it cannot fail" if never_fails else "matches wherever this could")
        text = shortest_text(self._sets, self._body(index))
        message += f", as on `{show_sentence(self._grammar, text)}`." if text else "."
        self.read.update(
            closure(filter((0).__le__, self._body(index)), self._cfg.links.children.__getitem__)
        )
        related = Related(Place.of(winner.definition.block, winner.alternative), "This one wins.")
        place = Place.of(dead.definition.block, dead.alternative)
        return Finding(
            DEAD_ALTERNATIVE, message, place, origin.definition.rule.head.name, (related,)
        )

    def _options(self, symbol: int, depth: int) -> tuple[Production, ...]:
        """The alternatives of a nonterminal, unless nothing can be told from them."""
        self._steps -= 1
        if symbol < 0 or self._steps < 0 or depth > _MAX_DEPTH:
            return ()
        self.read.add(symbol)
        is_unsure = self._grammar.origin(symbol).tested is not None
        return (
            ()
            if is_unsure or symbol in self._sets.left_recursive
            else self._cfg.alternatives[symbol]
        )

    def _never_fails(self, symbols: Production, depth: int) -> bool:
        return all(
            s >= 0
            and self._sets.nullable[s]
            and any(self._never_fails(body, depth + 1) for body in self._options(s, depth)[::-1])
            for s in symbols
        )

    def _wins(self, one: Production, other: Production) -> bool:
        """Whether `one` matches wherever `other` does."""
        for depth in range(_STEPS):
            if self._never_fails(one, 0):
                return True
            if not other or self._steps < 0:
                return False
            if (
                one[0] == other[0]
                or self._covers(one[0], other[0])
                or self._alike(one[0], other[0])
            ):
                one, other = one[1:], other[1:]
            elif len(options := self._options(other[0], 0)) == 1 and depth < _MAX_DEPTH:
                other = options[0] + other[1:]
            elif len(options := self._options(one[0], 0)) == 1 and depth < _MAX_DEPTH:
                one = options[0] + one[1:]
            else:
                break
        first, nullable = self._sets.first_of(other)
        self.read.update(symbol for symbol in other if symbol >= 0)
        return not nullable and all(self._is_sure(one, t, 0) for t in self._cfg.terminals_in(first))

    def _alike(self, one: int, other: int) -> bool:
        """Two helpers for operators with the same text."""
        if min(one, other) < 0 or not (self._cfg.is_helper(one) and self._cfg.is_helper(other)):
            return False
        self.read |= {one, other}
        nodes = [self._grammar.origin(helper).node for helper in (one, other)]
        is_counted = isinstance(nodes[0], Repeat) and nodes[0].high not in (1, None)
        return (
            nodes[0] == nodes[1]
            and isinstance(nodes[0], Group | Repeat)
            and not is_counted
            and self._cfg.alternatives[one][-1:] == self._cfg.alternatives[other][-1:]
        )

    def _covers(self, one: int, other: int) -> bool:
        if max(one, other) >= 0:
            return False
        narrow = self._cfg.terminal(other).ranges
        return one == other or (
            bool(narrow) and not without(narrow, self._cfg.terminal(one).ranges)
        )

    def _is_sure(self, symbols: Production, token: int, depth: int) -> bool:
        """Whether the symbols match any input that starts with the token."""
        if not symbols or not self._never_fails(symbols[1:], 0):
            return not symbols
        options = self._options(symbols[0], depth)
        return self._covers(symbols[0], token) or any(
            self._is_sure(body, token, depth + 1) for body in options
        )

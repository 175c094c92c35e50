"""The branches of each decision: what selects one, and the steps that it then takes."""

from collections.abc import Mapping, Sequence
from itertools import compress

from grammar_ls.analysis.descent import Descent
from grammar_ls.codegen.plan import Branch, Step, Words
from grammar_ls.codegen.terminals import Terminals
from grammar_ls.grammar.cfg import Production


class Branches:
    def __init__(
        self, descent: Descent, terminals: Terminals, selectors: Mapping[int, Sequence[Words]]
    ) -> None:
        self._descent, self._terminals, self._selectors = descent, terminals, selectors
        self._sets, self._cfg = descent.loops.sets, descent.loops.sets.cfg

    def of(self, head: int) -> tuple[list[Branch], list[Branch]]:
        """Those that start a decision, and those that may follow again if it is left-recursive."""
        if head in self._descent.loops.of:
            return self._loop(head)
        if head in self._descent.backtracking:
            return self._tried(head), []
        return self._predicted(head, self._selectors[head]), []

    def _predicted(self, head: int, selectors: Sequence[Words]) -> list[Branch]:
        branches: list[Branch] = []
        tokens: dict[bool, list[tuple[str | None, ...]]] = {}
        is_repetition, names = self._is_repetition(head), self._terminals.names
        for body, words in zip(self._cfg.alternatives[head], selectors, strict=True):
            if words == []:
                continue
            repeats = is_repetition and bool(body)
            body = body[:-1] if repeats else body
            is_token = len(body) == 1 and body[0] < 0 and words == [(names[body[0]],)]
            # Joining them would change their order, which counts where tokens overlap.
            if not is_token or (head in self._descent.preferred and self._cfg.classes):
                branches.append(Branch(words, self._steps(body), repeats))
                continue
            # The alternatives that are a single terminal make one branch.
            if repeats not in tokens:
                branches.append(Branch(tokens.setdefault(repeats, []), None, repeats))
            tokens[repeats] += words or ()
        return sorted(branches, key=lambda branch: branch.words is None)

    def _loop(self, head: int) -> tuple[list[Branch], list[Branch]]:
        loop, rows, selectors = (
            self._descent.loops.of[head],
            self._cfg.alternatives,
            self._selectors,
        )
        tails = list(zip(rows[loop.tail], selectors[loop.tail], loop.steps, strict=False))

        def branch(body: Production, words: Words, index: int) -> Branch:
            left, right, chains = loop.bindings[index]
            steps = self._steps(body[:-1] if right else body)
            if right:
                steps.append(Step(head, binding=right))
            barred = [
                name
                for other, _, at in (() if chains else tails)
                if loop.bindings[at].left == right
                for name in self._terminals.names_in(self._sets.first_of(other)[0])
            ]
            return Branch(words, steps, binding=left, barred=barred)

        bases = zip(rows[loop.operand], selectors[loop.operand], loop.bases, strict=True)
        firsts = [branch(body, words, index) for body, words, index in bases if words != []]
        again = [branch(body[:-1], words, index) for body, words, index in tails if words]
        return sorted(firsts, key=lambda each: each.words is None), again

    def _tried(self, head: int) -> list[Branch]:
        """The alternatives that clash share a branch. It comes last, since it may match nothing."""
        bodies, clash = self._cfg.alternatives[head], self._descent.backtracking[head]
        firsts = [self._sets.first_of(body) for body in bodies]
        tried = [nullable or bool(first & clash) for first, nullable in firsts]
        words: list[Words] = [
            [] if is_tried else self._terminals.words(first)
            for (first, _), is_tried in zip(firsts, tried, strict=True)
        ]
        repeats = self._is_repetition(head)
        attempts = [self._steps(body[:-1] if repeats else body) for body in compress(bodies, tried)]
        after = self._sets.follow[head] | (self._sets.first[head] if repeats else 0)
        follow: list[str | None] = [*self._terminals.names_in(after)]
        if after & 1:  # The end of input.
            follow.append(None)
        last = Branch(None, [], repeats, attempts=attempts, follow=follow)
        return [*self._predicted(head, words), last]

    def _is_repetition(self, head: int) -> bool:
        """A state of a regex may also lead to itself, but it has other ways out."""
        ends = {body[-1:] for body in self._cfg.alternatives[head]}
        return self._cfg.is_helper(head) and ends == {(head,), ()}

    def _steps(self, body: Production) -> list[Step | str]:
        """`x+` is lowered to `x` and a repetition. Where `x` holds operators, write it once."""
        cfg, steps = self._cfg, list[Step | str]()
        for symbol in body:
            rows = cfg.alternatives[symbol] if symbol >= 0 and cfg.is_helper(symbol) else ()
            if len(rows) == 2 and rows[0][-1:] == (symbol,) and len(rows[0]) > 1:
                once = self._steps(rows[0][:-1])
                is_operator = isinstance(once[0], Step) and cfg.is_helper(once[0].decision)
                is_copy = (len(once) > 1 or is_operator) and steps[-len(once) :] == once
                if is_copy and symbol not in self._descent.backtracking:
                    steps[-len(once) :] = [Step(symbol, at_least_once=True)]
                    continue
            steps.append(self._terminals.names[symbol] if symbol < 0 else Step(symbol))
        return steps

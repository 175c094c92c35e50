"""Looks for an ambiguity at each LR conflict. There are far fewer of those than of LL conflicts.

The search proposes a sentence, and Earley's parser finds its two trees.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from grammar_ls.analysis.alphabet import lowest, sample
from grammar_ls.analysis.ambiguity.search import AmbiguitySearch
from grammar_ls.analysis.ambiguity.tree_differences import parting
from grammar_ls.analysis.ambiguity.witness import Ambiguity, ambiguity_of, sentence_of
from grammar_ls.analysis.budget import Budget, OutOfBudget
from grammar_ls.analysis.derivations.trees import Expansion, ParseTree, assembled
from grammar_ls.analysis.lr.analysis import LrAnalysis
from grammar_ls.analysis.lr.conflicts import Conflict
from grammar_ls.analysis.lr.paths import Paths
from grammar_ls.analysis.run.earley import Earley
from grammar_ls.analysis.run.inputs import END, Lookahead, lookahead_of
from grammar_ls.grammar.cfg import Cfg
from grammar_ls.grammar.incremental import bits_of

_STEPS_TO_FORK, _STEPS_TO_SEARCH, _STEPS_TO_PARSE = 600, 2000, 200_000
_MAX_FORKS, _MAX_WITNESSES, _MAX_PAIRS = 24, 3, 4


class ConflictSearch:
    def __init__(self, lr: LrAnalysis, paths: Paths, cfg: Cfg) -> None:
        """`cfg` is the grammar as it is written."""
        self._lr, self._paths, self._cfg = lr, paths, cfg
        self._earley = Earley(lr.grammar)

    def shifted(self, conflict: Conflict) -> list[int]:
        """The items that shift the token of a conflict."""
        automaton = self._lr.automaton
        items = list(automaton.items(conflict.state)) if conflict.shifts else []
        automaton.grammar.unlimited.spend(len(items) // 8)
        return [item for item in items if ~conflict.token in automaton.labels[item]]

    def ambiguity(self, conflict: Conflict) -> tuple[int, Ambiguity] | None:
        """One that shows the conflict, with the decision at which its derivations part."""
        # Most ambiguities are near their conflict, and are found with a tenth of the effort.
        return self._search(conflict, 1) or self._search(conflict, 10)

    def _search(self, conflict: Conflict, effort: int) -> tuple[int, Ambiguity] | None:
        lr, shortest = self._lr, self._paths.shortest
        search = AmbiguitySearch(shortest, Budget(_STEPS_TO_SEARCH * effort, lr.checkpoint))
        first, *others = *conflict.reductions, *self.shifted(conflict)
        for other in others[:_MAX_PAIRS]:
            budget = Budget(_STEPS_TO_FORK * effort, lr.checkpoint)
            with suppress(OutOfBudget):
                forks = self._paths.forks(conflict.state, (first, other), conflict.token, budget)
                for fork in islice(forks, _MAX_FORKS):
                    search.start_at_fork(fork)
        with suppress(OutOfBudget):
            budget = Budget(_STEPS_TO_PARSE, lr.checkpoint)
            for moves in islice(search.witnesses(), _MAX_WITNESSES):
                if found := self._confirmed(*sentence_of(shortest, moves, budget), budget):
                    return found
        return None

    def _confirmed(
        self, root: int, leaves: Sequence[ParseTree], budget: Budget
    ) -> tuple[int, Ambiguity] | None:
        cfg, checkpoint = self._cfg, self._lr.checkpoint
        run = self._earley.parse([*map(self._lookahead, leaves), END], budget, root=root)
        if run.stuck or not run.other:
            return None
        steps = [list(self._steps(root, choices, leaves)) for choices in (run.choices, run.other)]
        one, other = next(
            (a, b) for a, b in zip(*steps, strict=False) if isinstance(a, tuple) and a != b
        )
        assert isinstance(other, tuple)
        trees = [assembled(cfg, each, checkpoint) for each in steps]
        parts = parting(cfg, trees[0], trees[1], checkpoint)[:2]
        return one[0], ambiguity_of(cfg, trees, parts, (one[1], other[1]), checkpoint)

    def _lookahead(self, leaf: ParseTree) -> Lookahead:
        alphabet, own = self._lr.grammar.alphabet, self._lr.grammar.number[leaf.symbol]
        tokens = bits_of(alphabet.matches[~own])
        spelled = (token for token in tokens if sample(alphabet.tokens[token]) == leaf.text)
        return lookahead_of(alphabet, next(spelled, lowest(alphabet.own[~own])))

    def _steps(
        self, root: int, choices: Sequence[int], leaves: Sequence[ParseTree]
    ) -> Iterator[Expansion | ParseTree]:
        """A derivation in the right-linear grammar, as one in the written grammar."""
        linear, taken, texts = self._lr.linear, iter(choices), (leaf.text for leaf in leaves)
        pending = [self._lr.grammar.original[root]]
        while pending:
            if (symbol := pending.pop()) < 0:
                yield ParseTree(symbol, text=next(texts))
                continue
            index = next(taken)
            pending += reversed(linear.sets.cfg.alternatives[symbol][index])
            if (written := linear.written(symbol)) is not None:
                yield written, index

"""What the LR analysis says of a document: a proof, ambiguities and its method's conflicts."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product

from grammar_ls.analysis.ambiguity.tree_differences import contrasted
from grammar_ls.analysis.budget import Budget, Checkpoint, OutOfBudget
from grammar_ls.analysis.lr.ambiguities import ConflictSearch
from grammar_ls.analysis.lr.analysis import Class, LrAnalysis
from grammar_ls.analysis.lr.conflicts import Conflict, Levels, conflict_counts, conflicts
from grammar_ls.analysis.lr.paths import Paths
from grammar_ls.grammar.graph import closure
from grammar_ls.grammar.incremental import bits_of
from grammar_ls.grammar.precedence import Level, PrecedenceTable
from grammar_ls.ide.search_results import Action, LrCause, LrResult, Witness
from grammar_ls.ide.snapshot import Snapshot

CLASSES: dict[str, Class] = {"slr": "slr1", "lalr": "lalr1", "lr": "lr1"}  # By method.

_MAX_EXAMPLES, _MAX_SEARCHES = 200, 40  # For a whole grammar. A search is for an ambiguity.
_SEARCHES_PER_CAUSE = 2
_STEPS_PER_EXAMPLE, _EXAMPLES_COMPARED = 60_000, 8
_MAX_ACTIONS = 30


def analysis_of(snapshot: Snapshot, checkpoint: Checkpoint) -> LrAnalysis | None:
    """None if the automaton is too large."""
    try:
        return LrAnalysis(snapshot.sets, snapshot.grammar.mid_rule_actions, checkpoint)
    except OutOfBudget:
        return None


def lr_result(snapshot: Snapshot, checkpoint: Checkpoint) -> LrResult:
    wanted = CLASSES.get(snapshot.method)  # Without one, conflicts only lead to ambiguities.
    lr = analysis_of(snapshot, checkpoint)
    if lr is None:
        return LrResult(is_known=False)
    least = lr.least_class()
    kind = wanted or "lalr1"
    if lr.holds(kind) is True or (least and not wanted):
        return LrResult(least)
    levels = levels_of(lr, snapshot.grammar.precedence)
    # Where the merged states have no conflict, the canonical ones have none, and are many more.
    for each in ("lalr1", kind) if kind == "lr1" else (kind,):
        table = lr.table(each)
        if table is None:
            return LrResult(least, is_known=False)
        if not (found := conflicts(lr.automaton, table, levels)):
            break
    causes = _Causes(snapshot, lr, with_examples=bool(wanted), may_be_ambiguous=not least)
    shift_reduce, reduce_reduce = conflict_counts(found)
    return LrResult(
        least,
        tuple(causes.of(found)),
        shift_reduce=shift_reduce,
        reduce_reduce=reduce_reduce,
        needs_precedence=not found,
    )


def token_name(lr: LrAnalysis, token: int) -> str | None:
    """None is the end of input. Where terminals overlap, a token may be a part of one."""
    return lr.grammar.alphabet.described(1 << token)[0]


def levels_of(lr: LrAnalysis, table: PrecedenceTable) -> Levels | None:
    """The table, in the numbers of the automaton."""
    if not table.of_terminal:
        return None
    grammar = lr.grammar

    def of_item(item: int) -> Level | None:
        head, index, body, _ = lr.automaton.rules[item]
        terminals = tuple(grammar.original_terminals[~symbol] for symbol in body if symbol < 0)
        return table.of_production(grammar.original[head], index, terminals)

    of_token = {
        token: table.of_terminal[terminal]
        for terminal, tokens in zip(grammar.original_terminals, grammar.alphabet.own, strict=True)
        if terminal in table.of_terminal
        for token in bits_of(tokens)
    }
    return Levels(of_token, of_item)


class _Causes:
    """Conflicts have one cause if they reduce the same production, or ones that compete."""

    def __init__(
        self, snapshot: Snapshot, lr: LrAnalysis, *, with_examples: bool, may_be_ambiguous: bool
    ) -> None:
        self._cfg, self._lr = snapshot.sets.cfg, lr
        self._automaton, self._paths = lr.automaton, Paths(lr.automaton)
        self._search = ConflictSearch(lr, self._paths, self._cfg)
        self._examples_left = _MAX_EXAMPLES if with_examples else 0
        self._searches_left = _MAX_SEARCHES if may_be_ambiguous else 0

    def of(self, found: Sequence[Conflict]) -> Iterator[LrCause]:
        automaton = self._automaton
        actions = {c: (*c.reductions, *self._search.shifted(c)) for c in found}
        reduced = {automaton.rules[item] for conflict in found for item in conflict.reductions}
        # A cause is a connected part of the graph of conflicts and the productions that reduce.
        neighbours: dict[object, list[object]] = defaultdict(list)
        for conflict, items in actions.items():
            for rule in filter(reduced.__contains__, map(automaton.rules.__getitem__, items)):
                neighbours[conflict].append(rule)
                neighbours[rule].append(conflict)
        seen: set[object] = set()
        for conflict in actions:
            if conflict not in seen:
                group = closure(list[object]([conflict]), neighbours.__getitem__)
                seen |= group
                yield self._cause({c: items for c, items in actions.items() if c in group})

    def _cause(self, actions: Mapping[Conflict, Sequence[int]]) -> LrCause:
        first, prefix = self._example(list(actions))
        items = dict.fromkeys([*actions[first], *(i for some in actions.values() for i in some)])
        tokens = dict.fromkeys([first.token, *sorted(conflict.token for conflict in actions)])
        return LrCause(
            tuple(map(self._action, actions[first][:_MAX_ACTIONS])),
            tuple(map(self._action, list(items)[len(actions[first]) : _MAX_ACTIONS])),
            tuple(token_name(self._lr, token) for token in tokens),
            self._paths.text_of(first.token),
            prefix,
            any(conflict.shifts for conflict in actions),
            any(len(conflict.reductions) > 1 for conflict in actions),
            self._witness([first, *actions]),
        )

    def _example(self, found: Sequence[Conflict]) -> tuple[Conflict, tuple[str, ...] | None]:
        """The conflict with the shortest input. States are in the order of their distance."""
        self._examples_left -= 1
        examples = []
        budget = Budget(_STEPS_PER_EXAMPLE, self._lr.checkpoint)
        with suppress(OutOfBudget):
            for conflict in found[:_EXAMPLES_COMPARED] if self._examples_left >= 0 else ():
                if (prefix := self._prefix(conflict, budget)) is not None:
                    examples.append((conflict, prefix))
        return min(examples, key=lambda example: len(example[1]), default=(found[0], None))

    def _prefix(self, conflict: Conflict, budget: Budget) -> tuple[str, ...] | None:
        # FOLLOW may hold a token that never comes after the item in this state. Then any will do.
        for token, item in product((conflict.token, None), conflict.reductions):
            if (prefix := self._paths.prefix(conflict.state, item, token, budget)) is not None:
                return tuple(prefix)
        return None

    def _action(self, item: int) -> Action:
        automaton, linear = self._automaton, self._lr.linear
        rule = automaton.rules[item]
        head = self._lr.grammar.original[rule.head]
        if head in linear.actions:
            return Action("run", linear.actions[head])
        position = linear.position(head, rule.alternative, automaton.dot(item))
        return Action("reduce" if automaton.after[item] is None else "shift", position)

    def _witness(self, found: Sequence[Conflict]) -> Witness | None:
        for conflict in list(dict.fromkeys(found))[:_SEARCHES_PER_CAUSE]:
            self._searches_left -= 1
            if self._searches_left >= 0 and (result := self._search.ambiguity(conflict)):
                head, ambiguity = result
                trees = contrasted(self._cfg, *ambiguity.subtrees, self._lr.checkpoint)
                return Witness(head, ambiguity, trees)
        return None

"""Keeps the answer of a search from one version of a grammar to the next.

A search sees the grammar through tables that note which rows it reads. If none of those changed,
it would take the same steps again, so the old answer is exactly the fresh one.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from copy import copy
from typing import Any, NamedTuple, TypeVar, cast
from weakref import proxy

from grammar_ls.analysis.budget import Checkpoint, Meter
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.ll.changes import CONTEXTS, Rows, changed_rows
from grammar_ls.analysis.ll.explain import Explainer
from grammar_ls.analysis.ll.matcher import Matcher
from grammar_ls.analysis.sets import Sets

T = TypeVar("T")

_OF_GRAMMAR = ("bodies", "first", "nullable", "follow", "height", "uses")
_OF_SHORTEST = ("length", "best")


class _Answer(NamedTuple):
    value: object
    read: Rows
    cost: int  # On the meter.


class Answers(NamedTuple):
    """They hold for the grammar of this explainer."""

    explainer: Explainer
    by_question: dict[Hashable, _Answer]


class ReusingExplainer:
    """Each search starts afresh, so that its answer does not depend on the others."""

    def __init__(self, sets: Sets, checkpoint: Checkpoint, earlier: Answers | None) -> None:
        self.meter, self._base = Meter(checkpoint), Explainer(sets, checkpoint)
        self._base.prepare()
        self.answers = Answers(self._base, {})
        if earlier and _are_comparable(earlier.explainer, self._base):
            changed = changed_rows(earlier.explainer, self._base)
            for question, answer in list(earlier.by_question.items()):
                if all(changed[table].isdisjoint(rows) for table, rows in answer.read.items()):
                    self.answers.by_question[question] = answer

    def ask(self, question: Hashable, head: int, search: Callable[[Explainer], T]) -> T:
        """`question` tells the search from all others, and `head` is its decision."""
        question = question, head in self._base.sets.conflicts
        if answer := self.answers.by_question.get(question):
            self.meter.calls += answer.cost
            return cast(T, answer.value)
        tables: list[tuple[str, Canonical, _Noted]] = []
        before = self.meter.calls
        value = search(_noting(self._base, self.meter, tables))
        read: Rows = defaultdict(set, bodies={head}, uses={head})
        for name, grammar, table in tables:
            read[name].update(map(grammar.symbols.__getitem__, table))
        self.answers.by_question[question] = _Answer(value, read, self.meter.calls - before)
        return value


def _are_comparable(old: Explainer, new: Explainer) -> bool:
    return (
        old.sets.cfg.lineage is new.sets.cfg.lineage
        and (old.steps, old.ambiguity_steps) == (new.steps, new.ambiguity_steps)
        and (old.matcher is old.real_matcher) == (new.matcher is new.real_matcher)
    )


class _Noted(dict[int, Any]):
    """A table whose keys are the rows that were read. A second read runs at C speed."""

    __slots__ = ("table",)
    table: Any

    def __missing__(self, row: int) -> Any:
        value = self[row] = self.table[row]
        return value

    def __contains__(self, row: object) -> bool:
        return row in self.table


def _noting(
    base: Explainer, meter: Meter, tables: list[tuple[str, Canonical, _Noted]]
) -> Explainer:
    def noting(owner: T, names: Sequence[str], grammar: Canonical, prefix: str = "") -> T:
        view = copy(owner)
        for name in names:
            table = _Noted()
            table.table = getattr(owner, name)
            setattr(view, name, table)
            tables.append((prefix + name, grammar, table))
        return view

    whole, productive = base.matcher.grammar, base.shortest.grammar
    matcher = real = Matcher(noting(whole, _OF_GRAMMAR, whole))
    if productive is not whole:
        real = Matcher(noting(productive, _OF_GRAMMAR, productive))
    shortest = noting(base.shortest, _OF_SHORTEST, productive)
    shortest.grammar, shortest.prefix_lengths = real.grammar, {}
    for name in CONTEXTS:
        setattr(
            shortest, name, noting(getattr(shortest, name), ("cost", "last_use"), productive, name)
        )
        getattr(shortest, name).shortest = proxy(shortest)
    return base.reading(matcher, real, shortest, meter)

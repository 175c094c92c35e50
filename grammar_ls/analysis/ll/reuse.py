"""Keeps the answer of a search from one version of a grammar to the next.

A search sees the grammar through tables that record which rows it reads. If none of those changed,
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

# The attributes that searches read. `changes.py` compares them under the same names.
_OF_GRAMMAR = ("bodies", "first", "nullable", "follow", "height", "uses")
_OF_SHORTEST = ("length", "best")
_OF_CONTEXT = ("cost", "last_use")


class _Answer(NamedTuple):
    value: object
    read: Rows
    cost: int  # On the meter. Reuse pays it again, so that the budget runs out as in a fresh run.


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
        recorder, before = _Recorder(), self.meter.calls
        value = search(recorder.explainer(self._base, self.meter))
        read = recorder.rows_read()
        read["bodies"].add(head)
        read["uses"].add(head)
        self.answers.by_question[question] = _Answer(value, read, self.meter.calls - before)
        return value


def _are_comparable(old: Explainer, new: Explainer) -> bool:
    return (
        old.sets.cfg.lineage is new.sets.cfg.lineage
        and (old.steps, old.ambiguity_steps) == (new.steps, new.ambiguity_steps)
        and (old.matcher is old.real_matcher) == (new.matcher is new.real_matcher)
    )


class _RecordingTable(dict[int, Any]):
    """A table whose keys are the rows that were read. A second read runs at C speed."""

    __slots__ = ("table",)
    table: Any

    def __missing__(self, row: int) -> Any:
        value = self[row] = self.table[row]
        return value

    def __contains__(self, row: object) -> bool:
        return row in self.table


class _Recorder:
    """Makes the views through which one search reads the grammar."""

    def __init__(self) -> None:
        self._tables: list[tuple[str, Canonical, _RecordingTable]] = []

    def rows_read(self) -> Rows:
        read: Rows = defaultdict(set)
        for name, grammar, table in self._tables:
            read[name].update(map(grammar.symbols.__getitem__, table))
        return read

    def explainer(self, base: Explainer, meter: Meter) -> Explainer:
        whole, productive = base.matcher.grammar, base.shortest.grammar
        matcher = real = Matcher(self._view(whole, _OF_GRAMMAR, whole))
        if productive is not whole:
            real = Matcher(self._view(productive, _OF_GRAMMAR, productive))
        shortest = self._view(base.shortest, _OF_SHORTEST, productive)
        shortest.grammar, shortest.prefix_lengths = real.grammar, {}  # A cache would hide reads.
        for name in CONTEXTS:
            context = self._view(getattr(shortest, name), _OF_CONTEXT, productive, prefix=name)
            context.shortest = proxy(shortest)  # No cycle, so the views are freed at once.
            setattr(shortest, name, context)
        return base.reading(matcher, real, shortest, meter)

    def _view(self, owner: T, names: Sequence[str], grammar: Canonical, prefix: str = "") -> T:
        """A copy whose named tables record. Their rows have the numbers of `grammar`."""
        view = copy(owner)
        for name in names:
            table = _RecordingTable()
            table.table = getattr(owner, name)
            setattr(view, name, table)
            self._tables.append((prefix + name, grammar, table))
        return view

"""Runs the checks on a grammar, and keeps each finding until a row that it read changes."""

from collections.abc import Callable, Hashable, Iterator, Set
from functools import partial
from itertools import compress
from operator import not_
from typing import TYPE_CHECKING, NamedTuple

from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.tables import differences
from grammar_ls.ide.checks import undefined, useless
from grammar_ls.ide.checks.decisions import DecisionCheck
from grammar_ls.ide.checks.recursion import check_component
from grammar_ls.ide.findings import Finding
from grammar_ls.lazy import cached_property

if TYPE_CHECKING:
    from grammar_ls.analysis.explain import Explainer

# How far to look for the use that puts a token in FOLLOW; less when conflicts are very many.
_SEARCH_STEPS, _CROWD, _CROWDED_SEARCH_STEPS = 2000, 2000, 20


class _Kept(NamedTuple):
    findings: tuple[Finding, ...]
    read: Set[int]  # Nonterminals.


class Review:
    def __init__(self, grammar: Grammar, sets: Sets, k: int, previous: "Review | None") -> None:
        self.grammar, self.sets, self.k = grammar, sets, k
        self._search_steps = (
            _SEARCH_STEPS if len(sets.conflicts) < _CROWD else _CROWDED_SEARCH_STEPS
        )
        self._kept: dict[Hashable, _Kept] = {}
        self._near = self._near_names(previous)
        if previous and self._can_follow(previous):
            self._old, self._changed = previous._kept, self._changed_rows(previous)
        else:
            self._old, self._changed = {}, set()
        self.findings = list(self._run())
        self._old = {}

    def _can_follow(self, previous: "Review") -> bool:
        old, new = previous.grammar.cfg, self.grammar.cfg
        return (
            old.lineage is new.lineage
            and (previous.k, previous._search_steps) == (self.k, self._search_steps)
            and previous._start_texts() == self._start_texts()
            # Lookahead beyond one token depends on more than the rows that are tracked here.
            and (self.k == 1 or old is new)
        )

    def _start_texts(self) -> list[str]:
        return [self.grammar.origin(n).definition.rule.head.text for n in self.grammar.cfg.starts]

    def _changed_rows(self, previous: "Review") -> set[int]:
        old, new = previous.sets, self.sets
        users = new.cfg.links.users
        # What a rule's users read of it.
        seen = {*differences(old.first, new.first), *differences(old.nullable, new.nullable)}
        seen.update(differences(old.firsts.sources, new.firsts.sources))
        cycles, old_cycles = new.left_recursive, old.left_recursive
        seen.update(
            n for n in cycles.keys() | old_cycles.keys() if cycles.get(n) is not old_cycles.get(n)
        )
        return seen.union(
            *(users[row] for row in seen),
            differences(previous.grammar.origins, self.grammar.origins),
            differences(old.follow, new.follow),
            differences(old.cfg.links.users, users),
            differences(old.cfg.links.reachable, new.cfg.links.reachable),
        )

    def _keep(self, key: Hashable, check: Callable[[], _Kept]) -> tuple[Finding, ...]:
        kept = self._old.get(key)
        if kept is None or not self._changed.isdisjoint(kept.read):
            kept = check()
        self._kept[key] = kept
        return kept.findings

    def _run(self) -> Iterator[Finding]:
        grammar, sets = self.grammar, self.sets
        yield from useless.check_unproductive(grammar, sets)
        for head in sets.conflicts:
            yield from self._keep(head, partial(self._decision, head))
        for component in set(sets.left_recursive.values()):
            yield from self._keep(component, partial(self._recursion, component))
        rules = grammar.rules.values()
        for head in compress(rules, map(not_, map(grammar.cfg.links.reachable.__getitem__, rules))):
            yield from self._keep(("unreachable", head), partial(self._unreachable, head))
        for name, near in self._near.items():
            spellings = tuple(grammar.definitions[other][0].rule.head.text for other in near)
            key = name, spellings, grammar.writers[name]
            yield from self._keep(key, partial(self._undefined, name))

    def _decision(self, head: int) -> _Kept:
        check = DecisionCheck(self.grammar, self.sets, head, self._search_steps)
        findings = check.findings(self.k, lambda head: self._explainer.conflicts_at(head, self.k))
        return _Kept(tuple(findings), check.read)

    def _recursion(self, component: frozenset[int]) -> _Kept:
        return _Kept(tuple(check_component(self.grammar, self.sets, component)), component)

    def _unreachable(self, head: int) -> _Kept:
        return _Kept(tuple(useless.check_unreachable(self.grammar, head)), {head})

    def _undefined(self, name: str) -> _Kept:
        findings = undefined.check_undefined(self.grammar, name, self._near[name])
        return _Kept(tuple(findings), {self.grammar.rules[n] for n in self.grammar.writers[name]})

    @cached_property
    def _explainer(self) -> "Explainer":
        from grammar_ls.analysis.explain import Explainer

        return Explainer(self.sets)

    def _near_names(self, previous: "Review | None") -> dict[str, list[str]]:
        """For each undefined name, the rules that it may be a slip for."""
        names, rules = self.grammar.undefined, self.grammar.rules
        self._compared = len(names) * len(rules) <= undefined.MAX_COMPARISONS
        if not self._compared or not names:
            return {name: [] for name in names}
        known: dict[str, list[str]] = {}
        if previous and previous._compared:
            same = rules is previous.grammar.rules
            changed = () if same else rules.keys() ^ previous.grammar.rules.keys()
            stale = undefined.affected_by(changed, names)
            known = {name: near for name, near in previous._near.items() if name not in stale}
        candidates = list(rules)
        return {n: known[n] if n in known else undefined.near_names(n, candidates) for n in names}

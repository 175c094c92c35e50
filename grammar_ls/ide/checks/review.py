"""Runs the checks on a grammar, and keeps each finding until a row that it read changes."""

from collections.abc import Callable, Hashable, Iterator, Set
from functools import cache, partial
from itertools import compress, count, filterfalse
from typing import NamedTuple

from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.incremental import differences
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.checks import notation, start, syntax_errors, undefined, useless
from grammar_ls.ide.checks.decisions import DecisionCheck
from grammar_ls.ide.checks.limits import check_lexer_limit
from grammar_ls.ide.checks.ordered_choice import OrderCheck
from grammar_ls.ide.checks.recursion import check_component
from grammar_ls.ide.checks.resolvers import with_resolvers
from grammar_ls.ide.checks.tokens import check_tokens
from grammar_ls.ide.checks.useless import UNREACHABLE
from grammar_ls.ide.findings import Finding
from grammar_ls.text.spelling import near_names

# How far to look for the use that puts a token in FOLLOW, by the number of conflicts.
_SEARCH_STEPS = {500: 2000, 2000: 300}
_FEWEST_SEARCH_STEPS = 20


def check_reading(grammar: Grammar) -> Iterator[Finding]:
    """Whether the file was read as its author meant. These checks are cheap, so none is kept."""
    yield from syntax_errors.check_syntax(grammar)
    yield from syntax_errors.check_links(grammar)
    yield from syntax_errors.check_defined_once(grammar)
    yield from notation.check_redefinitions(grammar)
    yield from notation.check_close_guesses(grammar)
    yield from notation.check_doubts(grammar)
    yield from start.check_start(grammar)


class _Kept(NamedTuple):
    findings: tuple[Finding, ...]
    read: Set[int]  # Nonterminals.


class Review:
    def __init__(self, grammar: Grammar, sets: Sets, previous: "Review | None") -> None:
        self.grammar, self.sets = grammar, sets
        allowed = (steps for most, steps in _SEARCH_STEPS.items() if len(sets.conflicts) <= most)
        self._search_steps = next(allowed, _FEWEST_SEARCH_STEPS)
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
            and previous.grammar.tokens.mode == self.grammar.tokens.mode
            and previous.grammar.tokens.settings == self.grammar.tokens.settings
            and previous._search_steps == self._search_steps
            and previous._start_texts() == self._start_texts()
            and previous.grammar.start.typo == self.grammar.start.typo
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
        if grammar.tokens.stated:
            from grammar_ls.ide.checks.stated_tokens import check_stated_tokens

            yield from check_stated_tokens(grammar, grammar.tokens.stated)
        else:
            yield from check_lexer_limit(grammar)
            yield from check_tokens(grammar)
        if grammar.has_ordered_choice:
            yield from self._dead_alternatives()
        for component in set(sets.left_recursive.values()):
            yield from self._keep(component, partial(self._recursion, component))
        yield from self._unreachable_rules()
        yield from self._undefined_names()

    def _dead_alternatives(self) -> Iterator[Finding]:
        """An alternative that wins over another shares a first token with it, or can be empty."""
        sets = self.sets
        for head in sets.conflicts.keys() | compress(count(), sets.nullable):
            earlier = sets.cfg.alternatives[head][:-1]
            if head in sets.conflicts or any(sets.first_of(body)[1] for body in earlier):
                yield from self._keep(("order", head), partial(self._order, head))

    def _unreachable_rules(self) -> Iterator[Finding]:
        grammar, reachable = self.grammar, self.grammar.cfg.links.reachable
        rules = () if all(reachable) else grammar.rules.values()
        for head in filterfalse(reachable.__getitem__, rules):
            role = grammar.tokens.roles.get(grammar.name_of(head))
            # A stated token that no rule uses may be there for another grammar, or for an error.
            if role != "skipped" and not (role and grammar.tokens.stated):
                yield from self._keep((UNREACHABLE, head), partial(self._unreachable, head))

    def _undefined_names(self) -> Iterator[Finding]:
        grammar, notation = self.grammar, self.grammar.tree.notation
        uses_in = cache(partial(undefined.undefined_uses, grammar))
        if typo := grammar.start.typo:
            yield from undefined.check_undefined(grammar, typo.name, (), uses_in)
        if grammar.tree.linked.bad_imports:  # The names are probably in there.
            return
        known = {
            notation.matching.end_token,
            *notation.matching.predefined_tokens(),
            *(stated.declared if (stated := grammar.tokens.stated) else ()),
        }
        # A bare name that is near no rule's is silent.
        brackets = notation.has_bracketed_names or notation.tool.defines_every_name
        for name, near in self._near.items():
            if (brackets or near) and name not in known and not (typo and typo.name == name):
                spellings = tuple(grammar.definitions[other][0].rule.head.text for other in near)
                key = name, spellings, grammar.users[name]
                yield from self._keep(key, partial(self._undefined, name, uses_in))

    def _decision(self, head: int) -> _Kept:
        check = DecisionCheck(self.grammar, self.sets, head, self._search_steps)
        return _Kept(tuple(with_resolvers(self.grammar, f) for f in check.findings()), check.read)

    def _order(self, head: int) -> _Kept:
        check = OrderCheck(self.grammar, self.sets, head)
        return _Kept(tuple(check.findings()), check.read)

    def _recursion(self, component: frozenset[int]) -> _Kept:
        return _Kept(tuple(check_component(self.grammar, self.sets, component)), component)

    def _unreachable(self, head: int) -> _Kept:
        return _Kept(tuple(useless.check_unreachable(self.grammar, head)), {head})

    def _undefined(self, name: str, uses_in: Callable[[str], undefined.Uses]) -> _Kept:
        findings = undefined.check_undefined(self.grammar, name, self._near[name], uses_in)
        return _Kept(tuple(findings), {self.grammar.rules[n] for n in self.grammar.users[name]})

    def _near_names(self, previous: "Review | None") -> dict[str, list[str]]:
        """For each undefined name, the rules that it may be a typo for."""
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
        candidates = [] if names <= known.keys() else list(rules)
        return {n: known[n] if n in known else near_names(n, candidates) for n in names}

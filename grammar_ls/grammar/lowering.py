"""Lowers a tree to a `Cfg`. Given the previous version, it lowers only the rules that changed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from grammar_ls.grammar.cfg import END, END_OF_INPUT, Cfg, Terminal
from grammar_ls.grammar.links import NOBODY, Links
from grammar_ls.grammar.origins import Origin
from grammar_ls.grammar.rule_lowering import RuleLowering, Scope
from grammar_ls.grammar.start import reaches_half, widest_root
from grammar_ls.lazy import cached_property
from grammar_ls.syntax.parser import Block
from grammar_ls.syntax.tokens import name_of
from grammar_ls.syntax.tree import Definition, Tree

StartReason = Literal["declared", "first", "widest"]

# Numbers are never reused, so a long run of edits ends in a fresh start that drops the dead ones.
_SPARE_NUMBERS = 1000


@dataclass(frozen=True, eq=False)
class Grammar:
    """A `Cfg` with its way back to the tree. Names here are those of `Name.name`."""

    tree: Tree = field(default_factory=Tree)
    cfg: Cfg = field(default_factory=lambda: Cfg.of({}))
    origins: Sequence[Origin | None] = ()
    rules: Mapping[str, int] = field(default_factory=dict)
    definitions: Mapping[str, tuple[Definition, ...]] = field(default_factory=dict)
    writers: Mapping[str, frozenset[str]] = field(
        default_factory=dict
    )  # The rules that use a name.
    undefined: frozenset[str] = frozenset()
    noted_blocks: frozenset[Block] = (
        frozenset()
    )  # Those with a syntax error, a start pragma or an example.
    start_reason: StartReason = "first"
    _written: Mapping[str, frozenset[str]] = field(default_factory=dict)  # The names a rule uses.
    _numbers: Mapping[tuple[str, int], int] = field(default_factory=dict)
    _terminal_numbers: Mapping[Terminal, int] = field(default_factory=lambda: {END_OF_INPUT: END})
    _fresh_size: int = 0

    def origin(self, nonterminal: int) -> Origin:
        origin = self.origins[nonterminal]
        assert origin is not None, "the number is out of use"
        return origin

    def position(self, nonterminal: int) -> tuple[int, int]:
        """A sort key for source order, with each rule before its helpers."""
        block, rule = self.origin(self.cfg.owners[nonterminal]).definition
        return self.tree.offsets[block] + block.rules.index(rule), nonterminal

    @cached_property
    def rules_in_order(self) -> list[int]:
        names = dict.fromkeys(rule.head.name for _, rule in self.tree.definitions())
        return [self.rules[name] for name in names]

    def helpers(self, name: str) -> list[int]:
        """The helpers of a rule, outer ones first."""
        found: list[int] = []
        while (helper := self._numbers.get((name, len(found) + 1))) is not None:
            if self.origins[helper] is None:
                break
            found.append(helper)
        return found

    def find(self, name: str) -> int | None:
        """The rule that a user means by `name`, typed with or without brackets."""
        fold_case = self.tree.notation.lexicon.family == "abnf"
        return self.rules.get(name_of(name, fold_case=fold_case)) if name.strip() else None


def lower(tree: Tree, starts: Sequence[str] = (), previous: Grammar | None = None) -> Grammar:
    """`starts` are declared start symbols. Those that name no rule are passed over."""
    if previous is None or _size(previous.cfg) > 2 * previous._fresh_size + _SPARE_NUMBERS:
        previous = Grammar()
    return _Lowering(tree, previous).run(starts)


def _size(cfg: Cfg) -> int:
    return len(cfg.alternatives) + len(cfg.terminals)


class _Lowering:
    """Copies of the previous version's tables, patched in place."""

    def __init__(self, tree: Tree, previous: Grammar) -> None:
        self.tree, self.previous = tree, previous
        cfg = previous.cfg
        self.names, self.owners = list(cfg.names), list(cfg.owners)
        self.alternatives, self.origins = list(cfg.alternatives), list(previous.origins)
        self.rules, self.definitions = dict(previous.rules), dict(previous.definitions)
        self.writers, self.written = dict(previous.writers), dict(previous._written)
        self.numbers, self.terminals = dict(previous._numbers), dict(previous._terminal_numbers)
        self.children: dict[int, frozenset[int]] = {}

    def run(self, starts: Sequence[str]) -> Grammar:
        tree, previous = self.tree, self.previous
        added = tree.offsets.keys() - previous.tree.offsets.keys()
        removed = previous.tree.offsets.keys() - tree.offsets.keys()
        edited = self._update_definitions(sorted(added, key=tree.offsets.__getitem__), removed)
        # A name that gains or loses its rule changes meaning wherever it is written.
        flipped = [name for name in edited if (name in self.definitions) != (name in self.rules)]
        stale = [
            *edited,
            *set[str]().union(*(self.writers.get(name, ()) for name in flipped)) - {*edited},
        ]
        scope = Scope(tree.notation, self.definitions, self._nonterminal, self._terminal)
        retouched = self._update_writers({name: self._lower(name, scope) for name in stale})
        retouched.update(flipped)
        undefined = previous.undefined - retouched | {
            name for name in retouched if name in self.writers and name not in self.rules
        }
        noted = previous.noted_blocks - removed | {
            b for b in added if b.problems or b.starts or b.examples
        }

        old = previous.cfg
        links = old.links.with_children(self.children, len(self.alternatives))
        links, reason = self._with_starts(links, starts, noted)
        if links is old.links and self.alternatives == old.alternatives and self.names == old.names:
            cfg = old
        else:
            terminals = list(self.terminals)
            cfg = Cfg(self.names, self.owners, self.alternatives, terminals, links, old.lineage)
        return Grammar(
            tree,
            cfg,
            self.origins,
            self.rules,
            self.definitions,
            self.writers,
            undefined,
            noted,
            reason,
            self.written,
            self.numbers,
            self.terminals,
            previous._fresh_size or _size(cfg),
        )

    def _update_definitions(self, added: Sequence[Block], removed: set[Block]) -> list[str]:
        """Returns the names whose definitions changed."""
        gained: dict[str, list[Definition]] = defaultdict(list)
        for block in added:
            for rule in block.rules:
                gained[rule.head.name].append(Definition(block, rule))
        edited = [*gained, *{r.head.name for block in removed for r in block.rules} - gained.keys()]
        for name in edited:
            kept = [old for old in self.definitions.pop(name, ()) if old.block not in removed]
            if found := kept + gained[name]:
                found.sort(key=lambda definition: self.tree.offsets[definition.block])
                self.definitions[name] = tuple(found)
        return edited

    def _nonterminal(self, name: str, index: int) -> int:
        number = self.numbers.setdefault((name, index), len(self.names))
        if number == len(self.names):
            self.names.append(name)
            self.owners.append(self.numbers[name, 0])
            self.alternatives.append(())
            self.origins.append(None)
        return number

    def _terminal(self, terminal: Terminal) -> int:
        return self.terminals.setdefault(terminal, ~len(self.terminals))

    def _lower(self, name: str, scope: Scope) -> frozenset[str]:
        """Rewrite the rows of a rule and its helpers, and return the names that it writes."""
        if name in self.rules:
            for number in (self.rules.pop(name), *self.previous.helpers(name)):
                self.alternatives[number], self.origins[number] = (), None
                self.children[number] = NOBODY
        if name not in self.definitions:
            return frozenset()
        definitions = self.definitions[name]
        lowered = RuleLowering(name, definitions, scope)
        shown = name_of(definitions[0].rule.head.text)
        for number, alternatives, origin in lowered.rows:
            self.names[number] = shown
            self.alternatives[number], self.origins[number] = alternatives, origin
            self.children[number] = frozenset([s for body in alternatives for s in body if s >= 0])
        head = self.rules[name] = lowered.rows[-1].nonterminal
        mentioned = [
            self._nonterminal(n, 0) for n in sorted(lowered.mentioned) if n in self.definitions
        ]
        self.children[head] = self.children[head].union(mentioned)
        return frozenset(lowered.names)

    def _update_writers(self, written: Mapping[str, frozenset[str]]) -> set[str]:
        """Returns the names that gained or lost a writer."""
        gained: dict[str, list[str]] = defaultdict(list)
        lost: dict[str, list[str]] = defaultdict(list)
        for rule, names in written.items():
            old = self.written.pop(rule, frozenset())
            if names:
                self.written[rule] = names
            for name in names - old:
                gained[name].append(rule)
            for name in old - names:
                lost[name].append(rule)
        retouched = gained.keys() | lost.keys()
        for name in retouched:
            writers = self.writers.pop(name, frozenset()).difference(lost[name]).union(gained[name])
            if writers:
                self.writers[name] = writers
        return retouched

    def _with_starts(
        self, links: Links, starts: Sequence[str], noted: Iterable[Block]
    ) -> tuple[Links, StartReason]:
        tree = self.tree
        view = Grammar(tree, rules=self.rules)
        blocks = sorted((block for block in noted if block.starts), key=tree.offsets.__getitem__)
        for names in (starts, [name.text for block in blocks for name in block.starts]):
            if declared := [rule for rule in map(view.find, names) if rule is not None]:
                return links.with_starts(tuple(dict.fromkeys(declared))), "declared"
        if not self.rules:
            return links.with_starts(()), "first"
        start = first = self.rules[next(tree.definitions()).rule.head.name]
        if not links.starts:
            links = links.with_starts((first,))
        if not reaches_half(links, self.owners, self.rules.values(), first):
            start = widest_root(links, view.rules_in_order)
        return links.with_starts((start,)), "first" if start == first else "widest"

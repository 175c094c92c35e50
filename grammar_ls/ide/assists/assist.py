"""An assist, and the place in a rule at which it is asked for."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from grammar_ls.ide.display import shortened
from grammar_ls.ide.findings import Finding
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.operators import is_ebnf
from grammar_ls.refactor.rules import Site, sites_in
from grammar_ls.syntax.nodes import Name, Node, names_in
from grammar_ls.text.edits import Span

QUICK_FIX = "quickfix"
REWRITE, INLINE, EXTRACT = "refactor.rewrite", "refactor.inline", "refactor.extract"


class DoesNotApply(Exception):
    """There is nothing here for a refactoring to work on, so it is not even shown."""


class Assist(NamedTuple):
    id: str
    title: str
    transform: Callable[[Draft], None]
    kind: str = REWRITE


class Target:
    """`finding` is the one to fix, or None for the cursor."""

    def __init__(self, snapshot: Snapshot, rule: str, span: Span, finding: Finding | None) -> None:
        self.grammar, self.sets = grammar, sets = snapshot.grammar, snapshot.sets
        self.snapshot = snapshot
        self.rule, self.span, self.finding = rule, span, finding
        self.number = grammar.rules[rule]
        self.head = shortened(grammar.definitions[rule][0].rule.head.text)
        self.ebnf = is_ebnf(grammar.tree.notation)
        self.is_recursive = self.number in sets.left_recursive
        self.has_conflict = any(n in sets.conflicts for n in (self.number, *grammar.helpers(rule)))
        self.definition = grammar.tree.definition_at(span.start)

    def is_on(self, node: Node) -> bool:
        return node.start <= self.span.start <= node.end

    def use(self) -> Name | None:
        """The name in a body that the span starts on."""
        if self.definition is None:
            return None
        at = self.span.start - self.grammar.tree.offsets[self.definition.block]
        around = [a for a in self.definition.rule.alternatives if a.start <= at <= a.end]
        return next((use for use in [*names_in(around)][::-1] if use.start <= at <= use.end), None)

    def sites(self, draft: Draft) -> Iterator[tuple[Site, int | None]]:
        """The choices around the span, inner ones first, with the alternative that it is on.

        After those comes every choice of the rule, with no alternative in particular.
        """
        sites = list(sites_in(self.rule, draft[self.rule]))
        for site in reversed(sites):
            on = (index for index, a in enumerate(draft.choices(site)) if self.is_on(a))
            if (index := next(on, None)) is not None:
                yield site, index
        yield from ((site, None) for site in sites)

"""The rules of a file by name: where each is written, and which use which."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from grammar_ls.grammar.rule_lowering import Origin
from grammar_ls.lazy import cached_property
from grammar_ls.syntax.tree import Definition, Tree


@dataclass(frozen=True, eq=False)
class RuleIndex:
    """The part of a `Grammar` from which its tokens and its start symbols are found.

    Names here are those of `Name.name`.
    """

    tree: Tree = field(default_factory=Tree)
    definitions: dict[str, tuple[Definition, ...]] = field(default_factory=dict)
    uses: dict[str, frozenset[str]] = field(default_factory=dict)  # The names that a rule uses.
    users: dict[str, frozenset[str]] = field(default_factory=dict)  # The rules that use a name.
    undefined: frozenset[str] = frozenset()
    rules: dict[str, int] = field(default_factory=dict)  # The nonterminal of each.
    origins: Sequence[Origin | None] = ()

    def origin(self, nonterminal: int) -> Origin:
        origin = self.origins[nonterminal]
        assert origin is not None, "the number is out of use"
        return origin

    def name_of(self, nonterminal: int) -> str:
        """The rule that a nonterminal is, or is a part of."""
        return self.origin(nonterminal).definition.rule.head.name

    def position(self, nonterminal: int) -> tuple[int, int]:
        """A sort key for source order, with each rule before its helpers."""
        block, rule = self.origin(self.rules[self.name_of(nonterminal)]).definition
        return self.tree.offsets[block] + block.rules.index(rule), nonterminal

    @cached_property
    def rules_in_order(self) -> list[int]:
        names = dict.fromkeys(rule.head.name for _, rule in self.tree.definitions())
        return [self.rules[name] for name in names]

    def find(self, name: str) -> int | None:
        """The rule that a user means by `name`, typed with or without brackets."""
        return self.rules.get(self.tree.notation.name_of(name)) if name.strip() else None

"""The tokens of a format that states them, where nothing is left to guess."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import final

from grammar_ls.grammar.cfg import Terminal
from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.grammar.tokens.stated_expressions import StatedExpressions
from grammar_ls.lazy import cached_property
from grammar_ls.syntax.declarations import Declaration, DeclaredNames, IgnoreCase, Skip
from grammar_ls.syntax.format import Matching
from grammar_ls.syntax.nodes import (
    Alternative,
    Chars,
    Item,
    Literal,
    Name,
    Regex,
    Rule,
    Wildcard,
    walk,
)
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.tree import Tree

Unnamed = Literal | Regex | Chars  # A token that a parser rule spells in place.


@final
@dataclass(frozen=True, eq=False)
class StatedTokens:
    """It is kept, with all that it has worked out, for as long as no edit touches the lexer."""

    matching: Matching
    title: str  # Of the format, for messages.
    written: Sequence[Rule]  # The lexer's rules, in order.
    unnamed: Sequence[Unnamed]
    declarations: Sequence[Declaration]
    ignores_case: bool
    by_block: dict[Block, Sequence[Unnamed]]
    predefined: Sequence[str] = ()  # The format's own tokens that the grammar uses.

    @cached_property
    def rules(self) -> dict[str, Rule]:
        """As parser rules see them."""
        return self._merged(fragments_win=False)

    @cached_property
    def parts(self) -> dict[str, Rule]:
        """As other tokens see them. In Coco/R a character set may have the name of a token."""
        return self._merged(fragments_win=True)

    def _merged(self, *, fragments_win: bool) -> dict[str, Rule]:
        found: dict[str, Rule] = {}
        for rule in (
            *self.written,
            *map(self.matching.predefined_tokens().__getitem__, self.predefined),
        ):
            other = found.setdefault(rule.head.name, rule)
            assert rule.token and other.token
            if other.token.is_fragment != rule.token.is_fragment:
                found[rule.head.name] = rule if rule.token.is_fragment == fragments_win else other
            elif other is not rule and not (rule.token.commands or other.token.commands):
                bodies = other.alternatives + rule.alternatives  # Lark's `%extend`.
                found[rule.head.name] = replace(other, alternatives=bodies)
        return found

    @cached_property
    def expressions(self) -> StatedExpressions:
        return StatedExpressions(self.parts, self.matching.end_token)

    @cached_property
    def declared(self) -> dict[str, None]:
        """The tokens that have no rule."""
        lists = (each.names for each in self.declarations if isinstance(each, DeclaredNames))
        return dict.fromkeys(n.name for names in lists for n in names if n.name not in self.rules)

    @cached_property
    def skips(self) -> list[Skip]:
        return [each for each in self.declarations if isinstance(each, Skip)]

    @cached_property
    def aliases(self) -> dict[Item, str]:
        """A string in a parser rule is the token whose whole rule is that string."""
        found: dict[Item, str] = {}
        for name, rule in self.rules.items():
            item = only_item(rule.alternatives)
            if isinstance(item, Unnamed) and rule.token and not rule.token.is_fragment:
                found.setdefault(item, name)
        return found

    @cached_property
    def skipped(self) -> set[str]:
        """The rules whose every match is dropped."""
        items = (only_item(skip.alternatives) for skip in self.skips)
        named = {item.name for item in items if isinstance(item, Name)}
        # Coco/R's `IGNORE cr` names a character set, which is no token.
        tokens = (n for n, rule in self.parts.items() if rule.token and not rule.token.is_fragment)
        return named.intersection(tokens).union(
            name
            for name, rule in self.rules.items()
            if rule.token and rule.token.commands and not rule.token.is_fragment
            if all(any(command.hides for command in some) for some in rule.token.commands)
        )

    def has_terminals_of(self, old: "StatedTokens") -> bool:
        """Whether strings and wildcards stand for the same as before."""
        return self is old or (old.aliases, old.vocabulary) == (self.aliases, self.vocabulary)

    def recursion_faults(self) -> Iterator[tuple[str, str]]:
        """Each rule at fault, with the reason."""
        for cycle in self.expressions.cycles:
            if not self.matching.tokens_nest:
                yield (
                    cycle[0],
                    f"`{cycle[0]}` uses itself, which no token can in {self.title}.",
                )
            elif self.expressions.is_left_recursive(cycle):
                yield cycle[0], f"`{cycle[0]}` can start with itself, which no lexer rule may."

    def folds(self, rule: Rule) -> bool:
        """Whether a token's letters match in either case."""
        own = rule.token.ignores_case if rule.token else None
        return self.ignores_case if own is None else own

    def pattern(self, name: str) -> Pattern:
        return self.expressions.of_rule(self.rules[name]).pattern

    def named(self, name: str) -> Terminal:
        return Terminal(name, "token", (), self.pattern(name) if name in self.rules else None, True)

    def terminal(self, item: Item) -> Terminal:
        if isinstance(item, Name):
            return self.named(item.name)
        assert isinstance(item, Unnamed)
        if item in self.aliases:
            return self.named(self.aliases[item])
        if isinstance(item, Literal) and not item.ignores_case:
            return Terminal(item.value)
        return Terminal(item.text, "token", (), self.expressions.item(item).pattern, True)

    @cached_property
    def vocabulary(self) -> list[Terminal]:
        """What a wildcard stands for."""
        names = (
            name
            for name, rule in self.rules.items()
            if rule.token and not rule.token.is_fragment and name not in self.skipped
        )
        named = map(self.named, chain(names, self.declared))
        return list(dict.fromkeys(chain(map(self.terminal, self.unnamed), named)))


def only_item(alternatives: Sequence[Alternative]) -> Item | None:
    items = alternatives[0].items if len(alternatives) == 1 else ()
    return items[0] if len(items) == 1 else None


def stated_tokens(
    tree: Tree, ignores_case: bool | None, predefined: Sequence[str], old: StatedTokens | None
) -> StatedTokens:
    """`ignores_case` is the setting."""
    blocks = [*tree.blocks, *tree.linked.blocks]
    known = old.by_block if old else {}
    by_block = {b: known[b] if b in known else tuple(_unnamed_in(b)) for b in blocks}
    declarations = [each for block in blocks for each in block.declarations]
    if ignores_case is None:
        ignores_case = any(isinstance(each, IgnoreCase) for each in declarations)
    written = [rule for block in blocks for rule in block.rules if rule.token]
    unnamed = list(dict.fromkeys(chain.from_iterable(by_block.values())))
    matching, title = tree.notation.matching, tree.notation.format.title
    if (
        old
        and (old.matching, old.ignores_case, old.unnamed) == (matching, ignores_case, unnamed)
        and (old.declarations, old.predefined) == (declarations, predefined)
        and list(map(id, old.written)) == list(map(id, written))
    ):
        known.clear()
        known.update(by_block)
        return old
    return StatedTokens(
        matching, title, written, unnamed, declarations, ignores_case, by_block, predefined
    )


def _unnamed_in(block: Block) -> Iterator[Unnamed]:
    for node in walk(body for rule in block.rules if not rule.token for body in rule.alternatives):
        for item in node.operands if isinstance(node, Wildcard) else (node,):
            if isinstance(item, Unnamed):
                yield item

"""The lexer's mode, and the role and pattern of each rule that belongs to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from grammar_ls.grammar.cfg import Terminal
from grammar_ls.grammar.tokens.inline import Inline
from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.grammar.tokens.spelling import Spelling
from grammar_ls.syntax import nodes
from grammar_ls.syntax.format import LexerMode

if TYPE_CHECKING:
    from grammar_ls.grammar.lowering import Grammar
    from grammar_ls.grammar.tokens.stated import StatedTokens
    from grammar_ls.grammar.tokens.wildcards import Exclusions

Role = Literal["token", "fragment", "skipped"]


class TokenSettings(NamedTuple):
    """None leaves a setting to the guess."""

    lexer: LexerMode | None = None
    tokens: tuple[str, ...] | None = None
    skip: tuple[str, ...] | None = None
    ignore_case: bool | None = None


class Limit(NamedTuple):
    rule: str
    cause: str


@dataclass(frozen=True, eq=False)
class TokenTable:
    settings: TokenSettings = field(default_factory=TokenSettings)
    mode: LexerMode = "symbols"
    roles: Mapping[str, Role] = field(default_factory=dict)  # Of the rules that no parser runs.
    skipped: tuple[str, ...] = ()  # Those rules that are skipped themselves, and not as parts.
    spellings: dict[str, Spelling] = field(default_factory=dict)  # Of rules that are regular.
    inline: dict[str, Inline] = field(default_factory=dict)
    sources: frozenset[str] = frozenset()  # The rules that deal in characters themselves.
    aliases: Mapping[str, str] = field(default_factory=dict)  # The token that a string stands for.
    quotes_make_tokens: bool = False  # If so, `"a"` is not the token that is named `a`.
    is_guessed: bool = True  # If not, no token is spelled in place.
    limit: Limit | None = None  # Past one, the mode is `symbols`.
    stated: "StatedTokens | None" = None  # Where the format says which rules are tokens.
    exclusions: "Mapping[str, Exclusions]" = field(default_factory=dict)  # Of wildcards, by rule.

    def is_optional(self, name: str) -> bool:
        """A token that can be empty is an option to the parser, unless the format knows better."""
        return not self.stated and self.pattern(name).nullable

    def pattern(self, name: str) -> Pattern:
        return self.spellings[name].pattern

    def literal(self, item: nodes.Literal) -> Terminal:
        if item.is_character:
            return Terminal(item.value, quote="'")
        if item.value in self.aliases:
            return Terminal(self.aliases[item.value])
        is_string = self.quotes_make_tokens and not item.is_bare
        return Terminal(item.value, quote='"' if is_string else "")

    def inline_in(self, name: str) -> Inline | None:
        """What counts of it in this mode. A rule that was taken out of the tokens has none."""
        found = None if self.mode == "symbols" or name in self.roles else self.inline.get(name)
        if found is None:
            return None
        if self.mode == "characters":
            return found._replace(runs={}, spaces=frozenset())
        leaves: dict[nodes.Item, Pattern] = {
            k: v for k, v in found.leaves.items() if isinstance(k, nodes.Opaque)
        }
        spelling = self.spellings.get(name)
        is_left_out = not self.is_guessed or (spelling and spelling.shape)
        return found._replace(leaves=leaves, runs={} if is_left_out else found.runs)

    def changes_since(self, old: "TokenTable", grammar: "Grammar") -> set[str]:
        """The rules that are lowered in another way."""
        before, after = (
            (t.mode, t.settings.ignore_case, t.aliases, t.quotes_make_tokens, t.is_guessed)
            for t in (old, self)
        )
        if before != after or not self._has_terminals_of(old):
            return set(grammar.definitions)
        changed = {n for n, found in self.exclusions.items() if found != old.exclusions.get(n)}
        if (old.roles, old.spellings) != (self.roles, self.spellings):
            for name in old.roles.keys() | self.roles.keys():
                if old._row(name) != self._row(name):
                    changed |= {name, *grammar.writers.get(name, ())}
        if changed or (old.inline, old.settings) != (self.inline, self.settings):
            names = old.inline.keys() | self.inline.keys()
            changed.update(name for name in names if old.inline_in(name) != self.inline_in(name))
        return {name for name in changed if name in grammar.definitions}

    def _has_terminals_of(self, old: "TokenTable") -> bool:
        """Whether strings and wildcards stand for the same as before."""
        before, after = old.stated, self.stated
        if before is after or not (before and after):
            return before is after
        return (before.aliases, before.vocabulary) == (after.aliases, after.vocabulary)

    def _row(self, name: str) -> object:
        spelling = self.spellings.get(name)
        return name in self.roles and (self.roles[name], spelling and spelling.pattern)

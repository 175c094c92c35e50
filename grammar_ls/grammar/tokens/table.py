"""The lexer's mode, and the role and pattern of each rule that belongs to it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar, Literal, NamedTuple

from grammar_ls.grammar.cfg import Terminal
from grammar_ls.grammar.tokens.inline import Inline
from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.grammar.tokens.spelling import Spelling
from grammar_ls.syntax import nodes
from grammar_ls.syntax.format import LexerMode
from grammar_ls.syntax.scan.tokens import name_of

if TYPE_CHECKING:
    from grammar_ls.grammar.tokens.stated import StatedTokens
    from grammar_ls.grammar.tokens.wildcards import Exclusions

Role = Literal["token", "fragment", "skipped"]
Users = Mapping[str, frozenset[str]]  # The rules that use each name.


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
class _Table(ABC):
    settings: TokenSettings = field(default_factory=TokenSettings)
    mode: LexerMode = "symbols"
    roles: Mapping[str, Role] = field(default_factory=dict)  # Of the rules that no parser runs.
    skipped: tuple[str, ...] = ()  # Those rules that are skipped themselves, and not as parts.

    @abstractmethod
    def pattern(self, name: str) -> Pattern: ...

    def _changed_tokens(self, old: "_Table", users: Users) -> set[str]:
        """The rules with another role or pattern, and those that use them."""
        changed = set()
        for name in old.roles.keys() | self.roles.keys():
            has_same_role = old.roles.get(name) == self.roles.get(name)
            if not (has_same_role and old.pattern(name) is self.pattern(name)):
                changed |= {name, *users.get(name, ())}
        return changed


@dataclass(frozen=True, eq=False)
class GuessedTable(_Table):
    """Where the format does not say which rules are tokens. Settings can overrule the guess."""

    stated: ClassVar[None] = None

    spellings: dict[str, Spelling] = field(default_factory=dict)  # Of rules that are regular.
    inline: dict[str, Inline] = field(default_factory=dict)
    sources: frozenset[str] = frozenset()  # The rules that deal in characters themselves.
    is_guessed: bool = True  # If not, no token is spelled in place.
    limit: Limit | None = None  # Past one, the mode is `symbols`.
    quotes_make_tokens: bool = False  # If so, `"a"` is not the token that is named `a`.
    # `%token LE "<="` is one terminal. It is called `LE` if a rule writes that, and else `<=`.
    name_by_alias: Mapping[str, str] = field(default_factory=dict)
    alias_by_name: Mapping[str, str] = field(default_factory=dict)

    def pattern(self, name: str) -> Pattern:
        return self.spellings[name].pattern

    def is_optional(self, name: str) -> bool:
        """A token that can be empty is an option to the parser."""
        return self.pattern(name).nullable

    def terminal(self, item: nodes.Name | nodes.Literal) -> Terminal:
        """What a string, or a name that has no rule, stands for in a rule or a declaration."""
        if isinstance(item, nodes.Name):
            alias = self.alias_by_name.get(item.name)
            return self._string(alias) if alias else Terminal(name_of(item.text))
        if item.is_character:
            return Terminal(item.value, quote="'")
        return self._string(item.value, is_bare=item.is_bare)

    def _string(self, value: str, *, is_bare: bool = False) -> Terminal:
        if value in self.name_by_alias:
            return Terminal(self.name_by_alias[value])
        return Terminal(value, quote='"' if self.quotes_make_tokens and not is_bare else "")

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

    def changes_since(self, old: "TokenTable", users: Users) -> set[str] | None:
        """The rules that are lowered in another way, or None if any may be."""
        if old.stated or old._reading() != self._reading():
            return None
        is_same = (old.roles, old.spellings) == (self.roles, self.spellings)
        changed = set() if is_same else self._changed_tokens(old, users)
        if changed or (old.inline, old.settings) != (self.inline, self.settings):
            names = old.inline.keys() | self.inline.keys()
            changed.update(name for name in names if old.inline_in(name) != self.inline_in(name))
        return changed

    def _reading(self) -> object:
        """What the lowering of any rule depends on."""
        strings = self.name_by_alias, self.quotes_make_tokens, self.settings.ignore_case
        return self.mode, self.is_guessed, strings


@dataclass(frozen=True, eq=False, kw_only=True)
class StatedTable(_Table):
    """Where the format says which rules are tokens."""

    stated: "StatedTokens"
    exclusions: "Mapping[str, Exclusions]"  # Of the wildcards, by rule.

    def pattern(self, name: str) -> Pattern:
        return self.stated.pattern(name)

    def is_optional(self, name: str) -> bool:
        """The format's lexer never gives an empty token."""
        return False

    def terminal(self, item: nodes.Item) -> Terminal:
        return self.stated.terminal(item)

    def inline_in(self, name: str) -> None:
        """Nothing is guessed from the items of a parser rule."""

    def changes_since(self, old: "TokenTable", users: Users) -> set[str] | None:
        if not old.stated or not self.stated.has_terminals_of(old.stated):
            return None
        changed = {n for n, found in self.exclusions.items() if found != old.exclusions.get(n)}
        is_same = old.stated is self.stated and old.roles == self.roles
        return changed if is_same else changed | self._changed_tokens(old, users)


TokenTable = GuessedTable | StatedTable

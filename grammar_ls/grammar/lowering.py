"""Lowers a tree to a `Cfg`. Given the previous version, it lowers only the rules that changed."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from grammar_ls.grammar.cfg import END, END_OF_INPUT, QUOTES, Cfg, Terminal
from grammar_ls.grammar.incremental import CopyOnWrite
from grammar_ls.grammar.links import NO_SYMBOLS
from grammar_ls.grammar.marks import mid_rule_actions
from grammar_ls.grammar.precedence import PrecedenceTable
from grammar_ls.grammar.precedence_lowering import lower_precedence
from grammar_ls.grammar.rule_index import RuleIndex
from grammar_ls.grammar.rule_lowering import RuleLowering, Scope
from grammar_ls.grammar.start import Start, find_start
from grammar_ls.grammar.tokens.find_tokens import find_tokens
from grammar_ls.grammar.tokens.table import GuessedTable, TokenSettings, TokenTable
from grammar_ls.lazy import cached_property
from grammar_ls.syntax.format import LexerMode
from grammar_ls.syntax.nodes import names_used
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.parse.doubts import Doubt
from grammar_ls.syntax.scan.tokens import name_of
from grammar_ls.syntax.tree import Definition, Tree

# Numbers are never reused, so a long run of edits ends in a fresh start that drops the dead ones.
_SPARE_NUMBERS = 1000


@dataclass(frozen=True, eq=False)
class Grammar(RuleIndex):
    """A `Cfg` with its way back to the tree."""

    cfg: Cfg = field(default_factory=Cfg)
    # Those with a syntax error, a doubt, a name in a declaration or an example.
    noted_blocks: frozenset[Block] = frozenset()
    start: Start = field(default_factory=Start)
    tokens: TokenTable = field(default_factory=GuessedTable)
    _numbers: dict[tuple[str, int], int] = field(default_factory=dict)
    _terminal_numbers: dict[Terminal, int] = field(default_factory=lambda: {END_OF_INPUT: END})
    _fresh_size: int = 0

    @cached_property
    def parser_rules(self) -> list[int]:
        """In source order."""
        return [rule for rule in self.rules_in_order if self.has_decision(self.name_of(rule))]

    @cached_property
    def precedence(self) -> PrecedenceTable:
        return lower_precedence(self.tree, self.cfg, self.origins, self.tokens.terminal)

    @cached_property
    def mid_rule_actions(self) -> Mapping[tuple[int, int], tuple[int, ...]]:
        """An LR tool makes a rule of each, so they can cause conflicts."""
        has_actions = self.tree.notation.tool.declares_precedence
        return mid_rule_actions(self.origins) if has_actions else {}

    def has_decision(self, name: str) -> bool:
        """Whether a parser runs the rule. A token that can be empty is an option to it."""
        if self.definitions[name][0].rule.parameters:
            return False
        return name not in self.tokens.roles or (
            len(self.cfg.alternatives[self.rules[name]]) > 1 and self.tokens.roles[name] == "token"
        )

    @property
    def has_ordered_choice(self) -> bool:
        return self.tree.notation.ordered and self.tokens.mode != "symbols"

    @property
    def chosen_lexer(self) -> LexerMode | None:
        """The mode that a setting or the format fixes. None if it is guessed."""
        return self.tokens.settings.lexer or self.tree.notation.matching.lexer

    @property
    def ignores_case(self) -> bool:
        chosen = self.tokens.settings.ignore_case
        if self.tokens.stated:
            return self.tokens.stated.ignores_case
        return self.tree.notation.matching.ignores_case if chosen is None else chosen

    def is_lexical(self, nonterminal: int) -> bool:
        """Whether it is a token, a part of one, or skipped."""
        return bool(self.tokens.roles) and self.name_of(nonterminal) in self.tokens.roles

    def is_supporting(self, rule: int) -> bool:
        """Whether the format's tool would not call it a rule of this grammar.

        Such are the instances of templates, rules borrowed by name, and character sets.
        """
        block, written = self.definitions[self.name_of(rule)][0]
        if link := self.tree.linked.blocks.get(block):
            return not link.is_merged
        stated = self.tokens.stated
        is_part = (
            written.token is not None and self.tokens.roles.get(written.head.name) == "fragment"
        )
        return bool(stated and stated.matching.has_character_sets and is_part)

    def helpers(self, name: str) -> list[int]:
        """The helpers of a rule, outer ones first."""
        found: list[int] = []
        while (helper := self._numbers.get((name, len(found) + 1))) is not None:
            if self.origins[helper] is None:
                break
            found.append(helper)
        return found

    def doubts_in(self, block: Block) -> list[Doubt]:
        return [doubt for doubt in block.doubts if doubt.holds(self.rules, self.users)]

    def has_terminal(self, name: str) -> bool:
        """Whether the grammar has, or lately had, a literal of this name."""
        return any(Terminal(name, quote=quote) in self._terminal_numbers for quote in QUOTES)


def lower(
    tree: Tree,
    starts: Sequence[str] = (),
    previous: Grammar | None = None,
    settings: TokenSettings | None = None,
) -> Grammar:
    """`starts` are declared start symbols. Those that name no rule are passed over."""
    if previous is None or _size(previous.cfg) > 2 * previous._fresh_size + _SPARE_NUMBERS:
        previous = Grammar()
    return _Lowering(tree, previous).run(starts, settings or TokenSettings())


def _size(cfg: Cfg) -> int:
    # Each token is compared with every other, even one that is out of use.
    return len(cfg.alternatives) + len(cfg.terminals) + 10 * cfg.classes.bit_count()


class _Lowering:
    """Copies of the previous version's tables, patched in place."""

    def __init__(self, tree: Tree, previous: Grammar) -> None:
        self.tree, self.previous = tree, previous
        cfg = previous.cfg
        self.names, self.owners = list(cfg.names), list(cfg.owners)
        self.alternatives, self.origins = list(cfg.alternatives), list(previous.origins)
        self.rules, self.definitions = (
            CopyOnWrite(previous.rules),
            CopyOnWrite(previous.definitions),
        )
        self.users, self.uses = CopyOnWrite(previous.users), CopyOnWrite(previous.uses)
        self.numbers, self.terminals = (
            CopyOnWrite(previous._numbers),
            CopyOnWrite(previous._terminal_numbers),
        )
        self.children: dict[int, frozenset[int]] = {}

    def run(self, starts: Sequence[str], settings: TokenSettings) -> Grammar:
        tree, previous = self.tree, self.previous
        removed, added = tree.changes_since(previous.tree)
        was, now = previous.tree.linked.blocks, tree.linked.blocks
        removed += (block for block in was if block not in now)
        added += (block for block in now if block not in was)
        edited = self._update_definitions(removed, added)
        defined = self.definitions.table
        # A name that gains or loses its rule changes meaning wherever it is written.
        flipped = [name for name in edited if (name in defined) != (name in previous.rules)]
        affected = set[str]().union(*(previous.users.get(name, ()) for name in flipped))
        names = [*edited, *affected.difference(edited)]
        written = {name: self._names_in(name) for name in names}
        retouched = self._update_users(written).union(flipped)
        # The tokens are found from the text of the rules, and decide how those are lowered.
        index = RuleIndex(tree, defined, self.uses.table, self.users.table)
        tokens = find_tokens(index, settings, previous.tokens, names)
        scope = Scope(tree.notation, defined, tokens, self._nonterminal, self._terminal)
        changed = tokens.changes_since(previous.tokens, index.users)
        reread = set(defined) if changed is None else changed & defined.keys()
        for name in [*names, *sorted(reread.difference(names))]:
            self._lower(name, scope)
        undefined = (n for n in retouched if n in self.users.table and n not in defined)
        noted = (
            block
            for block in added
            if block.problems or block.starts or block.mentions or block.examples or block.doubts
        )
        grammar = Grammar(
            tree=tree,
            definitions=defined,
            uses=index.uses,
            users=index.users,
            undefined=previous.undefined.difference(retouched).union(undefined),
            rules=self.rules.table,
            origins=self.origins,
            noted_blocks=previous.noted_blocks.difference(removed).union(noted),
            tokens=tokens,
            _numbers=self.numbers.table,
            _terminal_numbers=self.terminals.table,
        )

        cfg = previous.cfg
        links = cfg.links.with_children(self.children, len(self.alternatives))
        is_same_shape = links is cfg.links and self._keeps_order(removed, added)
        declared = _declared_starts(grammar, starts)
        start = find_start(
            grammar, tokens, links, declared, previous.start if is_same_shape else None
        )
        links = links.with_starts(start.symbols)
        rows = self.children.keys()
        if links is not cfg.links or any(
            (self.alternatives[n], self.names[n]) != (cfg.alternatives[n], cfg.names[n])
            for n in rows
        ):
            unchanged = len(cfg.terminals) == len(self.terminals.table)
            terminals = cfg.terminals if unchanged else list(self.terminals.table)
            cfg = Cfg(self.names, self.owners, self.alternatives, terminals, links, cfg.lineage)
            cfg.keep_classes_of(previous.cfg)
        size = previous._fresh_size or _size(cfg)
        return replace(grammar, cfg=cfg, start=start, _fresh_size=size)

    def _keeps_order(self, removed: Sequence[Block], added: Sequence[Block]) -> bool:
        def heads(tree: Tree, blocks: Sequence[Block]) -> list[tuple[int, list[str]]]:
            return [
                (tree.index_at(tree.offsets[b]), [r.head.name for r in b.rules]) for b in blocks
            ]

        return heads(self.previous.tree, removed) == heads(self.tree, added)

    def _update_definitions(self, removed: Sequence[Block], added: Sequence[Block]) -> list[str]:
        """Returns the names whose definitions changed."""
        gained: dict[str, list[Definition]] = defaultdict(list)
        for block in added:
            for rule in block.rules:
                gained[rule.head.name].append(Definition(block, rule))
        edited = list(dict.fromkeys([*gained, *(r.head.name for b in removed for r in b.rules)]))
        offsets = self.tree.offsets
        for name in edited:
            kept = [old for old in self.definitions.table.get(name, ()) if old.block in offsets]
            found = sorted(kept + gained[name], key=lambda definition: offsets[definition.block])
            self.definitions.put(name, tuple(found) or None)
        return edited

    def _nonterminal(self, name: str, index: int) -> int:
        number = self.numbers.table.get((name, index))
        if number is None:
            number = len(self.names)
            self.numbers.put((name, index), number)
            self.names.append(name)
            self.owners.append(self.numbers.table[name, 0])
            self.alternatives.append(())
            self.origins.append(None)
        return number

    def _terminal(self, terminal: Terminal) -> int:
        number = self.terminals.table.get(terminal)
        if number is None:
            number = ~len(self.terminals.table)
            self.terminals.put(terminal, number)
        return number

    def _names_in(self, name: str) -> frozenset[str]:
        rules = [rule for _, rule in self.definitions.table.get(name, ())]
        return frozenset([use.name for rule in rules for use in names_used(rule)])

    def _lower(self, name: str, scope: Scope) -> None:
        """Rewrite the rows of a rule and its helpers."""
        if name in self.previous.rules:
            head, helpers = self.previous.rules[name], self.previous.helpers(name)
            for number in (head, *helpers):
                self.alternatives[number], self.origins[number] = (), None
                self.children[number] = NO_SYMBOLS
        definitions = self.definitions.table.get(name)
        if definitions is None:
            self.rules.put(name, None)
            return
        lowered = RuleLowering(name, definitions, scope)
        shown = name_of(definitions[0].rule.head.text)
        for number, alternatives, origin in lowered.rows:
            self.names[number] = shown
            self.alternatives[number], self.origins[number] = alternatives, origin
            self.children[number] = frozenset([s for body in alternatives for s in body if s >= 0])
            if origin.tested is not None:
                self.children[number] = frozenset([origin.tested])
        head = lowered.rows[-1].nonterminal
        self.rules.put(name, head)
        if mentioned := [self._nonterminal(n, 0) for n in lowered.mentioned if n in scope.defined]:
            self.children[head] = self.children[head].union(mentioned)

    def _update_users(self, written: Mapping[str, frozenset[str]]) -> set[str]:
        """Returns the names that gained or lost a user."""
        gained: dict[str, list[str]] = defaultdict(list)
        lost: dict[str, list[str]] = defaultdict(list)
        for rule, names in written.items():
            old = self.uses.table.get(rule, frozenset())
            self.uses.put(rule, names or None)
            for name in names - old:
                gained[name].append(rule)
            for name in old - names:
                lost[name].append(rule)
        retouched = gained.keys() | lost.keys()
        for name in retouched:
            old = self.users.table.get(name, frozenset())
            self.users.put(name, old.difference(lost[name]).union(gained[name]) or None)
        return retouched


def _declared_starts(grammar: Grammar, settings: Sequence[str]) -> list[int]:
    blocks = sorted(
        (b for b in grammar.noted_blocks if b.starts), key=grammar.tree.offsets.__getitem__
    )
    pragmas = [name.text for block in blocks for name in block.starts]
    for names in (settings, pragmas, [grammar.tree.notation.tool.start_name]):
        if declared := [rule for rule in map(grammar.find, names) if rule is not None]:
            return declared
    return _entry_rules(grammar)[:1] if grammar.tokens.stated else []


def _entry_rules(grammar: Grammar) -> list[int]:
    """Where the tool can start at any rule: those that no other uses, and that read to the end."""
    end, roles = grammar.tree.notation.matching.end_token, grammar.tokens.roles
    whole = (n for n in grammar.users.get(end, ()) if n not in roles and n not in grammar.users)
    return sorted(map(grammar.rules.__getitem__, whole), key=grammar.position)

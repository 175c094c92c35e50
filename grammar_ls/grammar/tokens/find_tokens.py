"""Finds the lexer's mode and the role of each rule: as the settings say, or else by a guess.

Only rules that deal in characters are looked at, with their users, and after an edit only those
that it reaches.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace

from grammar_ls.grammar.graph import closure
from grammar_ls.grammar.incremental import CopyOnWrite
from grammar_ls.grammar.rule_index import RuleIndex
from grammar_ls.grammar.tokens.automata import MAX_STATES, automaton_of, matches
from grammar_ls.grammar.tokens.clues import has_characters, is_comment_name
from grammar_ls.grammar.tokens.inline import find_inline
from grammar_ls.grammar.tokens.outlines import has_mark, may_start
from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.grammar.tokens.rule_spelling import Speller
from grammar_ls.grammar.tokens.spelling import Spelling
from grammar_ls.grammar.tokens.table import (
    GuessedTable,
    Limit,
    Role,
    StatedTable,
    TokenSettings,
    TokenTable,
)
from grammar_ls.grammar.tokens.vocabulary import has_keywords_and_names
from grammar_ls.syntax import nodes
from grammar_ls.syntax.declarations import DeclaredToken
from grammar_ls.syntax.format import LexerMode

MAX_TOKENS = 400  # That are patterns. Each is compared with every other.
MAX_TOTAL_STATES = 20_000


def find_tokens(
    grammar: RuleIndex, settings: TokenSettings, old: TokenTable, edited: Collection[str]
) -> TokenTable:
    """`old` is the table from before the rules in `edited` changed."""
    if grammar.tree.notation.matching.states_tokens and settings.lexer in (None, "tokens"):
        return _stated(grammar, settings, old)
    if old.stated or settings != old.settings:
        return _guessed(grammar, settings, GuessedTable(settings), grammar.definitions)
    return _guessed(grammar, settings, old, edited)


def _guessed(
    grammar: RuleIndex, settings: TokenSettings, old: GuessedTable, edited: Collection[str]
) -> GuessedTable:
    definitions, matching = grammar.definitions, grammar.tree.notation.matching
    aliased = [(t.name, t.alias) for t in grammar.tree.declared(DeclaredToken) if t.alias]
    alias_by_name = {name: alias for name, alias in aliased if name not in grammar.users}
    if settings.lexer == "symbols":
        return GuessedTable(settings, alias_by_name=alias_by_name)
    found = [n for n in edited if n in definitions and has_characters(definitions[n], definitions)]
    sources = old.sources.difference(edited).union(found)
    table = GuessedTable(
        settings,
        sources=sources,
        is_guessed=matching.has_token_rules if settings.tokens is None else bool(settings.tokens),
        quotes_make_tokens=matching.quotes_make_tokens,
        name_by_alias={a: n for n, a in aliased if n in grammar.users and n not in definitions},
        alias_by_name=alias_by_name,
    )
    listed = [*_rules_in(grammar, settings.tokens), *_rules_in(grammar, settings.skip)]
    if sources or listed:
        changed = edited if old.spellings or old.sources else found
        table = _spelled(grammar, table, old, changed, listed)
    guessed = {
        name for name, spelling in table.spellings.items() if spelling.shape and table.is_guessed
    }
    chosen = guessed if settings.tokens is None else set(listed).intersection(table.spellings)
    mode = settings.lexer or matching.lexer or _guess_mode(grammar, table, chosen)
    table = replace(table, mode=mode)
    if mode != "tokens":
        return table
    with_roles = _with_roles(grammar, table, chosen)
    limit = _passed_limit(with_roles)
    return replace(table, mode="symbols", limit=limit) if limit else with_roles


def _stated(grammar: RuleIndex, settings: TokenSettings, old: TokenTable) -> StatedTable:
    from grammar_ls.grammar.tokens.stated import stated_tokens  # Most runs never need them.
    from grammar_ls.grammar.tokens.wildcards import exclusions

    matching = grammar.tree.notation.matching
    known = matching.predefined_tokens()
    used = [name for name in known if name in grammar.users and name not in grammar.definitions]
    stated = stated_tokens(grammar.tree, settings.ignore_case, used, old.stated)
    spelled = {stated.aliases.get(item) for item in stated.unnamed}
    roles: dict[str, Role] = {}
    for name, rule in stated.rules.items():
        if name in stated.predefined:
            continue
        if not all(other.token for _, other in grammar.definitions[name]):
            continue  # In Coco/R, a production may have the name of a character set.
        users = grammar.users.get(name, frozenset())
        if matching.method == "longest":
            is_fragment = bool(rule.token and rule.token.is_fragment)
            is_skipped = name in stated.skipped
        else:  # Only those that the parser expects are ever tried.
            is_unused = name not in spelled and users <= stated.rules.keys()
            is_fragment = is_unused and bool(users)
            is_skipped = is_unused and name in stated.skipped
        roles[name] = "skipped" if is_skipped else "fragment" if is_fragment else "token"
    return StatedTable(
        settings,
        "tokens",
        roles,
        tuple(sorted(stated.skipped)),
        stated=stated,
        exclusions=exclusions(stated, grammar.definitions) if matching.wildcard_yields else {},
    )


def _passed_limit(table: GuessedTable) -> Limit | None:
    owners = {
        table.pattern(n): n
        for n in sorted(table.roles)
        if table.roles[n] == "token" or n in table.skipped
    }
    for name in sorted(table.inline):
        if inline := table.inline_in(name):
            owners |= dict.fromkeys([*inline.leaves.values(), *inline.runs.values()], name)
    if len(owners) > MAX_TOKENS:
        return Limit(min(owners.values()), f"there are more than {MAX_TOKENS} token patterns")
    total = 0
    for pattern, name in owners.items():
        if (automaton := automaton_of(pattern)) is None:
            return Limit(name, f"a token of `{name}` takes more than {MAX_STATES:,} states")
        if (total := total + len(automaton)) > MAX_TOTAL_STATES:
            return Limit(name, f"the tokens take more than {MAX_TOTAL_STATES:,} states in all")
    return None


def _rules_in(grammar: RuleIndex, words: tuple[str, ...] | None) -> Iterator[str]:
    names = (grammar.tree.notation.name_of(word) for word in words or () if word.strip())
    return (name for name in names if name in grammar.definitions)


def _spelled(
    grammar: RuleIndex,
    table: GuessedTable,
    old: GuessedTable,
    edited: Collection[str],
    listed: list[str],
) -> GuessedTable:
    definitions, users = grammar.definitions, grammar.users
    stale = closure(edited, lambda name: users.get(name, ()) if name in old.spellings else ())
    known = dict(old.spellings)
    for name in stale:
        known.pop(name, None)
    speller = Speller(grammar.tree.notation, definitions, grammar.uses, known)
    inline = CopyOnWrite(old.inline)

    def visit(name: str) -> Collection[str]:
        spelling = speller.rule(name) if name in definitions else None
        return users.get(name, ()) if spelling else ()

    visited = closure(stale, visit)
    for name in listed:
        speller.rule(name)
    made = {
        n
        for name in visited
        for n in grammar.uses.get(name, ())
        if n in known and known[n].has_characters
    }
    for name in visited:
        found = None
        if name in definitions and (
            name in table.sources or not made.isdisjoint(grammar.uses.get(name, ()))
        ):
            bodies = [body for _, rule in definitions[name] for body in rule.alternatives]
            found = find_inline(speller.items, bodies, definitions)
        inline.put(name, found if found and any(found) else None)
    is_same = len(known) == len(old.spellings) and not any(name in old.spellings for name in stale)
    return replace(table, spellings=old.spellings if is_same else known, inline=inline.table)


def _parts(grammar: RuleIndex, table: GuessedTable, names: Collection[str]) -> set[str]:
    """These rules, and those that nothing but they lead to."""
    parts = closure(names, lambda n: (u for u in grammar.uses.get(n, ()) if u in table.spellings))
    while outside := {
        name for name in parts.difference(names) if not parts.issuperset(grammar.users[name])
    }:
        parts -= outside
    return parts


def _with_roles(grammar: RuleIndex, table: GuessedTable, chosen: set[str]) -> GuessedTable:
    def is_unused(name: str) -> bool:
        return grammar.users.get(name, frozenset()) <= {name}

    spaces = {name for name, spelling in table.spellings.items() if spelling.shape == "space"}
    lexical = _parts(grammar, table, chosen | spaces)
    used = {name for name in lexical if not lexical.issuperset(grammar.users.get(name, ()))}
    skipped = {name for name in spaces if name in used or is_unused(name)}
    if table.settings.skip is None:
        comments = (n for n, s in table.spellings.items() if _is_comment(n, s))
        skipped.update(filter(is_unused, comments))
    else:
        listed = set(_rules_in(grammar, table.settings.skip)).intersection(table.spellings)
        skipped = (skipped & used) | listed
    tokens = {name for name in chosen - skipped if name in used or is_unused(name)}
    tokens |= (skipped & used) - spaces
    roles: dict[str, Role] = dict.fromkeys(_parts(grammar, table, chosen | skipped), "fragment")
    roles |= dict.fromkeys(_parts(grammar, table, skipped), "skipped")
    roles |= dict.fromkeys(tokens, "token")
    return replace(table, roles=roles, skipped=tuple(sorted(skipped)))


def _is_comment(name: str, spelling: Spelling) -> bool:
    """One that has no opener would skip every word."""
    is_named = bool(spelling.shape) and is_comment_name(name)
    return is_named and not may_start(spelling.outline, "a0IN")


def _takes_any_line(pattern: Pattern) -> bool:
    return matches(pattern, 'a 1, (b) * "c";') and not matches(pattern, "a\nb")


def _guess_mode(grammar: RuleIndex, table: GuessedTable, chosen: set[str]) -> LexerMode:
    if table.settings.tokens or table.settings.skip:
        return "tokens"
    lexical = _parts(grammar, table, chosen)
    inline = [found for name, found in table.inline.items() if name not in lexical]
    # White space is spelled out "throughout" if a good share of the parser's rules do so.
    spaced = sum(bool(found.spaces) for found in inline)
    if spaced and 4 * spaced >= len(grammar.definitions) - len(lexical):
        return "characters"
    used = [n for n in chosen if not lexical.issuperset(grammar.users.get(n, ()))]
    # A lexer would give such a token the whole line, so it is the spaces that set the rest apart.
    takes_lines = spaced and any(_takes_any_line(table.pattern(name)) for name in used)
    if takes_lines and all(spelling.shape != "space" for spelling in table.spellings.values()):
        return "characters"
    spelled = map(table.spellings.__getitem__, used)
    leaves = (leaf for found in table.inline.values() for leaf in found.leaves)
    if (
        any(s.shape != "character" and has_mark(s.outline, "a0INQ") for s in spelled)
        or any(found.runs for found in inline)
        or any(isinstance(leaf, nodes.Opaque) for leaf in leaves)
    ):
        return "tokens"
    return "tokens" if has_keywords_and_names(grammar, bool(used)) else "symbols"

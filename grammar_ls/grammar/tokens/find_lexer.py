"""Gathers the `LexerRules` of a grammar: its stock and declared tokens, and what is skipped."""

from typing import TYPE_CHECKING

from grammar_ls.grammar.cfg import Terminal
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.tokens import patterns
from grammar_ls.grammar.tokens.automata import matches
from grammar_ls.grammar.tokens.clues import is_comment_name
from grammar_ls.grammar.tokens.lexer_rules import LexerRules, Machine, TokenRegexes
from grammar_ls.grammar.tokens.regex import read_regex
from grammar_ls.grammar.tokens.skipping import comment_pattern, is_opener
from grammar_ls.grammar.tokens.stock import (
    TYPE_NAMES,
    Stock,
    keyword_of,
    names_the_end,
    stock_token,
)
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.declarations import DeclaredToken
from grammar_ls.syntax.nodes import Item, Literal, Name

if TYPE_CHECKING:
    from grammar_ls.grammar.tokens.stated import StatedTokens

SPACE = "space"


def lexer_rules(grammar: Grammar) -> LexerRules:
    """Raises `Refusal`."""
    table = grammar.tokens
    if table.stated:
        return LexerRules("tokens", stated=_stated_rules(table.stated))
    if table.limit:
        raise Refusal(f"No lexer can be built: {table.limit.cause}, which is the limit.")
    if table.mode == "symbols":
        return LexerRules()
    declared = declared_tokens(grammar)
    used = list(map(grammar.cfg.terminal, grammar.cfg.used_terminals))
    names = _bare_terminals(grammar)
    stock = {
        terminal: found
        for terminal in names
        if (found := declared.get(terminal.name) or stock_for(grammar, terminal.name))
    }
    stock |= {t: Stock("end", "") for t in used if t.kind == "opaque" and names_the_end(t.name)}
    if table.mode == "characters":
        return LexerRules("characters", stock, skips_space=False)
    # `INT` is a number to some authors, and the keyword `int` to others.
    worded = (t for t in names if t not in stock or t.name.lower() in TYPE_NAMES)
    keywords = {t: word for t in worded if (word := keyword_of(t.name))}
    newlines = {terminal for terminal in used if _is_newline(terminal)}
    newlines.update(terminal for terminal, found in stock.items() if found.sort == "newline")
    skip = skip_setting(grammar)
    skipped = {name: table.pattern(name) for name in table.skipped}
    skipped |= {word: comment_pattern(word) for word in skip if is_opener(word)}
    skipped |= {word: declared[word].pattern for word in skip if word in declared}
    has_space = any(table.spellings[name].shape == "space" for name in table.skipped)
    return LexerRules(
        "tokens",
        stock,
        keywords,
        frozenset(newlines),
        skipped,
        SPACE in skip or has_space,
        grammar.ignores_case,
    )


def _stated_rules(tokens: "StatedTokens") -> Machine | TokenRegexes:
    from grammar_ls.grammar.tokens.machine import machine_of  # Most runs need neither.
    from grammar_ls.grammar.tokens.token_regexes import regexes_of

    if fault := next(tokens.recursion_faults(), None):
        raise Refusal(f"No lexer can be built. {fault[1]}")
    return machine_of(tokens) if tokens.matching.method == "longest" else regexes_of(tokens)


def _is_newline(terminal: Terminal) -> bool:
    """A wide class holds a line break only by the way."""
    if terminal.kind == "literal":
        return terminal.name.isspace() and not {"\n", "\r"}.isdisjoint(terminal.name)
    pattern = terminal.pattern or patterns.chars(terminal.chars)
    is_narrow = sum(high - low + 1 for low, high in patterns.alphabet_of(pattern)) < 10
    return is_narrow and (matches(pattern, "\n") or matches(pattern, "\r\n"))


def skip_setting(grammar: Grammar) -> tuple[str, ...]:
    """As it is set, or else as it is guessed."""
    table = grammar.tokens
    if table.settings.skip is not None:
        return table.settings.skip
    unused = (name for name in declared_tokens(grammar) if name not in grammar.users)
    return tuple(dict.fromkeys((SPACE, *table.skipped, *filter(is_comment_name, unused))))


def stock_for(grammar: Grammar, name: str) -> Stock | None:
    """The stock token of an undefined name, as it suits this grammar."""
    stock, notation = stock_token(name), grammar.tree.notation
    if grammar.tokens.stated or (stock is None and name.lower() != "var"):
        return None
    spelled = {spelling.shape for spelling in grammar.tokens.spellings.values()}
    if name.lower() == "var":  # Beside identifiers, it is a keyword.
        sorts = {found.sort for found in map(stock_token, grammar.undefined) if found}
        return None if "word" in spelled | sorts else stock_token("variable")
    # Where keywords are bare, `int` is one if the grammar spells its numbers, and so is `plus`.
    if (
        stock
        and name not in grammar.undefined
        and notation.bare_words == "terminal"
        and stock.sort in spelled
    ):
        return None
    if stock and stock.sort == "sign" and not (name.isupper() or notation.lexicon.quoted):
        return None
    if stock and stock.sort == "number":
        return stock._replace(source=f"-?({stock.source})") if _lacks_minus(grammar) else stock
    return stock


def _lacks_minus(grammar: Grammar) -> bool:
    return "-" not in {grammar.cfg.terminal(t).name for t in grammar.cfg.used_terminals}


def declared_tokens(grammar: Grammar) -> dict[str, Stock]:
    """Those that a format declares apart from its rules, as in `tokens = [ … ]`."""
    found = grammar.tree.declared(DeclaredToken)
    ends = [grammar.tree.notation.matching.end_token, *(t.name for t in found if t.regex == "")]
    signs = {t.name: Stock("sign", t.regex) for t in found if t.regex and read_regex(t.regex)}
    return signs | dict.fromkeys(filter(None, ends), Stock("end", ""))


def is_bare(item: Item) -> bool:
    """Whether a terminal is written as a name, and not in quotes."""
    return isinstance(item, Name) or (isinstance(item, Literal) and item.is_bare)


def _bare_terminals(grammar: Grammar) -> set[Terminal]:
    cfg, found = grammar.cfg, set[int]()
    for bodies, origin in zip(cfg.alternatives, grammar.origins, strict=True):
        for body, choice in zip(bodies, origin.choices if origin else (), strict=True):
            found.update(
                s for s, item in zip(body, choice.items, strict=True) if s < 0 and is_bare(item)
            )
    return {terminal for terminal in map(cfg.terminal, found) if terminal.kind == "literal"}

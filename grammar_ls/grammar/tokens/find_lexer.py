"""Gathers the `LexerRules` of a grammar: its stock and declared tokens, and what is skipped."""

from typing import TYPE_CHECKING

from grammar_ls.grammar.cfg import Terminal
from grammar_ls.grammar.tokens.lexer_rules import LexerRules
from grammar_ls.grammar.tokens.regex import read_regex
from grammar_ls.grammar.tokens.skipping import comment_pattern, is_opener
from grammar_ls.grammar.tokens.spelling import is_comment_name
from grammar_ls.grammar.tokens.stock import TYPE_NAMES, Stock, keyword_of, stock_token
from grammar_ls.syntax.nodes import Item, Literal, Name

if TYPE_CHECKING:
    from grammar_ls.grammar.lowering import Grammar

SPACE = "space"


def lexer_rules(grammar: "Grammar") -> LexerRules:
    table, dialect = grammar.tokens, grammar.tree.notation.dialect
    if table.mode == "symbols":
        return LexerRules()
    declared = declared_tokens(grammar)
    names, literals = _terminals(grammar)
    stock = {
        terminal: found
        for terminal in names
        if (found := declared.get(terminal.name) or stock_for(grammar, terminal.name))
    }
    if table.mode == "characters":
        return LexerRules("characters", stock, skips_space=False)
    # `INT` is a number to some authors, and the keyword `int` to others.
    worded = (t for t in names if t not in stock or t.name.lower() in TYPE_NAMES)
    keywords = {t: word for t in worded if (word := keyword_of(t.name))}
    newlines = {t for t in literals if t.name.isspace() and not {"\n", "\r"}.isdisjoint(t.name)}
    newlines.update(terminal for terminal, found in stock.items() if found.sort == "newline")
    newlines.update(
        grammar.cfg.terminal(grammar.cfg.alternatives[grammar.rules[name]][0][0])
        for name, role in table.roles.items()
        if role == "token" and table.spellings[name].shape == "newline"
    )
    skip = skip_setting(grammar)
    skipped = {name: table.pattern(name) for name in table.skipped}
    skipped |= {word: comment_pattern(word) for word in skip if is_opener(word)}
    skipped |= {word: declared[word].pattern for word in skip if word in declared}
    has_space = any(table.spellings[name].shape == "space" for name in table.skipped)
    ignores_case = table.settings.ignore_case
    return LexerRules(
        "tokens",
        stock,
        keywords,
        frozenset(newlines),
        skipped,
        SPACE in skip or has_space,
        dialect.ignores_case if ignores_case is None else ignores_case,
    )


def skip_setting(grammar: "Grammar") -> tuple[str, ...]:
    """As it is set, or else as it is guessed."""
    table = grammar.tokens
    if table.settings.skip is not None:
        return table.settings.skip
    unused = (name for name in declared_tokens(grammar) if name not in grammar.writers)
    return tuple(dict.fromkeys((SPACE, *table.skipped, *filter(is_comment_name, unused))))


def stock_for(grammar: "Grammar", name: str) -> Stock | None:
    """The stock token of an undefined name, as it suits this grammar."""
    stock = stock_token(name)
    if (
        stock
        and stock.sort == "sign"
        and not (name.isupper() or grammar.tree.notation.lexicon.quoted)
    ):
        return None  # Among bare words, `plus` is a keyword.
    if stock and stock.sort == "number":
        return stock._replace(source=f"-?({stock.source})") if _lacks_minus(grammar) else stock
    return stock


def _lacks_minus(grammar: "Grammar") -> bool:
    return "-" not in {grammar.cfg.terminal(t).name for t in grammar.cfg.used_terminals}


def declared_tokens(grammar: "Grammar") -> dict[str, Stock]:
    """Those that a format declares apart from its rules, as in `tokens = [ … ]`."""
    dialect = grammar.tree.notation.dialect
    blocks = grammar.tree.blocks[:1] if dialect.has_declarations else ()
    return {
        name: Stock("sign", source)
        for block in blocks
        for name, source in dialect.declared_tokens(block.chunk)
        if read_regex(source)
    }


def is_bare(item: Item) -> bool:
    """Whether a terminal is written as a name, and not in quotes."""
    return isinstance(item, Name) or (isinstance(item, Literal) and item.text == item.value)


def _terminals(grammar: "Grammar") -> tuple[set[Terminal], set[Terminal]]:
    """The literal terminals that are written as names, and those that are quoted."""
    cfg = grammar.cfg
    found: dict[bool, set[int]] = {True: set(), False: set()}
    for bodies, origin in zip(cfg.alternatives, grammar.origins, strict=True):
        for body, choice in zip(bodies, origin.choices if origin else (), strict=True):
            for symbol, item in zip(body, choice.items, strict=True):
                if symbol < 0 and cfg.terminal(symbol).kind == "literal":
                    found[is_bare(item)].add(symbol)
    return set(map(cfg.terminal, found[True])), set(map(cfg.terminal, found[False]))

"""Builds the lexer for the terminals that a start symbol derives."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import partial

from grammar_ls.analysis.alphabet import END_TOKEN
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.lexing.indentation import Indenter
from grammar_ls.analysis.lexing.lexemes import BOUNDARY, Scanner
from grammar_ls.analysis.lexing.lexer import Lexer
from grammar_ls.analysis.lexing.splitter import Splitter
from grammar_ls.grammar.cfg import Cfg, Terminal, is_keyword
from grammar_ls.grammar.tokens import patterns
from grammar_ls.grammar.tokens.automata import MAX_STATES, Automaton, all_matches, automaton_of
from grammar_ls.grammar.tokens.lexer_rules import LexerRules
from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.refusal import Refusal

_MAX_EXCEPTED = 500  # Words.


def terminal_names(cfg: Cfg, terminals: Iterable[int]) -> dict[int, str]:
    """Names that are all different. Literals go first, because their names are their text."""
    names: dict[str, int] = {}
    for symbol in sorted(
        terminals, key=lambda t: (cfg.terminal(t).kind != "literal", cfg.terminal(t))
    ):
        terminal = cfg.terminal(symbol)
        # A class named by one character would be taken for that character.
        name = f"[{terminal.name}]" if terminal.chars and len(terminal.name) == 1 else terminal.name
        while name in names:
            name += "'"
        names[name] = symbol
    return {symbol: name for name, symbol in names.items()}


def build_scanner(grammar: Canonical, rules: LexerRules, names: Mapping[int, str]) -> Scanner:
    """`names` has the terminals of the `Cfg`. Raises `Refusal` for a token that is too complex."""
    terminals = {
        names[t]: grammar.cfg.terminal(t)
        for t in sorted(grammar.original_terminals, key=names.__getitem__)
    }
    if rules.stated:
        from grammar_ls.analysis.lexing.build_stated import stated_scanner  # Few runs need it.

        return stated_scanner(rules.stated, terminals, partial(_followers, grammar, names))
    ends = [n for n, t in terminals.items() if t in rules.stock and rules.stock[t].sort == "end"]
    if rules.mode != "tokens":
        words = {t.name: name for name, t in reversed(terminals.items()) if not t.chars}
        classes = {name: t.chars for name, t in terminals.items() if t.chars}
        return Splitter(words, classes, rules.skips_space, tuple(ends))
    line_breaks = frozenset(name for name, t in terminals.items() if t in rules.newlines)
    newlines = line_breaks if rules.skips_space else frozenset()
    fixed: dict[str, list[str]] = defaultdict(list)
    reserved: set[str] = set()
    automata = {}
    for name, terminal in terminals.items():
        texts, pattern = _matches(terminal, rules)
        if pattern and name not in ends:
            automata[name] = _automaton(terminal.name, pattern)
        for text in texts:
            word = " ".join(text.split()) if rules.skips_space else text
            word = word.lower() if rules.ignores_case else word
            if word and name not in fixed[word]:
                fixed[word].append(name)
            if is_keyword(word) and pattern is None:
                reserved.add(word)
    return Lexer(
        words={word: tuple(kinds) for word, kinds in fixed.items()},
        reserved=frozenset(reserved),
        patterns=automata,
        skipped=[_automaton(name, pattern) for name, pattern in rules.skipped.items()],
        followers=_followers(grammar, names, {*automata, *newlines, *ends}),
        excepted=frozenset(word for t in terminals.values() for word in _excepted(t.pattern)),
        newlines=newlines,
        ends=frozenset(ends),
        skips_space=rules.skips_space,
        ignores_case=rules.ignores_case,
        indenter=Indenter(line_breaks) if {"INDENT", "DEDENT"} <= terminals.keys() else None,
    )


def _matches(terminal: Terminal, rules: LexerRules) -> tuple[list[str], Pattern | None]:
    """The fixed texts of a terminal, and its pattern. An undefined name matches itself too."""
    if terminal.pattern or terminal.chars:
        return [], terminal.pattern or patterns.chars(terminal.chars)
    texts = [terminal.name, rules.keywords.get(terminal, terminal.name)]
    if (stock := rules.stock.get(terminal)) is None:
        return texts, None
    if stock.sort == "sign" and (signs := all_matches(stock.pattern, 1)):
        return [terminal.name, *signs], None
    return texts, stock.pattern


def _excepted(pattern: Pattern | None) -> frozenset[str]:
    """The words that a token such as `name - "nil"` leaves out."""
    if pattern is None or pattern.kind != "minus":
        return frozenset()
    return all_matches(patterns.both(*pattern.parts), _MAX_EXCEPTED) or frozenset()


def _automaton(name: str, pattern: Pattern) -> Automaton:
    automaton = automaton_of(pattern)
    if automaton is None:
        raise Refusal(
            f"The token `{name[:60]}` is too complex: "
            f"its automaton is past the limit of {MAX_STATES:,} states."
        )
    return automaton


def _followers(
    grammar: Canonical, names: Mapping[int, str], wanted: set[str]
) -> dict[str, frozenset[str]]:
    """Which of the wanted terminals, and the end of input, can come right after each terminal."""
    # The roots after the first are what predicates look for, which may stand anywhere.
    anywhere = 0
    for root in list(grammar.roots)[1:]:
        anywhere |= grammar.first[root]
    after = {BOUNDARY: grammar.first[0] | grammar.nullable[0] << END_TOKEN}
    for head, bodies in enumerate(grammar.bodies):
        for body in bodies.values():
            grammar.unlimited.spend(len(body))
            for symbol, (first, is_last) in zip(body, grammar.tails(body)[1:], strict=True):
                if symbol < 0:
                    name = names[grammar.original_terminals[~symbol]]
                    after[name] = after.get(name, 0) | first | grammar.follow[head] * is_last
    own = zip(map(names.__getitem__, grammar.original_terminals), grammar.alphabet.own, strict=True)
    tokens = [(BOUNDARY, 1 << END_TOKEN), *(entry for entry in own if entry[0] in wanted)]
    return {
        name: frozenset(other for other, mask in tokens if mask & (following | anywhere))
        for name, following in sorted(after.items())
    }

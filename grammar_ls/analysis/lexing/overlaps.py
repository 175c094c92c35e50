"""Where a lexer can read one text in two ways, which the analysis of the grammar does not see."""

from itertools import permutations

from grammar_ls.analysis.lexing.regexes import RegexLexer
from grammar_ls.grammar.cfg import Cfg
from grammar_ls.grammar.tokens import patterns
from grammar_ls.grammar.tokens.automata import shared_text
from grammar_ls.grammar.tokens.lexer_rules import LexerRules
from grammar_ls.grammar.tokens.regex import read_regex


def overlapping_terminals(cfg: Cfg, rules: LexerRules) -> list[tuple[int, int]]:
    """Pairs that are distinct in the grammar but match one text, as `IDENTIFIER` and `e` do."""
    as_lexed = {symbol: cfg.terminal(symbol) for symbol in cfg.used_terminals}
    tokens = []
    for symbol, terminal in as_lexed.items():
        if terminal in rules.stock:
            pattern = rules.stock[terminal].pattern
        elif terminal.quote == "'":  # The text of Bison's `'x'` is that of `"x"` too.
            pattern = patterns.text(terminal.name)
        else:
            continue
        as_lexed[symbol] = terminal._replace(kind="token", pattern=pattern)
        tokens.append(symbol)
    found = []
    for symbol in tokens if rules.mode == "tokens" else ():
        token = as_lexed.pop(symbol)
        found += [(symbol, other) for other in as_lexed if token.shared_text(as_lexed[other])]
    return found


def text_with_two_readings(lexer: RegexLexer) -> str | None:
    """A token that starts with another one which can stand at the same place, as `ab` with `a`.

    It is empty if none is found, but some regex could not be compared.
    """
    known = {name: read_regex(source) for name, (source, _, _) in lexer.tokens.items()}
    skipped = [read_regex(source) for source, _, _ in lexer.skipped]
    is_certain = True
    for names in dict.fromkeys(lexer.followers.values()):
        expected = [known[name] for name in sorted(names) if name in known]
        is_certain = is_certain and all(expected) and all(skipped)
        for token, start in permutations(filter(None, [*expected, *skipped]), 2):
            if text := shared_text(token, patterns.sequence((start, patterns.ANY_TEXT))):
                return text
    return None if is_certain else ""

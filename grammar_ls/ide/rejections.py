"""Words a rejection, and the setting that would probably help."""

import keyword
import re
from collections.abc import Iterator

from grammar_ls.analysis.lexing.lexemes import Lexeme
from grammar_ls.analysis.run.parser import Parse, Rejection
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.tokens.automata import matches
from grammar_ls.grammar.tokens.find_lexer import SPACE, skip_setting
from grammar_ls.grammar.tokens.skipping import CLOSERS, LINE_OPENERS
from grammar_ls.grammar.tokens.stock import stock_token
from grammar_ls.ide.display import listing, quoted_list, shortened, show_token
from grammar_ls.syntax.directives import list_setting
from grammar_ls.text.lines import line_start

# These are operators and brackets too, so they only look like comments at the start of a line.
_WEAK_OPENERS = (";", "%", "!", "{")
_OPENERS = sorted({*CLOSERS, *LINE_OPENERS} - {"/**"}, key=lambda opener: (-len(opener), opener))
_USUAL_KEYWORDS = frozenset(
    {*keyword.kwlist, "begin", "case", "const", "do", "end", "function", "let", "print", "then"}
)
_LOOK_BACK = 4  # Lexemes.


def show_rejection(grammar: Grammar, rejection: Rejection, limit: int) -> str:
    def wording(token: str | None) -> str:
        if token is None:
            return "the end of input"
        is_pattern = token in patterns and token.isprintable()
        return f"`{shortened(token if is_pattern else show_token(token))}`"

    is_symbolic = grammar.tokens.mode == "symbols"
    patterns = {t.name for t in grammar.cfg.terminals if t.kind != "literal" and not is_symbolic}
    lexeme, mode = rejection.found, grammar.tokens.mode
    reason = f"found {wording(lexeme.text if lexeme else None)}"
    if rejection.is_chained:
        return f"{reason}, which is declared `%nonassoc` and follows an operator of its level"
    if lexeme and not lexeme.kinds and mode != "characters":
        noun = "token" if mode == "tokens" else "terminal"
        owner = "that the parser rules use" if grammar.tokens.stated else "of the grammar"
        reason += f", which is no {noun} {owner}"
    elif (
        lexeme
        and not is_symbolic
        and (
            lexeme.text in rejection.expected
            or (grammar.tokens.stated and lexeme.text not in lexeme.kinds)
        )
    ):
        reason += f", which is read as {quoted_list(sorted(lexeme.kinds), 'or')}"
    if words := [wording(token) for token in rejection.expected]:
        return f"expected {listing(words, 'or', limit)}, but {reason}"
    return f"{reason}, and no input can go on from here"


def hint_for(grammar: Grammar, text: str, result: Parse) -> str | None:
    rejection = result.rejection
    is_chosen = grammar.chosen_lexer
    if not (rejection and rejection.found) or (is_chosen and grammar.tokens.mode == "symbols"):
        return None
    if grammar.tokens.stated:
        return next(_case(grammar, rejection.found, rejection), None)
    hints = [_case(grammar, rejection.found, rejection), _undefined(grammar, result, rejection)]
    hints.append(_unclosed(grammar, text, rejection.found))
    if grammar.tokens.mode == "tokens" or not is_chosen:
        hints[:0] = _comment(grammar, text, result, rejection), _lexer(grammar, result, rejection)
    return next((hint for found in hints for hint in found), None)


def _comment(grammar: Grammar, text: str, result: Parse, rejection: Rejection) -> Iterator[str]:
    skip, position = skip_setting(grammar), rejection.position
    recent = result.lexemes[max(0, position - _LOOK_BACK) : position + 1]
    line = line_start(text, recent[-1].start)
    for lexeme in (lexeme for lexeme in recent if lexeme.start >= line):
        opener = next((o for o in _OPENERS if text.startswith(o, lexeme.start)), None)
        is_at_fault = lexeme is recent[-1]
        if not opener or opener in skip or (lexeme.text == opener and not is_at_fault):
            continue
        if text.find(CLOSERS.get(opener, ""), lexeme.start + len(opener)) < 0:
            continue
        if opener in _WEAK_OPENERS and (lexeme.kinds or text[line : lexeme.start].strip()):
            continue
        if grammar.tokens.mode == "characters":
            yield f"If `{opener}` opens a comment, set `lexer=tokens skip={SPACE},{opener}`."
        yield f"If `{opener}` opens a comment, set `{list_setting('skip', [*skip, opener])}`."


def _lexer(grammar: Grammar, result: Parse, rejection: Rejection) -> Iterator[str]:
    assert rejection.found
    word, mode = rejection.found.text, grammar.tokens.mode
    if word.isspace() and mode == "characters":
        yield "White space counts in this grammar. To skip it between tokens, set `lexer=tokens`."
    elif word.isspace() and not result.parser.rules.skips_space:
        yield f"To skip white space, set `{list_setting('skip', [SPACE, *skip_setting(grammar)])}`."
    for name in filter(None, rejection.expected if mode == "symbols" else ()):
        stock = stock_token(name)
        if stock and len(name) > 1 and matches(stock.pattern, word):
            yield (
                f"Here `{name}` matches only its own name. "
                "To read real names and numbers, set `lexer=tokens`."
            )


def _case(grammar: Grammar, found: Lexeme, rejection: Rejection) -> Iterator[str]:
    can_help = grammar.tokens.mode != "symbols" and not grammar.ignores_case
    for name in filter(None, rejection.expected if can_help else ()):
        if name != found.text and name.lower() == found.text.lower():
            yield f"`{shortened(name)}` differs only in case. To allow it, set `ignore-case=true`."


def _undefined(grammar: Grammar, result: Parse, rejection: Rejection) -> Iterator[str]:
    notation, rules = grammar.tree.notation, result.parser.rules
    known = {terminal.name for terminal in rules.stock}
    known.update(t.name for t, word in rules.keywords.items() if word in _USUAL_KEYWORDS)
    known.update(name.upper() for name in notation.matching.core_rules)
    names = [
        name
        for name in filter(None, rejection.expected)
        if notation.name_of(name) in grammar.undefined and name not in known
    ]
    is_real_text = rejection.found and re.match(r"""\w|["']""", rejection.found.text)
    if names and is_real_text and rules.mode != "symbols":
        one = len(names) == 1
        yield (
            f"{quoted_list(map(shortened, names[:5]), total=len(names))} "
            + (
                "has no rule, so it matches only its name. "
                if one
                else "have no rules, so they match only their names. "
            )
            + "Write a rule for a token, and if it is not taken for one, name it in `tokens`."
        )


def _unclosed(grammar: Grammar, text: str, found: Lexeme) -> Iterator[str]:
    if grammar.tokens.mode != "tokens":
        return
    if found.text in ('"', "'") and not found.kinds:
        yield "If this opens a string, it is never closed, or holds what its token does not allow."
    for opener in skip_setting(grammar):
        if opener in CLOSERS and text.startswith(opener, found.start):
            yield f"This comment is never closed with `{CLOSERS[opener]}`."

"""Says how a file was read: each guess that matters, with the setting that overrides it."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.tokens.find_lexer import skip_setting
from grammar_ls.syntax.directives import list_setting
from grammar_ls.syntax.notation import BLOCK_COMMENTS, EMPTY_WORDS, MEANINGS, Notation
from grammar_ls.syntax.scan.heads import ARROWS

_START_REASONS = {
    "declared": "the start symbol, as declared or as the format implies",
    "named": "the start symbol, by its name",
    "first": "the first rule is the start symbol",
    "widest": "the start symbol is the root that reaches the most rules",
}
_LEXERS = {
    "tokens": "a lexer cuts the input into words",
    "characters": "the rules read single characters, and nothing is skipped",
    "symbols": "terminals are abstract symbols",
}


class Guess(NamedTuple):
    setting: str  # As a `grammar-ls:` comment would state it.
    meaning: str


def notation_name(notation: Notation) -> str:
    if notation.format.title:
        return notation.format.title
    if notation.commas:
        return "ISO EBNF"
    name = "EBNF" if notation.operators else "BNF"
    return f"{name} with arrows" if notation.lexicon.operator in ARROWS else name


def guesses(grammar: Grammar) -> list[Guess]:
    tree = grammar.tree
    notation, lexicon = tree.notation, tree.notation.lexicon
    listed = (Guess(f"{k}={v}", MEANINGS[k].get(v, "")) for k, v in notation.settings().items())
    openers = sorted(lexicon.comments, key=lambda opener: (opener in BLOCK_COMMENTS, opener))
    found = [
        Guess(f"family={lexicon.format.family}", f"the notation is {notation_name(notation)}"),
        Guess(f"operator={lexicon.operator}", "it defines a rule"),
        *(guess for guess in listed if guess.meaning),
        Guess(f"comments={','.join(openers) or 'none'}", "these open a comment"),
    ]
    if not notation.is_guessed:  # The format fixes the rest.
        del found[1:]
    elif notation.empty_words != EMPTY_WORDS:
        words = list_setting("empty", sorted(notation.empty_words))
        found.append(Guess(words, "alone in an alternative, these mean ε"))
    found += _lexical_guesses(grammar)
    if starts := [grammar.cfg.names[start] for start in grammar.cfg.starts]:
        found.append(Guess(list_setting("start", starts), _START_REASONS[grammar.start.reason]))
    return found


def _lexical_guesses(grammar: Grammar) -> Iterator[Guess]:
    table = grammar.tokens
    yield Guess(f"lexer={table.mode}", _LEXERS[table.mode])
    if table.mode == "tokens" and not table.stated:
        if names := token_names(grammar):
            yield Guess(list_setting("tokens", names), "these rules are tokens")
        yield Guess(list_setting("skip", skip_setting(grammar)), "this lies between tokens")
    if table.mode != "symbols" and grammar.ignores_case:
        yield Guess("ignore-case=true", "literals match in either case")


def token_names(grammar: Grammar) -> list[str]:
    """The token rules, in source order."""
    rules = (grammar.rules[n] for n, role in grammar.tokens.roles.items() if role == "token")
    return [grammar.cfg.names[rule] for rule in sorted(rules, key=grammar.position)]

"""Says how a file was read: each guess that matters, with the setting that overrides it."""

from typing import NamedTuple

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.config.settings import start_setting
from grammar_ls.syntax.notation import BLOCK_COMMENTS, EMPTY_WORDS, MEANINGS, Notation
from grammar_ls.syntax.scan.heads import ARROWS

_START_REASONS = {
    "declared": "the start symbol, as declared",
    "named": "the start symbol, by its name",
    "first": "the first rule is the start symbol",
    "widest": "the start symbol is the root that reaches the most rules",
}


class Guess(NamedTuple):
    setting: str  # As a `grammar-ls:` comment would state it.
    meaning: str


def notation_name(notation: Notation) -> str:
    if notation.dialect.title:
        return notation.dialect.title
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
        Guess(f"family={lexicon.dialect.family}", f"the notation is {notation_name(notation)}"),
        Guess(f"operator={lexicon.operator}", "it defines a rule"),
        *(guess for guess in listed if guess.meaning),
        Guess(f"comments={','.join(openers) or 'none'}", "these open a comment"),
    ]
    if notation.empty_words != EMPTY_WORDS:
        words = ",".join(sorted(notation.empty_words)) or "none"
        found.append(Guess(f"empty={words}", "alone in an alternative, these mean ε"))
    if starts := [grammar.cfg.names[start] for start in grammar.cfg.starts]:
        found.append(Guess(start_setting(starts), _START_REASONS[grammar.start.reason]))
    return found

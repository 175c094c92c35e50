"""Says how a file was read: every guess, with the setting that overrides it."""

from typing import NamedTuple

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.config.settings import start_setting
from grammar_ls.syntax.heads import ARROWS
from grammar_ls.syntax.notation import BLOCK_COMMENTS, EMPTY_WORDS, Notation

_FAMILIES = {
    "abnf": "ABNF",
    "peg": "PEG",
    "yacc": "yacc",
    "gocc": "gocc",
    "grammar-kit": "Grammar-Kit",
    "lbnf": "LBNF",
    "sql": "SQL standard BNF",
}
MEANINGS = {
    "quoted=true": "terminals are quoted",
    "quoted=false": "terminals are bare",
    "terminator=none": "a rule ends where the next begins",
    "terminator=;": "; ends a rule",
    "terminator=.": ". ends a rule",
    "separator=/": "/ parts alternatives",
    "separator=newline": "each line is an alternative",
    "leading-bar=decoration": "a leading | is decoration",
    "leading-bar=empty": "a leading | makes an empty alternative",
    "commas=true": "commas join the items of a sequence",
    "parens=group": "( ) group",
    "parens=mixed": "( ) group around a | or before * + ?, and are terminals elsewhere",
    "parens=terminal": "( ) are terminals",
    "brackets=option": "[ ] make an option",
    "brackets=class": "[ab] is a character class",
    "brackets=terminal": "[ ] are terminals",
    "braces=repeat": "{ } repeat",
    "braces=group": "{ } group",
    "braces=mixed": "{ } group before * + ?, and are terminals elsewhere",
    "braces=terminal": "{ } are terminals",
    "postfix=operator": "* + ? repeat",
    "postfix=tight": "* + ? repeat when they touch a symbol, and are terminals elsewhere",
    "postfix=terminal": "* + ? are terminals",
    "bare-words=terminal": "a bare word is always a terminal",
    "spaced-names=true": "names may hold spaces",
    "run-together=true": "symbols are run together, as in aSb",
    "empty-bodies=true": "a rule with no right-hand side is an empty alternative",
    "wrapped=true": "rules go on over unindented lines",
    "actions=true": "a closing -> name is an action",
    "ordered=true": "choice is ordered, so LL findings are hints",
    "escapes=off": "a backslash in quotes is itself",
    "escapes=on": "a backslash in quotes is an escape",
}
_FIELDS = (
    "terminator",
    "separator",
    "leading-bar",
    "commas",
    "parens",
    "brackets",
    "braces",
    "postfix",
    "bare-words",
    "run-together",
    "empty-bodies",
    "wrapped",
    "actions",
    "ordered",
)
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
    if name := _FAMILIES.get(notation.lexicon.family):
        return name
    if notation.commas:
        return "ISO EBNF"
    name = "EBNF" if notation.operators else "BNF"
    return f"{name} with arrows" if notation.lexicon.operator in ARROWS else name


def guessed_values(notation: Notation) -> dict[str, str]:
    """The guesses that `MEANINGS` words, by the name of their setting and as it is written."""
    lexicon = notation.lexicon
    values = {
        "quoted": lexicon.quoted,
        "escapes": lexicon.escapes,
        "spaced-names": lexicon.spaced_heads,
        **{key: getattr(notation, key.replace("-", "_")) for key in _FIELDS},
    }
    return {key: str(value).lower() or "none" for key, value in values.items()}


def guesses(grammar: Grammar) -> list[Guess]:
    tree = grammar.tree
    notation, lexicon = tree.notation, tree.notation.lexicon
    settings = (f"{key}={value}" for key, value in guessed_values(notation).items())
    openers = sorted(lexicon.comments, key=lambda opener: (opener in BLOCK_COMMENTS, opener))
    found = [
        Guess(f"family={lexicon.family}", f"the notation is {notation_name(notation)}"),
        Guess(f"operator={lexicon.operator}", "it defines a rule"),
        *(Guess(setting, MEANINGS[setting]) for setting in settings if setting in MEANINGS),
        Guess(f"comments={','.join(openers) or 'none'}", "these open a comment"),
    ]
    if notation.empty_words != EMPTY_WORDS:
        words = ",".join(sorted(notation.empty_words)) or "none"
        found.append(Guess(f"empty={words}", "alone in an alternative, these mean ε"))
    if starts := [grammar.cfg.names[start] for start in grammar.cfg.starts]:
        found.append(Guess(start_setting(starts), _START_REASONS[grammar.start.reason]))
    return found

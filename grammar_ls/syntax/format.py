"""What a format fixes, as four values. The defaults are informal BNF's, which fixes nothing.

Only `syntax/` reads the `Dialect`. Later layers read the value that they need, and never ask which
format it belongs to.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from grammar_ls.syntax.nodes import Rule

LexerMode = Literal["tokens", "characters", "symbols"]
# Where a count stands: `1*a`, `a+` or `a...`. Any but "guessed" means that the format is EBNF.
Repetition = Literal["guessed", "any", "prefix", "postfix", "ellipsis"]

# What all formats with a reader of their own fix.
READER_SETTINGS = {
    "quoted": True,
    "escapes": "on",
    "parens": "group",
    "empty_bodies": True,
    "empty_words": frozenset(),
    "empty": "",
}


@dataclass(frozen=True, eq=False)
class Dialect:
    """How a file is recognised, scanned and parsed."""

    is_informal: bool = False  # Any habit of informal BNF is tried.
    is_exact: bool = False  # What its specification allows is never taken for an informal habit.
    fixed: Mapping[str, Any] = field(default_factory=dict)  # Settings that are not guessed.

    operator: str = ""  # It wins over any other that the file has too, as in embedded code.
    signature: str = ""  # A regex for a line that hardly any other format has.
    proof: str = ""  # A regex for a line that rules out the format's `lookalike`.
    # For a format with its own reader: text that is quick to look for, and a line that proves it.
    header: tuple[str, str] | None = None

    folds_case: bool = False  # Of names.
    word_pattern: str = ""  # A regex for a bare name.
    modifier_pattern: str = ""  # A regex for what may stand before a head, with the space after it.
    has_free_layout: bool = False  # Line breaks and indentation mean nothing.
    canonical_name: Callable[[str], str] | None = None  # Where several spellings are one name.
    name_pattern: str = ""  # A regex for names made from another, which is its group 2.
    own_comments: frozenset[str] = frozenset()  # Openers that always count, and that never do.
    foreign_comments: frozenset[str] = frozenset()

    repetition: Repetition = "guessed"
    classes: Literal["guessed", "always", "never"] = "guessed"  # Whether `[ab]` is one.
    dot_is_any: bool = False
    has_character_literals: bool = False  # `'x'` is another token than `"x"`.
    range_sign: str = ""  # A regex for what may join the ends of a range, if not every usual sign.
    opaque_pattern: str = ""  # A regex for a terminal that is not looked into.
    string_prefixes: tuple[str, ...] = ()
    prose_in_angles: bool = False
    prose_opener: str = ""  # It runs to the end of the line.
    external_calls: bool = False  # `<<name arguments>>`

    code_brackets: tuple[str, str] | None = None
    code_in_braces: str = ""  # A regex for the start of braces that hold code.
    names_in_code: str = ""  # A regex whose group 1 names a rule.
    has_mid_rule_actions: bool = False  # Code before the end of an alternative is an empty rule.
    annotation: str = ""  # A regex for text in a rule that is kept like code.
    epilogue: str = ""  # It ends the rules.
    has_declarations: bool = False  # Text around the rules is not prose.
    pragma_pattern: str = ""  # A regex for the start of a declaration among the rules.


@dataclass(frozen=True, eq=False)
class Matching:
    """How the tokens of an input are matched."""

    lexer: LexerMode | None = None  # None if it is guessed.
    # The longest match wins, or else any of the regexes that the parser expects.
    method: Literal["longest", "expected"] = "longest"
    ignores_case: bool = False  # Of literals.
    marks_case: bool = False  # Each literal says whether its case counts, as in `%s"a"`.
    states_tokens: bool = False  # The grammar says which rules are tokens, and what is skipped.
    has_token_rules: bool = True  # If not, the lexer is written elsewhere.
    predefined_tokens: Callable[[], Mapping[str, Rule]] = dict
    core_rules: Mapping[str, str] = field(default_factory=dict)  # Predefined names, as regexes.
    has_stock_tokens: bool = True  # An undefined `<digit>` is read as the usual such token.
    quotes_make_tokens: bool = False  # `"a"` is never the token that is named `a`.
    tokens_nest: bool = False  # A token's rule may use itself.
    has_character_sets: bool = False  # They are its fragments, and have names of their own.
    end_token: str = ""  # A predefined name for the end of the input.
    skipped_characters: str = ""  # Whatever the grammar says.
    reads_indentation: bool = False  # Into declared tokens, as Lark's `Indenter` does.
    wildcard_yields: bool = False  # A wildcard leaves out the tokens that another choice takes.


@dataclass(frozen=True, eq=False)
class Tool:
    """What the format's own tool demands of a grammar, and how it parses."""

    needs_lookahead: bool = True  # If not, it has no need of an LL(k) grammar.
    refuses_left_recursion: bool = False  # Though it needs no LL(k) grammar.
    refuses_nullable_repetition: bool = False
    lr_method: str = ""  # Its `method`, if it is an LR parser generator.
    runs_lr_table: bool = False  # The file is surely for it, so a conflict loses sentences.
    declares_precedence: bool = False  # With `%left` and `%prec`.
    rewrites_left_recursion: bool = False  # Where an alternative starts with its own rule.
    takes_first_match: bool = False  # Of two trees, that with the earlier alternative, or greedier.

    start_name: str = ""  # The rule that it starts at.
    needs_start_name: bool = False  # It cannot be told to start at another.
    starts_at_first_rule: bool = False
    defines_every_name: bool = False  # An undefined name is a mistake, and never a token.
    defines_once: bool = False  # A second definition of a name is a mistake.
    restates_rules: bool = False  # A second definition repeats the first, and adds nothing.
    keeps_last_definition: bool = False  # It drops the earlier ones.
    unparsed_modifier: str = ""  # A definition that has it is no part of the parser.

    # For a new name, since the reader takes some that the tool does not.
    legal_name: str = ".+"
    legal_name_in_words: str = ""
    reserved_names: tuple[str, ...] = ()

    has_imports: bool = False
    exports_rules: bool = False  # Code, or a file that imports this one, may use any rule by name.
    drops_strings: bool = False  # From its trees, but not in a rule that is marked `!`.
    code_advice: str = ""  # What new, removed and reshaped rules mean for the user's code.


@dataclass(frozen=True, eq=False)
class Printing:
    """How new text is written, where the file shows no habit of its own."""

    is_for_people: bool = False  # No tool reads it, so a name may have a prime, and ε will do.
    quote: str = '"'
    word_joint: str = "_"  # In a bare name.
    usual_comment: str = ""
    empty_spelling: str | None = None
    empty_marker: str = ""  # A keyword for ε, if a file uses it.
    aligns_code: bool = True


@dataclass(frozen=True)
class Language:
    """What the editors' plugins need to attach to a format. `scripts/generate.py` passes it on."""

    label: str  # In VS Code's list of languages.
    ids: tuple[str, ...]  # The languages that other extensions give its files.
    filetypes: tuple[str, ...]  # Likewise in Neovim. The first is given where nothing else is.
    line_comments: tuple[str, ...]  # The usual one first.
    block_comment: tuple[str, str] | None = None
    literals: tuple[str, ...] = ()  # The two ends of each, within which a bracket is only text.


@dataclass(frozen=True, eq=False)
class Format:
    family: str  # As the setting spells it.
    title: str = ""  # Informal BNF has none: it is named by its guesses.
    suffixes: tuple[str, ...] = ()  # Those that name the format, whatever the text.
    fence_tags: tuple[str, ...] = ()  # Those that name it in Markdown.
    language: Language | None = None  # None for `.bnf` and its kin, which the plugins own.
    dialect: Dialect = field(default_factory=Dialect)
    matching: Matching = field(default_factory=Matching)
    tool: Tool = field(default_factory=Tool)
    printing: Printing = field(default_factory=Printing)
    # How a file is read that only resembles the format: it has neither a suffix nor a setting
    # that names it, and no line that matches `Dialect.proof`.
    lookalike: "Format | None" = None


BNF = Format(
    "bnf",
    fence_tags=("bnf", "ebnf", "grammar"),
    dialect=Dialect(is_informal=True),
    printing=Printing(is_for_people=True),
)

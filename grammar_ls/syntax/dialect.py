"""What a format fixes about its files. The defaults are informal BNF's, which fixes nothing."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from grammar_ls.lazy import cached_property

if TYPE_CHECKING:
    from grammar_ls.syntax.nodes import Name, Problem, Rule
    from grammar_ls.syntax.notation import Notation
    from grammar_ls.syntax.parse.blocks import Block
    from grammar_ls.syntax.parse.pragmas import Pragmas
    from grammar_ls.syntax.readers.reader import Reader
    from grammar_ls.syntax.scan.chunks import Chunk

LexerMode = Literal["tokens", "characters", "symbols"]

# What all formats with a reader of their own fix.
READER_SETTINGS = {
    "quoted": True,
    "escapes": "on",
    "parens": "group",
    "empty_bodies": True,
    "empty_words": frozenset(),
    "empty": "",
}


class Reference(NamedTuple):
    """A symbol that code names, as in `$items`."""

    name: str
    start: int  # Of the name, in its block.
    is_bare: bool = False  # A name with a dot or a dash would need brackets here.
    is_token: bool = False  # It cannot mean a parser rule.


@dataclass(frozen=True, eq=False)
class Dialect:
    family: str  # As the setting spells it.
    title: str = ""  # Informal BNF has none: it is named by its guesses.
    suffixes: tuple[str, ...] = ()  # Those that settle the format, whatever the text.
    operator: str = ""  # It wins over any other that the file has too, as in embedded code.
    signature: str = ""  # A regex for a line that hardly any other format has.
    is_exact: bool = False  # What its specification allows is never taken for an informal habit.
    # How a file is read that only resembles the format: it has neither a suffix nor a setting
    # that names it, and no line that matches `proof`.
    lookalike: "Dialect | None" = None
    proof: str = ""
    # For a format with a `reader`: text that is quick to look for, and a line that settles it.
    header: tuple[str, str] | None = None
    fixed: Mapping[str, Any] = field(default_factory=dict)  # Settings that are not guessed.
    lexer: LexerMode | None = None
    ignores_case: bool = False  # Of literals.
    # Its own scanner and parser, in place of those that serve all kinds of BNF.
    reader: "Callable[[], Reader] | None" = None
    states_tokens: bool = False  # It says which rules are tokens, and what is skipped.
    has_token_rules: bool = True  # If not, its lexer is written elsewhere.
    predefined_tokens: "Callable[[], Mapping[str, Rule]]" = dict
    quotes_make_tokens: bool = False  # `"a"` is never the token that is named `a`.
    # How its tool cuts an input: by the longest match, or by the regexes that the parser expects.
    matching: Literal["longest", "expected"] = "longest"
    has_imports: bool = False
    tokens_nest: bool = False  # A token's rule may use itself.
    has_character_sets: bool = False  # They are its fragments, and have names of their own.
    end_token: str = ""  # A predefined name for the end of the input.
    skipped_characters: str = ""  # Whatever the grammar says.
    wildcard_yields: bool = False  # A wildcard leaves out the tokens that another choice takes.
    needs_lookahead: bool = True  # If not, its tool has no need of an LL(k) grammar.
    refused: frozenset[str] = frozenset()  # The LL findings that such a tool refuses all the same.
    lr_method: str = ""  # The `method` of its tool, if that is an LR parser generator.
    has_mid_rule_actions: bool = False  # Code before the end of an alternative is an empty rule.
    rewrites_left_recursion: bool = False  # Where an alternative starts with its own rule.
    takes_first_match: bool = False  # Of two trees, that with the earlier alternative, or greedier.
    start_name: str = ""  # The rule that its tool starts at.
    starts_at_first_rule: bool = False
    defines_every_name: bool = False  # An undefined name is a mistake, and never a token.
    exports_rules: bool = False  # Code, or a file that imports this one, may use any rule by name.
    code_advice: str = ""  # What new, removed and reshaped rules mean for the user's code.

    folds_case: bool = False  # Of names.
    word_pattern: str = ""  # A regex for a bare name.
    modifier_pattern: str = ""  # A regex for what may stand before a head, with the space after it.
    has_free_layout: bool = False  # Line breaks and indentation mean nothing.
    canonical_name: Callable[[str], str] | None = None  # Where several spellings are one name.
    word_joint: str = "_"  # In a new bare name.
    name_pattern: str = ""  # A regex for names made from another, which is its group 2.
    core_rules: Mapping[str, str] = field(default_factory=dict)  # Predefined names, as regexes.
    unparsed_modifier: str = ""  # A definition that has it is no part of the parser.
    restates_rules: bool = False  # A second definition repeats the first, and adds nothing.
    keeps_last_definition: bool = False  # Its tool drops the earlier ones.

    quote: str = '"'  # Around a new string.
    usual_comment: str = ""
    own_comments: frozenset[str] = frozenset()  # Openers that always count, and that never do.
    foreign_comments: frozenset[str] = frozenset()
    empty_spelling: str | None = None  # How ε is written where the file shows no other way.
    empty_marker: str = ""  # A keyword for ε, if a file uses it.
    # Where a count stands: `1*a`, `a+` or `a...`. Any but "guessed" means that the format is EBNF.
    repetition: Literal["guessed", "any", "prefix", "postfix", "ellipsis"] = "guessed"
    classes: Literal["guessed", "always", "never"] = "guessed"  # Whether `[ab]` is one.
    has_character_literals: bool = False  # `'x'` is another token than `"x"`.
    dot_is_any: bool = False
    range_sign: str = ""  # A regex for what may join the ends of a range, if not every usual sign.
    opaque_pattern: str = ""  # A regex for a terminal that is not looked into.
    string_prefixes: tuple[str, ...] = ()
    prose_in_angles: bool = False
    prose_opener: str = ""  # It runs to the end of the line.
    external_calls: bool = False  # `<<name arguments>>`

    code_brackets: tuple[str, str] | None = None
    code_in_braces: str = ""  # A regex for the start of braces that hold code.
    names_in_code: str = ""  # A regex whose group 1 names a rule.
    references_in_code: "Callable[[Block], Iterable[Reference]] | None" = None
    # The names that a block keeps a rule from being given, each with what it is there.
    taken_names: "Callable[[Block, str], Mapping[str, str]]" = lambda *_: {}
    aligns_code: bool = True
    precedence_marker: str = ""
    annotation: str = ""  # A regex for text in a rule that is kept like code.
    epilogue: str = ""  # It ends the rules.
    has_declarations: bool = False  # Text around the rules is not prose.
    pragma_pattern: str = ""  # A regex for the start of a declaration among the rules.
    # What the declarations after a rule say, given the index at which it ends.
    pragmas: "Callable[[Chunk, int, Notation], Pragmas] | None" = None
    # Completes a rule with what only its format makes of it.
    finish_rule: "Callable[[Chunk, Rule], Rule] | None" = None
    # What the format forbids, given the index at which the rule ends.
    problems: "Callable[[Chunk, int], Iterable[Problem]]" = lambda *_: ()
    declared_names: "Callable[[Chunk, Notation], Iterable[Name]]" = lambda *_: ()

    @cached_property
    def is_informal(self) -> bool:
        return not self.title


BNF = Dialect("bnf")

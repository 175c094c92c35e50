"""A notation is data: the detector fills it in, and the scanner, parser and printer follow it."""

from dataclasses import dataclass, field, fields
from typing import Any, Literal

from grammar_ls.lazy import cached_property
from grammar_ls.syntax.format import BNF, Dialect, Format, Matching, Printing, Repetition, Tool
from grammar_ls.syntax.scan.tokens import name_of

EMPTY_WORDS = frozenset(
    {"epsilon", "Epsilon", "EPSILON", "eps", "EPS", "empty", "Empty", "EMPTY", "lambda", "LAMBDA"}
)

EMPTY_PHRASES = ("empty string", "empty-string", "empty_string", "empty word")  # As one name.

EMPTY_SIGNS = frozenset("εϵɛ𝜀𝜖Ɛ∊єЄλΛ𝜆")
# Course notes use these for ε because they are easier to type. Elsewhere they are terminals.
EMPTY_LOOKALIKES = ("∈", "€")
MISDECODED_EMPTY = "å"  # An ε that was saved as Windows-1253, and read as Windows-1252.

BLOCK_COMMENTS = {"/*": "*/", "(*": "*)", "{-": "-}", "<!--": "-->"}
LINE_COMMENTS = ("#", "//", ";", "--", "%", "!")
USUAL_COMMENTS = frozenset({"#", "//", *BLOCK_COMMENTS})


def _setting(default: object, meanings: dict[Any, str]) -> Any:
    """A field that a user can set, with what each value means. An empty meaning is not shown."""
    return field(default=default, metadata={"meanings": meanings})


def _sign(**meanings: str) -> Any:
    return _setting("terminal", {value.rstrip("_"): text for value, text in meanings.items()})


def _switch(meaning: str) -> Any:
    return _setting(False, {True: meaning, False: ""})


@dataclass(frozen=True)
class Lexicon:
    """What must be known to cut a file into tokens and rules. Single lines vote on it."""

    format: Format = BNF
    operator: str = "::="
    other_operators: frozenset[str] = frozenset()  # Those used too often to be typos.
    angle_heads: bool = False  # Rules are named `<a>`.
    padded_names: bool = False  # Or `< a >`.
    angles_group: bool = False  # `<"(" a>` is a group, as in Instaparse.
    labels: bool = False  # `left:a` and `left=a` are `a`.
    has_prologue: bool = False  # Declarations come first, up to a `%%`.
    primes: bool = False  # Some rule has a name like `E'`.
    comments: frozenset[str] = USUAL_COMMENTS  # Their openers.
    quoted: bool = _setting(False, {True: "terminals are quoted", False: "terminals are bare"})
    escapes: Literal["auto", "on", "off"] = _setting(
        "auto",
        {"on": "a backslash in quotes is an escape", "off": "a backslash in quotes is itself"},
    )
    spaced_names: bool = _switch("names may hold spaces")

    @cached_property
    def dialect(self) -> Dialect:
        return self.format.dialect


@dataclass(frozen=True)
class Notation:
    """How to read the tokens of a rule. Whole rules vote on it.

    Two notations are equal when they read every text alike; the style fields only guide printing.
    """

    lexicon: Lexicon = field(default_factory=Lexicon)
    terminator: Literal["", ";", "."] = _setting(
        "", {";": "; ends a rule", ".": ". ends a rule", "": "a rule ends where the next begins"}
    )
    separator: Literal["|", "/", "newline"] = _setting(
        "|", {"|": "", "/": "/ separates alternatives", "newline": "each line is an alternative"}
    )
    leading_bar: Literal["empty", "decoration"] = _setting(
        "empty",
        {
            "empty": "a leading | makes an empty alternative",
            "decoration": "a leading | is decoration",
        },
    )
    commas: bool = _switch("commas join the items of a sequence")
    parens: Literal["group", "mixed", "terminal"] = _sign(
        group="( ) group",
        mixed="( ) group around a | or before * + ?, and are terminals elsewhere",
        terminal="( ) are terminals",
    )
    brackets: Literal["option", "class", "terminal"] = _sign(
        option="[ ] make an option",
        class_="[ab] is a character class",
        terminal="[ ] are terminals",
    )
    braces: Literal["repeat", "group", "mixed", "terminal"] = _sign(
        repeat="{ } repeat",
        group="{ } group",
        mixed="{ } group before * + ?, and are terminals elsewhere",
        terminal="{ } are terminals",
    )
    postfix: Literal["operator", "tight", "terminal"] = _sign(
        operator="* + ? repeat",
        tight="* + ? repeat when they touch a symbol, and are terminals elsewhere",
        terminal="* + ? are terminals",
    )
    bare_words: Literal["name", "terminal"] = _setting(
        "name", {"name": "", "terminal": "a bare word is always a terminal"}
    )
    run_together: bool = _switch("symbols are run together, as in aSb")
    empty_bodies: bool = _switch("a rule with no right-hand side is an empty alternative")
    wrapped: bool = _switch("rules go on over unindented lines")
    actions: bool = _switch("a closing -> name is an action")
    ordered: bool = _switch("choice is ordered, so LL findings are hints")
    is_guessed: bool = True  # If not, the format has a reader of its own, which skips no text.
    restates: bool = False  # A document may repeat a rule, to discuss it.
    brackets_may_group: bool = False  # Most options are written `[a]?` or `[a]*`.
    regex_escapes: bool = False  # Strings are regexes, so `"\("` is a parenthesis.
    long_heads: frozenset[str] = frozenset()  # `S1` or `Start`: kept whole when run together.
    phrases: frozenset[str] = frozenset()  # Rules with bare names of several words.
    marked_heads: frozenset[str] = frozenset()  # Rules with names such as `$a` or `[a]`.
    templates: frozenset[str] = frozenset()  # Rules with parameters.
    empty_words: frozenset[str] = EMPTY_WORDS

    # Style.
    empty: str = field(default="ε", compare=False)  # How the file writes ε; may be nothing.
    # The EBNF operators that the file uses, out of "()", "[]", "{}", "*", "+", "?" and "...".
    operators: frozenset[str] = field(default=frozenset(), compare=False)
    # Settings, such as "braces=repeat", that would give a reading nearly as likely as this one.
    doubts: tuple[str, ...] = field(default=(), compare=False)
    has_bracketed_names: bool = field(default=False, compare=False)

    @classmethod
    def fixed_by(cls, format: Format) -> "Notation":
        """That of a format that leaves nothing to guess."""
        fixed = format.dialect.fixed
        lexical = {key: value for key, value in fixed.items() if hasattr(Lexicon, key)}
        others = {key: value for key, value in fixed.items() if key not in lexical}
        return cls(Lexicon(format, **lexical), is_guessed=False, **others)

    @cached_property
    def format(self) -> Format:
        return self.lexicon.format

    @cached_property
    def dialect(self) -> Dialect:
        return self.format.dialect

    @cached_property
    def matching(self) -> Matching:
        return self.format.matching

    @cached_property
    def tool(self) -> Tool:
        return self.format.tool

    @cached_property
    def printing(self) -> Printing:
        return self.format.printing

    @property
    def repetition(self) -> Repetition:
        return self.dialect.repetition

    @property
    def has_declarations(self) -> bool:
        return self.dialect.has_declarations

    @property
    def name_pattern(self) -> str:
        return self.dialect.name_pattern

    def name_of(self, text: str) -> str:
        """The name that `text` spells, the same for all its spellings."""
        name, dialect = name_of(text), self.lexicon.dialect
        if dialect.canonical_name:
            return dialect.canonical_name(name)
        return name.lower() if dialect.folds_case else name

    def settings(self) -> dict[str, str]:
        """The value of each setting in `MEANINGS`, as it is written."""
        values = vars(self.lexicon) | vars(self)
        return {key: _written(values[key.replace("-", "_")]) for key in MEANINGS}


def _written(value: object) -> str:
    return str(value).lower() or "none"


# For each setting that has a list of values, what each value means.
MEANINGS = {
    each.name.replace("_", "-"): {_written(k): v for k, v in each.metadata["meanings"].items()}
    for each in (*fields(Lexicon), *fields(Notation))
    if each.metadata
}

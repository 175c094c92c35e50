"""What the checks find. Places are relative to blocks, so a finding outlives edits elsewhere."""

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple, get_args

from grammar_ls.syntax.nodes import Node
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.tree import Tree
from grammar_ls.text.edits import Span
from grammar_ls.text.places import Location

if TYPE_CHECKING:
    from grammar_ls.analysis.ambiguity.witness import Ambiguity

Severity = Literal["error", "warning", "information", "hint"]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)

LR_METHODS = {"slr": "SLR(1)", "lalr": "LALR(1)", "lr": "LR(1)"}
METHODS = ("ll", *LR_METHODS, "any")


@dataclass(frozen=True, eq=False, repr=False)
class Code:
    """A kind of finding. It is declared beside its check, and listed in `checks/codes.py`."""

    name: str
    severity: Severity  # By default.
    _: KW_ONLY
    # Its page.
    summary: str
    explanation: str
    details: str = ""  # SARIF leaves them out, so they may have Markdown links into `docs/`.
    advice: str
    example: str  # A small grammar that has the finding.
    example_suffix: str = ".bnf"

    counted_as: str = ""  # Its noun in the status, if it is a reason why a grammar is not LL(k).
    is_about_ll: bool = False  # It matters only to an LL parser, unless it is an ambiguity too.
    is_ambiguity: bool = False
    yields_to_preference: bool = False  # `prefer=first` on its rule makes the choice.
    needs_intact_rule: bool = False  # It waits while its rule has a syntax error.

    def __repr__(self) -> str:
        return self.name


class Place(NamedTuple):
    block: Block | None  # Without one, offsets count from the start of the file.
    start: int
    end: int

    @classmethod
    def of(cls, block: Block, node: Node) -> "Place":
        return cls(block, node.start, node.end)

    def span(self, tree: Tree) -> Span:
        span = Span(self.start, self.end)
        return tree.span(self.block, span) if self.block else span


class Related(NamedTuple):
    place: Place
    message: str


class SampleNote(NamedTuple):
    """A related location in another file."""

    location: Location
    message: str


class Fix(NamedTuple):
    """A quick fix that replaces text, or else writes a setting in a comment."""

    title: str
    replacements: tuple[tuple[Place, str], ...] = ()
    setting: str | None = None


class Cause(NamedTuple):
    """Findings that come from one undefined name are shown as one diagnostic."""

    name: str
    note: str  # What this finding says as a related location of another.


class Conflict(NamedTuple):
    """Some alternatives of a nonterminal, by index."""

    head: int
    alternatives: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Finding:
    code: Code
    message: str
    place: Place
    rule: str | None = None  # The name of the rule that it is about.
    related: tuple[Related, ...] = ()
    severity: Severity | None = None  # If not the default of its code.
    fixes: tuple[Fix, ...] = ()
    conflict: Conflict | None = None  # What a deeper search should explain.
    other_conflicts: tuple[Conflict, ...] = ()  # Those of the other rules of a left recursion.
    cause: Cause | None = None
    least_k: int | None = None  # The lookahead that resolves the conflict.
    example: dict[str, list[str | None]] | None = None
    witness: "Ambiguity | None" = None
    sample: SampleNote | None = None


class Diagnostic(NamedTuple):
    """A finding as the user sees it, placed in the text and with its final severity."""

    span: Span
    severity: Severity
    finding: Finding

    @property
    def code(self) -> Code:
        return self.finding.code

    @property
    def message(self) -> str:
        return self.finding.message

"""What the checks find. Places are relative to blocks, so a finding outlives edits elsewhere."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple, get_args

from grammar_ls.syntax.nodes import Node
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.tree import Tree
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import Lines

if TYPE_CHECKING:
    from grammar_ls.analysis.ambiguity.witness import Ambiguity

Severity = Literal["error", "warning", "information", "hint"]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)

DEFAULT_SEVERITIES: dict[str, Severity] = {
    "syntax-error": "error",
    "bad-import": "error",
    "left-recursion": "warning",
    "common-prefix": "warning",
    "ll-conflict": "warning",
    "ambiguous": "warning",
    "lr-conflict": "warning",
    "unproductive": "warning",
    "duplicate-alternative": "warning",
    "nullable-repetition": "warning",
    "undefined-symbol": "information",
    "unreachable": "hint",
    "shadowed-token": "warning",
    "empty-token": "warning",
    "dead-alternative": "warning",
    "lossy-preference": "warning",
    "failed-example": "error",
    "uncovered": "information",
    "notation": "information",
    "skipped-text": "information",
    "unsupported-format": "warning",
    "start-symbol": "information",
    "method": "information",
    "bad-setting": "warning",
    "no-rules": "warning",
    "limit": "error",
}
# These say only that a grammar is not LL(k), which a notation with ordered choice need not be.
LL_CODES = frozenset(
    {"left-recursion", "common-prefix", "ll-conflict", "ambiguous", "nullable-repetition"}
)
# Of those, the ones that matter to a parser of any kind.
AMBIGUITY_CODES = frozenset({"ambiguous", "nullable-repetition"})
LR_METHODS = {"slr": "SLR(1)", "lalr": "LALR(1)", "lr": "LR(1)"}
METHODS = ("ll", *LR_METHODS, "any")
# Those that `prefer=first` settles.
CONFLICT_CODES = frozenset({"common-prefix", "ll-conflict", "ambiguous"})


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

    path: Path
    lines: Lines
    span: Span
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
    code: str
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
    def code(self) -> str:
        return self.finding.code

    @property
    def message(self) -> str:
        return self.finding.message


def capped(diagnostics: Sequence[Diagnostic], limit: int) -> Sequence[Diagnostic]:
    """The `limit` most severe in their order, after a note that says how many were left out."""
    if len(diagnostics) <= limit:
        return diagnostics
    by_severity = sorted(
        range(len(diagnostics)), key=lambda i: SEVERITIES.index(diagnostics[i].severity)
    )
    message = (
        f"{len(diagnostics) - limit:,} more diagnostics are left out. "
        f"Set `max-diagnostics` above {limit:,} to see them."
    )
    note = Diagnostic(Span(0, 0), "information", Finding("limit", message, Place(None, 0, 0)))
    return [note, *(diagnostics[index] for index in sorted(by_severity[:limit]))]

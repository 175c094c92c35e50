"""What the background searches have found. It holds for as long as the productions do."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from threading import Lock
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeVar

from grammar_ls.analysis.decisions import Losses
from grammar_ls.ide.findings import Conflict, Finding
from grammar_ls.text.edits import Span

if TYPE_CHECKING:
    from grammar_ls.analysis.ambiguity.witness import Ambiguity
    from grammar_ls.analysis.ll.counterexamples import Counterexample
    from grammar_ls.analysis.ll.explain import LeastK
    from grammar_ls.analysis.ll.reuse import Answers
    from grammar_ls.analysis.lr.analysis import Class
    from grammar_ls.analysis.lr.right_linear import Position
    from grammar_ls.ide.lookahead_sets import LocalTable

K = TypeVar("K")
T = TypeVar("T")

# For each decision, the groups of its alternatives that conflict at depth k. None if unknown.
Groups = Mapping[int, Sequence[Sequence[int]] | None]


class Question(NamedTuple):
    conflict: Conflict
    is_recursion: bool


class Inquiry(NamedTuple):
    """Searches share a budget, so their answers hold only for the same k and questions."""

    k: int
    questions: tuple[Question, ...]


class Explanation(NamedTuple):
    least_k: "LeastK"
    example: "Counterexample | None" = None
    ambiguity: "Ambiguity | None" = None
    trees: tuple[str, ...] = ()
    factoring_helps: bool = False


class Action(NamedTuple):
    """What an LR parser can do: `run` is for the code in the middle of a yacc rule."""

    kind: Literal["shift", "reduce", "run"]
    position: "Position"


class Witness(NamedTuple):
    head: int  # The decision at which the two trees part.
    ambiguity: "Ambiguity"
    trees: tuple[str, ...]


class LrCause(NamedTuple):
    actions: tuple[Action, ...]  # Of the conflict that has the example, reductions first.
    others: tuple[Action, ...]
    tokens: tuple[str | None, ...]  # That of the example first.
    lookahead: str | None  # A text of that token.
    prefix: tuple[str, ...] | None
    has_shift_reduce: bool
    has_reduce_reduce: bool
    witness: Witness | None


class LrResult(NamedTuple):
    least_class: "Class | None" = None  # Any class proves that the grammar is unambiguous.
    causes: tuple[LrCause, ...] = ()  # Of the conflicts that precedence leaves.
    shift_reduce: int = 0  # Counted as Bison does.
    reduce_reduce: int = 0
    needs_precedence: bool = False
    is_known: bool = True


class ExampleResult(NamedTuple):
    accepted: bool | None
    reason: str = ""  # For a rejection, or for an unknown result.
    found: Span | None = None  # The token that a rejection stops at.
    hint: str | None = None


@dataclass
class ExampleResults:
    by_input: dict[str, ExampleResult] = field(default_factory=dict)
    sample_findings: Sequence[Finding] = ()
    # Changes to sample files are counted, so that one during a run is not missed.
    changes: int = 1
    changes_read: int = 0


@dataclass
class Latest:
    """What the searches found in this version, or else in the last one that they ran on."""

    answers: "Answers | None" = None
    # By fast finding, those that took its place, each with the productions of its decision.
    explained: Mapping[object, Sequence[tuple[Finding, object]]] = field(default_factory=dict)
    lr_conflicts: Sequence[Finding] = ()


class SearchResults:
    def __init__(self, previous: "SearchResults | None" = None) -> None:
        self.latest: Latest = replace(previous.latest) if previous else Latest()
        self.groups_at_k: dict[int, Groups] = {}
        self.local_tables: dict[int, Mapping[int, Sequence[LocalTable]] | None] = {}  # By k.
        self.explanations: dict[Inquiry, dict[Question, Explanation]] = {}
        self.losses: dict[object, Losses] = {}  # By the preferences.
        self.lr: dict[object, LrResult] = {}  # By the method and the declarations.
        self.version = 0
        # A second caller waits for the first, rather than search again.
        self.finding_conflicts, self.explaining = Lock(), Lock()

    def add(self, table: dict[K, T], key: K, result: T) -> None:
        table[key] = result
        self.version += 1

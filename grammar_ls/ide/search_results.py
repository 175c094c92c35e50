"""What the background searches have found. It holds for as long as the productions do."""

from collections.abc import Mapping, Sequence
from threading import Lock
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from grammar_ls.ide.checks.conflicts_at_k import Groups
from grammar_ls.ide.findings import Conflict
from grammar_ls.text.edits import Span

if TYPE_CHECKING:
    from grammar_ls.analysis.ambiguity.witness import Ambiguity
    from grammar_ls.analysis.ll.counterexamples import Counterexample
    from grammar_ls.analysis.ll.explain import LeastK
    from grammar_ls.ide.lookahead_sets import LocalTable

K = TypeVar("K")
T = TypeVar("T")


class Question(NamedTuple):
    conflict: Conflict
    is_recursion: bool


class Explanation(NamedTuple):
    least_k: "LeastK"
    example: "Counterexample | None" = None
    ambiguity: "Ambiguity | None" = None
    trees: tuple[str, ...] = ()
    factoring_helps: bool = False


class ExampleResult(NamedTuple):
    accepted: bool | None
    reason: str = ""  # For a rejection, or for an unknown result.
    found: Span | None = None  # The token that a rejection stops at.
    hint: str | None = None


class SearchResults:
    def __init__(self) -> None:
        self.groups_at_k: dict[int, Groups] = {}
        self.local_tables: dict[int, Mapping[int, Sequence[LocalTable]] | None] = {}  # By k.
        # Searches share their work, so an answer holds only for the same k and questions.
        self.explanations: dict[tuple[int, tuple[Question, ...]], dict[Question, Explanation]] = {}
        self.losses: dict[object, dict[str, tuple[str, ...] | None]] = {}  # By the preferences.
        self.version = 0
        # A second caller waits for the first, rather than search again.
        self.settling, self.explaining = Lock(), Lock()

    def add(self, table: dict[K, T], key: K, result: T) -> None:
        table[key] = result
        self.version += 1

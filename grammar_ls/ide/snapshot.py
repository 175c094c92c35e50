"""One version of a document: its model, and what checks and searches have found out about it."""

from contextlib import nullcontext

from grammar_ls.analysis.budget import Checkpoint, uninterrupted
from grammar_ls.ide.checks.conflicts_at_k import conflict_groups
from grammar_ls.ide.checks.review import Review
from grammar_ls.ide.config.settings import Config
from grammar_ls.ide.fast_findings import diagnostics_of, fast_findings
from grammar_ls.ide.findings import Diagnostic, Finding
from grammar_ls.ide.model import Model
from grammar_ls.ide.search_results import ExampleResults, SearchResults
from grammar_ls.lazy import cached_property
from grammar_ls.text.edits import difference
from grammar_ls.text.lines import Lines


class Snapshot(Model):
    """Findings are worked out when first asked for. Searches add to `results` and `examples`."""

    def __init__(self, lines: Lines, config: Config, previous: "Snapshot | None" = None) -> None:
        super().__init__(lines, config, previous)
        self._latest_review: Review | None = previous._latest_review if previous else None
        unchanged = previous is not None and previous.sets is self.sets
        is_related = previous and previous.grammar.cfg.lineage is self.grammar.cfg.lineage
        earlier = previous.results if previous and is_related else None
        self.results: SearchResults = earlier if earlier and unchanged else SearchResults(earlier)
        # Apart from `results`, since a lexer depends on more than the productions.
        self.examples: ExampleResults = ExampleResults()
        if previous and self._parses_as(previous):
            self.examples.by_input = previous.examples.by_input
        self.known: tuple[int, list[Diagnostic]] | None = None  # At a version of the results.

    def _parses_as(self, previous: "Snapshot") -> bool:
        """Whether it is sure that each input gets the same answer as before."""
        return (
            previous.sets is self.sets
            and previous.grammar.tokens.mode == self.grammar.tokens.mode == "symbols"
            and not (self.directives or previous.directives or self.sets.left_recursive)
            and previous.settings == self.settings
        )

    @classmethod
    def of(cls, text: str, config: Config | None = None) -> "Snapshot":
        return cls(Lines.of(text), config or Config())

    def edited(self, text: str) -> "Snapshot":
        """The snapshot of a new text. It redoes only the work that the change calls for."""
        return Snapshot(self.lines.edited(difference(self.text, text)), self.config, self)

    @cached_property
    def review(self) -> Review:
        self._latest_review = Review(self.grammar, self.sets, self._latest_review)
        return self._latest_review

    @property
    def knows_conflicts(self) -> bool:
        """Whether `findings` can be had without a search, which k above 1 calls for."""
        k = self.settings.k
        return k == 1 or not self.sets.conflicts or k in self.results.groups_at_k

    def find_conflicts(self, checkpoint: Checkpoint = uninterrupted) -> None:
        """A background caller waits for another that is under way. The main thread must not."""
        k, results = self.settings.k, self.results
        with nullcontext() if checkpoint is uninterrupted else results.finding_conflicts:
            if not self.knows_conflicts:
                results.add(results.groups_at_k, k, conflict_groups(self.sets, k, checkpoint))

    @cached_property
    def findings(self) -> list[Finding]:
        self.find_conflicts()
        return fast_findings(self, self.review, self.results.groups_at_k.get(self.settings.k))

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        """The fast diagnostics. `explanations.py` has the full ones."""
        return diagnostics_of(self, self.findings)

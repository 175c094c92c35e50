"""One version of a document, with all that is known about it. Searches add to `results` later."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext

from grammar_ls.analysis.budget import Checkpoint, uninterrupted
from grammar_ls.analysis.decisions import DecisionTable
from grammar_ls.analysis.sets import Sets, analyze
from grammar_ls.grammar.lowering import Grammar, lower
from grammar_ls.ide.checks import bad_settings, limits
from grammar_ls.ide.checks.conflicts_at_k import at_depth, conflict_groups
from grammar_ls.ide.checks.method import check_method
from grammar_ls.ide.checks.notation import skipped_fence
from grammar_ls.ide.checks.review import Review, check_reading
from grammar_ls.ide.config import file_settings
from grammar_ls.ide.config.preferences import decision_table
from grammar_ls.ide.config.settings import Config, Settings
from grammar_ls.ide.findings import Code, Diagnostic, Finding
from grammar_ls.ide.search_results import ExampleResult, SearchResults
from grammar_ls.ide.severities import Silenced, placed
from grammar_ls.lazy import cached_property
from grammar_ls.project.linking import link
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.directives import find_directives
from grammar_ls.syntax.tree import TooLarge, Tree, check_length
from grammar_ls.syntax.unsupported import unsupported_format
from grammar_ls.text.edits import Edit, Span, difference
from grammar_ls.text.files import MAX_BYTES
from grammar_ls.text.lines import Lines
from grammar_ls.text.spelling import did_you_mean

MARKDOWN_SUFFIXES = (".md", ".markdown")


class Snapshot:
    tree: Tree
    grammar: Grammar
    sets: Sets

    def __init__(self, lines: Lines, config: Config, previous: "Snapshot | None" = None) -> None:
        self.lines, self.text, self.config = lines, lines.text, config
        self.files, self.file = config.files, config.file
        source, suffix = self.text, config.path.suffix.lower() if config.path else ""
        self.is_markdown = suffix in MARKDOWN_SUFFIXES  # Then the tree's text is partly blank.
        self._skipped_fences: Sequence[Span] = ()
        if self.is_markdown and len(source) <= MAX_BYTES:
            from grammar_ls.syntax.markdown import embedded_grammar

            source, suffix, self._skipped_fences = embedded_grammar(source)
        self.directives = list(find_directives(source))
        comments, self._bad_settings = file_settings.comment_settings(self.directives)
        self.settings = Settings.of(config, comments, suffix)
        self.too_large: str | None = None  # The limit that the text is past.
        self.unsupported: str | None = None  # Why a file in some other format is not read.
        if "format" not in self.settings.notation and (name := unsupported_format(suffix, source)):
            self.unsupported = (
                f"This is a {name} grammar, which grammar-ls does not read. "
                "To read it as BNF anyway, set `family=bnf`."
            )
        overrides = {**self.settings.notation, **({"restates": True} if self.is_markdown else {})}
        try:
            check_length(self.text)
            old = previous.tree if previous else Tree()
            tree = old.edited("" if self.unsupported else source, overrides)
            self.tree = link(tree, old.linked, self.files, self.file)
        except TooLarge as error:
            self.too_large, self.tree = str(error), Tree()
        before = previous.grammar if previous else None
        self.grammar = lower(self.tree, self.settings.start, before, self.settings.tokens)
        self.sets = analyze(self.grammar.cfg, previous.sets if previous else None)
        self._latest_review: Review | None = previous._latest_review if previous else None
        unchanged = previous is not None and previous.sets is self.sets
        is_related = previous and previous.grammar.cfg.lineage is self.grammar.cfg.lineage
        earlier = previous.results if previous and is_related else None
        self.results: SearchResults = earlier if earlier and unchanged else SearchResults(earlier)
        # By input. A lexer depends on more than the productions, such as on what is skipped.
        self.examples: dict[str, ExampleResult] = {}
        if previous and self._parses_as(previous):
            self.examples = previous.examples
        self.samples: list[Finding] = []  # What the sample files showed.
        self.samples_read, self.samples_changed = 0, 1  # Counts, so that no change is missed.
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

    def require_fences(self, edits: Sequence[Edit]) -> None:
        """Refuses edits that would reach past the grammar fences of a Markdown document."""
        if self.is_markdown and edits:
            from grammar_ls.syntax.markdown import stays_within_fences

            if not stays_within_fences(self.text, self.tree.text, edits):
                raise Refusal("The result would not stay within the document's code fences.")

    @cached_property
    def review(self) -> Review:
        self._latest_review = Review(self.grammar, self.sets, self._latest_review)
        return self._latest_review

    @property
    def is_settled(self) -> bool:
        """Whether `findings` can be had without a search, which k above 1 calls for."""
        k = self.settings.k
        return k == 1 or not self.sets.conflicts or k in self.results.groups_at_k

    def settle(self, checkpoint: Checkpoint = uninterrupted) -> None:
        """A background caller waits for another that is under way. The main thread must not."""
        k, results = self.settings.k, self.results
        with nullcontext() if checkpoint is uninterrupted else results.settling:
            if not self.is_settled:
                results.add(results.groups_at_k, k, conflict_groups(self.sets, k, checkpoint))

    @cached_property
    def findings(self) -> list[Finding]:
        """All that the fast checks find, in no order and before any is silenced."""
        if self.too_large:
            return [limits.too_large(self.too_large)]
        if self.unsupported:
            return [limits.unsupported(self.unsupported, self.text)]
        findings, k = [*self.reading_findings(), *self.review.findings], self.settings.k
        if not (self.settings.method or self.sets.ll1):
            findings += check_method(self.grammar)
        self.settle()
        groups = self.results.groups_at_k.get(k)
        return list(at_depth(findings, k, groups)) if groups else findings

    def reading_findings(self) -> Iterator[Finding]:
        """The findings that say the file may not have been read as its author meant."""
        yield from check_reading(self.grammar)
        yield from map(skipped_fence, self._skipped_fences)
        yield from self._bad_settings
        yield from self._ignores[1]
        yield from bad_settings.unknown_starts(self.grammar, self.settings.start, self.directives)
        yield from bad_settings.bad_token_names(self.grammar, self.directives)

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        """The fast diagnostics. `explanations.py` has the full ones."""
        return self.place(self.findings)

    @cached_property
    def _ignores(self) -> tuple[dict[str, set[Code]], list[Finding]]:
        return file_settings.ignored_codes(self.tree, self.directives)

    @property
    def ignored(self) -> dict[str, set[Code]]:
        """The codes that comments silence in each rule, by name."""
        return self._ignores[0]

    @cached_property
    def decisions(self) -> DecisionTable:
        return decision_table(self.grammar, self.sets, self.settings, self.directives, self.ignored)

    @cached_property
    def broken_rules(self) -> set[str]:
        """The names of the rules whose right-hand side has a syntax error."""
        return {
            block.rules[0].head.name
            for block in self.grammar.noted_blocks
            for problem in block.problems
            if block.chunk.body and not problem.is_typo and problem.start < block.rules[0].end
        }

    @property
    def method(self) -> str:
        """What the grammar is for: the setting, or else what its format needs."""
        notation = self.tree.notation
        needs_ll = notation.tool.needs_lookahead and not notation.ordered
        return self.settings.method or ("ll" if needs_ll else "any")

    def place(self, findings: Iterable[Finding]) -> list[Diagnostic]:
        """Apply the settings and `ignore=` comments to findings, and put them in source order."""
        silenced = Silenced(self.ignored, self.decisions.preferences, self.broken_rules)
        return placed(findings, self.tree, self.settings, self.method, silenced)


def require_rules(snapshot: Snapshot) -> None:
    if snapshot.too_large:
        raise Refusal(f"This file is not analysed: {snapshot.too_large}.")
    if snapshot.unsupported:
        raise Refusal(snapshot.unsupported)
    if not snapshot.grammar.rules:
        raise Refusal("The file has no rules.")


def rule_named(snapshot: Snapshot, name: str) -> int:
    """The nonterminal that a user means by a name, typed with or without brackets."""
    rule = snapshot.grammar.find(name)
    if rule is None:
        raise Refusal(f"There is no rule `{name}`.{did_you_mean(name, snapshot.grammar.rules)}")
    return rule

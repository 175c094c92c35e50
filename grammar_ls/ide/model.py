"""One version of a file, read with its settings into a tree, a grammar and sets."""

from collections.abc import Sequence

from grammar_ls.analysis.decisions import DecisionTable
from grammar_ls.analysis.sets import Sets, analyze
from grammar_ls.grammar.lowering import Grammar, lower
from grammar_ls.ide.config.comments import Ignores, ignore_comments
from grammar_ls.ide.config.grammar_text import grammar_text
from grammar_ls.ide.config.preferences import decision_table
from grammar_ls.ide.config.settings import Config
from grammar_ls.lazy import cached_property
from grammar_ls.project.linking import link
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.tree import TooLarge, Tree, check_length
from grammar_ls.text.edits import Edit
from grammar_ls.text.lines import Lines
from grammar_ls.text.spelling import did_you_mean


class Model:
    """It never changes. `previous` is an earlier version, whose work is kept where it holds."""

    tree: Tree
    grammar: Grammar
    sets: Sets

    def __init__(self, lines: Lines, config: Config, previous: "Model | None" = None) -> None:
        self.lines, self.text, self.config = lines, lines.text, config
        self.files, self.file = config.files, config.file
        self.source = source = grammar_text(self.text, config)
        self.settings, self.directives = source.settings, source.directives
        self.is_markdown, self.unsupported = source.is_markdown, source.unsupported
        self.too_large: str | None = None  # The limit that the text is past.
        try:
            self.tree = self._read(previous.tree if previous else Tree())
        except TooLarge as error:
            self.too_large, self.tree = str(error), Tree()
        before = previous.grammar if previous else None
        self.grammar = lower(self.tree, self.settings.start, before, self.settings.tokens)
        self.sets = analyze(self.grammar.cfg, previous.sets if previous else None)

    def _read(self, old: Tree) -> Tree:
        check_length(self.text)
        overrides = {**self.settings.notation, **({"restates": True} if self.is_markdown else {})}
        tree = old.edited("" if self.unsupported else self.source.text, overrides)
        return link(tree, old.linked, self.files, self.file)

    @cached_property
    def ignores(self) -> Ignores:
        return ignore_comments(self.tree, self.directives)

    @cached_property
    def decisions(self) -> DecisionTable:
        return decision_table(
            self.grammar, self.sets, self.settings, self.directives, self.ignores.codes
        )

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

    def require_fences(self, edits: Sequence[Edit]) -> None:
        """Refuses edits that would reach past the grammar fences of a Markdown document."""
        if self.is_markdown and edits:
            from grammar_ls.syntax.markdown import stays_within_fences

            if not stays_within_fences(self.text, self.tree.text, edits):
                raise Refusal(
                    "The result would not stay within the document's code fences, as happens to "
                    "new lines in a fence that is quoted with `>`."
                )


def require_rules(model: Model) -> None:
    if model.too_large:
        raise Refusal(f"This file is not analysed: {model.too_large}.")
    if model.unsupported:
        raise Refusal(model.unsupported)
    if not model.grammar.rules:
        raise Refusal("The file has no rules.")


def rule_named(model: Model, name: str) -> int:
    """The nonterminal that a user means by a name, typed with or without brackets."""
    rule = model.grammar.find(name)
    if rule is None:
        raise Refusal(f"There is no rule `{name}`.{did_you_mean(name, model.grammar.rules)}")
    return rule

"""What every part of the view needs: the grammar, places in its text, and lists of tokens."""

import hashlib
from collections.abc import Hashable, Sequence
from typing import Any

from grammar_ls.analysis.budget import Checkpoint, uninterrupted
from grammar_ls.ide.display import shortened, show_terminal
from grammar_ls.ide.productions import Productions
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.syntax.nodes import Rule
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import Encoding, Lines

Data = dict[str, Any]

_MAX_MEMBERS = 1000


class PanelContext:
    def __init__(
        self,
        snapshot: Snapshot,
        encoding: Encoding = "utf-16",
        checkpoint: Checkpoint = uninterrupted,
    ) -> None:
        self.snapshot, self.checkpoint, self._encoding = snapshot, checkpoint, encoding
        self.grammar, self.sets, self.cfg = snapshot.grammar, snapshot.sets, snapshot.sets.cfg
        self.productions = Productions(snapshot, checkpoint)

    @property
    def revision(self) -> str:
        """It changes when the text does."""
        return hashlib.sha256(self.snapshot.text.encode(errors="replace")).hexdigest()[:16]

    def range_in(self, lines: Lines, span: Span) -> list[int]:
        start, end = (lines.position(offset, self._encoding) for offset in span)
        return [*start, *end]

    def rule_at(self, line: int, column: int) -> str | None:
        offset = self.snapshot.lines.offset(line, column, self._encoding)
        found = self.snapshot.tree.definition_at(offset)
        return found.rule.head.name if found else None

    def at(self, span: Span) -> list[int]:
        return self.range_in(self.snapshot.lines, span)

    def rule_of(self, nonterminal: int) -> Rule:
        return self.grammar.origin(nonterminal).definition.rule

    def heading(self, nonterminal: int) -> Data:
        """The name of a rule, its label as written, and the place of its first definition."""
        block, rule = self.grammar.origin(nonterminal).definition
        at = self.at(self.snapshot.tree.span(block, rule.head))
        return {"name": rule.head.name, "label": shortened(rule.head.text, 200), "at": at}


class TokenLists:
    """The distinct lists of tokens of one page. Entries refer to them by index."""

    def __init__(self, context: PanelContext) -> None:
        self._cfg = context.cfg
        self._indexes: dict[Hashable, int] = {}
        self.lists: list[Data] = []

    def of_set(self, bitset: int, *, nullable: bool = False) -> int:
        key = bitset, nullable
        if key not in self._indexes:
            terminals = self._cfg.terminals_in(bitset)
            labels = [show_terminal(self._cfg, terminal) for terminal in terminals]
            self._indexes[key] = self.of_labels(labels + ["ε"] * nullable)
        return self._indexes[key]

    def of_labels(self, labels: Sequence[str]) -> int:
        index = self._indexes.setdefault(tuple(labels), len(self.lists))
        if index == len(self.lists):
            more = max(0, len(labels) - _MAX_MEMBERS)
            self.lists.append({"members": labels[:_MAX_MEMBERS], "more": more})
        return index

"""Keeps track of the comments of rewritten rules, so that each is written exactly once.

A comment goes where its alternative went. If that is gone, it goes above the nearest one left.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.write.layout import Notes, Written
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.comments import comments_above
from grammar_ls.syntax.directives import find_directives
from grammar_ls.syntax.nodes import Alternative
from grammar_ls.text.edits import Edit, Span


def span_of(alternative: Alternative) -> Span:
    return Span(alternative.start, alternative.end)


def _rule_keys(comment: str) -> set[str]:
    """Its directives that apply to the rule beside it."""
    return {directive.key for directive in find_directives(comment)} & {"ignore", "prefer"}


class Comments:
    def __init__(
        self, draft: Draft, rewritten: Mapping[str, Sequence[Written]], kept: Sequence[Alternative]
    ) -> None:
        """`kept` are the alternatives that those definitions get."""
        self._draft = draft
        self._unclaimed = {
            span: notes
            for definitions in rewritten.values()
            for written in definitions
            for span, notes in zip(written.spans, written.notes(), strict=True)
        }
        self._surviving = {span_of(a) for new in (kept, *draft.changed.values()) for a in new}
        self.hoisted: dict[str, list[str]] = defaultdict(list)  # To go above a rule's head.
        self.deletions: list[Edit] = []

    def hold_directives(self, name: str, written: Written, *, removed: bool) -> None:
        """Keep `ignore=` and `prefer=` on their rule, wherever the text beside them goes."""
        draft = self._draft
        held: list[str] = []
        for span in written.spans:
            notes = self._unclaimed[span]
            found = list(filter(_rule_keys, notes.texts))
            if found and (removed or span not in map(span_of, draft.changed[name])):
                held += found
                self._unclaimed[span] = Notes([text for text in notes.texts if text not in found])
        if removed:
            held += filter(_rule_keys, written.head_comments)
            for span in comments_above(written.tree, written.index):
                if _rule_keys(written.source(span)):
                    held.append(written.source(span))
                    self.deletions.append(Edit(*span, ""))
        successor = name if draft.changed[name] else draft.merged_into.get(name)
        head = written.definition.rule.head.text
        # On another rule, a preference could lose sentences.
        if successor != name and any("prefer" in _rule_keys(text) for text in held):
            raise Refusal(
                f"`{head}` has a `prefer=` comment, which would be left without its rule."
            )
        if held and successor is None:
            raise Refusal(f"`{head}` has an `ignore=` comment, which would be left without a rule.")
        self.hoisted[successor or name] += held

    def claim(self, alternative: Alternative, text: str) -> Notes:
        """The comments to write with a new alternative, other than those within its `text`."""
        notes = self._unclaimed.pop(span_of(alternative), None) or Notes()
        above = notes.above + [comment for comment in notes.inside if comment not in text]
        return Notes(above, [], notes.after, notes.column)

    def orphans(self, written: Written) -> list[tuple[int, list[str]]]:
        """The offset and the comments of each alternative that is gone."""
        gone = (span for span in written.spans if span not in self._surviving)
        return [(span.start, self._unclaimed.pop(span).texts) for span in gone]

    def left_behind(self, written: Written) -> list[str]:
        """The comments that stay in the place of a removed definition."""
        left = [text for text in written.head_comments if not _rule_keys(text)]
        return left + [text for _, texts in self.orphans(written) for text in texts]

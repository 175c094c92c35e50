"""Writes the rules of a draft as text. Each comment goes where its alternative went."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from grammar_ls.refactor import layout as habits
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.layout import Layout, Notes, Written, breaks_line, is_ignore_comment
from grammar_ls.refactor.rules import Alternatives, Refused
from grammar_ls.syntax.comments import as_comment, comments_above
from grammar_ls.syntax.directives import MARKER
from grammar_ls.syntax.nodes import Alternative
from grammar_ls.syntax.printer import Printer
from grammar_ls.syntax.tokens import name_of
from grammar_ls.text.edits import Edit, Span
from grammar_ls.text.lines import LINE_BREAK, line_start, newline_of

_WIDTH = 100


class Writer:
    def __init__(self, draft: Draft) -> None:
        self._draft, self._tree = draft, draft.grammar.tree
        self._newline = newline_of(self._tree.text)
        self._helpers: dict[str, list[str]] = defaultdict(list)
        for name, rule in draft.new.items():
            if draft.changed[name]:
                self._helpers[rule.anchor].append(name)
        old = [name for name in draft.changed if name not in draft.new]
        self._written = {
            name: [Written(self._tree, d) for d in draft.grammar.definitions[name]]
            for name in dict.fromkeys([*old, *self._helpers])
        }
        # The comments of the old alternatives. The first new one that came from each takes them.
        self._notes = {
            span: notes
            for name in old
            for written in self._written[name]
            for span, notes in zip(written.spans, written.notes(), strict=True)
        }
        self._heirs = {(a.start, a.end) for new in draft.changed.values() for a in new}
        self._hoisted: dict[str, list[str]] = defaultdict(list)  # To go above a rule's head.
        self._edits: list[Edit] = []

    def replacements(self) -> list[Edit]:
        """Each replaces a whole definition or comment, with nothing if it is to go."""
        draft = self._draft
        shares = {name: self._shares(name) for name in self._written if name in draft.changed}
        for name, parts in shares.items():
            for written, part in zip(self._written[name], parts, strict=True):
                self._hold_ignores(name, written, removed=not part)
        for name, definitions in self._written.items():
            draft.budget.checkpoint()
            printer = self._printer(definitions[0])
            if name in shares:
                pairs = zip(definitions, shares[name], draft.written(name), strict=True)
                texts = [self._definition(name, printer, *pair) for pair in pairs]
                last = max((i for i, part in enumerate(shares[name]) if part), default=0)
            else:
                texts = [
                    written.source(Span(written.start, written.end)) for written in definitions
                ]
                last = len(texts) - 1
            if self._helpers[name]:
                texts[last] = self._with_helpers(name, printer, definitions[last], texts[last])
            self._edits += map(
                Edit, *zip(*((w.start, w.end) for w in definitions), strict=True), texts
            )
        return self._edits

    def _printer(self, written: Written) -> Printer:
        draft, notation = self._draft, self._draft.notation
        empty = notation.empty
        if empty and draft.is_rule(word := name_of(empty)) and not draft.meaning.means_empty(word):
            empty = '""' if notation.lexicon.quoted else "ε"
        elif not empty and notation.lexicon.family == "yacc":
            empty = "%empty" if "%empty" in self._tree.text else "/* empty */"
        padded = not notation.operators or habits.pads_brackets(written)
        return Printer(notation, empty, habits.joint_of(written), padded, draft.spacing)

    def _shares(self, name: str) -> list[list[Alternative]]:
        """Deal a rule's alternatives out to its definitions, each to the one that it came from."""
        definitions = self._written[name]
        starts = [written.start for written in definitions]
        shares: list[list[Alternative]] = [[] for _ in definitions]
        current = 0
        for alternative in self._draft.changed[name]:
            index = bisect_right(starts, alternative.start) - 1
            own = index > current and alternative.start <= definitions[index].end
            if own and name not in self._draft.merged:
                current = index
            shares[current].append(alternative)
        # The first definition bears the rule's comment, and its place may make it the start.
        first = next((index for index, share in enumerate(shares) if share), 0)
        shares[0], shares[first] = shares[first], shares[0]
        return shares

    def _hold_ignores(self, name: str, written: Written, *, removed: bool) -> None:
        """Keep `ignore=` comments on their rule, wherever the text beside them goes."""
        if name not in self._draft.ignored:
            return
        held: list[str] = []
        for span in written.spans:
            notes = self._notes[span]
            if (span in self._heirs and self._stays(name, span)) and not removed:
                continue
            held += filter(is_ignore_comment, [*notes.above, *notes.inside, notes.after.strip()])
            notes.above = [text for text in notes.above if not is_ignore_comment(text)]
            notes.inside = [text for text in notes.inside if not is_ignore_comment(text)]
            notes.after = "" if is_ignore_comment(notes.after) else notes.after
        if removed:
            held += filter(is_ignore_comment, self._head_comments(written))
            for span in comments_above(self._tree, written.index):
                if is_ignore_comment(written.source(span)):
                    held.append(written.source(span))
                    self._edits.append(Edit(*span, ""))
        heir = name if self._draft.changed[name] else self._draft.heirs.get(name)
        if held and heir is None:
            head = written.definition.rule.head.text
            raise Refused(f"`{head}` has an `ignore=` comment, which would be left without a rule.")
        self._hoisted[heir or name] += held

    def _stays(self, name: str, span: Span) -> bool:
        return any((a.start, a.end) == span for a in self._draft.changed[name])

    def _head_comments(self, written: Written) -> list[str]:
        """The comments that belong to no one alternative."""
        spans = written.comments_in(Span(written.start, written.gaps[0].end))
        if written.keeps_last_comment:
            spans += written.comments_in(written.gaps[-1])
        return [written.source(span) for span in spans]

    def _definition(
        self,
        name: str,
        printer: Printer,
        written: Written,
        new: Sequence[Alternative],
        old: Alternatives,
    ) -> str:
        orphans = [
            (span.start, _all_of(self._notes.pop(span)))
            for span in written.spans
            if span not in self._heirs
        ]
        if not new:
            left = [text for text in self._head_comments(written) if not is_ignore_comment(text)]
            left += (text for _, texts in orphans for text in texts)
            return (self._newline + written.indent).join(left)
        position = {span: index for index, span in enumerate(written.spans)}
        sources = [position.get(Span(a.start, a.end), -1) for a in new]
        kept = [at >= 0 and a is old[at] for a, at in zip(new, sources, strict=True)]
        texts = [
            written.source(written.spans[at]) if same else printer.alternative(a)
            for a, at, same in zip(new, sources, kept, strict=True)
        ]
        owns = [Span(a.start, a.end) in self._notes for a in new]
        notes = [self._claim(a, text) for a, text in zip(new, texts, strict=True)]
        placed = sorted(
            (a.start, i) for i, a in enumerate(new) if written.start <= a.start <= written.end
        )
        for start, comments in orphans:
            nearest = bisect_right(placed, (start, len(new))) - 1
            notes[placed[nearest][1] if nearest >= 0 else 0].above += comments

        layout = Layout.of(written)
        operator = written.source(written.operator)
        grew = len(new) > len(old) and _is_wide(layout, texts)
        stack = grew or any(note.after for note in notes[:-1]) or any(n.above for n in notes[1:])
        stacked = layout.stacked(operator, self._newline)
        above = [*self._hoisted.pop(name, ()), *notes[0].above]
        lead = written.source(written.gaps[0])
        if written.spans[0].start == written.spans[0].end and texts[0]:
            lead += " "
        pieces = [written.source(Span(written.start, written.operator.end)), lead, texts[0]]
        starts = {span.start: index for index, span in enumerate(written.spans)}
        for index in range(1, len(new)):
            at = starts.get(new[index].start, 0)
            follows = at == sources[index - 1] + 1 > 0 and kept[index - 1] and owns[index - 1]
            if (
                follows
                and kept[index]
                and owns[index]
                and not grew
                and self._same_above(written, at, notes[index])
            ):
                pieces += (written.source(written.gaps[at]), texts[index])
                continue
            bar = (
                written.bare_gap(at)
                if at and written.spans[at - 1][0] < written.spans[at - 1][1]
                else layout.bar
            )
            if (
                stack
                and not breaks_line(bar)
                and (grew or notes[index - 1].after or notes[index].above)
            ):
                bar = stacked.bar
            pieces += (self._gap(pieces, bar, notes[index - 1], notes[index].above), texts[index])
        tail = written.gaps[-1]
        if written.keeps_last_comment and written.comments_in(tail):
            above += filter(None, [notes[-1].after.strip()])
            pieces.append(written.source(tail))
        else:
            pieces.append(self._gap(pieces, layout.tail, notes[-1], ()))
        return self._under(above, written.indent) + _joined(pieces)

    def _same_above(self, written: Written, at: int, notes: Notes) -> bool:
        """Whether the gap before an alternative holds all the comments that must go above it."""
        gap = written.source(written.gaps[at])
        return all(comment in gap for comment in notes.above)

    def _claim(self, alternative: Alternative, text: str) -> Notes:
        notes = self._notes.pop(Span(alternative.start, alternative.end), None) or Notes()
        notes.above += (comment for comment in notes.inside if comment not in text)
        return notes

    def _gap(self, pieces: Sequence[str], gap: str, before: Notes, above: Sequence[str]) -> str:
        """A gap with the comments that end its first line, and those that precede its last."""
        first, *others = LINE_BREAK.split(gap)
        if before.after:
            comment = before.after.lstrip(" \t")
            space = before.after.removesuffix(comment) or " "
            first = first.rstrip()
            if len(space) > 1 and "\t" not in space:  # It was lined up with others.
                line = "".join(pieces[-4:]) + first
                space = " " * max(2, before.column - len(line) + line_start(line, len(line)))
            first += space + comment
        if others:
            margin = others[-1][: len(others[-1]) - len(others[-1].lstrip())]
            others[-1:-1] = (margin + comment for comment in above)
        return self._newline.join([first, *others])

    def _under(self, comments: Sequence[str], indent: str) -> str:
        return "".join(comment + self._newline + indent for comment in comments)

    def _with_helpers(self, name: str, printer: Printer, written: Written, text: str) -> str:
        definitions = self._written[name]
        one_each = len(definitions) > 1 and all(len(d.spans) == 1 for d in definitions)
        one_each = one_each and self._draft.notation.lexicon.family != "abnf"
        line = self._newline + written.indent
        between = self._newline + line if habits.is_spread(written) else line
        codes = ",".join(sorted(self._draft.ignored.get(name, ())))
        ignore = [as_comment(self._tree, f"{MARKER} ignore={codes}")] if codes else []
        model = definitions[0]
        layout, aligned = Layout.of(model), habits.is_aligned(model)
        texts = [text] if text else []
        for helper in self._helpers[name]:
            self._draft.budget.checkpoint()
            alternatives = self._draft.changed[helper]
            parts = [(a,) for a in alternatives] if one_each else [alternatives]
            rules = (
                self._new_rule(helper, part, printer, model, layout, aligned) for part in parts
            )
            texts.append(self._under(ignore, written.indent) + line.join(rules))
        return between.join(texts)

    def _new_rule(
        self,
        name: str,
        alternatives: Alternatives,
        printer: Printer,
        model: Written,
        layout: Layout,
        aligned: bool,
    ) -> str:
        modifiers = [
            word for word in model.definition.rule.modifiers if word.isalpha() or word in "-*•"
        ]
        head = " ".join([*modifiers, self._draft.head(name).text])
        space = model.bare(Span(model.head.end, model.operator.start))
        if not breaks_line(space) and "\t" not in space:
            padding = layout.column - len(model.indent) - len(head) if aligned else 0
            space = " " * max(padding, min(1, len(space)))
        operator = self._draft.notation.lexicon.operator
        start = model.indent + head + space
        layout = layout.moved_to(len(start) - line_start(start, len(start)))
        terminator = self._draft.notation.terminator
        if terminator and terminator not in layout.tail:
            layout = replace(layout, tail=f" {terminator}")
        texts = [printer.alternative(alternative) for alternative in alternatives]
        notes = [self._claim(a, text) for a, text in zip(alternatives, texts, strict=True)]
        commented = any(n.after for n in notes[:-1]) or any(n.above for n in notes[1:])
        if commented or _is_wide(layout, texts):
            layout = layout.stacked(operator, self._newline)
        pieces = [head + space + operator, layout.lead, texts[0]]
        for index in range(1, len(texts)):
            pieces += (
                self._gap(pieces, layout.bar, notes[index - 1], notes[index].above),
                texts[index],
            )
        pieces.append(self._gap(pieces, layout.tail, notes[-1], ()))
        return self._under(notes[0].above, model.indent) + _joined(pieces)


def _all_of(notes: Notes) -> list[str]:
    return [*notes.above, *notes.inside, *filter(None, [notes.after.strip()])]


def _is_wide(layout: Layout, texts: Sequence[str]) -> bool:
    return layout.column + sum(len(text) + 3 for text in texts) > _WIDTH


def _joined(pieces: list[str]) -> str:
    """The head, then gaps and alternatives in turn. One with no text leaves no space behind."""
    for index in range(2, len(pieces), 2):
        if not pieces[index]:
            pieces[index - 1] = pieces[index - 1].rstrip(" \t")
    return "".join(pieces)

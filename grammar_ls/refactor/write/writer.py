"""Writes the rules of a draft as text, laid out like the definitions that they replace."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.names import stem_of
from grammar_ls.refactor.values import tree_marks
from grammar_ls.refactor.write import layout as habits
from grammar_ls.refactor.write.comments import Comments, span_of
from grammar_ls.refactor.write.layout import Layout, Notes, Written, breaks_line, column_of
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.comments import as_comment
from grammar_ls.syntax.directives import MARKER
from grammar_ls.syntax.meaning import Alternatives
from grammar_ls.syntax.nodes import Alternative
from grammar_ls.syntax.printer import Printer
from grammar_ls.syntax.scan.tokens import name_of
from grammar_ls.text.edits import Edit, Span
from grammar_ls.text.lines import LINE_BREAK, newline_of

_WIDTH = 100


class Writer:
    def __init__(self, draft: Draft) -> None:
        self._draft, self._tree = draft, draft.grammar.tree
        self._newline = newline_of(self._tree.text)
        self._helpers: dict[str, list[str]] = defaultdict(list)  # By the rule that they follow.
        for name, rule in draft.new.items():
            if draft.changed[name]:
                self._helpers[self._last_with_stem(rule.anchor)].append(name)
        old = [name for name in draft.changed if name not in draft.new]
        self._written = {name: self._read(name) for name in dict.fromkeys([*old, *self._helpers])}
        self._shares = {name: self._dealt(name) for name in old}
        kept = [a for parts in self._shares.values() for part in parts for a in part]
        self._comments = Comments(draft, {name: self._written[name] for name in old}, kept)

    def _read(self, name: str) -> list[Written]:
        definitions = self._draft.grammar.definitions[name]
        return [Written(self._tree, d, repeated=len(definitions) > 1) for d in definitions]

    def _last_with_stem(self, name: str) -> str:
        """`E''` goes after `E'`, even if it helps `E`."""
        block, rule = self._draft.grammar.definitions[name][-1]
        index = self._tree.index_at(self._tree.offsets[block])
        for following in self._tree.blocks[index + 1 : index + 4]:
            # A helper goes directly below its rule, and so would take over that rule's handlers.
            if (
                stem_of(following.rules[0].head) != stem_of(rule.head)
                or following.rules[0].handlers
            ):
                break
            name = following.rules[0].head.name
        return name

    def replacements(self) -> list[Edit]:
        """Each replaces a whole definition or comment, with nothing if it is to go."""
        draft = self._draft
        shares = self._shares
        for name, parts in shares.items():
            for written, part in zip(self._written[name], parts, strict=True):
                self._comments.hold_directives(name, written, removed=not part)
        edits = list(self._comments.deletions)
        for name, definitions in self._written.items():
            draft.budget.checkpoint()
            printer = self._printer(definitions[0])
            if name in shares:
                triples = zip(definitions, shares[name], draft.written(name), strict=True)
                texts = [self._definition(name, printer, *triple) for triple in triples]
            else:
                texts = [w.source(Span(w.start, w.end)) for w in definitions]
            for at in self._above_helpers(name) if self._helpers[name] else ():
                texts[at] = self._with_helpers(name, printer, definitions[at], texts[at])
            edits += (Edit(w.start, w.end, t) for w, t in zip(definitions, texts, strict=True))
        return edits

    def _printer(self, written: Written) -> Printer:
        draft, notation = self._draft, self._draft.notation
        empty = draft.empty
        if empty and draft.is_rule(word := name_of(empty)) and not draft.meaning.means_empty(word):
            empty = '""' if notation.lexicon.quoted else "ε"
        elif not empty and (marker := notation.printing.empty_marker):
            empty = marker if marker in self._tree.text else "/* empty */"
        padded = not notation.operators or habits.pads_brackets(written)
        joint, angles = habits.joint_of(written), habits.brackets_uses(written)
        return Printer(notation, empty, joint, padded, angles, draft.spacing)

    def _above_helpers(self, name: str) -> list[int]:
        """The last definition, and each copy of it, so that a summary of a document stays whole."""
        count = len(self._written[name])
        if name not in self._shares:
            return [count - 1]
        shares, restated = self._shares[name], self._draft.restated(name)
        last = max((at for at in range(count) if shares[at] and not restated[at]), default=0)
        return [
            at for at in range(count) if at == last or (restated[at] and shares[at] == shares[last])
        ]

    def _dealt(self, name: str) -> list[list[Alternative]]:
        """The alternatives that each definition gets."""
        draft, restated = self._draft, self._draft.restated(name)
        stated = [at for at, is_restated in enumerate(restated) if not is_restated]
        shares = dict(zip(stated, self._dealt_among(name, stated), strict=True))
        written = draft.written(name)
        for at, copy in enumerate(written):
            if at in shares:
                continue
            own = {alternative: alternative for alternative in copy}  # With their own comments.
            model = next((n for n in stated if set(written[n]) == own.keys()), None)
            if not draft.changed[name] or name in draft.merged:
                shares[at] = []
            elif model is not None:
                shares[at] = [own.get(alternative, alternative) for alternative in shares[model]]
            elif any(own.keys() <= set(shares[n]) for n in stated):
                shares[at] = list(copy)
            else:
                raise Refusal(
                    f"The document quotes a part of `{draft.head(name).text}` in another place, "
                    "and that part would no longer be in the rule."
                )
        return [shares[at] for at in range(len(written))]

    def _dealt_among(self, name: str, indexes: Sequence[int]) -> list[list[Alternative]]:
        """Each alternative goes to the definition that it came from."""
        definitions = [self._written[name][index] for index in indexes]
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

    def _definition(
        self,
        name: str,
        printer: Printer,
        written: Written,
        new: Sequence[Alternative],
        old: Alternatives,
    ) -> str:
        if not new:
            return (self._newline + written.indent).join(self._comments.left_behind(written))
        untouched = set(map(id, old))
        texts = [
            written.source(span_of(a)) if id(a) in untouched else printer.alternative(a)
            for a in new
        ]
        notes = self._notes(written, new, texts)
        layout = Layout.of(written)
        stacked = layout.stacked(written.source(written.operator), self._newline)
        overflows = len(new) > len(old) and _is_wide(layout, texts)
        places = {alternative.start: index for index, alternative in enumerate(old)}

        lead = written.source(written.gaps[0]) + " " * (old[0].start == old[0].end)
        pieces = [written.source(Span(written.start, written.operator.end)), lead, texts[0]]
        for index in range(1, len(new)):
            before, above = notes[index - 1], notes[index].above
            at = places.get(new[index].start, 0)
            gap = written.source(written.gaps[at])
            as_it_was = at and new[index - 1] is old[at - 1] and new[index] is old[at]
            if not as_it_was or overflows or any(comment not in gap for comment in above):
                bar = written.bare_gap(at) if at and old[at - 1].items else layout.bar
                if not breaks_line(bar) and (overflows or before.after or above):
                    bar = stacked.bar
                gap = self._gap(pieces, bar, before, above)
            pieces += (gap, texts[index])

        heading = [*self._comments.hoisted.pop(name, ()), *notes[0].above]
        if written.keeps_last_comment and written.comments_in(written.gaps[-1]):
            heading += filter(None, [notes[-1].after.strip()])
            pieces.append(written.source(written.gaps[-1]))
        else:
            pieces.append(self._gap(pieces, layout.tail, notes[-1], ()))
        return self._lines(heading, written.indent) + _joined(pieces)

    def _notes(
        self, written: Written, new: Sequence[Alternative], texts: Sequence[str]
    ) -> list[Notes]:
        notes = list(map(self._comments.claim, new, texts))
        own = (i for i, a in enumerate(new) if written.start <= a.start <= written.end)
        placed = sorted((new[index].start, index) for index in own)
        for start, comments in self._comments.orphans(written):
            nearest = bisect_right(placed, (start, len(new))) - 1
            notes[placed[nearest][1] if nearest >= 0 else 0].above += comments
        return notes

    def _gap(self, pieces: Sequence[str], gap: str, before: Notes, above: Sequence[str]) -> str:
        """A gap with the comment that ends its first line, and those that precede its last."""
        first, *others = LINE_BREAK.split(gap)
        if before.after:
            comment = before.after.lstrip(" \t")
            space = before.after.removesuffix(comment) or " "
            first = first.rstrip()
            if len(space) > 1 and "\t" not in space:  # It may be lined up with others.
                line = "".join(pieces[-4:]) + first
                space = " " * max(2, before.column - column_of(line, len(line)))
            first += space + comment
        if others:
            margin = others[-1].removesuffix(others[-1].lstrip())
            others[-1:-1] = (margin + comment for comment in above)
        return self._newline.join([first, *others])

    def _lines(self, comments: Sequence[str], indent: str) -> str:
        return "".join(comment + self._newline + indent for comment in comments)

    def _with_helpers(self, name: str, printer: Printer, written: Written, text: str) -> str:
        draft, definitions = self._draft, self._written[name]
        one_each = len(definitions) > 1 and all(len(d.spans) == 1 for d in definitions)
        one_each &= not (draft.notation.tool.restates_rules or any(draft.restated(name)))
        line = self._newline + written.indent
        model = definitions[0]
        layout, aligned = Layout.of(model), habits.is_aligned(model)
        texts = [text] if text else []
        for helper in self._helpers[name]:
            draft.budget.checkpoint()
            # What was accepted in a rule is still accepted when it moves to a helper.
            codes = ",".join(sorted(draft.ignored.get(draft.anchor(helper), ())))
            ignore = [as_comment(self._tree, f"{MARKER} ignore={codes}")] if codes else []
            head = self._head(helper, model, layout.column if aligned else 0)
            parts = [(a,) for a in draft[helper]] if one_each else [draft[helper]]
            rules = (self._new_rule(head, part, printer, model.indent, layout) for part in parts)
            texts.append(self._lines(ignore, written.indent) + line.join(rules))
        return (self._newline + line if habits.is_spread(written) else line).join(texts)

    def _head(self, name: str, model: Written, column: int) -> str:
        """Up to the operator, which goes at `column` if there is room."""
        modifiers = [m for m in model.definition.rule.modifiers if m.isalpha() or m in "-*•"]
        marks = tree_marks(self._draft.grammar.definitions[self._draft.anchor(name)][0].rule)
        head = " ".join([*modifiers, marks + self._draft.head(name).text])
        space = model.bare(Span(model.head.end, model.operator.start))
        if not space.strip(" "):
            space = " " * max(column - len(model.indent) - len(head), min(1, len(space)))
        return head + space

    def _new_rule(
        self, head: str, alternatives: Alternatives, printer: Printer, indent: str, layout: Layout
    ) -> str:
        notation = self._draft.notation
        layout = layout.moved_to(column_of(indent + head, len(indent + head)))
        if notation.terminator not in layout.tail:
            layout = replace(layout, tail=f" {notation.terminator}")
        texts = list(map(printer.alternative, alternatives))
        notes = list(map(self._comments.claim, alternatives, texts))
        commented = any(n.after for n in notes[:-1]) or any(n.above for n in notes[1:])
        if commented or _is_wide(layout, texts):
            layout = layout.stacked(notation.lexicon.operator, self._newline)
        pieces = [head + notation.lexicon.operator, layout.lead, texts[0]]
        for before, own, text in zip(notes, notes[1:], texts[1:], strict=False):
            pieces += (self._gap(pieces, layout.bar, before, own.above), text)
        pieces.append(self._gap(pieces, layout.tail, notes[-1], ()))
        return self._lines(notes[0].above, indent) + _joined(pieces)


def _is_wide(layout: Layout, texts: Sequence[str]) -> bool:
    return layout.column + sum(len(text) + 3 for text in texts) > _WIDTH


def _joined(pieces: list[str]) -> str:
    """The head, then gaps and alternatives in turn. One with no text leaves no space behind."""
    for index in range(2, len(pieces), 2):
        if not pieces[index]:
            pieces[index - 1] = pieces[index - 1].rstrip(" \t")
    return "".join(pieces)

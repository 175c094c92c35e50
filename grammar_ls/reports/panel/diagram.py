"""The railroad diagram of a rule, as one track and its boxes."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import railroad

from grammar_ls.ide.display import printable, shortened, show_token
from grammar_ls.reports.panel.context import Data, PanelContext
from grammar_ls.syntax.nodes import Alternative, Call, Group, Item, Literal, Lookahead, Name, Repeat
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.text.columns import cells_wide

railroad.INTERNAL_ALIGNMENT = "left"

Shape = Any  # The library has no types.

_LETTER = 7.3  # The width of a character of the renderer's font, in pixels.
_WIDTH = 560  # Sequences wrap at this, and short alternatives fill it in columns.
_MAX_DEPTH = 16
_MAX_COLUMN = 12
_MAX_USERS = 200


class Limits(NamedTuple):
    boxes: int
    label: int  # Characters.


FOR_PANEL, FOR_FILE = Limits(500, 56), Limits(10_000, 400)


def users_of(context: PanelContext, rule: int) -> Data:
    """The other rules that name a rule, in source order."""
    grammar, name = context.grammar, context.rule_of(rule).head.name
    users = [grammar.rules[user] for user in grammar.users.get(name, ()) if user != name]
    shown = sorted(users, key=grammar.position)[:_MAX_USERS]
    return {"usedBy": list(map(context.heading, shown)), "moreUsers": len(users) - len(shown)}


def diagram(context: PanelContext, rule: int, limits: Limits = FOR_PANEL) -> Data:
    builder = _Builder(context, limits, context.rule_of(rule).parameters)
    definitions = context.grammar.definitions[context.rule_of(rule).head.name]
    bodies = [(block, body) for block, written in definitions for body in written.alternatives]
    whole = railroad.Diagram(builder.choice(bodies, 0), type="complex").format(8, 2)
    track = []
    boxes = []
    for shape in _shapes(whole):
        if "d" in shape.attrs:
            track.append(shape.attrs["d"])
        elif box := builder.boxes.get(shape):
            centre = next(c.attrs for c in shape.children if getattr(c, "name", "") == "text")
            x, y = centre["x"] - shape.width / 2, centre["y"] - 4
            boxes.append({**box, "x": x, "y": y, "width": shape.width})
    size = {key: float(whole.attrs[key]) for key in ("width", "height")}
    return {**size, "track": "".join(track), "boxes": boxes}


def _shapes(root: Shape) -> Iterator[Shape]:
    pending = [root]
    while pending:
        shape = pending.pop()
        if not isinstance(shape, str):
            yield shape
            pending += reversed(getattr(shape, "children", ()))


def _branches(straight: int, shapes: Sequence[Shape]) -> Shape:
    choice = railroad.Choice(straight, *shapes)
    choice.down += shapes[-1].height  # The library forgets it, and cuts off a wrapped sequence.
    return choice


class _Builder:
    def __init__(self, context: PanelContext, limits: Limits, parameters: Sequence[str]) -> None:
        self._context, self._limits, self._parameters = context, limits, parameters
        self.boxes: dict[Shape, Data] = {}
        self._left = limits.boxes

    def choice(self, bodies: Sequence[tuple[Block, Alternative]], depth: int) -> Shape:
        shapes: list[Shape] = []
        for block, body in bodies:
            if self._left <= 0 and shapes:
                shapes.append(self._box("note", f"… {len(bodies) - len(shapes):,} more"))
                break
            shapes.append(self._sequence(block, body, depth))
        if len(shapes) == 1:
            return shapes[0]
        room = int(1.3 * _WIDTH // (max(shape.width for shape in shapes) + 60))
        columns = max(1, min(room, -(-len(shapes) // _MAX_COLUMN)))
        height = -(-len(shapes) // columns)
        choices = [_branches(0, shapes[i : i + height]) for i in range(0, len(shapes), height)]
        return choices[0] if len(choices) == 1 else railroad.HorizontalChoice(*choices)

    def _sequence(self, block: Block, body: Alternative, depth: int) -> Shape:
        if self._is_empty(body):
            self._left -= 1
            return railroad.Skip()
        lines: list[list[Shape]] = [[]]
        used = 0
        for index, item in enumerate(body.items):
            if self._left <= 0 and index:
                lines[-1].append(self._box("note", f"… {len(body.items) - index:,} more"))
                break
            shape = self._item(block, item, depth)
            if used and used + shape.width > _WIDTH - 40 * depth:
                lines.append([])
                used = 0
            lines[-1].append(shape)
            used += shape.width + 20
        rows = [line[0] if len(line) == 1 else railroad.Sequence(*line) for line in lines]
        return rows[0] if len(rows) == 1 else railroad.Stack(*rows)

    def _is_empty(self, body: Alternative) -> bool:
        if len(body.items) == 1 and isinstance(word := body.items[0], Name):
            words = self._context.snapshot.tree.notation.empty_words
            return word.name in words and word.name not in self._context.grammar.rules
        return not body.items

    def _is_rule(self, name: str) -> bool:
        return name in self._context.grammar.rules and name not in self._parameters

    def _item(self, block: Block, item: Item, depth: int) -> Shape:
        context = self._context
        if isinstance(item, Name) and self._is_rule(item.name):
            target = context.heading(context.grammar.rules[item.name])
            text = item.text[1:-1].strip() if item.bracketed else item.text
            text = item.name if isinstance(item, Call) else text
            return self._box("rule", text, rule=item.name, at=target["at"])
        if isinstance(item, Group) and depth < _MAX_DEPTH:
            return self.choice([(block, body) for body in item.alternatives], depth + 1)
        if isinstance(item, Repeat) and depth < _MAX_DEPTH:
            inside = depth + (not isinstance(item.item, Group))
            return self._repeat(self._item(block, item.item, inside), item.low, item.high)
        place = (
            {"at": context.at(context.snapshot.tree.span(block, item))} if item.start >= 0 else {}
        )
        if isinstance(item, Group | Repeat | Lookahead):
            return self._box("note", block.shown(item.start, item.end), **place)
        text = show_token(item.value) if isinstance(item, Literal) else item.text
        return self._box("token", text, **place)

    def _repeat(self, shape: Shape, low: int, high: int | None) -> Shape:
        if high is None:
            shape = railroad.OneOrMore(
                shape, self._box("note", f"{low}+ times") if low > 1 else None
            )
        elif high != 1:
            count = f"{high}" if low == high else f"{low} to {high}"
            shape = railroad.OneOrMore(shape, self._box("note", f"{count} times"))
        return shape if low else _branches(1, [railroad.Skip(), shape])

    def _box(self, kind: str, text: str, **more: object) -> Shape:
        self._context.checkpoint()
        self._left -= 1
        text = printable(shortened(text, self._limits.label))
        shape = railroad.Terminal(text)
        shape.width = 2 * round(cells_wide(text) * _LETTER / 2) + 18  # Even: no half pixels.
        self.boxes[shape] = {"kind": kind, "text": text, **more}
        return shape

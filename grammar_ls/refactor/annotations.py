"""Labels and actions in a rule that is rewritten.

An action is an item that derives ε, so factoring and the removal of left recursion keep the order
in which actions run. But some code depends on the shape of its alternative, and pins it.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from grammar_ls.syntax.meaning import Alternatives, body_of
from grammar_ls.syntax.nodes import (
    Action,
    Alternative,
    AlternativeName,
    Annotation,
    Group,
    Item,
    Label,
    Name,
    Node,
    Repeat,
    walk,
)
from grammar_ls.syntax.tree import Definition


def has_code_outside(definition: Definition) -> bool:
    """In the head, or in place of a symbol."""
    rule = definition.rule
    leaves = [n for n in walk(rule.alternatives) if not isinstance(n, Alternative | Group | Repeat)]
    return any(
        code.start < rule.operator.end
        or any(code.start < n.end and n.start < code.end for n in leaves)
        for code in rule.code
    ) or any(leaf.start == leaf.end for leaf in leaves if rule.code)


def annotated(definition: Definition, alternatives: Alternatives | None = None) -> Alternatives:
    """The rule's alternatives with its code as items, and with spans that take it in."""
    block, rule = definition
    bodies = alternatives or rule.alternatives
    if not rule.code or has_code_outside(definition):
        return bodies
    bars = [token.start for token in block.chunk.tokens if token.text == "|"]
    return _Annotator(block.text, bars).choices(bodies, sorted(rule.code, key=lambda c: c.start))


class _Annotator:
    def __init__(self, text: str, bars: Sequence[int]) -> None:
        self._text, self._bars = text, bars

    def choices(self, bodies: Alternatives, code: Sequence[Node]) -> Alternatives:
        found, low = [], -1
        for body, following in zip(bodies, [*bodies[1:], None], strict=True):
            high = len(self._text)
            if following:
                between = (bar for bar in self._bars if body.end <= bar <= following.start)
                high = next(between, following.start)
            found.append(self._sequence(body, [each for each in code if low <= each.start < high]))
            low = high
        return tuple(found)

    def _sequence(self, body: Alternative, code: Sequence[Node]) -> Alternative:
        if not code:
            return body
        items = [self._inside(item, code) for item in body.items]
        for each in (c for c in code if not any(i.start <= c.start < i.end for i in body.items)):
            at = sum(item.start < each.start for item in items)
            labelled = at - each.follows_item if isinstance(each, Label) else -1
            if 0 <= labelled < len(items):
                item = items[labelled]
                start, end = min(each.start, item.start), max(each.end, item.end)
                items[labelled] = self._annotation(start, end, each, item)
            else:
                items.insert(at, self._annotation(each.start, each.end, each))
        is_unwritten = body.start == body.end
        start, end = items[0].start, items[-1].end
        return Alternative(
            tuple(items),
            start=start if is_unwritten else min(start, body.start),
            end=end if is_unwritten else max(end, body.end),
        )

    def _inside(self, item: Item, code: Sequence[Node]) -> Item:
        inner = [each for each in code if item.start <= each.start < item.end]
        if inner and isinstance(item, Group):
            return replace(item, alternatives=self.choices(item.alternatives, inner))
        if inner and isinstance(item, Repeat) and all(c.start < item.item.end for c in inner):
            return replace(item, item=self._inside(item.item, inner))
        return self._annotation(item.start, item.end, None, item) if inner else item

    def _annotation(self, start: int, end: int, code: Node | None, *parts: Item) -> Annotation:
        names = (n for n in walk([Alternative(parts)]) if isinstance(n, Name))
        return Annotation(self._text[start:end], tuple(names), parts, code, start=start, end=end)


def inside_of(item: Item) -> Alternatives:
    """The alternatives within a group or a repetition."""
    return body_of(item.item if isinstance(item, Repeat) else item)


def without_code(items: Iterable[Item]) -> Iterator[Item]:
    """With no actions, and each label replaced by what it names."""
    for item in items:
        yield from without_code(item.parts) if isinstance(item, Annotation) else [item]


def single_labels(alternatives: Alternatives) -> Iterator[tuple[str, Annotation]]:
    """Those that hold one value, with their names. Bison's hold none, and only name a symbol."""
    for node in walk(alternatives):
        match node:
            case Annotation(code=Label(name, is_list=False, follows_item=False), parts=(_,)):
                yield name, node


def overwritten_labels(alternatives: Alternatives) -> Iterator[Annotation]:
    """Those that one match of the rule can set several times, so that a value is lost."""
    for alternative in alternatives:
        earlier: dict[str, Annotation] = {}
        for item in alternative.items:
            labels = dict(single_labels((Alternative((item,)),)))
            for name in labels.keys() & earlier.keys():
                yield from (earlier[name], labels[name])
            earlier |= labels
            if isinstance(item, Repeat) and item.high != 1:
                yield from (label for _, label in single_labels(body_of(item.item)))
            elif isinstance(item, Group | Repeat):
                yield from overwritten_labels(inside_of(item))


def shown_code(code: Annotation) -> str:
    text = " ".join(code.text.split())
    return f"`{text}`" if len(text) <= 30 else f"`{text[:29]}…`"


def pins_in(alternative: Alternative) -> Iterator[Annotation]:
    """The code that would lose its meaning if the alternative were taken apart."""
    for node in walk([alternative]):
        if isinstance(node, Annotation):
            is_label = node.parts and isinstance(node.code, Label)
            can_move = isinstance(node.code, Action) and not node.code.uses_symbols
            has_inner_pin = next(pins_in(Alternative(node.parts)), None) is not None
            is_lazy = any(isinstance(p, Repeat) and not p.is_greedy for p in node.parts)
            if is_lazy or not (is_label or can_move) or has_inner_pin:
                yield node


def keeps_pins(old: Alternative, new: Sequence[Alternative]) -> bool:
    """An alternative that only has a name may change within. Any other that is pinned may not."""
    pins = list(pins_in(old))
    if all(isinstance(pin.code, AlternativeName) for pin in pins):
        return not pins or any(a.items[-1:] == (pins[0],) and a.end == old.end for a in new)
    return any(alternative is old for alternative in new)

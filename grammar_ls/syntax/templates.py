"""Rules with parameters. Each distinct call gets a rule of its own, named by the call."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import (
    Alternative,
    Call,
    Group,
    Item,
    Lookahead,
    Name,
    Node,
    Opaque,
    Repeat,
    Rule,
    names_in,
)
from grammar_ls.syntax.scan.brackets import POSTFIXES
from grammar_ls.syntax.scan.tokens import name_of
from grammar_ls.text.edits import Edit

_PARAMETER = lazy_regex(r"<< *\w+ *>>")


def call_name(template: Name, arguments: Iterable[Item], brackets: str = "{}") -> str:
    return f"{template.name}{brackets[0]}{', '.join(map(_spelled, arguments))}{brackets[1]}"


def _spelled(item: Item) -> str:
    """Arguments that differ are spelled differently."""
    if isinstance(item, Group):
        bodies = (" ".join(map(_spelled, body.items)) for body in item.alternatives)
        return f"({' | '.join(bodies)})"
    if isinstance(item, Repeat):
        signs = {counts: sign for sign, counts in POSTFIXES.items()}
        counts = f"{{{item.low},{'' if item.high is None else item.high}}}"
        return _spelled(item.item) + signs.get((item.low, item.high), counts)
    if isinstance(item, Lookahead):
        return item.sign + _spelled(item.item)
    return item.name if isinstance(item, Name) else item.text


def substituted(rule: Rule, change: Callable[[Name], Item]) -> tuple[Alternative, ...]:
    """The alternatives of a rule, with each name changed. Offsets stay as they are."""

    def visit(item: Item) -> Item:
        if isinstance(item, Call):
            template, arguments = visit(item.template), tuple(map(visit, item.arguments))
            if not isinstance(template, Name):
                return item
            name = call_name(template, arguments, "()" if item.name[-1] == ")" else "{}")
            return replace(item, name=name, text=name, template=template, arguments=arguments)
        if isinstance(item, Name):
            return _placed(change(item), item)
        if isinstance(item, Group):
            return replace(item, alternatives=choices(item.alternatives))
        if isinstance(item, Repeat | Lookahead):
            return replace(item, item=visit(item.item))
        if isinstance(item, Opaque) and item.text.startswith("<<"):
            return _external_call(item, change)
        return item

    def choices(bodies: Iterable[Alternative]) -> tuple[Alternative, ...]:
        return tuple(replace(body, items=tuple(map(visit, body.items))) for body in bodies)

    return choices(rule.alternatives)


def _placed(item: Item, at: Node) -> Item:
    """An argument has offsets in the block of the call. In the template, all of it lies `at`."""
    item = replace(item, start=at.start, end=at.end)
    if isinstance(item, Group):
        bodies = (tuple(_placed(each, at) for each in body.items) for body in item.alternatives)
        placed = (Alternative(items, start=at.start, end=at.end) for items in bodies)
        return replace(item, alternatives=tuple(placed))
    if isinstance(item, Repeat | Lookahead):
        return replace(item, item=_placed(item.item, at))
    return item


def _external_call(call: Opaque, change: Callable[[Name], Item]) -> Opaque:
    """Grammar-Kit's `<<method <<parameter>>>>` is another terminal for each argument."""
    values = {text: change(Name(name_of(text), text)) for text in _PARAMETER.findall(call.text)}
    used = names_in([Alternative(tuple(values.values()))])
    mentions = (replace(name, start=call.start, end=call.end) for name in used)
    text = _PARAMETER.sub(lambda found: _spelled(values[found[0]]), call.text)
    return replace(call, text=text, mentions=(*call.mentions, *mentions))


def argument_edits(template: Rule, call: Call) -> tuple[Edit, ...]:
    texts = dict(zip(template.parameters, map(_spelled, call.arguments), strict=True))
    uses = (use for use in names_in(template.alternatives) if use.name in texts)
    return tuple(Edit(use.start, use.end, texts[use.name]) for use in uses)


def instance_of(template: Rule, call: Call) -> Rule:
    values = dict(zip(template.parameters, call.arguments, strict=True))
    return replace(
        template,
        head=replace(template.head, name=call.name, text=call.name),
        alternatives=substituted(template, lambda name: values.get(name.name, name)),
        parameters=(),
    )

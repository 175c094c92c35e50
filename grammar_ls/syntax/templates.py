"""Rules with parameters. Each distinct call gets a rule of its own, named by the call."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from grammar_ls.syntax.nodes import Alternative, Call, Group, Item, Lookahead, Name, Repeat, Rule


def call_name(template: Name, arguments: Iterable[Item]) -> str:
    texts = (
        item.name if isinstance(item, Name) else getattr(item, "text", "") for item in arguments
    )
    return f"{template.name}{{{', '.join(texts)}}}"


def substituted(rule: Rule, change: Callable[[Name], Item]) -> tuple[Alternative, ...]:
    """The alternatives of a rule, with each name changed. Offsets stay as they are."""

    def visit(item: Item) -> Item:
        if isinstance(item, Call):
            template, arguments = visit(item.template), tuple(map(visit, item.arguments))
            if not isinstance(template, Name):
                return item
            name = call_name(template, arguments)
            return replace(item, name=name, text=name, template=template, arguments=arguments)
        if isinstance(item, Name):
            return replace(change(item), start=item.start, end=item.end)
        if isinstance(item, Group):
            return replace(item, alternatives=choices(item.alternatives))
        if isinstance(item, Repeat | Lookahead):
            return replace(item, item=visit(item.item))
        return item

    def choices(bodies: Iterable[Alternative]) -> tuple[Alternative, ...]:
        return tuple(replace(body, items=tuple(map(visit, body.items))) for body in bodies)

    return choices(rule.alternatives)


def instance_of(template: Rule, call: Call) -> Rule:
    values = dict(zip(template.parameters, call.arguments, strict=True))
    return replace(
        template,
        head=replace(template.head, name=call.name, text=call.name),
        alternatives=substituted(template, lambda name: values.get(name.name, name)),
        parameters=(),
    )

"""The rules that LBNF's macros stand for, each as its head and then its items."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from grammar_ls.syntax.nodes import Item, Literal, Name


def _named(name: str, at: Name) -> Name:
    return replace(at, name=name, text=name)


def coercions(category: Name, levels: int) -> Iterator[Sequence[Item]]:
    names = [_named(f"{category.name}{level or ''}", category) for level in range(levels + 1)]
    for level in range(levels):
        yield names[level], names[level + 1]
    opening, closing = (
        Literal(sign, f'"{sign}"', start=category.start, end=category.end) for sign in "()"
    )
    yield names[-1], opening, names[0], closing


def list_rules(element: Name, mark: Item, macro: str, nonempty: bool) -> Iterator[Sequence[Item]]:
    head = _named(f"[{element.name}]", element)
    marks = [mark] if isinstance(mark, Literal) and mark.value else []
    if not nonempty:
        yield (head,)
    if macro == "separator" and marks:
        yield head, element
    elif nonempty:
        yield head, element, *marks
    yield head, element, *marks, head

"""Tokens and white space that a parser rule spells out in place, as in `"let" [a-z]+`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from grammar_ls.grammar.tokens.outlines import has_mark, shape_of
from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.grammar.tokens.spelling import ItemSpeller, Spelling
from grammar_ls.syntax.nodes import (
    Alternative,
    Chars,
    Group,
    InlineToken,
    Item,
    Literal,
    Lookahead,
    Name,
    Opaque,
    Repeat,
    names_in,
    walk,
)

_LONGEST_RUN = 12  # Items.
_FEW = 5  # Alternatives.

Run = tuple[Item, ...]
TextOf = Callable[[int, int], str]  # The text between two offsets.


class Inline(NamedTuple):
    leaves: Mapping[Item, Pattern]  # Regexes, prose, exceptions and undefined names.
    runs: Mapping[Run, Pattern]
    spaces: frozenset[Item]
    unclear: frozenset[str]


def find_inline(
    speller: ItemSpeller, bodies: Sequence[Alternative], rules: Mapping[str, object]
) -> Inline:
    leaves: dict[Item, Spelling] = {}
    for node in walk(bodies):
        if isinstance(node, Opaque) or (isinstance(node, Name) and node.name not in rules):
            spelling = speller.of_item(node)
            if (
                spelling
                and not spelling.is_vague
                and (isinstance(node, Opaque) or not has_mark(spelling.outline, "Kl"))
            ):
                leaves[node] = spelling
    runs: dict[Run, Spelling] = {}
    spaces: set[Item] = set()
    # In a long list of characters, a space is one more of them, and not a way to be empty.
    members = [body.items[0] for body in bodies if len(body.items) == 1 and len(bodies) > _FEW]
    pending = list(bodies)
    while pending:
        items, index = pending.pop().items, 0
        while index < len(items):
            item = items[index]
            run, spelling = next(_runs_at(speller, items, index), ((item,), None))
            index += len(run)
            if spelling:
                runs[run] = spelling
            elif _is_space(speller, item):
                if item not in members:
                    spaces.add(item)
            else:
                while isinstance(item, Repeat | Lookahead):
                    item = item.item
                pending += item.alternatives if isinstance(item, Group) else ()
    unclear = frozenset[str]().union(*(s.unclear for s in (*leaves.values(), *runs.values())))
    return Inline(
        {leaf: spelling.pattern for leaf, spelling in leaves.items()},
        {run: spelling.pattern for run, spelling in runs.items()},
        frozenset(spaces),
        unclear,
    )


def _is_space(speller: ItemSpeller, item: Item) -> bool:
    inner = item.item if isinstance(item, Repeat) else item
    if isinstance(inner, Name) and (known := speller.of_item(inner)) and known.shape == "space":
        return True
    spelling = speller.of_item(item)
    is_blank = spelling and has_mark(spelling.outline, " ")
    return bool(spelling and is_blank and shape_of(spelling.outline) == "space")


def _runs_at(speller: ItemSpeller, items: Run, start: int) -> Iterator[tuple[Run, Spelling]]:
    """The longest first."""
    window = items[start : start + _LONGEST_RUN]
    if isinstance(window[0], Literal) and len(window[0].value) > 3:
        return
    if quotes := speller.quotes(window[0]):
        end = next((i for i in range(1, len(window)) if speller.quotes(window[i]) == quotes), 0)
        spelling = speller.of_sequence(window[: end + 1]) if end > 1 else None
        if spelling and has_mark(spelling.outline, "Q"):
            yield window[: end + 1], spelling
        return
    parts: list[Spelling] = []
    for item in window:
        part = speller.of_item(item)
        if part is None or part.is_vague or has_mark(part.outline, "KINQ \n"):
            break
        parts.append(part)
    # A sign belongs to the token only if it touches it, as in `$[a-z]+`.
    touches = len(window) > 1 and window[0].end == window[1].start
    starts = parts and (touches or has_mark(parts[0].outline, "a0l_"))
    for length in range(len(parts) if starts else 0, 0, -1):
        run = window[:length]
        spelling = speller.of_sequence(run) if has_mark(parts[length - 1].outline, "a0") else None
        if spelling and _has_sets(run, parts) and shape_of(spelling.outline) in ("word", "number"):
            yield run, spelling
    first = window[0]
    if parts and isinstance(first, Repeat) and first.high != 1 and isinstance(first.item, Chars):
        yield (first,), parts[0]


def _has_sets(run: Run, parts: Sequence[Spelling]) -> bool:
    """`digit?` and `"x" | digit` hold one character, which is a token already."""
    is_repeated = any(isinstance(n, Repeat) and n.high != 1 for n in walk([Alternative(run)]))
    sets = sum(
        has_mark(part.outline, "a0") and not isinstance(item, Literal)
        for item, part in zip(run, parts, strict=False)
    )
    return sets > 1 or (sets == 1 and is_repeated)


def with_runs(
    bodies: tuple[Alternative, ...], runs: Mapping[Run, Pattern], text_of: TextOf
) -> tuple[Alternative, ...]:
    """With each run as one item. What has none stays itself."""
    joined = ((body, _joined(body.items, runs, text_of) if runs else body.items) for body in bodies)
    return tuple(b if items == b.items else replace(b, items=items) for b, items in joined)


def _joined(items: Run, runs: Mapping[Run, Pattern], text_of: TextOf) -> Run:
    found: list[Item] = []
    index = 0
    while index < len(items):
        windows = (items[index : index + length] for length in range(_LONGEST_RUN, 0, -1))
        run = next((window for window in windows if window in runs), None)
        if run:
            start, end = run[0].start, run[-1].end
            names = tuple(names_in([Alternative(run)]))
            found.append(InlineToken(text_of(start, end), names, run, start=start, end=end))
        else:
            found.append(_inside(items[index], runs, text_of))
        index += len(run) if run else 1
    return tuple(found)


def _inside(item: Item, runs: Mapping[Run, Pattern], text_of: TextOf) -> Item:
    if isinstance(item, Repeat | Lookahead):
        return replace(item, item=_inside(item.item, runs, text_of))
    if not isinstance(item, Group):
        return item
    return replace(item, alternatives=with_runs(item.alternatives, runs, text_of))

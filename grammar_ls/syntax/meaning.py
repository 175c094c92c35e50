"""What makes two pieces of a rule the same, and the check that an edited text reads as intended."""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from grammar_ls.syntax.nodes import (
    Alternative,
    Annotation,
    Call,
    Chars,
    Group,
    InlineToken,
    Item,
    Literal,
    Lookahead,
    Name,
    Opaque,
    Repeat,
    Rule,
)
from grammar_ls.syntax.parse.blocks import Block

Items = tuple[Item, ...]
Alternatives = tuple[Alternative, ...]


def body_of(item: Item) -> Alternatives:
    """What a group holds; any other item is its own only alternative."""
    return item.alternatives if isinstance(item, Group) else (Alternative((item,)),)


def is_plain_group(item: Item) -> bool:
    return isinstance(item, Group) and len(item.alternatives) == 1


def ungrouped(items: Iterable[Item]) -> Iterator[Item]:
    """`a (b c)` is `a b c`."""
    for item in items:
        if is_plain_group(item):
            yield from ungrouped(body_of(item)[0].items)
        else:
            yield item


def _as_written(item: Item) -> Items:
    """Code, and a token that is spelled in place, are one item in a draft but not in the text."""
    return item.parts if isinstance(item, Annotation | InlineToken) else (item,)


@dataclass(frozen=True)
class Meaning:
    """Keys that are equal when two pieces of a rule mean the same, however they are spelled."""

    is_rule: Callable[[str], bool] = lambda _: True
    means_empty: Callable[[str], bool] = lambda _: False  # Of a name alone in an alternative.
    renamed: Mapping[str, str] | None = None  # If given, text that may hold a name is not compared.

    def name(self, name: Name) -> str:
        return self.renamed.get(name.name, name.name) if self.renamed else name.name

    def item(self, item: Item) -> Hashable:
        if isinstance(item, Call):
            return "call", *map(self.item, (item.template, *item.arguments))
        if isinstance(item, Name):
            return ("rule", self.name(item)) if self.is_rule(item.name) else item.name
        if isinstance(item, Literal) and item.is_character:
            return "character", item.value
        if isinstance(item, Literal):
            return ("either case", item.value.lower()) if item.ignores_case else item.value
        if isinstance(item, Chars):
            return "chars", item.ranges
        if isinstance(item, Opaque):
            return "opaque", *(item.text.split() if self.renamed is None else [len(item.mentions)])
        if isinstance(item, Lookahead):
            return item.sign, self.choices(body_of(item.item))
        if isinstance(item, Repeat):
            return item.low, item.high, self.choices(body_of(item.item))
        return self.choices(item.alternatives)

    def sequence(self, items: Iterable[Item]) -> tuple[Hashable, ...]:
        parts = (p for i in items for p in _as_written(i))
        return tuple(map(self.item, ungrouped(parts)))

    def choices(self, alternatives: Iterable[Alternative]) -> tuple[Hashable, ...]:
        return tuple(self.sequence(alternative.items) for alternative in alternatives)

    def distinct(self, alternatives: Iterable[Alternative]) -> Alternatives:
        first: dict[Hashable, Alternative] = {}
        for alternative in alternatives:
            first.setdefault(self.sequence(alternative.items), alternative)
        return tuple(first.values())

    def read(self, alternatives: Alternatives, offset: int = 0) -> Alternatives:
        """Parsed alternatives, moved to `offset`, and with the words for ε taken out."""

        def moved(item: Item) -> Item:
            start, end = item.start + offset, item.end + offset
            if isinstance(item, Group):
                inner = self.read(item.alternatives, offset)
                return Group(inner, item.brackets, start=start, end=end)
            if isinstance(item, Repeat | Lookahead):
                return replace(item, item=moved(item.item), start=start, end=end)
            return replace(item, start=start, end=end)

        def items(of: Items) -> Items:
            match of:
                case [Name(name)] if self.means_empty(name):
                    return ()
                case [Literal(text=text)] if text.startswith("_") and self.means_empty(text):
                    return ()  # As in `_empty_`.
            return tuple(map(moved, of))

        return tuple(
            Alternative(items(a.items), start=a.start + offset, end=a.end + offset)
            for a in alternatives
        )

    def productions(self, rules: Iterable[Rule]) -> Counter[tuple[str, Hashable]]:
        return Counter(
            (self.name(rule.head), key)
            for rule in rules
            for key in self.choices(self.read(rule.alternatives))
        )


def reads_back(
    old: Sequence[Block],
    new: Sequence[Block],
    before: Meaning,
    after: Meaning,
    rewritten: Mapping[str, Alternatives] | None = None,
    spent: Collection[str] = (),
    *,
    restates: bool = False,
) -> bool:
    """Whether blocks say what those that they replace said, with no new error and nothing lost.

    The rules in `rewritten` must have those alternatives instead, and the code in `spent` may go.
    With `restates`, it does not matter how often an alternative is written.
    """
    if sum(len(block.problems) for block in new) > sum(len(block.problems) for block in old):
        return False
    had, has = _asides(old, before), _asides(new, after)
    had = Counter({text: count for text, count in had.items() if text not in spent})
    kept, read = ([rule for block in blocks for rule in block.rules] for blocks in (old, new))
    if not had <= has or (kept == read and not rewritten and not before.renamed):
        return had <= has
    rewritten = rewritten or {}
    meant = before.productions(rule for rule in kept if rule.head.name not in rewritten)
    meant.update((name, key) for name in rewritten for key in before.choices(rewritten[name]))
    found = after.productions(read)
    return meant.keys() == found.keys() if restates else meant == found


def _asides(blocks: Iterable[Block], meaning: Meaning) -> Counter[str]:
    """All that is not grammar: comments, code, prose and declarations."""
    found: Counter[str] = Counter()
    for block in blocks:
        found.update(map(meaning.name, (*block.starts, *block.mentions)))
        # A name says whether its rule is a token, in the formats that have both kinds.
        found.update(f"{meaning.name(r.head)} token" for r in block.rules if r.token)
        if meaning.renamed is not None:
            found.update(meaning.name(name) for rule in block.rules for name in rule.mentions)
            found[""] += len(block.comments)
            continue
        found.update(comment.text.rstrip() for comment in block.comments)
        # Alternatives that are factored share their code, so it need not be there as often.
        found |= Counter({block.text[c.start : c.end] for rule in block.rules for c in rule.code})
        if prose := block.prose:
            found.update(token.text for token in block.chunk.tokens if token.start >= prose.start)
    return found

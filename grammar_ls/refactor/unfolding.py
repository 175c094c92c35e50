"""Steps that several transformations share: opening up an item, and taking ε out of one."""

from collections.abc import Iterable, Iterator

from grammar_ls.grammar.graph import closure
from grammar_ls.refactor import operators
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.rules import EMPTY, in_place_of, with_items
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.meaning import Alternatives, Items, body_of, ungrouped
from grammar_ls.syntax.nodes import Alternative, Group, Item, Name, Repeat, walk

_MAX_COUNT = 8  # Of a counted repetition that is spelled out.
_MAX_COPIED = 2  # Alternatives of a nullable rule that are copied, rather than given a name.


def can_unfold(draft: Draft, item: Item) -> bool:
    if isinstance(item, Name):
        return draft.is_rule(item.name) and item.name not in draft.grammar.tokens.roles
    return isinstance(item, Group | Repeat)


def unfolded(draft: Draft, item: Item) -> Alternatives:
    """One step of derivation: a rule gives its alternatives, and `a*` gives `a a* | ε`."""
    if isinstance(item, Name):
        return draft.copy_of(item.name)
    if not isinstance(item, Repeat):
        return body_of(item)
    if item.high == 0:
        return (EMPTY,)
    rest = _after_one(draft, item)
    once = tuple(Alternative(body.items + rest) for body in body_of(item.item))
    return once if item.low else (*once, EMPTY)


def _after_one(draft: Draft, repeat: Repeat) -> Items:
    low, high, body = repeat.low, repeat.high, body_of(repeat.item)
    if high == 1:
        return ()
    if (low, high) == (0, None):
        return (repeat,)
    if max(low, high or 0) > _MAX_COUNT:
        raise Refusal(f"A count above {_MAX_COUNT} would have to be spelled out.")
    notation = draft.notation
    once = body[0].items if len(body) == 1 else (operators.group(notation, body),)
    rest: Items = (operators.repetition(notation, body),) if high is None else ()
    for _ in range((high or 0) - max(low, 1)):
        rest = (operators.option(notation, (Alternative(once + rest),)),)
    return once * (low - 1) + rest


def spread(host: Alternative, sequences: Iterable[Items]) -> list[Alternative]:
    """Alternatives that replace `host`. The first takes its comments."""
    return [
        (in_place_of if index else with_items)(host, items) for index, items in enumerate(sequences)
    ]


def with_first_unfolded(draft: Draft, alternative: Alternative) -> list[Alternative]:
    first, *rest = ungrouped(alternative.items)
    bodies = unfolded(draft, first)
    draft.budget.spend(sum(len(body.items) + len(rest) + 1 for body in bodies))
    return spread(alternative, ((*body.items, *rest) for body in bodies))


def corners(draft: Draft, items: Iterable[Item]) -> Iterator[str]:
    """The names that a sequence can start with, without looking into any rule."""
    for item in items:
        if isinstance(item, Name):
            yield item.name
        elif isinstance(item, Group) or (isinstance(item, Repeat) and item.high != 0):
            for body in body_of(item.item if isinstance(item, Repeat) else item):
                yield from corners(draft, body.items)
        if not draft.nullable(item):
            return


def rules_ending_in(draft: Draft, rule: str) -> set[str]:
    """The rule, and those of the file that can end in it."""
    grammar, cfg = draft.grammar, draft.grammar.cfg

    def ending_in(symbol: int) -> Iterator[int]:
        for user in cfg.links.users[symbol]:
            draft.budget.spend()
            for body in cfg.alternatives[user]:
                rests = (body[at + 1 :] for at, each in enumerate(body) if each == symbol)
                if any(draft.sets.first_of(rest)[1] for rest in rests):
                    yield user

    found = closure([grammar.rules[rule]], ending_in)
    return {grammar.name_of(n) for n in found if not cfg.is_helper(n)}


def empty_insides(draft: Draft, rule: str) -> list[Repeat]:
    """The repetitions and options of something that can be empty."""
    return [
        node
        for node in walk(draft[rule])
        if isinstance(node, Repeat)
        and (node.high is None or (node.low, node.high) == (0, 1))
        and draft.nullable(node.item)
    ]


class Nonempty:
    """Rewrites that derive all but ε. Each sequence comes out with a non-nullable first item."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._unwritten: list[tuple[Name, str]] = []

    def of(self, alternatives: Iterable[Alternative]) -> list[Alternative]:
        result = self._alternatives(alternatives)
        self._write_rules()
        return result

    def rule(self, name: str) -> Name:
        helper = self._helper(name)
        self._write_rules()
        return helper

    def _write_rules(self) -> None:
        while self._unwritten:
            helper, name = self._unwritten.pop()
            self._draft[helper.name] = self._alternatives(self._draft[name])

    def _alternatives(self, alternatives: Iterable[Alternative]) -> list[Alternative]:
        result: list[Alternative] = []
        for alternative in alternatives:
            items = alternative.items
            if items and not self._draft.nullable(items[0]):
                result.append(alternative)
            else:
                result += spread(alternative, self._sequence(items))
        return result

    def _sequence(self, items: Items) -> Iterator[Items]:
        for index, item in enumerate(items):
            self._draft.budget.spend(len(items) - index)
            first, nullable = self._draft.first_of([item])
            if not nullable:
                yield items[index:]
                return
            if first:
                yield from (start + items[index + 1 :] for start in self._item(item))

    def _item(self, item: Item) -> Iterator[Items]:
        draft = self._draft
        if isinstance(item, Name):
            draft.copy_of(item.name)
            yield from self._copy_of(item.name) or [(self._helper(item.name),)]
            return
        rest = _after_one(draft, item) if isinstance(item, Repeat) else ()
        for body in body_of(item.item if isinstance(item, Repeat) else item):
            yield from (start + rest for start in self._sequence(body.items))

    def _copy_of(self, name: str) -> list[Items]:
        """A rule's non-empty alternatives, if they are few and need no other rule rewritten."""
        draft = self._draft
        recursive = draft.grammar.rules.get(name) in draft.sets.left_recursive
        if recursive or empty_insides(draft, name):  # The copy would need the same treatment.
            return []
        leaders = {corner for body in draft[name] for corner in corners(draft, body.items)}
        if any(draft.is_rule(leader) and draft.nullable(draft.head(leader)) for leader in leaders):
            return []
        filled = [body.items for body in self._alternatives(draft[name])]
        return filled if len(filled) <= _MAX_COPIED else []

    def _helper(self, name: str) -> Name:
        draft, key = self._draft, ("nonempty", name)
        if key not in draft.helpers:
            helper = draft.helpers[key] = draft.add_helper(name, "nonempty", draft[name])
            draft.new[helper.name] = draft.new[helper.name]._replace(nullable=False)
            self._unwritten.append((helper, name))
        return draft.helpers[key]

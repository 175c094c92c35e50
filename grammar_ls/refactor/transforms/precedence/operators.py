"""Finds the operators of a rule, also where they stand behind other rules and brackets."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from grammar_ls.refactor.annotations import inside_of, without_code
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.rules import with_items
from grammar_ls.refactor.unfolding import can_unfold, corners, rules_ending_in, spread, unfolded
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.meaning import Items, body_of, ungrouped
from grammar_ls.syntax.nodes import Alternative, Annotation, Group, Item, Name, Repeat

Fixity = Literal["prefix", "infix", "postfix"]

_MAX_ALTERNATIVES = 400


class Operator(NamedTuple):
    fixity: Fixity
    items: Items  # Without its outer operands. Juxtaposition has none.
    alternative: int  # The index of the rule's alternative that it comes from.
    written: Alternative


class Expression(NamedTuple):
    atoms: list[tuple[int, Alternative]]  # Each with the index of its alternative in `written`.
    operators: list[Operator]
    written: Sequence[Alternative]
    has_open_atom: bool  # One can end in an operand, and so takes in the operators after it.

    @property
    def is_ambiguous(self) -> bool:
        fixities = {operator.fixity for operator in self.operators}
        return bool(self.atoms) and ("infix" in fixities or len(fixities) > 1)


def expression_of(draft: Draft, rule: str) -> Expression:
    """Raises `Refusal` if the rule is not made of operators and atoms."""
    finder = _Finder(draft, rule)
    found = Expression([], [], finder.alternatives(), False)
    for index, written in enumerate(found.written):
        for alternative in finder.opened(written, frozenset()):
            items = alternative.items
            starts, ends = finder.is_own(items[0]), finder.is_own(items[-1])
            inside = items[int(starts) : len(items) - int(ends)]
            if not starts and finder.can_start_with_own(items):
                raise Refusal(f"The left recursion of `{draft.head(rule).text}` is in a label.")
            if not (starts or ends):
                found.atoms.append((index, alternative))
            elif len(items) > 1:
                if inside and draft.nullable(*inside) and not (starts and ends):
                    raise Refusal("An operator of this rule can be empty.")
                fixity: Fixity = "prefix" if not starts else "infix" if ends else "postfix"
                found.operators.append(Operator(fixity, inside, index, alternative))
    return found._replace(has_open_atom=any(finder.is_open(a.items) for _, a in found.atoms))


class _Finder:
    """An item is `own` if it is the rule's own name, and so an operand."""

    def __init__(self, draft: Draft, rule: str) -> None:
        self._draft, self._rule, self._count = draft, rule, 0
        grammar, sets = draft.grammar, draft.sets
        if sets.nullable[grammar.rules[rule]]:
            raise Refusal(f"`{draft.head(rule).text}` can be empty, so it is no operand.")

        cycle = sets.left_recursive.get(grammar.rules[rule], frozenset())
        self._starting = {grammar.name_of(n) for n in cycle if not grammar.cfg.is_helper(n)}
        self._ending = rules_ending_in(draft, rule)

    def is_own(self, item: Item) -> bool:
        return isinstance(item, Name) and item.name == self._rule

    def can_start_with_own(self, items: Items) -> bool:
        """Also within labels, which `corners` does not look into."""
        for item in without_code(items):
            if isinstance(item, Name) and item.name in self._starting:
                return True
            if isinstance(item, Group | Repeat) and any(
                self.can_start_with_own(body.items) for body in inside_of(item)
            ):
                return True
            if not self._draft.nullable(item):
                break
        return False

    def alternatives(self) -> list[Alternative]:
        """`E → a (op E)*` is `E → a | E op E`."""
        found = [with_items(a, filter(_is_no_mark, a.items)) for a in self._draft[self._rule]]
        *before, last = found[0].items
        if (
            len(found) == 1
            and before
            and isinstance(last, Repeat)
            and (last.low, last.high) == (0, None)
        ):
            own = self._draft.head(self._rule)
            steps = [step for body in body_of(last.item) for step in self._ends_opened(body.items)]
            if any(self.is_own(step[-1]) for step in steps):
                return [
                    with_items(found[0], before),
                    *(Alternative((own, *step)) for step in steps),
                ]
        return found

    def _ends_opened(self, items: Items) -> list[Items]:
        if len(items) == 1 and self._can_end_in_own(items[0]) and not self.is_own(items[0]):
            return [body.items for body in unfolded(self._draft, items[0]) if body.items]
        return [items]

    def opened(self, alternative: Alternative, above: frozenset[str]) -> Iterator[Alternative]:
        """Unfolded, until the rule's name shows wherever it can come first, or must come last."""
        draft = self._draft
        self._count += 1
        items = tuple(ungrouped(alternative.items))
        if self._count > _MAX_ALTERNATIVES:
            raise Refusal("The rule has too many forms to sort into operators.")
        self._require_bare_operands(items)
        first, last = items[0], items[-1]
        opened: Item | None = None
        if len(items) == 2 and self.is_own(first) and _is_loop(last):
            ways = [(first, *way) for body in _bodies(last) for way in self._ends_opened(body)]
        elif (
            self.is_own(first)
            and _is_loop(last)
            and _bodies(last) == [items[1:-1]]
            and draft.nullable(last)
        ):
            ways = [items[:-1]]
        elif len(items) == 2 and self.is_own(last) and _is_loop(first):
            ways = [(*body, last) for body in _bodies(first)]
        elif not self.is_own(first) and not self._starting.isdisjoint(corners(draft, items)):
            opened, ways = first, [body.items + items[1:] for body in self._unfolded(first, above)]
        elif not self.is_own(last) and self._opens_end(items, above):
            opened, ways = last, [items[:-1] + body.items for body in self._unfolded(last, above)]
        else:
            yield with_items(alternative, items)
            return
        above |= {opened.name} if isinstance(opened, Name) else set()
        for way in spread(alternative, ways):
            yield from self.opened(way, above)

    def _require_bare_operands(self, items: Items) -> None:
        """An operand with a label, or with code beyond it, would pass for a part of an atom."""
        starts, ends = self.can_start_with_own(items), self.is_open(tuple(without_code(items)))
        for code, is_operand in (items[0], starts), (items[-1], ends):
            if isinstance(code, Annotation) and is_operand:
                raise self._draft.held_by(self._rule, code)

    def _unfolded(self, item: Item, above: frozenset[str]) -> tuple[Alternative, ...]:
        if not can_unfold(self._draft, item) or (isinstance(item, Name) and item.name in above):
            raise Refusal(
                f"The left recursion of `{self._draft.head(self._rule).text}` is not plain."
            )
        return unfolded(self._draft, item)

    def _opens_end(self, items: Items, above: frozenset[str]) -> bool:
        """Behind other items, only if that makes operators alone, since it copies those items."""
        last = items[-1]
        if isinstance(last, Repeat) or not self._can_end_in_own(last):
            return False
        if isinstance(last, Name):
            if last.name in above or last.name in self._draft.grammar.uses[last.name]:
                return False
            above |= {last.name}
        self._draft.budget.spend(10)
        bodies = self._draft[last.name] if isinstance(last, Name) else body_of(last)
        ends = (
            bool(body.items) and (self.is_own(body.items[-1]) or self._opens_end(body.items, above))
            for body in bodies
        )
        return any(ends) if len(items) == 1 else all(ends)

    def is_open(self, items: Items) -> bool:
        """Whether they can end in an operand."""
        for item in reversed(items):
            bodies = inside_of(item)
            if isinstance(item, Group | Repeat) and any(self.is_open(b.items) for b in bodies):
                return True
            if not self._draft.nullable(item):
                return self._can_end_in_own(item)
        return False

    def _can_end_in_own(self, item: Item) -> bool:
        if isinstance(item, Name):
            return item.name in self._ending
        bodies = (
            body_of(item) if can_unfold(self._draft, item) and not isinstance(item, Repeat) else ()
        )
        return any(body.items and self._can_end_in_own(body.items[-1]) for body in bodies)


def _is_no_mark(item: Item) -> bool:
    return not (isinstance(item, Annotation) and item.gives_precedence)


def _is_loop(item: Item) -> bool:
    """Beside the rule's own name, its recursion repeats the item anyway."""
    return isinstance(item, Repeat) and item.low <= 1 and item.high in (1, None)


def _bodies(loop: Item) -> list[Items]:
    assert isinstance(loop, Repeat)
    return [body.items for body in body_of(loop.item) if body.items]

"""Removing left recursion. Only the rules on the cycle change.

    A → A a | b          A → b A'              A → b | b A'          A → b { a }
                         A' → a A' | ε         A' → a | a A'

An indirect cycle is first made direct, by putting each rule in place of its leading uses in the
rules after it (Paull's algorithm). Before that, whatever hides a leading use is opened up.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from enum import Enum

from grammar_ls.analysis.budget import Budget, OutOfBudget
from grammar_ls.grammar.graph import breadth_first, closure, components
from grammar_ls.refactor import operators
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.names import TAIL
from grammar_ls.refactor.rules import EMPTY, in_place_of, size_of, with_items
from grammar_ls.refactor.transforms.unit_cycles import merge_unit_cycles
from grammar_ls.refactor.unfolding import Nonempty, corners, spread, unfolded, with_first_unfolded
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.meaning import Alternatives, Items
from grammar_ls.syntax.nodes import Alternative, Annotation, Item, Name, names_in

# Past these, alternatives get a name of their own before they are copied, or a cycle of many
# rules would grow exponentially.
_MAX_COPIED_ENDS, _MAX_COPIES, _MAX_COPIED_LENGTH = 4, 8, 12
_LARGE = 50  # In a cycle of more rules, sparing a few of them is not worth a search for each.


class Form(Enum):
    EPSILON = "epsilon"
    NO_EPSILON = "no-epsilon"
    REPETITION = "repetition"


def cycle_of(draft: Draft, name: str) -> list[str]:
    """The rules that are left-recursive together with this one, in source order."""
    grammar = draft.grammar
    component = draft.sets.left_recursive.get(grammar.rules.get(name, -1), frozenset())
    draft.budget.spend(len(component))
    rules = sorted((n for n in component if not grammar.cfg.is_helper(n)), key=grammar.position)
    return [draft.grammar.name_of(rule) for rule in rules]


def remove_left_recursion(draft: Draft, name: str, form: Form, keeper: int | None = None) -> None:
    """`keeper` says which rule of the cycle the others are put into, counted in source order."""
    if draft.notation.ordered:
        raise Refusal("Choice is ordered here, so this could change what the rule matches.")
    members = cycle_of(draft, name)
    for member in members:
        if not draft.sets.productive[draft.grammar.rules[member]]:
            head = draft.head(member).text
            raise Refusal(f"`{head}` derives no sentence: no alternative ends its recursion.")
        for use in (i for a in draft[member] for i in a.items[:1] if isinstance(i, Annotation)):
            if any(corner in members for corner in corners(draft, use.parts)):
                raise Refusal(f"The label of `{use.text}` would be left with nothing to name.")
    if keeper is None:
        _remove(draft, _best_order(draft, members, form), form)
    else:
        _remove(draft, _gathered(draft, members, [members[keeper % len(members)]]), form)


def _gathered(draft: Draft, members: list[str], entries: list[str]) -> list[str]:
    """The order that leaves the recursion in the entries."""
    nearest_first = breadth_first(members.index(entries[0]), _edges(draft, members).__getitem__)
    order = dict.fromkeys([*(members[n] for n in reversed(nearest_first)), *members])
    return sorted(order, key=set(entries).__contains__)


def _best_order(draft: Draft, members: list[str], form: Form) -> list[str]:
    """The textbooks' source order, unless gathering the cycle at its entry is much smaller."""
    if len(members) < 2:
        return members
    inside, users_of = set(members), draft.grammar.users
    entries = [n for n in members if draft.is_start(n) or not inside >= users_of[n]] or members[:1]
    gathered = _gathered(draft, members, entries)

    def size(order: list[str]) -> int:
        with draft.attempt(keep=False):
            live = _remove(draft, order, form)
            numbers = {name: number for number, name in enumerate(live)}
            used = closure(
                map(numbers.__getitem__, entries),
                lambda n: (numbers[u.name] for u in names_in(draft[live[n]]) if u.name in numbers),
            )
            return sum(size_of(draft[live[n]]) for n in used)

    budget, steps = draft.budget, draft.budget.left
    smaller = size(gathered)
    # An order that takes far more work will not give the smaller result.
    draft.budget = Budget(min(budget.left, 10 * (steps - budget.left)), budget.checkpoint)
    try:
        return gathered if 4 * smaller < 3 * size(members) else members
    except OutOfBudget:
        return gathered
    finally:
        draft.budget = budget


def _edges(draft: Draft, names: Sequence[str]) -> list[list[int]]:
    numbers = {name: number for number, name in enumerate(names)}
    draft.budget.spend(sum(len(draft[name]) for name in names))
    return [
        sorted({numbers[c] for a in draft[name] for c in corners(draft, a.items) if c in numbers})
        for name in names
    ]


def _remove(draft: Draft, members: list[str], form: Form) -> list[str]:
    """Returns the members and their helpers. Taking ε out of a rule can make a new cycle."""
    known = len(draft.new)
    while True:
        names = members + draft.new_since(known)
        edges = _edges(draft, names)
        found = components(range(len(names)), edges)
        cycles = [sorted(nodes) for nodes in found if nodes[1:] or nodes[0] in edges[nodes[0]]]
        if not cycles:
            return names
        for cycle in cycles:
            _Cycle(draft, [names[node] for node in cycle], form).remove()


class _Cycle:
    def __init__(self, draft: Draft, members: list[str], form: Form) -> None:
        self._draft, self._members, self._form = draft, members, form
        self._inside = frozenset(members)
        self._nonempty = Nonempty(draft)

    def remove(self) -> None:
        draft = self._draft
        for name in self._members:
            self._set(name, self._exposed(draft[name]))
        merge_unit_cycles(draft, self._members)
        if any(self._hides_use(a.items) for name in self._members for a in draft[name]):
            self._set_empty_apart()
            return
        done: dict[str, int] = {}
        for name in self._members:
            back = self._leading_back(name, done)
            while earlier := [s for a in draft[name] if (s := _start(a)) in back]:
                self._substitute(name, min(earlier, key=done.__getitem__))
            self._remove_direct(name)
            done[name] = len(done)

    def _set(self, name: str, alternatives: Iterable[Alternative]) -> None:
        new = self._draft.meaning.distinct(alternatives)
        if new != self._draft[name]:
            self._draft[name] = new

    def _leads_inside(self, items: Items) -> bool:
        return not self._inside.isdisjoint(corners(self._draft, items))

    def _hides_use(self, items: Items) -> bool:
        return bool(items) and self._draft.nullable(items[0]) and self._leads_inside(items[1:])

    def _exposed(self, alternatives: Alternatives) -> Iterator[Alternative]:
        """The same choice, in which whatever leads into the cycle starts with a member."""
        pending = list(reversed(alternatives))
        while pending:
            alternative = pending.pop()
            items = alternative.items
            if _start(alternative) in self._inside or not self._leads_inside(items):
                yield alternative
            elif self._draft.nullable(items[0]):
                filled = self._nonempty.of([Alternative(items[:1])])
                ways = [*(way.items + items[1:] for way in filled), items[1:]]
                pending += reversed(spread(alternative, ways))
            else:
                ways = [way.items + items[1:] for way in unfolded(self._draft, items[0])]
                self._draft.budget.spend(sum(map(len, ways)))
                pending += reversed(spread(alternative, ways))

    def _set_empty_apart(self) -> None:
        """`A → A⁺ | ε` for each nullable member. That leaves a cycle in which none is nullable."""
        draft = self._draft
        facts = {name: draft.first_of([draft.head(name)]) for name in self._members}
        filled = {
            n: self._nonempty.rule(n) for n, (first, empty) in facts.items() if first and empty
        }
        for name, (_, nullable) in facts.items():
            if nullable:
                draft[name] = (Alternative((filled[name],)), EMPTY) if name in filled else (EMPTY,)
        for name, (_, nullable) in facts.items():
            if not nullable:
                self._set(name, self._nonempty.of(draft[name]))

    def _leading_back(self, name: str, done: Collection[str]) -> Collection[str]:
        """The earlier rules that can start with this one. The others need not be copied."""
        if len(self._members) > _LARGE or all(_start(a) not in done for a in self._draft[name]):
            return done
        edges = _edges(self._draft, self._members)
        cycle = next(c for c in components(range(len(edges)), edges) if len(done) in c)
        return {self._members[node] for node in cycle if node < len(done)}

    def _substitute(self, name: str, earlier: str) -> None:
        draft = self._draft
        ends = [a for a in draft[earlier] if _start(a) not in self._inside]
        if len(ends) > _MAX_COPIED_ENDS:
            self._gather(earlier, ends, (), "base")
        for alternative in draft[earlier]:
            if len(alternative.items) > _MAX_COPIED_LENGTH:
                self._gather(earlier, [alternative], alternative.items[:1], TAIL)
        uses = [a for a in draft[name] if _start(a) == earlier]
        if uses[1:] and len(uses) * len(draft[earlier]) > _MAX_COPIES:
            self._gather(name, uses, uses[0].items[:1], TAIL)
        opened = (
            with_first_unfolded(draft, a) if _start(a) == earlier else [a] for a in draft[name]
        )
        self._set(name, self._exposed(tuple(a for part in opened for a in part)))

    def _gather(self, name: str, some: Sequence[Alternative], prefix: Items, role: str) -> None:
        """Put what follows the prefix of some alternatives into a helper."""
        draft, gathered = self._draft, set(map(id, some))
        rests = tuple(with_items(a, a.items[len(prefix) :]) for a in some)
        joined = in_place_of(some[0], (*prefix, draft.add_helper(name, role, rests)))
        kept = (a for a in draft[name] if a is some[0] or id(a) not in gathered)
        draft[name] = (joined if a is some[0] else a for a in kept)

    def _remove_direct(self, name: str) -> None:
        draft = self._draft
        ends = tuple(a for a in draft[name] if _start(a) != name)
        if len(ends) == len(draft[name]):
            return
        if not ends:
            raise Refusal(f"`{draft.head(name).text}` has no alternative that ends its recursion.")
        loops: list[Alternative] = []
        for alternative in draft[name]:
            if _start(alternative) == name:
                loop = with_items(alternative, alternative.items[1:])
                loops += self._nonempty.of([loop]) if draft.nullable(*loop.items) else [loop]
        steps = draft.meaning.distinct(loops)
        if not steps:
            draft[name] = ends
        elif self._form is Form.REPETITION:
            draft[name] = self._with_repetition(name, ends, steps)
        elif len(ends) == 1 and not ends[0].items:
            draft[name] = (*_followed(steps, draft.head(name)), *ends)
        elif self._form is Form.EPSILON:
            tail = draft.add_helper(name, TAIL, (*steps, EMPTY))
            draft[tail.name] = (*_followed(steps, tail), EMPTY)
            draft[name] = _followed(ends, tail)
        else:
            tail = draft.add_helper(name, TAIL, steps)
            draft[tail.name] = _with_and_without(steps, tail)
            draft[name] = _with_and_without(ends, tail)

    def _with_repetition(self, name: str, ends: Alternatives, steps: Alternatives) -> Alternatives:
        draft, notation = self._draft, self._draft.notation
        if ends[1:] and not any(self._leads_inside(end.items) for end in ends):
            ends = (in_place_of(ends[0], [self._as_item(name, ends)]),)
        if operators.fits_in_brackets(draft, steps):
            steps = tuple(Alternative(step.items) for step in steps)
        else:
            steps = (Alternative((draft.add_helper(name, TAIL, steps),)),)
        return _followed(ends, operators.repetition(notation, steps))

    def _as_item(self, name: str, ends: Alternatives) -> Item:
        filled = tuple(Alternative(end.items) for end in ends if end.items)
        if operators.fits_in_brackets(self._draft, filled):
            with suppress(Refusal):
                bracket = operators.group if len(filled) == len(ends) else operators.option
                return bracket(self._draft.notation, filled)
        return self._draft.add_helper(name, "base", ends)


def _start(alternative: Alternative) -> str:
    first = alternative.items[:1]
    return first[0].name if first and isinstance(first[0], Name) else ""


def _followed(alternatives: Alternatives, last: Item) -> Alternatives:
    return tuple(with_items(a, (*a.items, last)) for a in alternatives)


def _with_and_without(alternatives: Alternatives, tail: Name) -> Alternatives:
    return tuple(new for a in alternatives for new in (a, in_place_of(a, (*a.items, tail))))

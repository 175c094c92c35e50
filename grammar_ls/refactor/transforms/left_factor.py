"""Left factoring: alternatives that start alike share one copy of their prefix."""

from collections import deque
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import replace
from itertools import takewhile

from grammar_ls.refactor import operators
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.first_match import require_no_overtaking, require_same_end
from grammar_ls.refactor.names import TAIL, stem_of
from grammar_ls.refactor.rules import Site, in_place_of, map_choices, map_items, size_of, with_items
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.meaning import Alternatives, Items, is_plain_group, ungrouped
from grammar_ls.syntax.nodes import Alternative, Group, Item, Name

_MAX_NESTING = 3  # Groups within groups read worse than a helper rule.


def families(draft: Draft, alternatives: Sequence[Alternative]) -> dict[Hashable, list[int]]:
    """The indexes of the alternatives that start with each item."""
    found: dict[Hashable, list[int]] = {}
    for index, alternative in enumerate(alternatives):
        first = next(ungrouped(alternative.items), None)
        found.setdefault(None if first is None else draft.meaning.item(first), []).append(index)
    return found


def shared_starts(draft: Draft, alternatives: Alternatives) -> list[Hashable]:
    found = families(draft, draft.meaning.distinct(alternatives))
    return [start for start, members in found.items() if len(members) > 1]


def left_factor(
    draft: Draft, site: Site, starts: Collection[Hashable] | None = None, *, in_place: bool = False
) -> None:
    """Factor the families with these `starts`, or all, and any prefixes nested in them."""
    factoring = Factoring(draft, site.rule, in_place=in_place)
    draft.set_choices(site, factoring.run(draft.choices(site), starts))


def left_factor_all(draft: Draft, rule: str, *, in_place: bool) -> None:
    """Factor a rule and every group in it. Where code pins some families, the others still are."""
    factoring, old = Factoring(draft, rule, in_place=in_place), draft[rule]
    own = draft.meaning.item(draft.head(rule))
    touched: set[int] = set()  # Groups, by offset.
    pinned: list[Alternative] = []

    def factored(choices: Alternatives, group: Group | None) -> Alternatives:
        starts = {start for start in shared_starts(draft, choices) if group or start != own}
        for start, members in families(draft, choices).items() if starts else ():
            if start in starts and (
                held := [choices[i] for i in members if draft.is_pinned(choices[i])]
            ):
                starts.remove(start)
                pinned.extend(held)
        if starts and group:
            touched.add(group.start)
        return factoring.run(choices, starts) if starts else choices

    def without_brackets(item: Item) -> Item:
        return replace(item) if is_plain_group(item) and item.start in touched else item

    if (new := map_choices(old, factored)) is not old:
        draft[rule] = map_items(new, without_brackets)
    elif pinned:
        raise draft.pinned_by(rule, pinned[0])


class _Recurs(Refusal):
    """What is left to factor has been met further out, so it needs a name."""


class Factoring:
    def __init__(
        self,
        draft: Draft,
        rule: str,
        *,
        in_place: bool,
        prepare: Callable[[Alternatives], Alternatives] = lambda alternatives: alternatives,
    ) -> None:
        """`prepare` may rewrite what follows a prefix, before that is factored in its turn."""
        self._draft, self._rule, self._in_place, self._prepare = draft, rule, in_place, prepare
        self._whole = self._key(draft[rule])
        self._unfactored: deque[str] = deque()
        self._open: list[Hashable] = []  # What the brackets that are being made hold.

    def run(
        self, alternatives: Alternatives, starts: Collection[Hashable] | None = None
    ) -> Alternatives:
        result = self._factor(alternatives, starts, depth=0)
        while self._unfactored:
            name = self._unfactored.popleft()
            self._draft[name] = self._factor(self._prepare(self._draft[name]), None, depth=0)
        return result

    def _factor(
        self, alternatives: Alternatives, starts: Collection[Hashable] | None, depth: int
    ) -> Alternatives:
        draft = self._draft
        result: dict[int, Alternative] = {}
        for start, indexes in families(draft, alternatives).items():
            if len(indexes) < 2 or (starts is not None and start not in starts):
                result.update((index, alternatives[index]) for index in indexes)
                continue
            members = draft.meaning.distinct(alternatives[index] for index in indexes)
            if draft.notation.ordered and indexes[-1] - indexes[0] >= len(indexes):
                raise Refusal("Choice is ordered here, and another alternative lies between these.")
            if draft.notation.tool.takes_first_match:
                require_no_overtaking(draft, self._rule, alternatives, indexes)
            result[indexes[0]] = self._joined(members, depth) if members[1:] else members[0]
        return tuple(result[index] for index in sorted(result))

    def _joined(self, members: Alternatives, depth: int) -> Alternative:
        draft = self._draft
        bodies = [tuple(ungrouped(member.items)) for member in members]
        draft.budget.spend(size_of(members))
        length = _common_length(draft, bodies)
        rests = tuple(with_items(m, body[length:]) for m, body in zip(members, bodies, strict=True))
        if draft.notation.ordered and any(draft.nullable(*rest.items) for rest in rests[:-1]):
            raise Refusal("Choice is ordered here, and an earlier alternative hides a later one.")
        prefix = bodies[0][:length]
        if draft.notation.tool.takes_first_match:
            require_same_end(draft, self._rule, prefix, rests)
        if not draft.notation.empty:  # An alternative with no text is easily missed in front.
            rests = tuple(sorted(rests, key=lambda rest: not rest.items))
        if not draft.nullable(*prefix) and self._key(rests) == self._whole:
            return in_place_of(members[0], (*prefix, draft.head(self._rule)))
        return in_place_of(members[0], prefix + self._choice_of(rests, depth))

    def _key(self, rests: Alternatives) -> Hashable:
        draft = self._draft
        return stem_of(draft.head(draft.anchor(self._rule))), frozenset(
            draft.meaning.choices(rests)
        )

    def _choice_of(self, rests: Alternatives, depth: int) -> Items:
        key = self._key(rests)
        if key in self._open:
            raise _Recurs(key)
        if self._in_place and depth < _MAX_NESTING and key not in self._draft.helpers:
            self._open.append(key)
            try:
                with self._draft.attempt():
                    return self._bracketed(self._factor(self._prepare(rests), None, depth + 1))
            except Refusal as refusal:  # A file may have options and no groups, or the reverse.
                if isinstance(refusal, _Recurs) and refusal.args[0] != key:
                    raise
            finally:
                self._open.pop()
            while self._unfactored and self._unfactored[-1] not in self._draft.new:
                self._unfactored.pop()
        return (self._helper(rests),)

    def _bracketed(self, rests: Alternatives) -> Items:
        draft, notation = self._draft, self._draft.notation
        bodies = [rest.items for rest in rests]
        # `[ a ] c` says more than `( a c | c )`. With ordered choice it says something else.
        shared = 0 if notation.ordered else _common_length(draft, [b[::-1] for b in bodies])
        suffix = bodies[0][len(bodies[0]) - shared :]
        filled = tuple(Alternative(b[: len(b) - shared]) for b in bodies if len(b) > shared)
        if not operators.fits_in_brackets(draft, filled):
            raise Refusal("The alternatives are too long for a group.")
        if filled and len(filled) < len(rests) and not draft.first_of_any(filled)[1]:
            return operators.option(notation, filled), *suffix
        if len(filled) < 2:
            return (filled[0].items if filled else ()) + suffix
        return operators.group(notation, filled), *suffix

    def _helper(self, rests: Alternatives) -> Name:
        draft = self._draft
        key = self._key(rests)
        if key not in draft.helpers:
            draft.helpers[key] = draft.add_helper(self._rule, TAIL, rests)
            self._unfactored.append(draft.helpers[key].name)
        return draft.helpers[key]


def _common_length(draft: Draft, bodies: Sequence[Items]) -> int:
    columns = zip(*bodies, strict=False)
    return sum(takewhile(bool, (len(set(map(draft.meaning.item, c))) == 1 for c in columns)))

"""Writes a rule for each level.

    E → E + E | E * E | not E | id        E → not E | S
                                          S → P (+ not* P)*
                                          P → id (* not* id)*

The language stays the same. So a loose prefix operator may stand before any operand, as in
`a + not b`, and after a loose postfix operator the tighter levels go on, as in `a is null + b`.
"""

from collections.abc import Sequence
from itertools import dropwhile

from grammar_ls.refactor import operators
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.names import TAIL
from grammar_ls.refactor.rules import EMPTY
from grammar_ls.refactor.transforms.precedence.levels import Ordering, ordering_of
from grammar_ls.refactor.transforms.precedence.operators import expression_of
from grammar_ls.refactor.values import WouldLose
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.meaning import Alternatives, Items
from grammar_ls.syntax.nodes import Alternative, Annotation, Name, names_in, walk

_FEW_ATOMS = 3  # They share the rule of the prefix operators before them.


def give_precedence(draft: Draft, rule: str) -> None:
    if draft.notation.ordered:
        raise Refusal("Choice is ordered here, so this could change what the rule matches.")
    expression = expression_of(draft, rule)
    ordering = ordering_of(draft, rule, expression)
    if not expression.is_ambiguous or not ordering.tiers:
        raise Refusal("The rule has no operators that need precedence.")
    if ordering.objection:
        raise WouldLose(ordering.objection)
    code = (node for node in walk(draft[rule]) if isinstance(node, Annotation))
    draft.spent_code.update(each.text for each in code if each.gives_precedence)
    draft.levelled.append(rule)
    _Levels(draft, rule, ordering).write()
    draft.notes.append(f"From the loosest, by {ordering.source}:")
    draft.notes += (f"  {line}" for line in ordering.described(draft))
    if _has_loose_prefix(ordering):
        draft.notes.append(
            "After a tighter operator, a loose prefix operator takes only the next operand: "
            "`a * not b + c` groups as `(a * not b) + c`."
        )


def _has_loose_prefix(ordering: Ordering) -> bool:
    """Whether one can follow an infix operator, and would take in more than that one's operand."""
    tighter = dropwhile(lambda tier: tier.fixity != "prefix", ordering.tiers)
    rest = [tier for tier in tighter if tier.fixity != "prefix"]
    return any(
        tier.fixity == "infix" and (index or tier.associativity != "right")
        for index, tier in enumerate(rest)
    )


def _choice(sequences: Sequence[Items]) -> Alternatives:
    return tuple(map(Alternative, sequences))


class _Levels:
    def __init__(self, draft: Draft, rule: str, ordering: Ordering) -> None:
        self._draft, self._rule, self._tiers = draft, rule, ordering.tiers
        self._atoms = draft.meaning.distinct(ordering.atoms)
        self._ebnf = operators.has_repetition(draft.notation)
        self._base = draft.head(rule)
        self._names = [self._base]
        self._operators: dict[int, Sequence[Items]] = {}
        self._operands: dict[tuple[int, int], Items] = {}
        self._places: dict[str, int] = {}  # The level of each new rule.
        self._tails: dict[int, Name] = {}
        self._below: list[Items] = []  # What stands for each level, and then for an atom.

    def write(self) -> None:
        draft, tiers, atoms = self._draft, self._tiers, self._atoms
        for index, tier in enumerate(tiers):
            if tier.associativity == "none" and tier.fixity == "infix" and self._prefixes(index):
                raise Refusal("A `%nonassoc` operator binds more tightly than a prefix operator.")
            if index:
                self._names.append(self._added(tier.name, index))
        last = len(tiers) - 1
        is_alone = len(atoms) == len(atoms[0].items) == 1
        shares_rule = tiers[last].fixity == "prefix" and len(atoms) <= _FEW_ATOMS
        primary = atoms[0].items
        if not (is_alone or shares_rule):
            head = self._added("primary", last + 1)
            draft[head.name], primary = atoms, (head,)
        self._below = [*((name,) for name in self._names), primary]
        for index, name in enumerate(self._names):
            bodies = self._level(index)
            draft[name.name] = (*bodies[:-1], *atoms) if shares_rule and index == last else bodies
        # Each helper is written below its level.
        draft.place_last(sorted(self._places, key=self._places.__getitem__))

    def _added(self, adjective: str, index: int) -> Name:
        """A rule for a level. For now it only has the right FIRST set."""
        starts = [
            o for tier in self._tiers[index:] if tier.fixity == "prefix" for o in tier.operators
        ]
        draft = self._draft
        name = draft.namer.described(self._base, adjective, self._is_spent)
        if name.name in draft.grammar.rules:
            return draft.head(name.name)
        self._places[name.name] = index
        return draft.add(name, self._rule, (*self._atoms, *_choice(starts)))

    def _is_spent(self, name: str) -> bool:
        """Whether a rule only held operators of this one, and so can lend its name to a level."""
        draft = self._draft
        is_taken = any(name == each.name for each in (*self._names, *names_in(self._atoms)))
        inside = (Alternative(items) for tier in self._tiers for items in tier.operators)
        is_used = is_taken or any(name == use.name for use in names_in(inside))
        return (
            name in draft.copied
            and draft.grammar.users[name] == {self._rule}
            and not is_used
            and not draft.is_start(name)
        )

    def _prefixes(self, index: int) -> list[int]:
        return [at for at, tier in enumerate(self._tiers[:index]) if tier.fixity == "prefix"]

    def _level(self, index: int) -> Alternatives:
        tier, below, notation = self._tiers[index], self._below[index + 1], self._draft.notation
        if tier.fixity == "prefix":
            return _choice([*self._steps(index), below])
        if any(looser.fixity == "postfix" for looser in self._tiers[:index]):
            return _choice([(*below, self._tail(index))])
        steps, loops = self._steps(index), self._loops(index)
        if self._ebnf and (loops or operators.has_option(notation)):
            bracket = operators.repetition if loops else operators.option
            if not operators.fits_in_brackets(self._draft, _choice(steps)):
                role = "suffix" if tier.fixity == "postfix" else TAIL
                steps = [(self._helper(index, role, steps),)]
            return _choice([(*below, bracket(notation, _choice(steps)))])
        left = self._below[index] if loops else below
        return _choice([*((*left, *step) for step in steps), below])

    def _loops(self, index: int) -> bool:
        return self._tiers[index].fixity == "postfix" or self._tiers[index].associativity == "left"

    def _steps(self, index: int) -> list[Items]:
        """Each operator of a level, with what follows it."""
        tier = self._tiers[index]
        if tier.fixity == "postfix":
            tighter = range(len(self._tiers) - 1, index, -1)
            after: Items = tuple(
                self._tail(at) for at in tighter if self._tiers[at].fixity != "prefix"
            )
        elif tier.fixity == "infix" and tier.associativity != "right":
            after = self._operand(index + 1, is_juxtaposed=() in tier.operators)
        else:  # The prefix operators just above can start the operand, as in `a ^ -b`.
            looser = [at for at in range(index) if self._tiers[at].fixity != "prefix"]
            after = self._operand(looser[-1] + 1 if looser else 0, is_juxtaposed=False)
        return [(*items, *after) for items in self._signs(index, is_followed=bool(after))]

    def _signs(self, index: int, *, is_followed: bool) -> Sequence[Items]:
        """The operators of a level, as one item if that saves writing something twice."""
        if index not in self._operators:
            draft, signs = self._draft, self._tiers[index].operators
            is_reused = self._tiers[index].fixity == "prefix" and any(
                tier.fixity != "postfix" for tier in self._tiers[index + 1 :]
            )
            is_short = all(len(items) == 1 for items in signs)
            fits = operators.has_groups(draft.notation) and operators.fits_in_brackets(
                draft, _choice(signs)
            )
            if is_reused and not (is_short and len(signs) < 3):
                signs = [(self._helper(index, "prefix", signs),)]
            elif len(signs) > 1 and is_followed and all(signs) and self._ebnf:
                if fits:
                    signs = [(operators.group(draft.notation, _choice(signs)),)]
                elif len(signs) > 2:
                    signs = [(self._helper(index, "op", signs),)]
            self._operators[index] = signs
        return self._operators[index]

    def _operand(self, index: int, *, is_juxtaposed: bool) -> Items:
        """A level, after any of the prefix operators that it cannot start with."""
        draft, below = self._draft, self._below[index]
        loose = [o for at in self._prefixes(index) for o in self._signs(at, is_followed=True)]
        if is_juxtaposed:  # `f -x` is a subtraction already.
            infix = {
                draft.meaning.sequence(o)
                for t in self._tiers
                if t.fixity == "infix"
                for o in t.operators
            }
            each = (o for at in self._prefixes(index) for o in self._tiers[at].operators)
            kept = [items for items in each if draft.meaning.sequence(items) not in infix]
            total = sum(len(self._tiers[at].operators) for at in self._prefixes(index))
            loose = loose if len(kept) == total else kept
        if not loose:
            return below
        if self._ebnf:
            return operators.repetition(draft.notation, _choice(loose)), *below
        if (index, is_juxtaposed) not in self._operands:
            name = self._helper(index - 1, "operand", [*loose, below])
            draft[name.name] = _choice([*((*items, name) for items in loose), below])
            self._operands[index, is_juxtaposed] = (name,)
        return self._operands[index, is_juxtaposed]

    def _tail(self, index: int) -> Name:
        """All that a level adds after its first operand, for a looser postfix operator to use."""
        if index not in self._tails:
            steps = self._steps(index)
            name = self._tails[index] = self._helper(index, TAIL, [*steps, ()])
            again = (name,) if self._loops(index) else ()
            self._draft[name.name] = (*_choice([(*step, *again) for step in steps]), EMPTY)
            if self._ebnf and again and operators.fits_in_brackets(self._draft, _choice(steps)):
                loop = operators.repetition(self._draft.notation, _choice(steps))
                self._draft[name.name] = _choice([(loop,)])
        return self._tails[index]

    def _helper(self, index: int, role: str, bodies: Sequence[Items]) -> Name:
        name = self._draft.namer.fresh(self._names[index], role)
        self._places[name.name] = index
        return self._draft.add(name, self._rule, _choice(bodies))

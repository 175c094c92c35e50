"""Sorts the operators of a rule into levels: as the file declares, or else as is usual."""

from collections.abc import Iterator, Sequence
from itertools import groupby, product
from typing import NamedTuple

from grammar_ls.analysis.sets import clashing_tokens
from grammar_ls.grammar.precedence import Associativity, Winner, winner
from grammar_ls.grammar.tokens.automata import all_matches
from grammar_ls.grammar.tokens.stock import stock_token
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.transforms.left_recursion import cycle_of
from grammar_ls.refactor.transforms.precedence.declared import Declared, Sides
from grammar_ls.refactor.transforms.precedence.operators import Expression, Fixity, Operator
from grammar_ls.refactor.transforms.precedence.usual import Level, usual_level
from grammar_ls.refactor.unfolding import can_unfold, corners
from grammar_ls.syntax.meaning import Items, body_of
from grammar_ls.syntax.nodes import Alternative, Literal, Name, Repeat
from grammar_ls.syntax.printer import Printer

_MAX_DEPTH = 3  # Of rules that list operators.
DECLARE_ALL = "Declare the precedence of every operator first."

_OPEN = -1  # In place of a tier, for a form that takes all that follows it.
# How an operator associates, by which of two of it gets the operand between them.
_SIDES: dict[Winner | None, Associativity] = {"first": "left", "second": "right", "neither": "none"}


class Placed(NamedTuple):
    """An operator with the level that it gets, and with what the file declares of it."""

    level: Level
    fixity: Fixity
    items: Items
    declared: Sequence[Sides]  # Of each operator that it lists.


class Tier(NamedTuple):
    """The operators that share a rule."""

    name: str
    fixity: Fixity
    associativity: Associativity
    operators: Sequence[Items]
    members: Sequence[Placed]


class _Compared(NamedTuple):
    tier: int
    fixity: Fixity
    sides: Sides
    text: str


class Ordering(NamedTuple):
    tiers: Sequence[Tier]  # The loosest first.
    atoms: Sequence[Alternative]
    source: str
    objection: str | None  # Why these levels would not mean what the file declares.

    def described(self, draft: Draft) -> Iterator[str]:
        for tier in self.tiers:
            shown = " ".join(_shown(draft, items) for items in tier.operators)
            side = "non" if tier.associativity == "none" else tier.associativity
            kind = f"{side}-associative" if tier.fixity == "infix" else tier.fixity
            yield f"{shown} ({kind})"


def _shown(draft: Draft, items: Items) -> str:
    text = Printer(draft.notation, spacing=draft.spacing).alternative(Alternative(items))
    return f"`{' '.join(text.split())[:30]}`" if items else "juxtaposition"


def ordering_of(draft: Draft, rule: str, expression: Expression) -> Ordering:
    atoms, operators = _without_open_atoms(draft, expression, set(cycle_of(draft, rule)))
    declared = Declared(draft, rule, expression)
    ways = [(operator, way) for operator in operators for way in _ways(draft, operator.items)]
    is_declared = all(declared.sides(o, way).is_whole(o.fixity) for o, way in ways)
    signs = {sign for _, way in ways for sign in _signs(draft, way)}
    signs |= {"**"} if "xor" in rule.lower() else set()  # Then `^` is no power.

    def placed(operator: Operator, items: Items) -> Placed:
        own: Sequence[str | None] = _signs(draft, items)
        level = min(usual_level(operator.fixity, s, len(items), signs) for s in own or [None])
        sides = declared.sides(operator, items)
        if is_declared and (found := sides.left or sides.right):
            side = _SIDES.get(winner(sides.right, sides.left), found.associativity or "left")
            level = Level(found.rank, level.name, side)
        return Placed(level, operator.fixity, items, [sides])

    def split(operator: Operator, items: Items, depth: int) -> list[Placed]:
        """A rule or a group that lists operators stays whole if they share a level."""
        parts = [p for way in _listed(draft, items, depth) for p in split(operator, way, depth + 1)]
        if len({part.level for part in parts}) > 1:
            if isinstance(items[0], Name):
                draft.copy_of(items[0].name)
            return parts
        if not parts:
            return [placed(operator, items)]
        return [parts[0]._replace(items=items, declared=[s for p in parts for s in p.declared])]

    tiers = list(_tiers(draft, [part for o in operators for part in split(o, o.items, 0)]))
    # Forms that stay atoms take all that follows them, as the loosest prefix operators would.
    open_forms = [placed(o, o.items) for o in expression.operators if o not in operators]
    source = draft.grammar.precedence.title if is_declared else "the usual meaning of the operators"
    is_direct = len(cycle_of(draft, rule)) == 1
    can_reject = is_direct and not (expression.has_open_atom or open_forms)
    objection = _objection(draft, tiers, open_forms, can_reject)
    if is_direct and draft.notation.tool.takes_first_match:
        objection = objection or _overtaking(draft, atoms, operators)
    return Ordering(tiers, atoms, source, objection)


def _overtaking(
    draft: Draft, atoms: Sequence[Alternative], operators: Sequence[Operator]
) -> str | None:
    """Levels try prefix operators before atoms, which matters if both can start alike."""
    starts, _ = draft.first_of_any(atoms)
    for operator in (each for each in operators if each.fixity == "prefix"):
        if draft.grammar.cfg.shared(draft.first_of(operator.items)[0], starts):
            return (
                f"The prefix {_shown(draft, operator.items)} can also start another alternative, "
                "and levels could change which of the two comes first, and so wins."
            )
    return None


def _objection(
    draft: Draft, tiers: Sequence[Tier], open_forms: Sequence[Placed], can_reject: bool
) -> str | None:
    """Compares the levels with the declarations, for every two operators that can meet."""
    numbered = [(_OPEN, form) for form in open_forms]
    numbered += ((index, member) for index, tier in enumerate(tiers) for member in tier.members)
    # One operator stands for all that share its tier and its declaration.
    alike = {(at, o.fixity, sides): o.items for at, o in numbered for sides in o.declared}
    operators = [_Compared(*key, _shown(draft, items)) for key, items in alike.items()]
    source = draft.grammar.precedence.title
    for void in (operator for operator in operators if operator.sides.is_void):
        return (
            f"The precedence that is declared for {void.text} has no effect in this rule, so it "
            "is not clear how its operators should group."
        )
    undeclared = [each.text for each in operators if not each.sides.is_whole(each.fixity)]
    for first, second in product(operators, repeat=2):
        draft.budget.spend()
        meant = winner(first.sides.right, second.sides.left)
        if meant == "neither" and not can_reject:
            return "Levels would not reject the same inputs as `%nonassoc` does here."
        if meant and meant != _winner_by_tier(tiers, first.tier, second.tier):
            if undeclared:
                return f"{undeclared[0]} has no precedence, though others have. {DECLARE_ALL}"
            return f"Levels would regroup {first.text} before {second.text}, against {source}."
        # In `a * not b + c`, a `not` that is looser than `+` takes `b + c`. Levels give it `b`.
        is_loose = meant == "second" and first.fixity == "prefix" and first.tier != _OPEN
        for tight in operators if is_loose else ():
            if winner(tight.sides.right, second.sides.left) in ("first", "neither"):
                return (
                    f"By {source}, the prefix {first.text} is loose: it takes in a following "
                    f"{second.text} even after the tighter {tight.text}, which levels cannot say. "
                    f"If you meant it to bind tightly, {_how_to_tighten(draft)}."
                )
    return None


def _how_to_tighten(draft: Draft) -> str:
    if draft.notation.tool.rewrites_left_recursion:
        return "move its alternative up"
    return "give it a level of its own with `%prec`"


def _winner_by_tier(tiers: Sequence[Tier], first: int, second: int) -> Winner:
    if first != second:
        return "first" if first > second else "second"
    return next(who for who, side in _SIDES.items() if who and side == tiers[first].associativity)


def _without_open_atoms(
    draft: Draft, expression: Expression, cycle: set[str]
) -> tuple[list[Alternative], list[Operator]]:
    """`if c then` is no prefix operator beside `if c then E else`, nor is `x =` beside `x`.

    As atoms they can be factored, and take all that follows. Once one does, the rule needs a
    preference anyway, so all such forms stay as they are written.
    """
    prefixes = [operator for operator in expression.operators if operator.fixity == "prefix"]
    starts = [*(a.items for _, a in expression.atoms), *(operator.items for operator in prefixes)]
    cfg = draft.grammar.cfg
    clash = clashing_tokens(cfg, (draft.first_of(items)[0] for items in starts))
    long = [o for o in prefixes if len(o.items) > 1 and "(" not in _signs(draft, o.items)]
    clashes = any(cfg.shared(draft.first_of(operator.items)[0], clash) for operator in long)
    moved = long if clashes or expression.has_open_atom else []
    kept = [operator for operator in expression.operators if operator not in moved]
    forms = [*expression.atoms, *((operator.alternative, operator.written) for operator in moved)]
    split = {operator.alternative for operator in kept}
    atoms = []
    for index, written in enumerate(expression.written):
        own = [form for origin, form in forms if origin == index]
        is_whole = own and index not in split and cycle.isdisjoint(corners(draft, written.items))
        atoms += [written] if is_whole else own
    return atoms, kept


def _tiers(draft: Draft, placed: Sequence[Placed]) -> Iterator[Tier]:
    """Prefix operators that no other stands between need no levels, and postfix ones neither."""

    def order(entry: Placed) -> tuple[int, int]:
        if entry.fixity == "infix":
            return entry.level.rank, 1
        # Within a level, the operator on the side that it groups from binds more tightly.
        tighter = "postfix" if entry.level.associativity == "right" else "prefix"
        return entry.level.rank, 2 if entry.fixity == tighter else 0

    def tier_of(entry: Placed) -> tuple[Fixity, int]:
        return entry.fixity, entry.level.rank if entry.fixity == "infix" else 0

    for (fixity, _), run in groupby(sorted(placed, key=order), tier_of):
        members = list(run)
        first, last = members[0].level, members[-1].level
        distinct = {draft.meaning.sequence(member.items): member.items for member in members}
        name = "unary" if fixity == "prefix" and last.name == "unary" else first.name
        name = "suffixed" if fixity == "postfix" and name != "postfix" else name
        yield Tier(name, fixity, first.associativity, list(distinct.values()), members)


def _listed(draft: Draft, items: Items, depth: int) -> list[Items]:
    """The operators that the first item lists, if it is a rule or a group."""
    first = items[0] if items else None
    if not first or isinstance(first, Repeat) or not can_unfold(draft, first) or depth > _MAX_DEPTH:
        return []
    if isinstance(first, Name) and draft.grammar.rules[first.name] in draft.sets.left_recursive:
        return []
    bodies = draft[first.name] if isinstance(first, Name) else body_of(first)
    return [body.items + items[1:] for body in bodies]


def _ways(draft: Draft, items: Items, depth: int = 0) -> list[Items]:
    """The operators that some items stand for, through all the rules and groups that list them."""
    draft.budget.spend()
    listed = _listed(draft, items, depth)
    return [way for each in listed for way in _ways(draft, each, depth + 1)] or [items]


def _signs(draft: Draft, items: Items) -> list[str]:
    """What the first item stands for: `+` for `"+"`, and for `PLUS`."""
    if not items:
        return []
    name, tokens = items[0].value if isinstance(items[0], Literal) else "", draft.grammar.tokens
    if isinstance(items[0], Name):
        name = items[0].name
        stock = stock_token(name)
        pattern = stock.pattern if stock and stock.sort == "sign" else None
        pattern = tokens.pattern(name) if name in tokens.roles else pattern
        if texts := pattern and all_matches(pattern, 30):
            return sorted(text.lower() for text in texts)
    return [name.strip().lower().removeprefix("t_").removeprefix("tok_").removeprefix("op_")]

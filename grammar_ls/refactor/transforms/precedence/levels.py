"""Sorts the operators of a rule into levels: as the file declares, or else as is usual."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from grammar_ls.analysis.sets import clashing_tokens
from grammar_ls.grammar.binding import Associativity, Binding
from grammar_ls.grammar.precedence import declared_bindings, declared_levels, precedence_source
from grammar_ls.grammar.tokens.automata import all_matches
from grammar_ls.grammar.tokens.stock import stock_token
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.transforms.left_recursion import cycle_of
from grammar_ls.refactor.transforms.precedence.operators import Expression, Fixity, Operator
from grammar_ls.refactor.transforms.precedence.usual import Level, usual_level
from grammar_ls.refactor.unfolding import can_unfold, corners
from grammar_ls.syntax.meaning import Items, body_of
from grammar_ls.syntax.nodes import Alternative, Literal, Name, Repeat
from grammar_ls.syntax.printer import Printer

_MAX_DEPTH = 3  # Of rules that list operators.


class Tier(NamedTuple):
    """The operators that share a rule."""

    name: str
    fixity: Fixity
    associativity: Associativity
    operators: Sequence[Items]


class Ordering(NamedTuple):
    tiers: Sequence[Tier]  # The loosest first.
    atoms: Sequence[Alternative]
    source: str
    keeps_language: bool  # `%nonassoc` rejects inputs, and levels cannot always say which.

    def described(self, draft: Draft) -> Iterator[str]:
        printer = Printer(draft.notation, spacing=draft.spacing)
        for tier in self.tiers:
            texts = (" ".join(printer.alternative(Alternative(o)).split()) for o in tier.operators)
            shown = " ".join(
                f"`{text[:30]}`" if items else "juxtaposition"
                for items, text in zip(tier.operators, texts, strict=True)
            )
            side = "non" if tier.associativity == "none" else tier.associativity
            kind = f"{side}-associative" if tier.fixity == "infix" else tier.fixity
            yield f"{shown} ({kind})"


def ordering_of(draft: Draft, rule: str, expression: Expression) -> Ordering:
    head = draft.grammar.rules[rule]
    atoms, operators = _without_open_atoms(draft, expression, set(cycle_of(draft, rule)))
    is_direct = draft.sets.left_recursive.get(head) == frozenset([head])
    bindings = declared_bindings(draft.grammar, head) if is_direct else None
    signs = {s for o in operators for way in _ways(draft, o.items) for s in _signs(draft, way)}
    signs |= {"**"} if "xor" in rule.lower() else set()  # Then `^` is no power.
    declared = declared_levels(draft.grammar)
    names = {_name(way) for operator in operators for way in _ways(draft, operator.items)}
    is_declared = bool(bindings) or names <= declared.keys()

    def level(operator: Operator, items: Items) -> Level:
        own: Sequence[str | None] = _signs(draft, items)
        usual = min(usual_level(operator.fixity, s, len(items), signs) for s in own or [None])
        if bindings:
            binding = bindings[operator.alternative]
            rank = _rank(binding.left or binding.right)
            return Level(rank, usual.name, _grouping(binding, bindings))
        if is_declared:
            found = declared[_name(items)]
            return Level(found.rank, usual.name, found.associativity or "left")
        return usual

    def split(operator: Operator, items: Items, depth: int) -> list[tuple[Level, Items]]:
        """A rule or a group that lists operators stays whole if they share a level."""
        parts = [p for way in _listed(draft, items, depth) for p in split(operator, way, depth + 1)]
        if len({found for found, _ in parts}) > 1:
            if isinstance(items[0], Name):
                draft.copy_of(items[0].name)
            return parts
        return [(parts[0][0] if parts else level(operator, items), items)]

    placed = [(found, o.fixity, items) for o in operators for found, items in split(o, o.items, 0)]
    source = (
        precedence_source(draft.grammar) if is_declared else "the usual meaning of the operators"
    )
    tiers = list(_tiers(draft, placed))
    if bindings:
        has_open_atom = expression.has_open_atom or len(operators) < len(expression.operators)
        is_exact = not _barred_levels(bindings) or (_bars_are_plain(bindings) and not has_open_atom)
    else:
        is_exact = not any(t.fixity == "infix" and t.associativity == "none" for t in tiers)
    return Ordering(tiers, atoms, source, is_exact)


def _rank(power: int) -> int:
    """The level of a binding power. A level has two, which say how its operators group."""
    return (power + 1) // 2


def _grouping(own: Binding, bindings: Sequence[Binding]) -> Associativity:
    """`%prec` can give the two sides of an operator different levels. Then the tighter wins."""
    if not own.left:
        return "right" if own.right % 2 else "left"
    if not own.right:
        return "right" if any(other.right == own.left - 1 for other in bindings) else "left"
    if own.left == own.right and not own.chains:
        return "none"
    return "right" if own.right < own.left else "left"


def _barred_levels(bindings: Sequence[Binding]) -> set[int]:
    """Where `%nonassoc` counts: one operator ends on the level at which another starts."""
    ends = {each.right for each in bindings if each.right and not each.chains}
    return ends & {each.left for each in bindings}


def _bars_are_plain(bindings: Sequence[Binding]) -> bool:
    """Whether an option on each such level rejects just the inputs that yacc does."""
    barred = _barred_levels(bindings)
    return all(
        _rank(left) == _rank(right) if left and right else barred.isdisjoint((left, right))
        for left, right, _ in bindings
    )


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


def _tiers(draft: Draft, placed: Sequence[tuple[Level, Fixity, Items]]) -> Iterator[Tier]:
    """Prefix operators that no other stands between need no levels, and postfix ones neither."""

    def order(entry: tuple[Level, Fixity, Items]) -> tuple[int, int]:
        level, fixity, _ = entry
        if fixity == "infix":
            return level.rank, 1
        # Within a level, the operator on the side that it groups from binds more tightly.
        tighter = "postfix" if level.associativity == "right" else "prefix"
        return level.rank, 2 if fixity == tighter else 0

    def tier_of(entry: tuple[Level, Fixity, Items]) -> tuple[Fixity, int]:
        level, fixity, _ = entry
        return fixity, level.rank if fixity == "infix" else 0

    for (fixity, _), run in groupby(sorted(placed, key=order), tier_of):
        levels, _, operators = zip(*run, strict=True)
        distinct = {draft.meaning.sequence(items): items for items in operators}
        name = "unary" if fixity == "prefix" and levels[-1].name == "unary" else levels[0].name
        name = "suffixed" if fixity == "postfix" and name != "postfix" else name
        yield Tier(name, fixity, levels[0].associativity, list(distinct.values()))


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


def _name(items: Items) -> str:
    first = items[0] if items else None
    if isinstance(first, Literal):
        return first.value
    return first.name if isinstance(first, Name) else ""


def _signs(draft: Draft, items: Items) -> list[str]:
    """What the first item stands for: `+` for `"+"`, and for `PLUS`."""
    if not items:
        return []
    name, tokens = _name(items), draft.grammar.tokens
    if isinstance(items[0], Name):
        stock = stock_token(name)
        pattern = stock.pattern if stock and stock.sort == "sign" else None
        pattern = tokens.pattern(name) if name in tokens.roles else pattern
        if texts := pattern and all_matches(pattern, 30):
            return sorted(text.lower() for text in texts)
    return [name.strip().lower().removeprefix("t_").removeprefix("tok_").removeprefix("op_")]

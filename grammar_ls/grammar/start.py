"""The start symbols: as declared, or else guessed."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import Literal, NamedTuple

from grammar_ls.grammar.graph import closure, components
from grammar_ls.grammar.incremental import bits_of
from grammar_ls.grammar.links import Links
from grammar_ls.grammar.rule_index import RuleIndex
from grammar_ls.grammar.tokens.table import TokenTable
from grammar_ls.syntax.nodes import Name
from grammar_ls.text.spelling import resembles

_MAX_ROOTS = 1000
_MAX_COMPARISONS = 5000
USUAL_NAMES = tuple(
    dict.fromkeys(
        spelled.replace(" ", joint)
        for name in ("start", "program", "prog", "compilation unit", "translation unit")
        for spelled in (name, name.title(), name.upper(), name[0] + name.title()[1:])
        for joint in (" ", "_", "-", "")
    )
)


class Typo(NamedTuple):
    """An undefined name that stands where a rule was meant, and so cuts off most rules."""

    name: str
    meant: str
    cut_off: frozenset[int]


class Start(NamedTuple):
    symbols: tuple[int, ...] = ()
    reason: Literal["declared", "named", "first", "widest"] = "first"
    typo: Typo | None = None
    # The symbols before the fallback, and the widest root if they reach under half of the rules.
    expected: tuple[int, ...] = ()
    widest: int | None = None


def find_start(
    grammar: RuleIndex, tokens: TokenTable, links: Links, declared: Sequence[int], old: Start | None
) -> Start:
    """`old` is the previous answer, if no link has changed and no head has moved since."""
    if not grammar.rules:
        return Start()
    first = grammar.rules[first_rule(grammar, tokens).name]
    is_first = grammar.tree.notation.tool.starts_at_first_rule
    expected = tuple(dict.fromkeys(declared)) or (
        first if is_first else _named(grammar, links, first),
    )
    if tokens.stated and (declared or grammar.name_of(first) in tokens.roles):
        return Start(expected, "declared" if declared else "first", None, expected)
    if old and old.expected == expected and not tokens.stated:
        widest = old.widest
    elif _reaches_half(grammar, tokens, links, expected):
        widest = None
    else:
        widest = _widest_root(links, list(_counted(grammar, tokens, grammar.rules_in_order)))
    typo = None if widest is None else _typo(grammar, links, expected, widest)
    start = Start(expected, "declared" if declared else "first", typo, expected, widest)
    if declared:
        return start
    if expected != (first,):
        return start._replace(reason="named")
    if widest is None or is_first or widest == first or typo or _is_named(grammar, links, first):
        return start
    return start._replace(symbols=(widest,), reason="widest")


def first_rule(grammar: RuleIndex, table: TokenTable) -> Name:
    """Tokens, templates and rules with no parser are passed over, if there is any other."""
    unparsed = grammar.tree.notation.tool.unparsed_modifier
    rules = (
        rule
        for _, rule in grammar.tree.definitions()
        if not (rule.token or rule.parameters or unparsed in rule.modifiers)
    )
    roles = table.roles
    tokens = (
        rule for _, rule in grammar.tree.definitions() if roles.get(rule.head.name) == "token"
    )
    return (next(rules, None) or next(tokens, None) or next(grammar.tree.definitions()).rule).head


def is_root(links: Links, rule: int) -> bool:
    """Whether only the rules that it leads to lead to it."""
    above = closure([rule], links.users.__getitem__)
    return above == closure([rule], lambda node: links.children[node] & above)


def _is_named(grammar: RuleIndex, links: Links, rule: int) -> bool:
    # `start ::= "begin"` is a token, and `range ::= start "-" end` uses an ordinary rule.
    name = grammar.name_of(rule)
    return name in USUAL_NAMES and name in grammar.uses and is_root(links, rule)


def _named(grammar: RuleIndex, links: Links, first: int) -> int:
    """The earliest root with a name such as `program`, or else the first rule."""
    rules = (grammar.rules[name] for name in USUAL_NAMES if name in grammar.rules)
    named = (rule for rule in rules if _is_named(grammar, links, rule))
    return min(named, key=grammar.position, default=first)


def _rules_reached(grammar: RuleIndex, links: Links, roots: Iterable[int]) -> set[int]:
    return closure(roots, links.children.__getitem__).intersection(grammar.rules.values())


def _counted(grammar: RuleIndex, tokens: TokenTable, rules: Collection[int]) -> Collection[int]:
    """Stated tokens need no way from the start, and may well outnumber the other rules."""
    return [r for r in rules if grammar.name_of(r) not in tokens.roles] if tokens.stated else rules


def _reaches_half(
    grammar: RuleIndex, tokens: TokenTable, links: Links, starts: tuple[int, ...]
) -> bool:
    rules = _counted(grammar, tokens, grammar.rules.values())
    if links.starts == starts:
        is_reached = links.reachable.__getitem__
        return all(links.reachable) or 2 * sum(map(is_reached, rules)) >= len(rules)
    return 2 * len(_rules_reached(grammar, links, starts).intersection(rules)) >= len(rules)


def _typo(grammar: RuleIndex, links: Links, starts: Sequence[int], widest: int) -> Typo | None:
    """A name in the rules that the start symbols reach, which resembles the widest root."""
    reached = _rules_reached(grammar, links, starts)
    names = {name for rule in reached for name in grammar.uses.get(grammar.name_of(rule), ())}
    names &= grammar.undefined
    if widest in reached or not names:
        return None
    cycle = set(map(grammar.name_of, closure([widest], links.users.__getitem__)))
    if len(names) * len(cycle) > _MAX_COMPARISONS:
        cycle = {grammar.name_of(widest)}
    pairs = ((name, rule) for name in names for rule in cycle if resembles(name, rule))
    pair = min(pairs, key=lambda pair: (abs(len(pair[0]) - len(pair[1])), pair), default=None)
    if pair is None:
        return None
    cut_off = _rules_reached(grammar, links, [widest]) - reached
    return Typo(*pair, frozenset(cut_off)) if 2 * len(cut_off) >= len(grammar.rules) else None


def _widest_root(links: Links, rules: Sequence[int]) -> int:
    """Of the first rule and the roots, the earliest that reaches the most rules.

    A root is a rule that no other uses, or the earliest of a cycle that no other rule uses.
    """
    order = {rule: index for index, rule in enumerate(rules)}
    downward = list(components(closure(rules, links.children.__getitem__), links.users))
    tops = (
        min(order.get(node, len(rules)) for node in component)
        for component in downward
        if links.children[component[0]]
        and set(component).issuperset(user for node in component for user in links.users[node])
    )
    roots = [rules[index] for index in sorted({0, *tops})[:_MAX_ROOTS] if index < len(rules)]
    # One pass down the components tells, for each nonterminal, which roots reach it.
    reached_by = {root: 1 << bit for bit, root in enumerate(roots)}
    for component in downward:
        bitset = 0
        for node in component:
            bitset |= reached_by.get(node, 0)
            for user in links.users[node]:
                bitset |= reached_by.get(user, 0)
        reached_by.update(dict.fromkeys(component, bitset))
    sizes = [0] * len(roots)
    for bitset, count in Counter(map(reached_by.__getitem__, rules)).items():
        for bit in bits_of(bitset):
            sizes[bit] += count
    return roots[sizes.index(max(sizes))]

"""`unproductive` and `unreachable`: rules that take part in no sentence."""

from collections import defaultdict
from collections.abc import Iterator

from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.graph import components
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.display import quoted_list, show_nonterminal
from grammar_ls.ide.findings import Cause, Code, Finding, Place, Related

UNPRODUCTIVE = Code(
    "unproductive",
    "warning",
    summary="A rule derives no sentence.",
    explanation="No derivation from the rule ends in terminals alone, so it matches no input.",
    advice="Add an alternative that ends the recursion.",
    example="list -> item list",
    needs_intact_rule=True,
)
UNREACHABLE = Code(
    "unreachable",
    "hint",
    summary="A rule is unreachable.",
    explanation="No start symbol leads to the rule. It is still checked, but adds nothing to the "
    "FOLLOW sets of reachable rules.",
    advice="Use the rule, remove it, or make it a start symbol with the `start` setting.",
    example="list -> item list | ε\nspare -> item",
    needs_intact_rule=True,
)

_MAX_RELATED = 20


def check_unproductive(grammar: Grammar, sets: Sets) -> Iterator[Finding]:
    cfg, productive = grammar.cfg, sets.productive
    if all(productive) or all(map(productive.__getitem__, grammar.rules.values())):
        return
    stuck = {n for n, bodies in enumerate(cfg.alternatives) if bodies and not productive[n]}
    needs: list[set[int]] = [set()] * len(cfg.alternatives)
    for node in stuck:
        needs[node] = {symbol for body in cfg.alternatives[node] for symbol in body} & stuck
    # A cause is a cycle that needs nothing stuck but itself. The rest is corrected with it.
    causes: dict[int, int] = {}
    cycles: dict[int, list[int]] = {}
    dependents: dict[int, list[int]] = defaultdict(list)
    for component in components(stuck, needs):
        rules = sorted((n for n in component if not cfg.is_helper(n)), key=grammar.position)
        if below := {causes[n] for node in component for n in needs[node] if n in causes}:
            cause = min(below, key=grammar.position)
            dependents[cause] += rules
        else:
            cause = rules[0]
            cycles[cause] = rules
        causes.update(dict.fromkeys(component, cause))
    for cause, cycle in cycles.items():
        yield _unproductive(grammar, cycle, sorted(dependents[cause], key=grammar.position))


def _unproductive(grammar: Grammar, cycle: list[int], dependents: list[int]) -> Finding:
    block, rule = grammar.origin(cycle[0]).definition
    through = quoted_list((show_nonterminal(grammar, n) for n in cycle[:5]), "or", len(cycle))
    message = (
        f"`{rule.head.text}` derives no sentence: every alternative leads back to {through}. "
        "Add one that ends the recursion."
    )
    if dependents:
        names = (show_nonterminal(grammar, n) for n in dependents[:5])
        message += (
            f" Until then, {quoted_list(names, total=len(dependents))} cannot derive one either."
        )
    others = (grammar.origin(n).definition for n in [*cycle[1:], *dependents][:_MAX_RELATED])
    related = tuple(
        Related(Place.of(at, other.head), f"`{other.head.text}` needs `{rule.head.text}`.")
        for at, other in others
    )
    return Finding(UNPRODUCTIVE, message, Place.of(block, rule.head), rule.head.name, related)


def check_unreachable(grammar: Grammar, head: int) -> Iterator[Finding]:
    cfg = grammar.cfg
    starts = quoted_list((show_nonterminal(grammar, start) for start in cfg.starts), "or")
    block, rule = grammar.origin(head).definition
    # A rule such as Grammar-Kit's `fake a ::= b` only shapes the tree, and is not meant to be used.
    if grammar.tree.notation.tool.unparsed_modifier not in rule.modifiers and not rule.implied:
        message = f"`{rule.head.text}` cannot be reached from the start symbol {starts}."
        typo, cause = grammar.start.typo, None
        if typo and head in typo.cut_off:
            cause = Cause(typo.name, f"`{rule.head.text}` cannot be reached.")
        place = Place.of(block, rule.head)
        yield Finding(UNREACHABLE, message, place, rule.head.name, cause=cause)

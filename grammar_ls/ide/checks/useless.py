"""`unproductive` and `unreachable`: rules that take part in no sentence."""

from collections.abc import Iterator

from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.graph import components
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.diagnostics.findings import Finding, Place, Severity
from grammar_ls.ide.display import quoted_list, show_nonterminal


def check_unproductive(grammar: Grammar, sets: Sets) -> Iterator[Finding]:
    cfg, productive = grammar.cfg, sets.productive
    if all(map(productive.__getitem__, grammar.rules.values())):
        return
    stuck = {n for n, bodies in enumerate(cfg.alternatives) if bodies and not productive[n]}
    needs: list[set[int]] = [set()] * len(cfg.alternatives)
    for node in stuck:
        needs[node] = {symbol for body in cfg.alternatives[node] for symbol in body} & stuck
    causes: dict[int, int] = {}
    for component in components(stuck, needs):
        rules = sorted((n for n in component if not cfg.is_helper(n)), key=grammar.position)
        below = {causes[n] for node in component for n in needs[node] if n in causes}
        cyclic = bool(rules) and (len(component) > 1 or component[0] in needs[component[0]])
        cause = rules[0] if cyclic and not below else min(below, key=grammar.position)
        causes.update(dict.fromkeys(component, cause))
        for head in rules:
            block, rule = grammar.origin(head).definition
            message = f"`{rule.head.text}` derives no sentence: "
            if below:
                message += (
                    f"it depends on `{show_nonterminal(grammar, cause)}`, which derives none."
                )
            else:
                through = quoted_list(
                    (show_nonterminal(grammar, n) for n in rules[:5]), "or", len(rules)
                )
                message += (
                    f"every alternative leads back to {through}. Add one that ends the recursion."
                )
            # The rules that only suffer from another's fault are mended with it.
            severity: Severity | None = "information" if below and not cyclic else None
            yield Finding(
                "unproductive",
                message,
                Place.of(block, rule.head),
                rule.head.name,
                severity=severity,
            )


def check_unreachable(grammar: Grammar, head: int) -> Iterator[Finding]:
    cfg = grammar.cfg
    starts = quoted_list((show_nonterminal(grammar, start) for start in cfg.starts), "or")
    block, rule = grammar.origin(head).definition
    # Grammar-Kit's fake rules and gocc's ignored tokens are never referred to.
    if "fake" not in rule.modifiers and block.text[rule.start] != "!" and not rule.implied:
        message = f"`{rule.head.text}` cannot be reached from the start symbol {starts}."
        yield Finding("unreachable", message, Place.of(block, rule.head), rule.head.name)

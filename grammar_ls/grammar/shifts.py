"""The dangling else, where yacc's precedence gives it to the nearest `if`."""

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.precedence import last_terminal
from grammar_ls.grammar.yacc_rules import YaccRules

Shifts = dict[int, set[frozenset[int]]]  # Pairs of alternatives, by rule.


def declared_shifts(grammar: Grammar, rules: YaccRules) -> Shifts:
    """Where one alternative is the start of another, and the token that goes on wins."""
    found = Shifts()
    for head in grammar.rules.values() if rules.levels else ():
        bodies = grammar.cfg.alternatives[head]
        indexes = {body: index for index, body in enumerate(bodies)}
        starts = (
            (indexes[body[:at]], other, token)
            for other, body in enumerate(bodies)
            for at, token in enumerate(body)
            if token < 0 and body[:at] in indexes
        )
        for index, other, token in starts:
            reduced = rules.level_of((head, index), last_terminal(grammar.cfg, bodies[index]))
            shifted = rules.levels.get(grammar.cfg.terminal(token).name)
            if not (reduced and shifted):
                continue
            is_tie = shifted.rank == reduced.rank
            if shifted.rank > reduced.rank or (is_tie and shifted.associativity == "right"):
                found.setdefault(head, set()).add(frozenset((index, other)))
    return found

"""Whether left factoring, with any inlining that it needs, would resolve a conflict."""

from collections import defaultdict
from collections.abc import Hashable

from grammar_ls.analysis.sets import Sets, clashing_tokens
from grammar_ls.grammar.cfg import Production
from grammar_ls.grammar.graph import closure
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.findings import Conflict

_MAX_STEPS = 600


def factoring_resolves(grammar: Grammar, sets: Sets, conflict: Conflict) -> bool:
    """Factors a copy of the productions. False proves nothing, since it gives up early."""
    cfg, follow = sets.cfg, sets.follow[conflict.head]

    def front(body: Production) -> Hashable:
        # Two helpers are the same symbol when their text means the same.
        if body and body[0] >= 0 and cfg.is_helper(body[0]):
            return grammar.origin(body[0]).node
        return body[:1]

    def predict(bodies: list[Production]) -> int:
        tokens = 0
        for first, nullable in map(sets.first_of, bodies):
            tokens |= first | follow if nullable else first
        return tokens

    pending = [[cfg.alternatives[conflict.head][index] for index in conflict.alternatives]]
    steps = _MAX_STEPS
    while pending:
        bodies = pending.pop()
        if (steps := steps - len(bodies)) < 0 or sum(sets.first_of(b)[1] for b in bodies) > 1:
            return False
        by_front: dict[Hashable, list[Production]] = defaultdict(list)
        for body in bodies:
            by_front[front(body)].append(body)
        families = list(by_front.values())
        predicts = list(map(predict, families))
        if not (clash := clashing_tokens(cfg, predicts)):
            pending += ([body[1:] for body in family] for family in families if len(family) > 1)
            continue
        clashing = [f for f, tokens in zip(families, predicts, strict=True) if tokens & clash]
        rules = {f[0][0] for f in clashing if f[0] and f[0][0] >= 0}
        # A rule that another can start with is kept whole, as it may be the common prefix.
        inner = closure(
            (source for rule in rules for source in sets.firsts.sources[rule]),
            sets.firsts.sources.__getitem__,
        )
        if not (outer := rules - inner):
            return False
        pending.append(
            [
                start + body[1:]
                for body in bodies
                for start in (cfg.alternatives[body[0]] if outer & {*body[:1]} else [body[:1]])
            ]
        )
    return True

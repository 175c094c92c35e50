"""Where several alternatives fit, ANTLR takes the first. Factoring must not change which."""

from collections.abc import Sequence

from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.unfolding import rules_ending_in
from grammar_ls.refactor.values import WouldLose
from grammar_ls.syntax.meaning import Alternatives, Items
from grammar_ls.syntax.nodes import Alternative, names_in


def require_no_overtaking(
    draft: Draft, rule: str, alternatives: Alternatives, family: Sequence[int]
) -> None:
    """Factoring `a b | c | a d` moves `a d` above `c`, which matters if `c` can start with `a`."""
    first, _ = draft.first_of_any(alternatives[index] for index in family)
    passed = (alternatives[at] for at in range(family[0], family[-1]) if at not in family)
    if draft.grammar.cfg.shared(first, draft.first_of_any(passed)[0]):
        raise WouldLose(
            f"In `{draft.head(draft.anchor(rule)).text}`, factoring would move an alternative "
            "above another that can start alike, and the earlier one wins."
        )


def require_same_end(draft: Draft, rule: str, prefix: Items, rests: Alternatives) -> None:
    """`a | a b` and `a b | a` both become `a b?`, which takes a `b` whenever it can."""
    short = next((index for index, rest in enumerate(rests) if not rest.items), None)
    if short is None:
        return
    grammar, rule = draft.grammar, draft.anchor(rule)
    last = {use.name for use in names_in([Alternative(prefix[-1:])])}
    if last and not last.isdisjoint(rules_ending_in(draft, rule)):
        # They nest, as `IF s` and `IF s ELSE s` do, and the outermost chooses first.
        if short:
            raise WouldLose(
                f"In `{draft.head(rule).text}` the longer alternative comes first, so where they "
                "nest, the outermost gets the optional end, such as an `else`. Factoring would "
                "give it to the nearest. If you mean that, put the shorter one first."
            )
        return
    longer, _ = draft.first_of_any(rests[short:])
    rows = (grammar.rules[rule], *grammar.helpers(rule))
    if any(grammar.cfg.shared(longer, draft.sets.follow[row]) for row in rows):
        raise WouldLose(
            f"In `{draft.head(rule).text}` the shorter alternative comes first, and wins where its "
            "optional end could also start what follows. Factoring would let the longer one win. "
            "If you mean that, put the longer one first."
        )

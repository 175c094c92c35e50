"""Why an LL(k) parser cannot run a grammar, in words."""

from typing import NamedTuple

from grammar_ls.analysis.run.parser import Obstacle
from grammar_ls.ide.display import quoted_list, shortened
from grammar_ls.ide.productions import Productions
from grammar_ls.text.edits import Span


class Obstruction(NamedTuple):
    message: str
    span: Span  # In the grammar.


def describe_obstacle(productions: Productions, obstacle: Obstacle, max_k: int) -> Obstruction:
    decision = productions.decision(obstacle.nonterminal)
    subject = f"`{decision.label}`" + f" in `{decision.owner}`" * decision.is_operator
    if obstacle.kind == "left-recursion":
        cycle = productions.snapshot.sets.left_recursive[obstacle.nonterminal]
        only_operators = all(map(productions.snapshot.sets.cfg.is_helper, cycle))
        fault = "repeats something that can be empty" if only_operators else "is left-recursive"
        message = f"The grammar is not LL(k) for any k: {subject} {fault}."
    elif obstacle.kind == "conflict":
        bodies = [shortened(decision.productions[i].body) for i in obstacle.alternatives[:5]]
        message = (
            f"The grammar is not LL(k) for any k up to {max_k}: {subject} has a conflict "
            f"between {quoted_list(bodies, total=len(obstacle.alternatives))}."
        )
    else:
        message = (
            f"Whether the grammar is LL(k) is unknown: the search ran out of budget on {subject}."
        )
    return Obstruction(message, decision.span)

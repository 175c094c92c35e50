"""The nondeterministic pushdown automaton of a grammar, in the textbook's three states."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from grammar_ls.grammar.cfg import END, Cfg

State = Literal["start", "loop", "accept"]


class Transition(NamedTuple):
    """`read, pop → push`, where None and () are ε. `END` on the stack marks its bottom."""

    source: State
    read: int | None
    pop: int | None
    push: tuple[int, ...]  # The first symbol ends up on top.
    target: State


def pushdown_automaton(cfg: Cfg, order: Sequence[int] = ()) -> list[Transition]:
    """Start, expand each production, match each terminal, accept.

    Rules come in the given order, and any others by rank. Each is followed by its helpers.
    """
    places = {rule: place for place, rule in enumerate(order)}
    heads = sorted(
        cfg.nonterminals,
        key=lambda n: (places.get(cfg.owners[n], len(places)), cfg.names[n], cfg.is_helper(n)),
    )
    productions = [(head, body) for head in heads for body in cfg.alternatives[head]]
    terminals = dict.fromkeys(s for _, body in productions for s in body if s < 0)
    return [
        *(Transition("start", None, None, (start, END), "loop") for start in cfg.starts),
        *(Transition("loop", None, head, body, "loop") for head, body in productions),
        *(Transition("loop", terminal, terminal, (), "loop") for terminal in terminals),
        Transition("loop", None, END, (), "accept"),
    ]

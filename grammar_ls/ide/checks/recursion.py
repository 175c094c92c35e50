"""`left-recursion`, and `nullable-repetition`, which is the left recursion of a repetition."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.graph import breadth_first
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.diagnostics.findings import Decision, Finding, Place, Related
from grammar_ls.ide.display import quoted_list, show_choice, show_nonterminal, source_of
from grammar_ls.syntax.nodes import Repeat

_MAX_CYCLES = 25  # Indirect ones, for each component.
_MAX_RELATED = 10


def leading_symbols(sets: Sets, body: Sequence[int]) -> Iterator[tuple[int, int]]:
    """The nonterminals that a production can start with, and their positions."""
    for position, symbol in enumerate(body):
        if symbol < 0:
            return
        yield position, symbol
        if not sets.nullable[symbol]:
            return


def recursive_alternatives(sets: Sets, head: int) -> set[int]:
    component = sets.left_recursive.get(head, ())
    return {
        index
        for index, body in enumerate(sets.cfg.alternatives[head] if component else ())
        if any(symbol in component for _, symbol in leading_symbols(sets, body))
    }


def is_nullable_repetition(grammar: Grammar, sets: Sets, head: int) -> bool:
    return isinstance(grammar.origin(head).node, Repeat) and head in sets.firsts.sources[head]


def check_component(grammar: Grammar, sets: Sets, component: frozenset[int]) -> Iterator[Finding]:
    """One finding for each cycle, until every rule of the component is on one."""
    cfg = grammar.cfg
    members = sorted(component, key=grammar.position)
    order = {member: index for index, member in enumerate(members)}
    edges = {n: sorted(sets.firsts.sources[n] & component, key=order.__getitem__) for n in members}
    covered: set[int] = set()
    searches = 0
    for head in members:
        if cfg.is_helper(head):
            if is_nullable_repetition(grammar, sets, head):
                yield _nullable_repetition(grammar, sets, head)
            continue
        # A cycle through the rule's own helpers is direct, and a cause of its own.
        cycle = _shortest_cycle(head, edges, cfg.owners)
        if cycle is None and head not in covered and searches < _MAX_CYCLES:
            searches += 1
            cycle = _shortest_cycle(head, edges)
        if cycle:
            covered.update(cycle)
            yield _left_recursion(grammar, sets, cycle)


def _shortest_cycle(
    head: int, edges: dict[int, list[int]], owners: Sequence[int] = ()
) -> list[int] | None:
    """Given `owners`, the cycle stays within the rule."""
    parents = breadth_first(
        head, lambda n: (m for m in edges[n] if not owners or owners[m] == head)
    )
    last = next((node for node in parents if head in edges[node]), None)
    if last is None:
        return None
    cycle = [head, last]
    while cycle[-1] != head:
        cycle.append(parents[cycle[-1]])
    return cycle[::-1]


def _references(sets: Sets, user: int, used: int) -> Iterator[tuple[int, int]]:
    for index, body in enumerate(sets.cfg.alternatives[user]):
        yield from ((index, at) for at, symbol in leading_symbols(sets, body) if symbol == used)


def _left_recursion(grammar: Grammar, sets: Sets, cycle: list[int]) -> Finding:
    cfg, head = grammar.cfg, cycle[0]
    steps: list[Related] = []
    skipped: list[str] = []
    only_units = True
    for user, used in pairwise(cycle):
        references = list(_references(sets, user, used))
        index, position = references[0]
        choice = grammar.origin(user).choices[index]
        only_units &= len(choice.items) == 1
        skipped += (source_of(choice.definition.block, item) for item in choice.items[:position])
        if not cfg.is_helper(used):
            owner = show_nonterminal(grammar, cfg.owners[user])
            message = f"`{owner}` can start with `{show_nonterminal(grammar, used)}` here."
            for index, position in references[:_MAX_RELATED]:
                choice = grammar.origin(user).choices[index]
                steps.append(
                    Related(Place.of(choice.definition.block, choice.items[position]), message)
                )

    names = [cfg.names[node] for node in cycle if not cfg.is_helper(node)]
    kind = "left-recursive" if len(names) == 2 else "indirectly left-recursive"
    if len(names) > 9:
        names[4:-3] = [f"… {len(names) - 7:,} more"]
    shown = show_nonterminal(grammar, head)
    message = f"`{shown}` is {kind}: {' → '.join(names)}"
    if skipped:
        message += f", because {quoted_list(dict.fromkeys(skipped))} can be empty"
    message += f". A top-down parser would expand `{shown}` forever without reading any input."
    # A cycle of unit rules is ambiguous by itself, as is a duplicate. Both have their finding.
    bodies = list(enumerate(cfg.alternatives[head]))
    choices = tuple(sorted({body: index for index, body in reversed(bodies)}.values()))
    decision = None if only_units or len(choices) < 2 else Decision(head, choices)
    name = grammar.origin(head).definition.rule.head.name
    related = tuple(steps[1 : 1 + _MAX_RELATED])
    return Finding("left-recursion", message, steps[0].place, name, related, decision=decision)


def _nullable_repetition(grammar: Grammar, sets: Sets, head: int) -> Finding:
    origin = grammar.origin(head)
    block, rule = origin.definition
    assert origin.node
    choice = origin.choices[next(_references(sets, head, head))[0]]
    message = (
        f"`{source_of(block, origin.node)}` repeats `{show_choice(choice)}`, which can be empty, "
        "so a parser cannot tell how many times it occurs. Make the repeated part non-empty."
    )
    return Finding("nullable-repetition", message, Place.of(block, origin.node), rule.head.name)

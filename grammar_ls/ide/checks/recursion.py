"""`left-recursion`, and `nullable-repetition`, which is the left recursion of a repetition."""

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.graph import breadth_first
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.rule_lowering import Choice
from grammar_ls.ide.display import listing, quoted_list, show_choice, show_nonterminal, source_of
from grammar_ls.ide.findings import Code, Conflict, Finding, Place, Related, Severity
from grammar_ls.syntax.nodes import Name, Repeat

LEFT_RECURSION = Code(
    "left-recursion",
    "warning",
    summary="A rule is left-recursive.",
    explanation="A rule can start with itself: directly, through other rules, or behind nullable "
    "symbols. A top-down parser would expand it forever.",
    advice="Rewrite the recursion as right recursion or as a repetition. `grammar-ls fix` does so.",
    example="sum -> sum + id | id",
    counted_as="left recursion",
    is_about_ll=True,
    needs_intact_rule=True,
)
NULLABLE_REPETITION = Code(
    "nullable-repetition",
    "warning",
    summary="A repetition's body can be empty.",
    explanation="A repetition repeats something that can be empty, so it can go round any number "
    "of times without reading a token.",
    advice="Make the repeated part match at least one token. The repetition already allows for "
    "none.",
    example='list ::= item*\nitem ::= "a"?',
    counted_as="nullable repetition",
    is_about_ll=True,
    is_ambiguity=True,
    needs_intact_rule=True,
)

_MAX_CYCLES = 25  # Indirect ones, for each component.
_MAX_RELATED = 30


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
    """One `left-recursion` for the component: a single rewrite removes all its cycles."""
    cfg = grammar.cfg
    members = sorted(component, key=grammar.position)
    order = {member: index for index, member in enumerate(members)}
    edges = {n: sorted(sets.firsts.sources[n] & component, key=order.__getitem__) for n in members}
    covered: set[int] = set()
    cycles: list[list[int]] = []
    searches = 0
    for head in members:
        if cfg.is_helper(head):
            if is_nullable_repetition(grammar, sets, head):
                yield _nullable_repetition(grammar, sets, head)
            continue
        # A cycle through the rule's own helpers is direct, and the plainest to show.
        cycle = _shortest_cycle(head, edges, cfg.owners)
        if cycle is None and head not in covered and searches < _MAX_CYCLES:
            searches += 1
            cycle = _shortest_cycle(head, edges)
        if cycle:
            covered.update(cycle)
            cycles.append(cycle)
    if cycles:
        rules = [member for member in members if not cfg.is_helper(member)]
        yield _left_recursion(grammar, sets, rules, cycles)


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


def _is_plainly_recursive(grammar: Grammar, sets: Sets, head: int) -> bool:
    """Whether each recursive alternative is the rule's name and then more, which is not empty."""
    bodies, choices = grammar.cfg.alternatives[head], grammar.origin(head).choices
    for index in recursive_alternatives(sets, head):
        written = choices[index].alternative
        if bodies[index][0] != head or not (written and isinstance(written.items[0], Name)):
            return False
        if sets.first_of(bodies[index][1:])[1]:
            return False
    return True


def _left_recursion(
    grammar: Grammar, sets: Sets, rules: Sequence[int], cycles: Sequence[list[int]]
) -> Finding:
    """It describes the first cycle, and points to the steps of all."""
    cycle, head = cycles[0], cycles[0][0]
    shown = show_nonterminal(grammar, head)
    skipped: list[str] = []
    for user, used in pairwise(cycle):
        choice, position = _first_reference(grammar, sets, user, used)
        skipped += (source_of(choice.definition.block, item) for item in choice.items[:position])
    names = [f"`{show_nonterminal(grammar, n)}`" for n in cycle[1:] if not grammar.cfg.is_helper(n)]
    if len(names) == 1:
        alternative = show_choice(_first_reference(grammar, sets, *cycle[:2])[0])
        verb = "can start" if skipped or len(cycle) > 2 else "starts"
        message = (
            f"`{shown}` is left-recursive: its alternative `{alternative}` {verb} with `{shown}`"
        )
    else:
        message = f"`{shown}` is indirectly left-recursive: it can start with {names[0]}, which "
        if len(names) > 2:
            message += f"by way of {listing(names[1:-1])} "
        message += f"can start with `{shown}`"
    if skipped:
        message += f", because {quoted_list(dict.fromkeys(skipped))} can be empty"
    format = grammar.tree.notation.format
    severity: Severity | None = None
    if not format.tool.rewrites_left_recursion:
        message += f". A top-down parser would expand `{shown}` forever without reading any input."
    elif len(rules) == 1 and _is_plainly_recursive(grammar, sets, head):
        message, severity = message + f". {format.title} allows that, but it is not LL.", "hint"
    else:
        message += (
            f". {format.title} allows only an alternative that starts with its own rule's name "
            "and goes on with something that cannot be empty."
        )
    if len(rules) > len(names):
        members = quoted_list((show_nonterminal(grammar, n) for n in rules[:5]), total=len(rules))
        message += f" The recursion runs through {len(rules):,} rules: {members}."
    edges = dict.fromkeys(edge for found in cycles for edge in pairwise(found))
    steps = [step for edge in edges for step in _steps(grammar, sets, *edge)]
    decision, *others = (_decision(grammar, found) for found in cycles)
    return Finding(
        LEFT_RECURSION,
        message,
        steps[0].place,
        grammar.name_of(head),
        tuple(steps[1 : 1 + _MAX_RELATED]),
        severity,
        conflict=decision,
        other_conflicts=tuple(filter(None, others)),
    )


def _first_reference(grammar: Grammar, sets: Sets, user: int, used: int) -> tuple[Choice, int]:
    index, position = next(_references(sets, user, used))
    return grammar.origin(user).choices[index], position


def _steps(grammar: Grammar, sets: Sets, user: int, used: int) -> Iterator[Related]:
    if not grammar.cfg.is_helper(used):
        owner = show_nonterminal(grammar, grammar.cfg.owners[user])
        message = f"`{owner}` can start with `{show_nonterminal(grammar, used)}` here."
        for index, position in islice(_references(sets, user, used), _MAX_RELATED):
            choice = grammar.origin(user).choices[index]
            yield Related(Place.of(choice.definition.block, choice.items[position]), message)


def _decision(grammar: Grammar, cycle: Sequence[int]) -> Conflict | None:
    """Where to look for an ambiguity. A duplicate alternative has a finding of its own."""
    bodies = list(enumerate(grammar.cfg.alternatives[cycle[0]]))
    choices = tuple(sorted({body: index for index, body in reversed(bodies)}.values()))
    return Conflict(cycle[0], choices) if len(choices) > 1 else None


def _nullable_repetition(grammar: Grammar, sets: Sets, head: int) -> Finding:
    origin = grammar.origin(head)
    block, rule = origin.definition
    assert origin.node
    choice = origin.choices[next(_references(sets, head, head))[0]]
    message = (
        f"`{source_of(block, origin.node)}` repeats `{show_choice(choice)}`, which can be empty, "
        "so a parser cannot tell how many times it occurs. Make the repeated part non-empty."
    )
    return Finding(NULLABLE_REPETITION, message, Place.of(block, origin.node), rule.head.name)

"""The usual rewrites of Make LL(1). A rule whose comment accepts a fault keeps it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from grammar_ls.analysis.operators import has_open_operators
from grammar_ls.ide.assists.precedence import expression_rule
from grammar_ls.ide.checks.ambiguous import AMBIGUOUS
from grammar_ls.ide.checks.decisions import COMMON_PREFIX, DUPLICATE_ALTERNATIVE, LL_CONFLICT
from grammar_ls.ide.checks.recursion import LEFT_RECURSION, NULLABLE_REPETITION
from grammar_ls.ide.checks.useless import UNPRODUCTIVE
from grammar_ls.ide.display import quoted_list
from grammar_ls.ide.findings import Code
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.names import stem_of
from grammar_ls.refactor.operators import is_ebnf
from grammar_ls.refactor.rules import sites_in
from grammar_ls.refactor.transforms.duplicates import remove_duplicates
from grammar_ls.refactor.transforms.equal_rules import merge_equal_rules
from grammar_ls.refactor.transforms.hidden_prefix import clash_groups, factor_hidden_prefix
from grammar_ls.refactor.transforms.inline import inline_everywhere
from grammar_ls.refactor.transforms.left_factor import left_factor_all
from grammar_ls.refactor.transforms.left_recursion import Form, cycle_of, remove_left_recursion
from grammar_ls.refactor.transforms.nullable_repetition import make_all_nonempty
from grammar_ls.refactor.transforms.precedence.rules import give_precedence
from grammar_ls.refactor.transforms.repeated_runs import name_repeated_runs
from grammar_ls.refactor.transforms.unproductive import remove_unproductive
from grammar_ls.refactor.values import tree_marks
from grammar_ls.syntax.meaning import Meaning
from grammar_ls.syntax.nodes import names_in

_MAX_COMPARED = 100  # Helpers of one rule. Telling them apart can take quadratic time.
_SMALL, _MAX_ORDERS = 100, 3  # A grammar of so many rules gets more orders of substitution.
_MAX_INLINED = 4  # Symbols of a new rule that is not worth its name.

Transform = Callable[[Draft], None]


class Move(NamedTuple):
    rules: Sequence[str]
    done: str  # For the report.
    ways: Sequence[Transform]  # The first that the notation allows is taken.
    variants: Sequence[Sequence[Transform]] = ()  # Other ways, which may leave fewer conflicts.
    doing: str = "Rewriting it"  # For the report, if it is undone.

    @property
    def rule(self) -> str:
        return self.rules[0]


def head_of(snapshot: Snapshot, rule: str) -> str:
    return snapshot.grammar.definitions[rule][0].rule.head.text


def heads_of(snapshot: Snapshot, rules: Sequence[str]) -> str:
    return quoted_list((head_of(snapshot, rule) for rule in rules[:5]), total=len(rules))


def rules_of(snapshot: Snapshot, nonterminals: Iterable[int], *codes: Code) -> list[str]:
    """In source order, without the rules in which one of these codes is ignored."""
    grammar = snapshot.grammar
    ordered = sorted(nonterminals, key=grammar.position)
    names = dict.fromkeys(grammar.origin(n).definition.rule.head.name for n in ordered)
    names = {name: None for name in names if name not in snapshot.decisions.preferences}
    return [name for name in names if snapshot.ignores.codes.get(name, set()).isdisjoint(codes)]


def _placings(snapshot: Snapshot, transform: Callable[..., None]) -> list[Transform]:
    """In place where the notation has brackets, and then with a new rule."""
    ways = [True, False] if is_ebnf(snapshot.tree.notation) else [False]
    return [partial(transform, in_place=way) for way in ways]


def useless_parts(snapshot: Snapshot) -> Iterator[Move]:
    """Only what stands in the way: an unfinished rule is its author's to finish."""
    sets = snapshot.sets
    has_sentences = any(sets.productive[start] for start in sets.cfg.starts)
    for rule in rules_of(snapshot, [*sets.conflicts, *sets.left_recursive], UNPRODUCTIVE):
        if has_sentences and not sets.productive[snapshot.grammar.rules[rule]]:
            done = f"Removed `{head_of(snapshot, rule)}`, which derives no sentence, and its uses."
            yield Move([rule], done, [partial(remove_unproductive, name=rule)])
    for rule in rules_of(snapshot, sets.conflicts, DUPLICATE_ALTERNATIVE):
        done = f"Removed duplicate alternatives from `{head_of(snapshot, rule)}`."
        yield Move([rule], done, [partial(remove_duplicates, name=rule)])


def operators(snapshot: Snapshot) -> Iterator[Move]:
    sets = snapshot.sets
    cycles = [
        min(cycle, key=snapshot.grammar.position) for cycle in set(sets.left_recursive.values())
    ]
    loops = (n for n in sets.conflicts if sets.cfg.is_helper(n) and sets.nullable[n])
    names = rules_of(snapshot, [*cycles, *loops], AMBIGUOUS, LL_CONFLICT, LEFT_RECURSION)
    rules: dict[str, None] = {}
    for name in names:
        if found := expression_rule(snapshot, name):
            rules[found[0]] = None
        elif has_open_operators(sets, snapshot.grammar.rules[name]):
            rules[name] = None  # It will be declined, and the report then says why.
    for rule in rules:
        done = f"Gave the operators of `{head_of(snapshot, rule)}` precedence levels."
        ways = [partial(give_precedence, rule=rule)]
        yield Move([rule], done, ways, doing="Giving its operators precedence levels")


def recursions(snapshot: Snapshot) -> Iterator[Move]:
    sets, position = snapshot.sets, snapshot.grammar.position
    forms = [Form.REPETITION, Form.EPSILON] if is_ebnf(snapshot.tree.notation) else [Form.EPSILON]
    is_small = len(snapshot.grammar.rules) <= _SMALL
    for cycle in sorted(set(sets.left_recursive.values()), key=lambda c: min(map(position, c))):
        rules = rules_of(snapshot, (n for n in cycle if not sets.cfg.is_helper(n)))
        if rules and not must_stay_recursive(snapshot, rules[0]):
            # Which rule of a cycle keeps the recursion decides which conflicts are left.
            keepers = range(min(len(rules), _MAX_ORDERS)) if rules[1:] and is_small else ()
            ways, *variants = (
                [partial(_remove_cycle, name=rules[0], form=form, keeper=keeper) for form in forms]
                for keeper in (None, *keepers)
            )
            done = f"Removed left recursion from {heads_of(snapshot, rules)}."
            yield Move(rules, done, ways, variants, "Removing its left recursion")


def must_stay_recursive(snapshot: Snapshot, rule: str) -> bool:
    cycle = snapshot.sets.left_recursive[snapshot.grammar.rules[rule]]
    members = [n for n in cycle if not snapshot.sets.cfg.is_helper(n)]
    is_accepted = len(rules_of(snapshot, members, LEFT_RECURSION)) < len(members)
    # Without levels, the result would group the operators against their declarations.
    return is_accepted or not snapshot.decisions.by_precedence.keys().isdisjoint(cycle)


def _remove_cycle(draft: Draft, name: str, form: Form, keeper: int | None) -> None:
    known, members = len(draft.new), cycle_of(draft, name)
    remove_left_recursion(draft, name, form, keeper)
    if members[1:]:
        name_repeated_runs(draft, [*members, *draft.new_since(known)])


def empty_insides(snapshot: Snapshot) -> Iterator[Move]:
    sets = snapshot.sets
    helpers = filter(sets.cfg.is_helper, [*sets.conflicts, *sets.left_recursive])
    for rule in rules_of(snapshot, helpers, NULLABLE_REPETITION):
        done = f"Made the repeated and optional parts of `{head_of(snapshot, rule)}` non-empty."
        ways = [partial(make_all_nonempty, rule=rule)]
        yield Move([rule], done, ways, doing="Making its repeated parts non-empty")


def common_prefixes(snapshot: Snapshot) -> Iterator[Move]:
    for rule in rules_of(snapshot, snapshot.sets.conflicts, COMMON_PREFIX):
        ways = _placings(snapshot, partial(left_factor_all, rule=rule))
        yield Move(
            [rule], f"Left factored `{head_of(snapshot, rule)}`.", ways, doing="Left factoring it"
        )


# The kinds of move that nearly always help, in the order in which they are made.
FINISHING_MOVES = (useless_parts, recursions, empty_insides, common_prefixes)
USUAL_MOVES = (useless_parts, operators, recursions, empty_insides, common_prefixes)


def inlinings(snapshot: Snapshot, scout: Draft, rule: str) -> list[Transform]:
    """Each takes all the alternatives that clash, where a quick fix starts from one of them."""
    if snapshot.grammar.rules[rule] in snapshot.sets.left_recursive:
        return []
    in_place = is_ebnf(snapshot.tree.notation)
    return [
        partial(_factor_site, rule=rule, index=index, tokens=tokens, in_place=in_place)
        for index, site in enumerate(sites_in(rule, scout[rule]))
        for tokens in clash_groups(scout, scout.choices(site))
    ]


def _factor_site(draft: Draft, rule: str, index: int, tokens: int, in_place: bool) -> None:
    site = list(sites_in(rule, draft[rule]))[index]
    factor_hidden_prefix(draft, site, tokens, in_place=in_place)


def equal_helpers(snapshot: Snapshot, original: Snapshot) -> Iterator[Move]:
    """Among the new rules that follow each rule of the original."""
    runs: list[list[str]] = [[]]
    for name in dict.fromkeys(rule.head.name for _, rule in snapshot.tree.definitions()):
        if name in original.grammar.rules:
            runs.append([])
        else:
            runs[-1].append(name)
    for run in runs:
        if 1 < len(run) <= _MAX_COMPARED:
            done = f"Merged equal rules among {heads_of(snapshot, run)}."
            yield Move(run, done, [partial(merge_equal_rules, names=run)])


def equal_bodies(snapshot: Snapshot, original: Snapshot) -> Iterator[Move]:
    """A new rule that says what any other does, but for its own name."""
    grammar, first = snapshot.grammar, dict[object, str]()
    is_new = grammar.rules.keys() - original.grammar.rules.keys()
    names = (grammar.name_of(rule) for rule in grammar.parser_rules) if is_new else ()
    for name in sorted(names, key=is_new.__contains__):
        meaning = Meaning(renamed={name: ""})
        bodies = (body for _, rule in grammar.definitions[name] for body in rule.alternatives)
        marks = tree_marks(grammar.definitions[name][0].rule)
        same = first.setdefault((marks, frozenset(meaning.choices(bodies))), name)
        if same != name and name in is_new:
            done = f"Merged the equal rules {heads_of(snapshot, [same, name])}."
            yield Move([name], done, [partial(merge_equal_rules, names=[same, name])])


def needless_helpers(snapshot: Snapshot, original: Snapshot) -> Iterator[Move]:
    """Factoring can leave a new rule with a few symbols, no choice and one use."""
    grammar = snapshot.grammar
    new = [n for n in map(grammar.name_of, grammar.parser_rules) if n not in original.grammar.rules]
    heads = (grammar.definitions[name][0].rule.head for name in new)
    primed = {stem_of(head) for head in heads if stem_of(head) != head.name}  # `T'` needs its `T`.
    for name in (name for name in new if name not in primed):
        bodies = grammar.cfg.alternatives[grammar.rules[name]]
        users = (
            rule for user in grammar.users.get(name, ()) for _, rule in grammar.definitions[user]
        )
        uses = [use for rule in users for use in names_in(rule.alternatives) if use.name == name]
        if (
            len(bodies) == len(uses) == 1
            and len(bodies[0]) <= _MAX_INLINED
            and not grammar.helpers(name)
        ):
            done = f"Inlined `{head_of(snapshot, name)}`."
            yield Move([name], done, [partial(inline_everywhere, name=name)])

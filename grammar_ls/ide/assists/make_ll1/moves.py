"""The rewrites that Make LL(1) considers. A rule whose comment accepts a fault keeps it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from grammar_ls.analysis.loops import has_open_operators
from grammar_ls.ide.assists.precedence import expression_rule
from grammar_ls.ide.display import quoted_list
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
from grammar_ls.refactor.transforms.optional_end import factor_optional_end
from grammar_ls.refactor.transforms.precedence.rules import give_precedence
from grammar_ls.refactor.transforms.repeated_runs import name_repeated_runs
from grammar_ls.refactor.transforms.unproductive import remove_unproductive
from grammar_ls.refactor.values import tree_marks
from grammar_ls.syntax.meaning import Meaning
from grammar_ls.syntax.nodes import names_in

_MAX_COMPARED = 100  # Helpers of one rule. Telling them apart can take quadratic time.
_MAX_INLINED = 4  # Symbols of a new rule that is not worth its name.

Transform = Callable[[Draft], None]


class Move(NamedTuple):
    rule: str
    done: str  # For the report.
    ways: Sequence[Transform]  # The first that the notation allows is taken.


def head_of(snapshot: Snapshot, rule: str) -> str:
    return snapshot.grammar.definitions[rule][0].rule.head.text


def heads_of(snapshot: Snapshot, rules: Sequence[str]) -> str:
    return quoted_list((head_of(snapshot, rule) for rule in rules[:5]), total=len(rules))


def rules_of(snapshot: Snapshot, nonterminals: Iterable[int], *codes: str) -> list[str]:
    """In source order, without the rules in which one of these codes is ignored."""
    grammar = snapshot.grammar
    ordered = sorted(nonterminals, key=grammar.position)
    names = dict.fromkeys(grammar.origin(n).definition.rule.head.name for n in ordered)
    names = {name: None for name in names if name not in snapshot.preferred}
    return [name for name in names if snapshot.ignored.get(name, set()).isdisjoint(codes)]


def _placings(snapshot: Snapshot, transform: Callable[..., None]) -> list[Transform]:
    """In place where the notation has brackets, and then with a new rule."""
    ways = [True, False] if is_ebnf(snapshot.tree.notation) else [False]
    return [partial(transform, in_place=way) for way in ways]


def useless_parts(snapshot: Snapshot) -> Iterator[Move]:
    """Only what stands in the way: an unfinished rule is its author's to finish."""
    sets = snapshot.sets
    has_sentences = any(sets.productive[start] for start in sets.cfg.starts)
    for rule in rules_of(snapshot, [*sets.conflicts, *sets.left_recursive], "unproductive"):
        if has_sentences and not sets.productive[snapshot.grammar.rules[rule]]:
            done = f"Removed `{head_of(snapshot, rule)}`, which derives no sentence, and its uses."
            yield Move(rule, done, [partial(remove_unproductive, name=rule)])
    for rule in rules_of(snapshot, sets.conflicts, "duplicate-alternative"):
        done = f"Removed duplicate alternatives from `{head_of(snapshot, rule)}`."
        yield Move(rule, done, [partial(remove_duplicates, name=rule)])


def operators(snapshot: Snapshot) -> Iterator[Move]:
    sets = snapshot.sets
    cycles = [
        min(cycle, key=snapshot.grammar.position) for cycle in set(sets.left_recursive.values())
    ]
    loops = (n for n in sets.conflicts if sets.cfg.is_helper(n) and sets.nullable[n])
    names = rules_of(snapshot, [*cycles, *loops], "ambiguous", "ll-conflict", "left-recursion")
    rules: dict[str, None] = {}
    for name in names:
        if found := expression_rule(snapshot, name):
            rules[found[0]] = None
        elif has_open_operators(sets, snapshot.grammar.rules[name]):
            rules[name] = None  # It will be declined, and the report then says why.
    for rule in rules:
        done = f"Gave the operators of `{head_of(snapshot, rule)}` precedence levels."
        yield Move(rule, done, [partial(give_precedence, rule=rule)])


def recursions(snapshot: Snapshot, keeper: int | None = None) -> Iterator[Move]:
    sets, position = snapshot.sets, snapshot.grammar.position
    forms = [Form.REPETITION, Form.EPSILON] if is_ebnf(snapshot.tree.notation) else [Form.EPSILON]
    for cycle in sorted(set(sets.left_recursive.values()), key=lambda c: min(map(position, c))):
        members = [n for n in cycle if not sets.cfg.is_helper(n)]
        rules = rules_of(snapshot, members, "left-recursion")
        # Without levels, the result would group the operators against their declarations.
        if rules and len(rules) == len(members) and snapshot.precedence.keys().isdisjoint(cycle):
            ways = [
                partial(_remove_cycle, name=rules[0], form=form, keeper=keeper) for form in forms
            ]
            yield Move(rules[0], f"Removed left recursion from {heads_of(snapshot, rules)}.", ways)


def _remove_cycle(draft: Draft, name: str, form: Form, keeper: int | None) -> None:
    known, members = len(draft.new), cycle_of(draft, name)
    remove_left_recursion(draft, name, form, keeper)
    if members[1:]:
        name_repeated_runs(draft, [*members, *draft.new_since(known)])


def empty_insides(snapshot: Snapshot) -> Iterator[Move]:
    sets = snapshot.sets
    helpers = filter(sets.cfg.is_helper, [*sets.conflicts, *sets.left_recursive])
    for rule in rules_of(snapshot, helpers, "nullable-repetition"):
        done = f"Made the repeated and optional parts of `{head_of(snapshot, rule)}` non-empty."
        yield Move(rule, done, [partial(make_all_nonempty, rule=rule)])


def common_prefixes(snapshot: Snapshot) -> Iterator[Move]:
    for rule in rules_of(snapshot, snapshot.sets.conflicts, "common-prefix"):
        ways = _placings(snapshot, partial(left_factor_all, rule=rule))
        yield Move(rule, f"Left factored `{head_of(snapshot, rule)}`.", ways)


def sure_moves(keeper: int | None) -> Sequence[Callable[[Snapshot], Iterator[Move]]]:
    """The kinds of rewrite that always help, in the order in which they are made."""
    cycles = partial(recursions, keeper=keeper)
    return useless_parts, operators, cycles, empty_insides, common_prefixes


def inlinings(snapshot: Snapshot, scout: Draft, rule: str) -> list[list[Transform]]:
    """The ways to resolve each conflict of a rule. They may make others elsewhere."""
    grammar, sets = snapshot.grammar, snapshot.sets
    if rule not in grammar.rules or grammar.rules[rule] in sets.left_recursive:
        return []
    rows = [n for n in (grammar.rules[rule], *grammar.helpers(rule)) if n in sets.conflicts]
    plans = [
        partial(_factor_site, rule=rule, index=index, tokens=tokens)
        for index, site in enumerate(sites_in(rule, scout[rule]) if rows else ())
        for tokens in clash_groups(scout, scout.choices(site))
    ]
    following = (sets.conflicts[n] & sets.follow[n] for n in rows if sets.nullable[n])
    plans += (partial(factor_optional_end, rule=rule, tokens=t) for t in following if t)
    return [_placings(snapshot, plan) for plan in plans]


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
            yield Move(run[0], done, [partial(merge_equal_rules, names=run)])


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
            yield Move(name, done, [partial(merge_equal_rules, names=[same, name])])


def needless_helpers(snapshot: Snapshot, original: Snapshot) -> Iterator[Move]:
    """Factoring can leave a new rule with a few symbols, no choice and one use."""
    grammar = snapshot.grammar
    new = [n for n in map(grammar.name_of, grammar.parser_rules) if n not in original.grammar.rules]
    heads = (grammar.definitions[name][0].rule.head for name in new)
    primed = {stem_of(head) for head in heads if stem_of(head) != head.name}  # `T'` needs its `T`.
    for name in (name for name in new if name not in primed):
        bodies = grammar.cfg.alternatives[grammar.rules[name]]
        users = (
            rule for user in grammar.writers.get(name, ()) for _, rule in grammar.definitions[user]
        )
        uses = [use for rule in users for use in names_in(rule.alternatives) if use.name == name]
        if (
            len(bodies) == len(uses) == 1
            and len(bodies[0]) <= _MAX_INLINED
            and not grammar.helpers(name)
        ):
            done = f"Inlined `{head_of(snapshot, name)}`."
            yield Move(name, done, [partial(inline_everywhere, name=name)])

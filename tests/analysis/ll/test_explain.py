"""Examples of conflicts, and witnesses of ambiguity."""

import random
from itertools import zip_longest

import pytest

from grammar_ls.analysis.budget import Cancelled
from grammar_ls.analysis.derivations.sentences import (
    random_sentences,
    shortest_sentence,
    shortest_sentences,
)
from grammar_ls.analysis.derivations.trees import bracketed, leaves, spliced
from grammar_ls.analysis.ll.counterexamples import Counterexample
from grammar_ls.analysis.ll.explain import Explainer
from grammar_ls.analysis.run.parser import Parser
from tests import reference
from tests.analysis.support import (
    AB,
    BCD,
    LETTER,
    assert_is_parse_tree,
    every_alternative,
    expansions,
    grammars,
    sets_of,
    with_history,
)

WITH_CLASSES = ["a", "b", "c", AB, BCD]


def explained(grammar, name):
    sets = sets_of(grammar)
    head = list(reference.rules_of(grammar) if isinstance(grammar, str) else grammar).index(name)
    return Explainer(sets), head, every_alternative(sets, head)


@pytest.mark.parametrize(
    ("grammar", "name", "length"),
    [
        ("S -> if e then S | if e then S else S | o", "S", 9),
        ("S -> if e then S T | o ; T -> else S | ε", "T", 9),
        ("E -> E + E | id", "E", 5),
        ("S -> S + S | S * S | ( S ) | n", "S", 5),
        ("S -> ( S ) R | n R ; R -> + S R | * S R | ε", "R", 5),
        ("E -> B | ( E ) ; B -> E + E | V ; V -> v | w", "B", 5),
        ("S -> A a ; A -> B | C ; B -> ε ; C -> ε", "A", 1),
        ("A -> A | b", "A", 1),
        ("S -> S#1 z ; S#1 -> E S#1 | ε ; E -> e | ε", "S#1", 1),
        ("E -> - E | E ! | n", "E", 3),
        ("L -> I L | ε ; I -> x | x x", "I", 2),
        ("S -> D | E ; D -> id * id ; E -> T * E | T ; T -> id | ( E )", "S", 3),
    ],
)
def test_finds_short_witnesses(grammar, name, length):
    explainer, head, alternatives = explained(grammar, name)
    assert len(explainer.ambiguity(head, alternatives).sentence) == length


def test_witness_deep_in_a_grammar():
    outer = " ; ".join(f"P{i} -> open P{i + 1} close | skip{i}" for i in range(300))
    grammar = f"{outer} ; P300 -> E ; E -> E + E | id"
    explainer, head, alternatives = explained(grammar, "E")
    found = explainer.ambiguity(head, alternatives)
    assert len(found.sentence) == 605
    assert [bracketed(explainer.sets.cfg, tree) for tree in found.subtrees] == [
        "E[E[E[id] + E[id]] + E[id]]",
        "E[E[id] + E[E[id] + E[id]]]",
    ]


@pytest.mark.parametrize(
    ("grammar", "trees"),
    [
        ("S -> i S S#1 | o ; S#1 -> e S | ε", ["S[i S[i S[o] e S[o]]]", "S[i S[i S[o]] e S[o]]"]),
        ("S -> S#1 S#2 ; S#1 -> a | ε ; S#2 -> a | ε", ["S[⟨a⟩ ⟨ε⟩]", "S[⟨ε⟩ ⟨a⟩]"]),
    ],
)
def test_helpers_only_show_when_nothing_else_differs(grammar, trees):
    explainer, head, alternatives = explained(grammar, "S#1")
    found = explainer.ambiguity(head, alternatives)
    assert trees_of(explainer.sets.cfg, found) == trees


def test_overlapping_classes_are_ambiguous_on_a_shared_character():
    explainer, head, alternatives = explained({"S": [[LETTER, AB], ["q", BCD]]}, "S")
    assert explainer.ambiguity(head, alternatives).sentence == ("q", "b")
    assert explainer.example(head, alternatives, k=2).lookahead == ("q", "b")


def test_example_takes_the_context_that_clashes():
    explainer, head, alternatives = explained("S -> a A a a | b A b a ; A -> b | ε", "A")
    continuations = {0: ("b", "b", "a"), 1: ("b", "a")}
    assert explainer.example(head, alternatives) == Counterexample(
        ("b",), ("b",), continuations, root=0
    )
    assert explainer.example(head, alternatives, k=2) is None


def test_example_at_the_end_of_input():
    explainer, head, alternatives = explained("S -> x A ; A -> a | a | b", "A")
    example = explainer.example(head, alternatives, k=3)
    assert example == Counterexample(("x",), ("a", None), {0: ("a",), 1: ("a",)}, root=0)


def test_unreachable_rules_are_explained_from_their_own_root():
    explainer, head, alternatives = explained("S -> x ; A -> a | ε ; B -> A a ; U -> u B", "A")
    example = explainer.example(head, alternatives)
    assert (example.prefix, example.root) == (("u",), 3)


def test_reachable_rules_never_take_an_unreachable_context():
    explainer, head, alternatives = explained("S -> x y A a b ; A -> a | ε ; U -> A a a", "A")
    assert explainer.example(head, alternatives).prefix == ("x", "y")
    assert explainer.least_k(head, alternatives) == 2


@pytest.mark.parametrize("k", [1, 2])
def test_examples_are_real_and_shortest(k):
    """A marker at the front of each alternative shows where sentences choose it."""
    for rules in grammars(120, "ab", reduced=True):
        sets, names = sets_of(rules), list(rules)
        explainer = Explainer(sets)
        for head in sets.conflicts:
            name, example = names[head], explainer.example(head, every_alternative(sets, head), k)
            assert (example is not None) == bool(explainer.conflicts_at(head, k))
            if example is None:
                continue
            marked = {
                **rules,
                name: [*rules[name], *([f"@{i}", *b] for i, b in enumerate(rules[name]))],
            }
            parser = Parser(sets_of(marked), 0, max_k=1)
            assert len(example.continuations) > 1
            for index, rest in example.continuations.items():
                assert (*rest, None)[:k] == example.lookahead
                assert parser.parse(" ".join([*example.prefix, f"@{index}", *rest])).accepted, rules
            holed = {**rules, name: [*rules[name], ["@"]]}
            contexts = [s for s in reference.sentences_up_to(holed, 5) if s.count("@") == 1]
            texts = [reference.sentences_up_to({"": [body], **rules}, 3) for body in rules[name]]
            for sentence in contexts:
                hole = sentence.index("@")
                if hole < len(example.prefix):
                    seen = [(t + sentence[hole + 1 :])[:k] for group in texts for t in group]
                    each = [{(t + sentence[hole + 1 :])[:k] for t in group} for group in texts]
                    assert sum(map(len, each)) == len(set(seen)), rules


@pytest.mark.parametrize("terminals", ["ab", WITH_CLASSES])
def test_every_witness_has_two_trees_that_part_at_the_decision(terminals):
    witnesses = 0
    for rules in grammars(200, terminals):
        sets = sets_of(rules)
        explainer = Explainer(sets, steps=1000)
        for head in sets.conflicts:
            if found := explainer.ambiguity(head, every_alternative(sets, head)):
                witnesses += 1
                for tree in found.derivations:
                    assert_is_parse_tree(sets.cfg, tree)
                    assert (tree.symbol, leaves(tree)) == (found.root, found.sentence)
                steps = zip_longest(*map(expansions, found.derivations))
                parting = next(pair for pair in steps if pair[0] != pair[1])
                assert parting == tuple((head, index) for index in found.alternatives)
    assert witnesses > 50


def all_results(sets, steps):
    cfg, explainer = sets.cfg, Explainer(sets, steps=steps)
    results = [shortest_sentences(sets, 6), random_sentences(sets, 2, seed=1, max_length=6)]
    for head in sorted(sets.conflicts, key=cfg.rank):
        alternatives = every_alternative(sets, head)
        example = explainer.example(head, alternatives, k=2)
        found = explainer.ambiguity(head, alternatives)
        results += [
            shortest_sentence(sets, head),
            explainer.conflicts_at(head, 2),
            explainer.least_k(head, alternatives),
            example and (example.prefix, example.continuations, cfg.names[example.root]),
            found and trees_of(cfg, found),
        ]
    parsed = Parser(sets, cfg.starts[0]).parse("a b")
    return [*results, parsed.rejection, parsed.tree and bracketed(cfg, parsed.tree)]


def test_results_do_not_depend_on_the_numbering():
    rng = random.Random(2)
    for rules in grammars(200, WITH_CLASSES):
        steps = rng.choice([2, 5, 20, 200])
        assert all_results(with_history(rules, rng), steps) == all_results(sets_of(rules), steps)


def test_an_explainer_survives_a_cancellation_at_any_checkpoint():
    sets = sets_of(" ; ".join(f"P{i} -> P{i + 1} x | P{i + 1} y" for i in range(60)))
    expected = Explainer(sets).example(0, [0, 1], k=2)
    cancelled, allowed = 0, 0

    def checkpoint():
        nonlocal allowed
        allowed -= 1
        if allowed < 0:
            raise Cancelled

    explainer = Explainer(sets, checkpoint)
    while True:
        allowed = cancelled
        try:
            assert explainer.example(0, [0, 1], k=2) == expected
            break
        except Cancelled:
            cancelled += 1
    assert cancelled > 3


def trees_of(cfg, found):
    return [
        bracketed(cfg, spliced(cfg, t) if found.differs_in_rules else t) for t in found.derivations
    ]
